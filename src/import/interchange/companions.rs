//! The files that a glTF or an OBJ names.

use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::home::{Home, refusal};
use crate::limits::Steps;
use std::path::Path;

/// A path is searched for by at most this many of its last names. Each try is a look on the disk.
const LONGEST_TAIL: usize = 3;
/// The steps that a look on the disk takes.
const LOOKUP_STEPS: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct Companions<'h> {
    /// Reads the file with these names on its path, as [`Home::read`] does.
    pub read_file: &'h dyn Fn(&[&[u8]]) -> Result<Shared>,
    /// The folder or archive in which named files are to be protected from outputs, if any.
    pub home: Option<&'h dyn Home>,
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

fn is_absolute(path: &[u8]) -> bool {
    matches!(path, [b'/' | b'\\', ..] | [_, b':', b'/' | b'\\', ..])
}

fn is_url(path: &[u8]) -> bool {
    memchr::memmem::find(path, b"://").is_some()
}

/// The other places where a file may be whose path is that of its author's disk. The last names of
/// the path are tried beside the model, and then the folder that downloads have for textures.
fn likely_places(path: &[u8]) -> Vec<Vec<&[u8]>> {
    let names = names_of(path);
    let mut places = Vec::new();
    for count in (1..=names.len().min(LONGEST_TAIL)).rev() {
        places.push(names[names.len() - count..].to_vec());
    }
    if let Some(file_name) = names.last() {
        places.push(vec![b"textures", file_name]);
        places.push(vec![b"..", b"textures", file_name]);
    }
    places
}

impl Companions<'_> {
    /// Reads the file at a path that is relative to the model.
    pub fn read(&self, path: &[u8]) -> Result<Shared> {
        if is_absolute(path) {
            Err(refusal("it is an absolute path"))
        } else if is_url(path) {
            Err(refusal("it is a URL"))
        } else {
            (self.read_file)(&names_of(path))
        }
    }

    /// Like [`read`](Self::read), for an OBJ and its libraries. It also tries the
    /// [`likely_places`].
    pub fn search(&self, path: &[u8]) -> Result<Shared> {
        self.read(path).or_else(|error| {
            likely_places(path).iter().find_map(|place| (self.read_file)(place).ok()).ok_or(error)
        })
    }

    /// Keeps outputs from replacing a file that the model names, whether or not it is read. Returns
    /// whether the file was found in the model's folder or below.
    pub fn protect(&self, path: &[u8], steps: &mut Steps) -> Result<bool> {
        let Some(home) = self.home else { return Ok(false) };
        let names = names_of(path);
        steps.spend(LOOKUP_STEPS * names.len() + path.len(), "", "finding the files it names")?;
        if !is_absolute(path) && !is_url(path) {
            return Ok(home.protect(&names));
        }
        // A path with two leading separators names another computer, which must not be contacted.
        let is_remote = path.get(1).is_some_and(is_separator);
        if let Ok(path) = str::from_utf8(path).map(Path::new)
            && path.is_absolute()
            && !is_remote
        {
            home.protect_absolute(path);
        }
        Ok(false)
    }

    /// Like [`protect`](Self::protect), and also for the file that [`search`](Self::search) would
    /// find.
    pub fn protect_searched(&self, path: &[u8], steps: &mut Steps) -> Result<()> {
        let Some(home) = self.home else { return Ok(()) };
        if self.protect(path, steps)? {
            return Ok(());
        }
        for place in likely_places(path) {
            steps.spend(LOOKUP_STEPS, "", "finding the files it names")?;
            if home.protect(&place) {
                break;
            }
        }
        Ok(())
    }
}
