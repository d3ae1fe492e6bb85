//! Temporary files and folders, which go when they are dropped or the process is interrupted.

use super::TEMPORARY;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock};

/// Each thread that makes a file holds this for reading. The clean-up holds it for writing, so that
/// no file is made after all have been removed.
static GATE: RwLock<()> = RwLock::new(());
/// The temporary files and folders that exist now.
static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes the temporary files of every conversion and cache in this process, and then calls
/// `end`, before any more can be made. It is for a program's handler of Ctrl-C, and must not be
/// called from within a signal handler itself.
pub fn remove_temporary_files<T>(end: impl FnOnce() -> T) -> T {
    let _closed = GATE.write();
    for path in LIVE.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        remove(path);
    }
    end()
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

pub(crate) struct Temporary {
    path: PathBuf,
    /// Whether it has been given its lasting name.
    is_gone: bool,
}

impl Temporary {
    /// `make` creates something at a path in `folder`, and fails if that exists.
    pub fn new<T>(
        folder: &Path,
        make: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(Self, T)> {
        let _open = GATE.read();
        let mut builder = tempfile::Builder::new();
        builder.prefix(TEMPORARY.0).suffix(TEMPORARY.1).disable_cleanup(true);
        let (made, path) = builder.make_in(folder, make)?.into_parts();
        LIVE.lock().unwrap_or_else(PoisonError::into_inner).push(path.to_path_buf());
        Ok((Self { path: path.to_path_buf(), is_gone: false }, made))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Lets go of a file that has been given its lasting name.
    pub fn forget(mut self) {
        self.is_gone = true;
    }

    pub fn private_folder() -> io::Result<Self> {
        let builder = &mut fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
        Ok(Self::new(&std::env::temp_dir(), |path| builder.create(path))?.0)
    }

    pub fn create_inside(&self, name: &str) -> io::Result<fs::File> {
        let _open = GATE.read();
        fs::File::create(self.path.join(name))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.is_gone {
            remove(&self.path);
        }
        LIVE.lock().unwrap_or_else(PoisonError::into_inner).retain(|path| *path != self.path);
    }
}
