//! The files that a glTF or an OBJ names.

use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::home::refusal;

/// A path is searched for by at most this many of its last names. Each try is a look on the disk.
const LONGEST_TAIL: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Companions<'h> {
    /// Reads the file with these names on its path, as [`Home`](crate::file::home::Home) does.
    pub home: &'h dyn Fn(&[&[u8]]) -> Result<Shared>,
    /// The name of the model's own file without its extension, if that is known.
    pub model_name: Option<&'h str>,
}

pub(super) fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'/' | b'\\')
}

/// Splits a path into its names, and resolves `.` and `..`. Any `..` that remains is at the start.
pub(super) fn names_of(path: &[u8]) -> Vec<&[u8]> {
    let mut names = Vec::<&[u8]>::new();
    for name in path.split(is_separator) {
        match name {
            b"" | b"." => {}
            b".." if names.last().is_some_and(|last| *last != b"..") => {
                names.pop();
            }
            name => names.push(name),
        }
    }
    names
}

impl Companions<'_> {
    /// Reads the file at a path that is relative to the model.
    pub fn read(&self, path: &[u8]) -> Result<Shared> {
        match path {
            [b'/' | b'\\', ..] | [_, b':', b'/' | b'\\', ..] => {
                Err(refusal("it is an absolute path"))
            }
            _ if memchr::memmem::find(path, b"://").is_some() => Err(refusal("it is a URL")),
            _ => (self.home)(&names_of(path)),
        }
    }

    /// Like [`read`](Self::read), for a material library, whose paths are often those of its
    /// author's disk. The last names of such a path are also looked for beside the model, and in
    /// the folder that downloads have for textures.
    pub fn search(&self, path: &[u8]) -> Result<Shared> {
        let error = match self.read(path) {
            Ok(file) => return Ok(file),
            Err(error) => error,
        };
        let names = names_of(path);
        let mut candidates = Vec::new();
        for count in (1..=names.len().min(LONGEST_TAIL)).rev() {
            candidates.push(names[names.len() - count..].to_vec());
        }
        if let Some(file_name) = names.last() {
            candidates.push(vec![b"textures", file_name]);
            candidates.push(vec![b"..", b"textures", file_name]);
        }
        candidates.iter().find_map(|path| (self.home)(path).ok()).ok_or(error)
    }
}
