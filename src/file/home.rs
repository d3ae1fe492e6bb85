//! Where a model finds the files that it names: in its own folder, or in its own archive.

use crate::bytes::name::{folded, shown};
use crate::bytes::shared::Shared;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use std::fmt::Debug;
use std::fs::{self, File};
use std::io::Read;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};

pub(crate) trait Home: Debug + Send + Sync + RefUnwindSafe {
    /// The file at `path`, which starts at the model's folder and has `..` only at its start. If no
    /// file has just that name, the one that differs only in case or in how accents are composed.
    fn read(&self, path: &[&[u8]], largest: u64) -> Result<Shared>;

    /// The same for two homes only if they hold the same files.
    fn identity(&self) -> Vec<u8>;
}

pub(crate) fn refusal(why: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, "", why)
}

pub(crate) fn not_found(near_matches: usize) -> Error {
    refusal(if near_matches > 1 {
        "several files have nearly this name"
    } else {
        "there is no such file"
    })
}

/// The refusal of a file of `size` bytes, where none may be larger than `largest`.
pub(crate) fn too_large(size: u64, largest: u64) -> Error {
    let limit = usize::try_from(largest).unwrap_or(usize::MAX);
    Limits::default().with_max_decoded_bytes(limit).needs_at_least("", "its size", size)
}

/// Opens no pipe or device.
pub(crate) fn read_file(path: &Path, largest: u64) -> Result<Shared> {
    let size = match path.metadata()? {
        found if !found.is_file() => return Err(refusal("it is not a plain file")),
        found if found.len() > largest => return Err(too_large(found.len(), largest)),
        found => found.len(),
    };
    let mut bytes = Vec::with_capacity(size as usize);
    File::open(path)?.take(size).read_to_end(&mut bytes)?;
    Ok(bytes.into())
}

#[derive(Debug)]
pub(crate) struct Folder(PathBuf);

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self(Path::new(".").join(path))
    }

    fn child(folder: &Path, name: &[u8]) -> Result<PathBuf> {
        // On Windows a name with a colon could be a drive or a stream, so only the listing finds it.
        let exact = str::from_utf8(name)
            .ok()
            .filter(|name| !name.contains(':'))
            .map(|name| folder.join(name));
        if let Some(exact) = exact.filter(|exact| exact.symlink_metadata().is_ok()) {
            return Ok(exact);
        }
        let wanted = folded(&shown(name));
        let names = fs::read_dir(folder)
            .map_err(|_| not_found(0))?
            .flatten()
            .map(|entry| entry.file_name());
        let near =
            Vec::from_iter(names.filter(|own| folded(&shown(own.as_encoded_bytes())) == wanted));
        let found = near.iter().find(|own| own.as_encoded_bytes() == name || near.len() == 1);
        found.map(|own| folder.join(own)).ok_or_else(|| not_found(near.len()))
    }
}

impl Home for Folder {
    fn read(&self, parts: &[&[u8]], largest: u64) -> Result<Shared> {
        if parts.contains(&&b".."[..]) {
            return Err(refusal("it leads out of the file's folder"));
        }
        let mut path = self.0.clone();
        for part in parts {
            path = Self::child(&path, part)?;
            let is_inside = || matches!([&path, &self.0].map(|own| own.canonicalize()), [Ok(file), Ok(home)] if file.starts_with(&home));
            if path.is_symlink() && !is_inside() {
                return Err(refusal("a link leads out of the file's folder"));
            }
        }
        read_file(&path, largest)
    }

    fn identity(&self) -> Vec<u8> {
        self.0.as_os_str().as_encoded_bytes().into()
    }
}
