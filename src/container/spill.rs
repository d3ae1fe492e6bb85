//! A temporary file for unpacked members that do not fit in memory.

use super::store::{DiskFile, Store};
use std::fs::{File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

/// The file is made when it is first needed. The system removes it once it is closed, however the
/// process ends.
#[derive(Default)]
pub(super) struct Spill(Mutex<Option<Opened>>);

struct Opened {
    writer: File,
    reader: Arc<DiskFile>,
}

impl Spill {
    /// Adds bytes to the file, and returns where they can be read again.
    pub fn store(&self, bytes: &[u8]) -> io::Result<Store> {
        let mut opened = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Opened { writer, reader } = match &mut *opened {
            Some(opened) => opened,
            None => {
                let writer = create()?;
                let reader = Arc::new(DiskFile::Open(writer.try_clone()?));
                opened.insert(Opened { writer, reader })
            }
        };
        let start = writer.metadata()?.len();
        writer.write_all(bytes)?;
        Ok(Store::File(reader.clone(), start..start + bytes.len() as u64))
    }
}

fn create() -> io::Result<File> {
    if !cfg!(any(unix, windows)) {
        return Err(io::ErrorKind::Unsupported.into());
    }
    let (prefix, suffix) = crate::file::TEMPORARY;
    let random = RandomState::new().hash_one(());
    let path = std::env::temp_dir().join(format!("{prefix}{random:016x}{suffix}"));
    let mut options = OpenOptions::new();
    options.read(true).append(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.open(&path)?;
    // An open file outlives its name.
    std::fs::remove_file(&path)?;
    Ok(file)
}
