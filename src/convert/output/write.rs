//! Writing files whole or not at all.

#[cfg(target_os = "linux")]
use super::linux;
use crate::error::{Error, ErrorKind, Result};
use crate::file::temporary::Temporary;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;
use std::thread;
use std::time::Duration;

/// Writes to a temporary file beside `path` and renames it, so that `path` holds either its old
/// content or all of the new. Missing folders are made. A read-only file is refused, and a
/// device or a pipe is written to.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    if is_stream(path) {
        return write_stream(path, bytes);
    }
    write_files(&[], path, bytes, |_| Ok(())).map(drop)
}

pub(super) fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, "", format_args!("cannot write {}: {cause}", path.display()))
}

pub(super) fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| {
        let cause = format_args!("cannot make the folder {}: {error}", folder.display());
        Error::new(ErrorKind::Io, "", cause)
    })
}

/// Whether `path` is a device or a pipe, which is written to and not replaced.
pub(super) fn is_stream(path: &Path) -> bool {
    #[cfg(unix)]
    use std::os::unix::fs::FileTypeExt;
    #[cfg(unix)]
    return fs::metadata(path)
        .is_ok_and(|found| found.file_type().is_char_device() || found.file_type().is_fifo());
    #[cfg(not(unix))]
    path.as_os_str().eq_ignore_ascii_case("nul")
}

pub(super) fn write_stream(path: &Path, bytes: &[u8]) -> Result<()> {
    File::options()
        .write(true)
        .open(path)
        .and_then(|mut out| out.write_all(bytes))
        .map_err(|error| cannot_write(path, error))
}

/// Nothing gets its name until all is written. The main file goes last, so that its presence
/// means a finished conversion. Returns whether that replaced a file. `may_replace` is asked about
/// each that exists.
pub(super) fn write_files(
    companions: &[(String, Vec<u8>)],
    path: &Path,
    bytes: &[u8],
    may_replace: impl Fn(&Path) -> Result<()>,
) -> Result<bool> {
    /// A file without a name has to stay open.
    const MOST_OPEN: usize = 8;
    let companions = companions.iter().map(|(name, bytes)| (path.with_file_name(name), &bytes[..]));
    let files = companions
        .chain([(path.into(), bytes)])
        .map(|(path, bytes)| replaced(&path, &may_replace).map(|old| (path, bytes, old)));
    let files = files.collect::<Result<Vec<_>>>()?;
    #[cfg(target_os = "linux")]
    if files
        .iter()
        .all(|(path, bytes, old)| old.as_ref().is_some_and(|old| linux::renew(path, old, bytes)))
    {
        return Ok(true);
    }
    let mut staged = Vec::new();
    for (path, bytes, old) in &files {
        let mut file = stage(path, bytes, old.as_ref())?;
        if staged.len() >= MOST_OPEN {
            file = Staged::Named(file.named(path).map_err(|error| cannot_write(path, error))?);
        }
        staged.push((file, path, old.is_some()));
    }
    staged.into_iter().try_for_each(|(file, path, replaces)| file.commit(path, replaces))?;
    Ok(matches!(files.last(), Some((.., Some(_)))))
}

/// What is known of the file at `path`, if there is one and it may be replaced.
fn replaced(path: &Path, may_replace: impl Fn(&Path) -> Result<()>) -> Result<Option<Metadata>> {
    let Ok(old) = fs::metadata(path) else { return Ok(None) };
    may_replace(path)?;
    if !old.is_file() {
        return Err(cannot_write(path, "it exists and is not a regular file"));
    }
    if old.permissions().readonly() {
        return Err(cannot_write(path, "it is read-only"));
    }
    Ok(Some(old))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A complete temporary file that is ready to take its place.
enum Staged {
    /// Leaves nothing behind, even if the process is killed.
    #[cfg(target_os = "linux")]
    Nameless(File),
    Named(Temporary),
}

fn stage(path: &Path, bytes: &[u8], replaced: Option<&Metadata>) -> Result<Staged> {
    let folder = folder_of(path);
    let fill = |mut file: &File| {
        file.write_all(bytes)?;
        replaced.map_or(Ok(()), |old| file.set_permissions(old.permissions()))
    };
    let attempt = || {
        #[cfg(target_os = "linux")]
        if let Some(file) = linux::create_nameless(folder) {
            return fill(&file).map(|()| Staged::Nameless(file));
        }
        let (named, file) = Temporary::new(folder, |name| File::create_new(name))?;
        fill(&file).map(|()| Staged::Named(named))
    };
    let staged = match attempt() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            make_folder(folder)?;
            attempt()
        }
        staged => staged,
    };
    staged.map_err(|error| cannot_write(path, error))
}

impl Staged {
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    fn named(self, beside: &Path) -> io::Result<Temporary> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(file) => {
                Ok(Temporary::new(folder_of(beside), |name| linux::link(&file, name))?.0)
            }
            Self::Named(path) => Ok(path),
        }
    }

    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    fn commit(self, path: &Path, replaces: bool) -> Result<()> {
        // A link cannot replace a file, but a new one needs no second step.
        #[cfg(target_os = "linux")]
        if !replaces && matches!(&self, Self::Nameless(file) if linux::link(file, path).is_ok()) {
            return Ok(());
        }
        let renamed = self.named(path).and_then(|named| named.rename(|from| rename(from, path)));
        renamed.map_err(|error| cannot_write(path, error))
    }
}

/// Windows may refuse to replace a file that a virus scanner, or one of our own threads, has open
/// for a moment. So there it is tried for two seconds. `TempPath::persist` is not used, since on
/// Windows it never replaces a file that is open.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    if let Some(outcome) = linux::replace(from, to) {
        return outcome;
    }
    const SHARING_VIOLATION: i32 = 32;
    let is_busy = |error: &io::Error| {
        cfg!(windows)
            && (error.kind() == io::ErrorKind::PermissionDenied
                || error.raw_os_error() == Some(SHARING_VIOLATION))
    };
    for doublings in 0..=10 {
        match fs::rename(from, to) {
            Err(error) if is_busy(&error) => thread::sleep(Duration::from_millis(1 << doublings)),
            outcome => return outcome,
        }
    }
    fs::rename(from, to)
}
