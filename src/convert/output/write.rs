//! Writes files whole or not at all: first under a temporary name, and then by a rename. On Linux a
//! new file without companions has no name until it is whole.

use super::content::Content;
use super::linux;
use crate::error::{Error, ErrorKind, Result};
use crate::file::temporary::Temporary;
use std::fmt::Display;
use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, SystemTime};

/// Writes to a temporary file beside `path` and renames it, so that `path` holds either its old
/// content or all of the new. Missing folders are made. A read-only file is refused, a link is
/// followed, and a device or a pipe is written to.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let content = Content::of_bytes(bytes);
    if is_stream(path) {
        return write_stream(path, content);
    }
    write_all(&[NewFile::at(path, content)?])
}

pub(super) fn cannot_write(path: &Path, cause: impl Display) -> Error {
    Error::new(ErrorKind::Io, "", format_args!("cannot write {}: {cause}", path.display()))
}

pub(super) fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| {
        let cause = format_args!("cannot make the folder {}: {error}", folder.display());
        Error::new(ErrorKind::Io, "", cause)
    })
}

/// Whether `path` is a device or a pipe, which is written to and not replaced.
#[cfg(unix)]
pub(super) fn is_stream(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    fs::metadata(path)
        .is_ok_and(|found| found.file_type().is_char_device() || found.file_type().is_fifo())
}

#[cfg(not(unix))]
pub(super) fn is_stream(path: &Path) -> bool {
    path.as_os_str().eq_ignore_ascii_case("nul")
}

pub(super) fn write_stream(path: &Path, content: Content<'_>) -> Result<()> {
    let written =
        File::options().write(true).open(path).and_then(|mut out| content.write_to(&mut out));
    written.map_err(|error| cannot_write(path, error))
}

/// A file that is to be written.
pub(super) struct NewFile<'b> {
    /// Where it goes, once any links have been followed.
    path: PathBuf,
    content: Content<'b>,
    /// The file that is there now.
    old: Option<Metadata>,
}

impl<'b> NewFile<'b> {
    /// Looks at what is at `path`, and fails if that cannot be replaced.
    pub fn at(path: &Path, content: Content<'b>) -> Result<Self> {
        /// Linux follows no more links in a row than this.
        const MOST_LINKS: usize = 40;
        let mut target = path.to_owned();
        for _ in 0..MOST_LINKS {
            let Ok(old) = fs::symlink_metadata(&target) else {
                return Ok(Self { path: target, content, old: None });
            };
            if old.is_symlink() {
                let link = fs::read_link(&target).map_err(|error| cannot_write(path, error))?;
                target = folder_of(&target).join(link);
            } else if !old.is_file() {
                return Err(cannot_write(path, "it exists and is not a regular file"));
            } else if old.permissions().readonly() {
                return Err(cannot_write(path, "it is read-only"));
            } else {
                return Ok(Self { path: target, content, old: Some(old) });
            }
        }
        Err(cannot_write(path, "its links go round in a circle"))
    }

    pub fn replaces_a_file(&self) -> bool {
        self.old.is_some()
    }

    /// Gives the old file today's date if it has the right bytes already, and returns whether it
    /// did. Reading a file is quicker than replacing it.
    fn renew(&self) -> bool {
        let Some(old) = &self.old else { return false };
        if has_other_names(old) {
            return false;
        }
        let Some(file) = self.content.open_if_equal(&self.path, old) else { return false };
        file.set_modified(SystemTime::now()).is_ok()
    }

    fn write_temporary(&self) -> Result<Temporary> {
        let folder = folder_of(&self.path);
        let create = || Temporary::new(folder, |name| File::create_new(name));
        let mut created = create();
        if created.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
            make_folder(folder)?;
            created = create();
        }
        let (temporary, mut file) = created.map_err(|error| cannot_write(&self.path, error))?;
        if let Some(old) = &self.old {
            // Some file systems, such as FAT and many network shares, refuse to set permissions.
            let _ = file.set_permissions(old.permissions());
            linux::reserve(&file, self.content.bytes.len());
        }
        self.content.write_to(&mut file).map_err(|error| cannot_write(&self.path, error))?;
        Ok(temporary)
    }
}

/// Writes files that belong together. None gets its name until all are written, and they get their
/// names in order, so that the presence of the last one means a finished conversion.
pub(super) fn write_all(files: &[NewFile<'_>]) -> Result<()> {
    // Only a conversion that is unchanged as a whole keeps its files. Otherwise a failure could
    // leave an old main file with a new date, which a later run would trust.
    if files.iter().all(NewFile::renew) {
        return Ok(());
    }
    if let [file] = files
        && file.old.is_none()
        && linux::write_new(folder_of(&file.path), &file.path, file.content)
            .map_err(|error| cannot_write(&file.path, error))?
    {
        return Ok(());
    }
    let mut temporaries = Vec::with_capacity(files.len());
    for file in files {
        temporaries.push(file.write_temporary()?);
    }
    for (file, temporary) in files.iter().zip(temporaries) {
        rename(temporary.path(), &file.path).map_err(|error| cannot_write(&file.path, error))?;
        temporary.forget();
    }
    Ok(())
}

/// A hard link elsewhere, such as in a backup, must keep its date.
#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

/// Other systems do not say, so any file may have.
#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    true
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Windows may refuse to replace a file that a virus scanner, or one of our own threads, has open
/// for a moment. So there the rename is tried again, with growing pauses, for two seconds.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    const LONGEST_PAUSE: Duration = Duration::from_millis(1024);
    let is_busy = |error: &io::Error| {
        error.kind() == io::ErrorKind::PermissionDenied
            || error.raw_os_error() == Some(SHARING_VIOLATION)
    };
    let mut pause = Duration::from_millis(1);
    loop {
        match fs::rename(from, to) {
            Err(error) if cfg!(windows) && is_busy(&error) && pause <= LONGEST_PAUSE => {
                thread::sleep(pause);
                pause *= 2;
            }
            result => return result,
        }
    }
}
