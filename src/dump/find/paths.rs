//! Paths on disk: what an input stands for, and how two compare.

use crate::bytes::name::percent_decoded;
use crate::file::paths::resolve;
use std::path::{Component, Path, PathBuf, absolute};

/// Makes a path of bytes. Only on Unix can they be other than UTF-8.
pub(crate) fn of_bytes(bytes: &[u8]) -> Option<&Path> {
    #[cfg(unix)]
    return Some(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes)));
    #[cfg(not(unix))]
    str::from_utf8(bytes).ok().map(Path::new)
}

/// Finds the file with this name. If there is none, escapes such as `%E9` are undone first.
fn existing(name: &[u8]) -> Option<PathBuf> {
    /// Only bytes from this one up are ever shown as escapes.
    const FIRST_ESCAPED: u8 = 0x80;
    let exists = |name: &[u8]| of_bytes(name).filter(|path| path.exists()).map(PathBuf::from);
    exists(name).or_else(|| exists(&percent_decoded(name, FIRST_ESCAPED)))
}

/// Splits an input into the file on disk and, for `archive!member`, the member's path.
pub(crate) fn split(input: &Path) -> (PathBuf, Option<Vec<u8>>) {
    let bytes = input.as_os_str().as_encoded_bytes();
    if memchr::memchr2(b'!', b'%', bytes).is_none() {
        return (input.into(), None);
    }
    if let Some(path) = existing(bytes) {
        return (path, None);
    }
    // A file's name may have a `!` too, so the longest start that is a file wins.
    for at in memchr::memrchr_iter(b'!', bytes) {
        let (archive, member) = (&bytes[..at], &bytes[at + 1..]);
        let file = if archive == b"-" { Some("-".into()) } else { existing(archive) };
        if let Some(file) = file.filter(|file| archive == b"-" || !file.is_dir()) {
            return (file, Some(member.to_vec()));
        }
    }
    (input.into(), None)
}

/// The file on disk that an input is, or is a member of.
pub(crate) fn file_of(input: &Path) -> PathBuf {
    split(input).0
}

/// Whether reading a path uses it up: standard input, or a pipe.
pub(crate) fn is_pipe(path: &Path) -> bool {
    path == Path::new("-") || path.metadata().is_ok_and(|found| is_stream(path, found.file_type()))
}

/// Whether a file is a pipe, or a device that a shell has connected, such as `/dev/stdin`.
pub(super) fn is_stream(path: &Path, kind: std::fs::FileType) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_fifo(&kind) {
        return true;
    }
    !kind.is_file()
        && !kind.is_dir()
        && ["/dev/stdin", "/dev/fd", "/proc/self/fd"].iter().any(|start| path.starts_with(start))
}

/// The part of `path` below the folder `base`, however either is spelt. A link is not resolved.
pub(crate) fn below(path: &Path, base: &Path) -> Option<PathBuf> {
    let base = resolve(base)?;
    let mut path = absolute(path).ok()?;
    if path.components().any(|component| component == Component::ParentDir) {
        path = match (path.parent(), path.file_name()) {
            (Some(parent), Some(name)) => resolve(parent)?.join(name),
            _ => resolve(&path)?,
        };
    }
    let above = path.ancestors().find(|above| resolve(above).as_ref() == Some(&base));
    match above {
        Some(above) => path.strip_prefix(above).ok().map(Into::into),
        None => resolve(&path)?.strip_prefix(&base).ok().map(Into::into),
    }
}

/// The deepest folder that holds, or is, every input.
pub(crate) fn shared_folder(mut inputs: impl Iterator<Item = PathBuf>) -> PathBuf {
    let Some(first) = inputs.next() else { return PathBuf::new() };
    let mut shared = if first.is_dir() { &first } else { first.parent().unwrap_or(&first) };
    for input in inputs {
        let mut ancestors = shared.ancestors();
        shared = ancestors.find(|ancestor| input.starts_with(ancestor)).unwrap_or(Path::new(""));
    }
    shared.into()
}
