//! One output for each input: names of files and folders are given out first come, first served.

use super::names::component;
use crate::bytes::name::folded;
use crate::dump::origin::{parts, stem};
use crate::export::obj_word;
use std::collections::HashMap;
use std::path::PathBuf;

/// The same for all names that could be one file. An OBJ's companions take its name as one word.
fn fold(name: &str) -> String {
    let name = folded(name);
    name.strip_suffix(".obj").map(|start| obj_word(start) + ".obj").unwrap_or(name)
}

/// As [`fold`], for a folder, which may have the name of a companion.
fn fold_folder(name: &str) -> String {
    fold(split_folder(name).0)
}

fn split_folder(name: &str) -> (&str, &str) {
    name.split_at(
        name.to_ascii_lowercase().rfind(".obj.").map_or(name.len(), |at| at + ".obj".len()),
    )
}

/// Without any `~2`: `a~2` competes with two inputs `a`.
fn family(folded: &str) -> String {
    let mut pieces = folded.split('~');
    let first = pieces.next().unwrap_or_default();
    String::from_iter(
        [first]
            .into_iter()
            .chain(pieces.map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit()))),
    ) + "/"
}

/// What the keys of all outputs below a relative folder start with.
pub(crate) fn region(folder: &str) -> String {
    parts(folder).map(|part| family(&fold_folder(&component(part)))).collect()
}

fn numbered(name: &str, number: usize) -> String {
    let (start, end) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    if number == 1 { name.into() } else { format!("{start}~{number}{end}") }
}

/// An output's path below the output folder.
pub(crate) struct OutputName {
    folders: Vec<String>,
    file: String,
    /// Two names can affect each other only if the key of one starts with that of the other.
    key: String,
}

impl OutputName {
    pub fn new(relative: &str, extension: &str) -> Self {
        let mut folders: Vec<_> = parts(relative).map(component).collect();
        let name = folders.pop().filter(|name| name != "-").unwrap_or_else(|| "unnamed".into());
        let file = [stem(&name), ".", extension].concat();
        let key = folders
            .iter()
            .map(|name| fold_folder(name))
            .chain([fold(&file)])
            .map(|name| family(&name))
            .collect();
        Self { folders, file, key }
    }

    pub fn key(&self) -> &str {
        &self.key
    }

    /// The path, had it been given this number.
    pub fn path(&self, number: usize) -> PathBuf {
        PathBuf::from_iter(&self.folders).join(numbered(&self.file, number))
    }
}

#[derive(Default)]
pub(super) struct Claims {
    /// Folded paths, each with the last number that was added to it.
    taken: HashMap<Box<str>, usize>,
    /// The number that each folder has been given.
    folders: HashMap<Box<str>, usize>,
}

impl Claims {
    /// Gives `~2`, `~3` and so on to a file whose name is taken, and to a folder that a file has
    /// the name of.
    pub fn claim(&mut self, name: &mut OutputName) {
        let mut above = String::new();
        for folder in &mut name.folders {
            // Every output has an extension.
            if folder.contains('.') {
                let path = above.clone() + &fold_folder(folder);
                let number = self
                    .folders
                    .get(&*path)
                    .copied()
                    .unwrap_or_else(|| self.take(&above, &fold_folder(folder)));
                self.folders.insert(path.into(), number);
                let (own, added) = split_folder(folder);
                *folder = numbered(own, number) + added;
            }
            above.extend([&fold(folder), "/"]);
        }
        name.file = numbered(&name.file, self.take(&above, &fold(&name.file)));
    }

    fn take(&mut self, above: &str, name: &str) -> usize {
        let path = |number| [above, &numbered(name, number)].concat().into_boxed_str();
        let plain = path(1);
        let mut number = 1;
        if let Some(&last) = self.taken.get(&plain) {
            number = last + 1;
            while self.taken.contains_key(&path(number)) {
                number += 1;
            }
            self.taken.insert(path(number), 1);
        }
        self.taken.insert(plain, number);
        number
    }
}
