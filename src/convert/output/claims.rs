//! Gives each input an output of its own. Names of files and folders go to the first input that
//! wants them, and later ones get `~2`, `~3` and so on.

use super::names::safe_component;
use crate::bytes::name::folded;
use crate::export::obj_word;
use crate::file::naming::{parts, stem};
use std::collections::HashMap;
use std::path::PathBuf;

/// Returns the same text for all names that could be one file on some system. Two OBJs also count
/// as one if their companions would have the same names.
fn fold(name: &str) -> String {
    let name = folded(name);
    match name.strip_suffix(".obj") {
        Some(stem) => obj_word(stem) + ".obj",
        None => name,
    }
}

/// Like [`fold`], for a folder. One called `a.obj.mtl` competes with `a.obj`, whose companion
/// would have that name.
fn fold_folder(name: &str) -> String {
    fold(split_after_obj(name).0)
}

/// Splits `a.obj.mtl` into `a.obj` and `.mtl`. Any other name stays whole in the first part.
fn split_after_obj(name: &str) -> (&str, &str) {
    match name.to_ascii_lowercase().rfind(".obj.") {
        Some(at) => name.split_at(at + ".obj".len()),
        None => (name, ""),
    }
}

/// Adds one folded name to a key. Numbers such as `~2` are left out, because an input called `a~2`
/// competes with the second of two inputs called `a`.
fn push_to_key(key: &mut String, folded: &str) {
    let mut pieces = folded.split('~');
    key.extend(pieces.next());
    for piece in pieces {
        key.push_str(piece.trim_start_matches(|c: char| c.is_ascii_digit()));
    }
    key.push('/');
}

/// Returns what the keys of all outputs below a relative folder start with.
pub(crate) fn key_prefix(folder: &str) -> String {
    let mut prefix = String::new();
    for part in parts(folder) {
        push_to_key(&mut prefix, &fold_folder(&safe_component(part)));
    }
    prefix
}

/// Puts `~2` and so on before the extension. Number 1 is the name itself.
fn numbered(name: &str, number: usize) -> String {
    let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    if number == 1 { name.into() } else { format!("{stem}~{number}{extension}") }
}

/// An output's path below the output folder.
pub(crate) struct OutputName {
    folders: Vec<String>,
    file: String,
    /// Two names can affect each other only if the key of one starts with that of the other.
    key: String,
}

impl OutputName {
    /// The name that an input with this relative path wants.
    pub fn new(relative: &str, extension: &str) -> Self {
        let mut folders: Vec<_> = parts(relative).map(safe_component).collect();
        let name = folders.pop().filter(|name| name != "-").unwrap_or_else(|| "unnamed".into());
        let file = [stem(&name), ".", extension].concat();
        let mut key = String::new();
        for folder in &folders {
            push_to_key(&mut key, &fold_folder(folder));
        }
        push_to_key(&mut key, &fold(&file));
        Self { folders, file, key }
    }

    pub fn key(&self) -> &str {
        &self.key
    }

    pub fn folders(&self) -> &[String] {
        &self.folders
    }

    /// The path that the output would have with this number added to its name.
    pub fn path(&self, number: usize) -> PathBuf {
        PathBuf::from_iter(&self.folders).join(numbered(&self.file, number))
    }
}

/// The names that have been given out in a run.
#[derive(Default)]
pub(super) struct Claims {
    /// Each folded path that is taken, with the highest number that has been added to it.
    taken: HashMap<Box<str>, usize>,
    /// The number that each folder has been given.
    folders: HashMap<Box<str>, usize>,
}

impl Claims {
    /// Adds a number to a file whose name is taken, and to a folder that a file has the name of.
    pub fn claim(&mut self, name: &mut OutputName) {
        let mut parent = String::new();
        for folder in &mut name.folders {
            // Every output has an extension, so a folder without one can collide with none.
            if folder.contains('.') {
                let number = self.folder_number(&parent, &fold_folder(folder));
                let (start, end) = split_after_obj(folder);
                *folder = numbered(start, number) + end;
            }
            parent.push_str(&fold(folder));
            parent.push('/');
        }
        let number = self.take(&parent, &fold(&name.file));
        name.file = numbered(&name.file, number);
    }

    /// All inputs in one folder share the number that the first of them got for it.
    fn folder_number(&mut self, parent: &str, name: &str) -> usize {
        let path = [parent, name].concat();
        if let Some(&number) = self.folders.get(path.as_str()) {
            return number;
        }
        let number = self.take(parent, name);
        self.folders.insert(path.into(), number);
        number
    }

    /// Takes the lowest number with which `name` is free in `parent`, and returns it.
    fn take(&mut self, parent: &str, name: &str) -> usize {
        let path = |number| [parent, &numbered(name, number)].concat().into_boxed_str();
        let plain = path(1);
        let mut number = 1;
        if let Some(&highest) = self.taken.get(&plain) {
            number = highest + 1;
            while self.taken.contains_key(&path(number)) {
                number += 1;
            }
            self.taken.insert(path(number), 1);
        }
        self.taken.insert(plain, number);
        number
    }
}
