//! Writing files whole or not at all.

use crate::error::{Error, ErrorKind, Result};
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;
use tempfile::TempPath;

/// Writes to a temporary file beside `path` and renames it, so that `path` holds either its old
/// content or all of the new. Missing folders are made. A read-only file, and anything that is not
/// a file, is refused.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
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

/// Nothing gets its name until all is written. The main file goes last, so that its presence
/// means a finished conversion. Returns whether that replaced a file, which `may_replace` is asked
/// about first.
pub(super) fn write_files(
    companions: &[(String, Vec<u8>)],
    path: &Path,
    bytes: &[u8],
    may_replace: impl Fn(&Path) -> Result<()>,
) -> Result<bool> {
    let mut named = Vec::<(TempPath, PathBuf)>::new();
    for (name, bytes) in companions {
        let path = path.with_file_name(name);
        let staged = stage(&path, bytes, replaced(&path, &may_replace)?.as_ref())?;
        named.push((staged.named(&path).map_err(|error| cannot_write(&path, error))?, path));
    }
    let replaced = replaced(path, &may_replace)?;
    let main = stage(path, bytes, replaced.as_ref())?;
    for (staged, path) in named {
        Staged::Named(staged).commit(&path)?;
    }
    main.commit(path).map(|()| replaced.is_some())
}

/// The permissions of the file at `path`, if there is one and it may be replaced.
fn replaced(path: &Path, may_replace: impl Fn(&Path) -> Result<()>) -> Result<Option<Permissions>> {
    let Ok(old) = fs::metadata(path) else { return Ok(None) };
    may_replace(path)?;
    if !old.is_file() {
        return Err(cannot_write(path, "it exists and is not a regular file"));
    }
    if old.permissions().readonly() {
        return Err(cannot_write(path, "it is read-only"));
    }
    Ok(Some(old.permissions()))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn temporary<R>(
    folder: &Path,
    make: impl FnMut(&Path) -> io::Result<R>,
) -> io::Result<tempfile::NamedTempFile<R>> {
    tempfile::Builder::new().prefix(".zeromesh-").suffix(".tmp").make_in(folder, make)
}

/// A complete temporary file that is ready to take its place.
enum Staged {
    /// Leaves nothing behind, even if the process is killed.
    #[cfg(target_os = "linux")]
    Nameless(File),
    Named(TempPath),
}

fn stage(path: &Path, bytes: &[u8], replaced: Option<&Permissions>) -> Result<Staged> {
    let folder = folder_of(path);
    let fill = |mut file: &File| {
        file.write_all(bytes)?;
        // Only where old content is at stake is it worth waiting for the disk.
        replaced.map_or(Ok(()), |permissions| {
            file.set_permissions(permissions.clone()).and_then(|()| file.sync_data())
        })
    };
    let attempt = || {
        #[cfg(target_os = "linux")]
        if let Some(file) = nameless::create(folder) {
            return fill(&file).map(|()| Staged::Nameless(file));
        }
        let named = temporary(folder, |name| File::create_new(name))?;
        fill(named.as_file()).map(|()| Staged::Named(named.into_temp_path()))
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
    fn named(self, beside: &Path) -> io::Result<TempPath> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(file) => {
                Ok(temporary(folder_of(beside), |name| nameless::link(&file, name))?
                    .into_temp_path())
            }
            Self::Named(path) => Ok(path),
        }
    }

    fn commit(self, path: &Path) -> Result<()> {
        // A link cannot replace a file, but a new one needs no second step.
        #[cfg(target_os = "linux")]
        if matches!(&self, Self::Nameless(file) if nameless::link(file, path).is_ok()) {
            return Ok(());
        }
        let renamed = self.named(path).and_then(|mut named| {
            rename(&named, path)?;
            named.disable_cleanup(true);
            Ok(())
        });
        renamed.map_err(|error| cannot_write(path, error))
    }
}

/// Windows may refuse to replace a file that a virus scanner, or one of our own threads, has open
/// for a moment. So there it is tried for two seconds. `TempPath::persist` is not used, since on
/// Windows it never replaces a file that is open.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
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

#[cfg(target_os = "linux")]
mod nameless {
    use super::*;
    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
    use rustix::io::Errno;
    use std::os::fd::AsRawFd;
    use std::sync::LazyLock;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    pub fn create(folder: &Path) -> Option<File> {
        static CAN_LINK: LazyLock<bool> = LazyLock::new(|| Path::new("/proc/self/fd").exists());
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        CAN_LINK.then(|| open(folder, flags, Mode::from(0o666)).ok().map(File::from))?
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        // The quicker way needs Linux 6.10 or privileges.
        static IS_REFUSED: AtomicBool = AtomicBool::new(false);
        if !IS_REFUSED.load(Relaxed) {
            match linkat(file, "", CWD, name, AtFlags::EMPTY_PATH) {
                Err(Errno::NOENT | Errno::PERM) => IS_REFUSED.store(true, Relaxed),
                linked => return Ok(linked?),
            }
        }
        let by_number = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(linkat(CWD, by_number, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}
