//! Which existing outputs can be left alone. There is no state file: the outputs are the state.

use crate::dump::Entry;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::time::SystemTime;

/// What shows that an existing file is an input's output.
#[derive(Clone, Copy)]
pub(crate) enum Trust {
    Nothing,
    /// That it is no older than this.
    Date(SystemTime),
    /// That converting again gives the same. A pipe has no date, and cannot be looked through
    /// beforehand for contested names.
    Content,
}

impl Trust {
    pub fn for_uncontested(entry: &Entry<'_>) -> Self {
        entry.origin.modified.map_or(Self::Content, Self::Date)
    }

    pub fn is_current(self, output: &Path) -> bool {
        let Self::Date(input) = self else { return false };
        fs::metadata(output).is_ok_and(|found| {
            found.is_file() && found.len() > 0 && found.modified().is_ok_and(|date| date >= input)
        })
    }

    pub fn is_same(self, output: &Path, bytes: &[u8], companions: &[(String, Vec<u8>)]) -> bool {
        matches!(self, Self::Content)
            && holds(output, bytes)
            && companions.iter().all(|(name, bytes)| holds(&output.with_file_name(name), bytes))
    }
}

pub(super) fn holds(path: &Path, bytes: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() == bytes.len() as u64)
        && starts_with(path, bytes)
}

pub(super) fn starts_with(path: &Path, bytes: &[u8]) -> bool {
    File::open(path).is_ok_and(|file| reads_as(&file, bytes))
}

/// Whether `bytes` come next in `file`. It stops at the first difference.
pub(super) fn reads_as(mut file: &File, bytes: &[u8]) -> bool {
    let mut buffer = [0; 32 << 10];
    bytes.chunks(buffer.len()).all(|new| {
        let old = &mut buffer[..new.len()];
        file.read_exact(old).is_ok() && old == new
    })
}
