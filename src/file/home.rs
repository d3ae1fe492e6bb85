//! Where a model finds the files that it names: in its own folder, or in its own archive.

use super::read_log::ReadLog;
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

/// Reads a whole file. It opens no pipe or device, since that could wait for ever.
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
pub(crate) struct Folder {
    path: PathBuf,
    read_log: ReadLog,
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self { path: Path::new(".").join(path), read_log: ReadLog::default() }
    }

    /// Notes in `read_log` each file that is read.
    pub fn with_log(self, read_log: ReadLog) -> Self {
        Self { read_log, ..self }
    }

    /// Whether a link leads to something in or below this folder.
    fn contains_target_of(&self, link: &Path) -> bool {
        match (link.canonicalize(), self.path.canonicalize()) {
            (Ok(target), Ok(folder)) => target.starts_with(folder),
            _ => false,
        }
    }

    /// Finds the file with this name in `folder`, or else the only one with nearly this name.
    fn child(folder: &Path, name: &[u8]) -> Result<PathBuf> {
        // On Windows a name with a colon could be a drive or a stream, so only the listing finds it.
        if let Ok(name) = str::from_utf8(name)
            && !name.contains(':')
            && folder.join(name).symlink_metadata().is_ok()
        {
            return Ok(folder.join(name));
        }
        let wanted = folded(&shown(name));
        let mut similar = Vec::new();
        for entry in fs::read_dir(folder).map_err(|_| not_found(0))?.flatten() {
            let found = entry.file_name();
            if found.as_encoded_bytes() == name {
                return Ok(entry.path());
            }
            if folded(&shown(found.as_encoded_bytes())) == wanted {
                similar.push(entry.path());
            }
        }
        if similar.len() == 1 { Ok(similar.remove(0)) } else { Err(not_found(similar.len())) }
    }
}

impl Home for Folder {
    fn read(&self, parts: &[&[u8]], largest: u64) -> Result<Shared> {
        if parts.contains(&&b".."[..]) {
            return Err(refusal("it leads out of the file's folder"));
        }
        let mut path = self.path.clone();
        for part in parts {
            path = Self::child(&path, part)?;
            if path.is_symlink() && !self.contains_target_of(&path) {
                return Err(refusal("a link leads out of the file's folder"));
            }
        }
        self.read_log.add(&path);
        read_file(&path, largest)
    }

    fn identity(&self) -> Vec<u8> {
        self.path.as_os_str().as_encoded_bytes().into()
    }
}
