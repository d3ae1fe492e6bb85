//! Where a model finds the files that it names: in its own folder, or in its own archive.

mod listings;

pub(crate) use listings::Listings;

use super::read_log::ReadLog;
use crate::bytes::shared::Shared;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use std::fmt::Debug;
use std::fs::File;
use std::io::Read;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};

pub(crate) trait Home: Debug + Send + Sync + RefUnwindSafe {
    /// Reads the file at `path`, which starts at the model's folder and has `..` only at its start.
    /// If no file has just that name, one that differs only in case or in accents will do.
    fn read(&self, path: &[&[u8]], largest: u64) -> Result<Shared>;

    /// Keeps outputs from replacing the file at `path`, without reading it. The path is as for
    /// [`read`](Self::read), but may lead anywhere. Returns whether the file is known to lie in
    /// the model's folder or below.
    fn protect(&self, _path: &[&[u8]]) -> bool {
        false
    }

    /// Like [`protect`](Self::protect), for a path that starts at the root of a disk.
    fn protect_absolute(&self, _path: &Path) {}

    /// Returns bytes that are equal for two homes only if they hold the same files.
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

/// Returns a name that is safe to join to a path. On Windows a name with a colon could be a drive or
/// a stream, so only a listing finds such a file.
fn plain_name(name: &[u8]) -> Option<&str> {
    str::from_utf8(name).ok().filter(|name| !name.contains(':'))
}

#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    read_log: ReadLog,
    listings: Listings,
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self::in_run(path, ReadLog::default(), Listings::default())
    }

    /// A folder that shares its listings with the others of a run, and notes in `read_log` each
    /// file that is read or protected.
    pub fn in_run(path: &Path, read_log: ReadLog, listings: Listings) -> Self {
        Self { path: Path::new(".").join(path), read_log, listings }
    }

    /// Whether a link leads to something in or below this folder.
    fn contains_target_of(&self, link: &Path) -> bool {
        match (link.canonicalize(), self.path.canonicalize()) {
            (Ok(target), Ok(folder)) => target.starts_with(folder),
            _ => false,
        }
    }

    /// Finds the file with this name in `folder`, or else the only one with nearly this name.
    fn child(&self, folder: &Path, name: &[u8]) -> Result<PathBuf> {
        if let Some(name) = plain_name(name)
            && folder.join(name).symlink_metadata().is_ok()
        {
            return Ok(folder.join(name));
        }
        let similar = self.listings.similar(folder, name);
        let exact = similar.iter().find(|found| found.as_encoded_bytes() == name);
        match (exact, &similar[..]) {
            (Some(found), _) | (None, [found]) => Ok(folder.join(found)),
            _ => Err(not_found(similar.len())),
        }
    }
}

impl Home for Folder {
    fn read(&self, parts: &[&[u8]], largest: u64) -> Result<Shared> {
        if parts.contains(&&b".."[..]) {
            return Err(refusal("it leads out of the file's folder"));
        }
        let mut path = self.path.clone();
        for part in parts {
            path = self.child(&path, part)?;
            if path.is_symlink() && !self.contains_target_of(&path) {
                return Err(refusal("a link leads out of the file's folder"));
            }
        }
        self.read_log.add(&path);
        read_file(&path, largest)
    }

    fn protect(&self, parts: &[&[u8]]) -> bool {
        let mut path = self.path.clone();
        let mut may_be_outside = false;
        for part in parts {
            may_be_outside |= *part == b"..";
            // No folder outside the model's is listed, so there a name must be exact.
            let child = if may_be_outside {
                plain_name(part).map(|name| path.join(name))
            } else {
                self.child(&path, part).ok()
            };
            let Some(child) = child else { return false };
            may_be_outside |= child.is_symlink();
            path = child;
        }
        self.read_log.add(&path);
        !may_be_outside
    }

    fn protect_absolute(&self, path: &Path) {
        self.read_log.add(path);
    }

    fn identity(&self) -> Vec<u8> {
        self.path.as_os_str().as_encoded_bytes().into()
    }
}
