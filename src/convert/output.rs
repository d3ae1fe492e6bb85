//! Writing files whole or not at all, and never over an input.

use crate::dump::Dump;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::export::Exported;
use std::collections::HashSet;
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// Writes to a temporary file beside `path` and renames it, so that `path` holds either its old
/// content or all of the new. A read-only file, and anything that is not a file, is refused.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    commit(stage(path, bytes)?, path)
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, "", format_args!("cannot write {}: {cause}", path.display()))
}

fn commit(staged: TempPath, path: &Path) -> Result<()> {
    staged.persist(path).map_err(|error| cannot_write(path, error.error))
}

/// A complete temporary file that is ready to take the place of `path`.
fn stage(path: &Path, bytes: &[u8]) -> Result<TempPath> {
    let replaced = match fs::metadata(path) {
        Ok(old) if !old.is_file() => {
            return Err(cannot_write(path, "it exists and is not a regular file"));
        }
        Ok(old) if old.permissions().readonly() => {
            return Err(cannot_write(path, "it is read-only"));
        }
        old => old.ok().map(|old| old.permissions()),
    };
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    stage_in(folder, bytes, replaced.as_ref()).map_err(|error| cannot_write(path, error))
}

fn stage_in(folder: &Path, bytes: &[u8], replaced: Option<&Permissions>) -> io::Result<TempPath> {
    let fill = |mut file: &File| {
        file.write_all(bytes)?;
        // Only where old content is at stake is it worth waiting for the disk.
        replaced.map_or(Ok(()), |permissions| {
            file.set_permissions(permissions.clone()).and_then(|()| file.sync_data())
        })
    };
    let mut names = tempfile::Builder::new();
    names.prefix(".zeromesh-").suffix(".tmp");

    // A file that gets its name only once it is complete leaves nothing behind, even if killed.
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
        use std::os::fd::AsRawFd;
        if let Ok(file) =
            open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from(0o666))
                .map(File::from)
        {
            fill(&file)?;
            let nameless = format!("/proc/self/fd/{}", file.as_raw_fd());
            if let Ok(named) = names.make_in(folder, |name| {
                Ok(linkat(CWD, &nameless, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
            }) {
                return Ok(named.into_temp_path());
            }
        }
    }
    let named = names.make_in(folder, |name| File::create_new(name))?;
    fill(named.as_file()).map(|()| named.into_temp_path())
}

/// Knows the inputs of a run, and refuses to write over them.
#[derive(Clone, Debug, Default)]
pub struct Guard {
    /// Canonical paths of files and folders.
    inputs: HashSet<PathBuf>,
}

impl Guard {
    /// Protects these files, and every mesh and archive in these folders.
    pub fn new(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self {
            inputs: inputs
                .into_iter()
                .filter_map(|input| input.as_ref().canonicalize().ok())
                .collect(),
        }
    }

    /// Fails if writing to `path` would replace an input.
    pub fn check(&self, path: &Path) -> Result<()> {
        let Ok(existing) = path.canonicalize() else { return Ok(()) };
        // An earlier run's glTF or picture may lie among the inputs without being one.
        let would_be_read = || {
            let first = Dump::new([&existing]).into_iter().next();
            first.is_some_and(|entry| {
                !entry.is_named()
                    || !entry.asset().is_err_and(|error| error.kind() == ErrorKind::Unrecognised)
            })
        };
        match existing.is_file()
            && existing.ancestors().any(|above| self.inputs.contains(above))
            && would_be_read()
        {
            true => Err(cannot_write(path, "it is one of the inputs, which are never overwritten")),
            false => Ok(()),
        }
    }

    /// Nothing is renamed until all is written. The main file goes last, so that its presence
    /// means a finished conversion.
    pub(super) fn save(&self, path: &Path, exported: Exported) -> Result<Vec<Warning>> {
        let companions =
            exported.companions.iter().map(|(name, bytes)| (path.with_file_name(name), bytes));
        let staged = companions.chain([(path.into(), &exported.bytes)]).map(|(path, bytes)| {
            self.check(&path)?;
            Ok((stage(&path, bytes)?, path))
        });
        staged
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .try_for_each(|(staged, path)| commit(staged, &path))?;
        Ok(exported.warnings)
    }
}
