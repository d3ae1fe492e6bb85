//! A private copy of a database and its log. SQLite changes a log even to read it, and the client
//! may hold a lock, so the user's files are never given to it.

use super::files::SECTION;
use crate::container::store::Store;
use crate::error::{Error, ErrorKind, Result};
use crate::file::temporary::Temporary;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const NAME: &str = "copy";
/// A database that changes during so many copies in a row is in constant use.
const MOST_TRIES: usize = 3;

pub(super) struct PrivateCopy {
    folder: Temporary,
    /// This counts the database without its logs.
    pub database_size: u64,
    /// This counts the database and its logs.
    pub size: u64,
    /// Why a log is missing from the copy.
    pub fault: Option<Error>,
}

fn failure(what: &str, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, SECTION, format_args!("cannot copy {what} to read it: {error}"))
}

impl PrivateCopy {
    fn of_reader(reader: impl Read) -> Result<Self> {
        let folder = Temporary::private_folder().map_err(|error| failure("it", &error))?;
        let mut copy = Self { folder, database_size: 0, size: 0, fault: None };
        copy.add("", reader).map_err(|error| failure("it", &error))?;
        copy.database_size = copy.size;
        Ok(copy)
    }

    fn add(&mut self, suffix: &str, mut reader: impl Read) -> io::Result<()> {
        let mut file = self.folder.create_inside(&[NAME, suffix].concat())?;
        self.size += io::copy(&mut reader, &mut file)?;
        Ok(())
    }

    pub fn of_store(store: Store) -> Result<Self> {
        Self::of_reader(store.into_reader())
    }

    /// Copies a database and its logs. It tries again if the client has moved its log into the
    /// database meanwhile.
    pub fn of_path(path: &Path) -> Result<Self> {
        // The log lies beside the file that a link leads to.
        let path = &if path.is_symlink() { path.canonicalize()? } else { path.into() };
        let state = || fs::metadata(path).ok().map(|found| (found.len(), found.modified().ok()));
        let mut tries = MOST_TRIES;
        loop {
            let before = state();
            let mut copy = Self::of_reader(File::open(path)?)?;
            for suffix in ["-wal", "-journal"] {
                let mut log = path.clone().into_os_string();
                log.push(suffix);
                if Path::new(&log).is_file()
                    && let Err(error) = File::open(log).and_then(|log| copy.add(suffix, log))
                    && error.kind() != io::ErrorKind::NotFound
                {
                    copy.fault = Some(failure("its log", &error));
                }
            }
            tries -= 1;
            if state() == before {
                return Ok(copy);
            }
            if tries == 0 {
                let cause = "it kept changing, so rows may be missing; close the client";
                copy.fault = Some(Error::new(ErrorKind::Io, SECTION, cause));
                return Ok(copy);
            }
        }
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join(NAME)
    }

    /// Where open files can be removed, nothing private is left even if the process is killed.
    pub fn hide(&self) {
        if cfg!(unix) {
            let _ = fs::remove_dir_all(self.folder.path());
        }
    }
}
