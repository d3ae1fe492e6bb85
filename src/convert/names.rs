//! Output paths: inside the output folder whatever an input is called, and one for each input.

use crate::dump::name::{parts, stem};
use crate::dump::wanted::split;
use crate::error::is_unprintable;
use crate::export::obj_word;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;

/// Leaves room, within the usual 255 bytes, for a number and extensions.
const LONGEST_COMPONENT: usize = 200;

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// One component of a path, valid on every system and unable to climb or to name a device.
fn component(name: &str) -> String {
    let harmless = |c: char| if is_unprintable(c) || r#"<>:"|?*"#.contains(c) { '_' } else { c };
    let mut name: String =
        name[..name.floor_char_boundary(LONGEST_COMPONENT)].chars().map(harmless).collect();
    if name.ends_with(['.', ' ']) {
        name.replace_range(name.trim_end_matches(['.', ' ']).len().., "_");
    }
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    let port = stem.strip_prefix("com").or_else(|| stem.strip_prefix("lpt"));
    let is_device = matches!(&*stem, "con" | "prn" | "aux" | "nul" | "conin$" | "conout$")
        || port.is_some_and(|port| port.chars().count() == 1 && "0123456789¹²³".contains(port));
    if is_device { format!("_{name}") } else { name }
}

/// The file beside `input` that is named after it, but for its extension. A member's lies beside
/// its archive. `None` for standard input, and for a path that ends in no name.
///
/// ```
/// let output = zeromesh::convert::default_output("corpus/head-7.00".as_ref(), "glb");
/// assert_eq!(output.unwrap(), std::path::Path::new("corpus/head-7.00.glb"));
/// ```
pub fn default_output(input: &Path, extension: &str) -> Option<PathBuf> {
    let (file, name) = match split(input) {
        Some((archive, member)) => (archive, component(parts(&member.replace('!', "/")).last()?)),
        None => (input.into(), input.file_name()?.to_string_lossy().into_owned()),
    };
    let is_pipe = file == Path::new("-") || file.starts_with("/dev") && !file.is_file();
    (!is_pipe).then(|| file.with_file_name(format!("{}.{extension}", stem(&name))))
}

/// Names that differ only in case, or in how their accents are composed, are one on many systems.
fn fold(name: &str) -> String {
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    name.nfd().collect::<String>().to_lowercase().replace('ς', "σ")
}

/// What the keys of all outputs below a relative folder start with.
pub(super) fn folder_key(folder: &str) -> String {
    parts(folder).map(|part| fold(&component(part)) + "/").collect()
}

/// An output's path below the output folder.
pub(super) struct OutputName {
    folder: PathBuf,
    stem: String,
    extension: &'static str,
    /// Above 1 if another input had taken the name.
    number: usize,
    /// The same for all names that could be one file. It leaves out `number`.
    key: String,
}

impl OutputName {
    pub fn new(relative: &str, extension: &'static str) -> Self {
        let mut parts: Vec<_> = parts(relative).map(component).collect();
        let name = parts.pop().filter(|name| name != "-").unwrap_or_else(|| "unnamed".into());
        let stem = stem(&name).to_owned();
        let mut key: String = parts.iter().map(|part| fold(part) + "/").collect();
        // Names that differ only in spaces share their OBJ companions.
        key += &if extension == "obj" { fold(&obj_word(&stem)) } else { fold(&stem) };
        key.extend([".", extension]);
        Self { folder: parts.iter().collect(), stem, extension, number: 1, key }
    }

    pub fn key(&self) -> &str {
        &self.key
    }

    fn key_stem(&self) -> &str {
        &self.key[..self.key.len() - self.extension.len() - 1]
    }

    /// The key without the numbers that its stem ends in: `a~2` competes with two inputs `a`.
    pub fn family(&self) -> String {
        let mut stem = self.key_stem();
        while let Some((start, number)) = stem.rsplit_once('~')
            && number.parse::<usize>().is_ok()
        {
            stem = start;
        }
        format!("{stem}.{}", self.extension)
    }

    pub fn numbered(&self, number: usize) -> PathBuf {
        self.folder.join(with_number(&self.stem, number, self.extension))
    }

    pub fn path(&self) -> PathBuf {
        self.numbered(self.number)
    }
}

fn with_number(stem: &str, number: usize, extension: &str) -> String {
    if number == 1 {
        [stem, ".", extension].concat()
    } else {
        format!("{stem}~{number}.{extension}")
    }
}

/// The keys that have been given out. Each maps to the last number added to it.
#[derive(Default)]
pub(super) struct Claims(HashMap<Box<str>, usize>);

impl Claims {
    /// If `name` is taken, gives it `~2`, `~3` and so on.
    pub fn claim(&mut self, name: &mut OutputName) {
        if let Some(&last) = self.0.get(name.key()) {
            let key = |number| with_number(name.key_stem(), number, name.extension);
            let mut number = last + 1;
            while self.0.contains_key(&*key(number)) {
                number += 1;
            }
            self.0.insert(key(number).into(), 1);
            name.number = number;
        }
        self.0.insert(name.key().into(), name.number);
    }
}
