//! Which existing outputs can be left alone. There is no state file: the outputs are the state.

use super::content::Content;
use crate::dump::Entry;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::time::SystemTime;

/// What it takes to believe that an existing file is the finished output of an input.
#[derive(Clone, Copy)]
pub(crate) enum Trust {
    /// The output is always written again.
    Nothing,
    /// The file is believed if it is not empty and no older than this, the date of the input.
    Date(SystemTime),
    /// The file is believed only if converting again gives the same bytes.
    Content,
}

impl Trust {
    /// Goes by the entry's date, if it has one. A pipe has none, and that of a file which names
    /// other files says nothing about them.
    pub fn by_date_of(entry: &Entry<'_>) -> Self {
        entry.origin.modified.map_or(Self::Content, Self::Date)
    }

    /// Whether the output can be kept without converting its input.
    pub fn is_up_to_date(self, output: &Path) -> bool {
        let Self::Date(input_date) = self else { return false };
        let Ok(found) = fs::metadata(output) else { return false };
        found.is_file() && found.len() > 0 && found.modified().is_ok_and(|date| date >= input_date)
    }

    /// Whether the output can be kept, now that the conversion has given these files.
    pub(super) fn is_identical(
        self,
        output: &Path,
        content: Content<'_>,
        companions: &[(String, Vec<u8>)],
    ) -> bool {
        matches!(self, Self::Content)
            && content.is_in(output)
            && companions
                .iter()
                .all(|(name, bytes)| has_content(&output.with_file_name(name), bytes))
    }
}

/// Whether `path` is a file that holds exactly `bytes`.
pub(super) fn has_content(path: &Path, bytes: &[u8]) -> bool {
    Content::of_bytes(bytes).is_in(path)
}

pub(super) fn starts_with(path: &Path, bytes: &[u8]) -> bool {
    File::open(path).is_ok_and(|file| reads_as(&file, bytes))
}

/// Compares the next bytes of a file piece by piece, and stops at the first difference.
pub(super) fn reads_as(mut file: &File, bytes: &[u8]) -> bool {
    /// A piece of this size stays in the processor's cache.
    const PIECE: usize = 32 << 10;
    let mut buffer = [0; PIECE];
    for expected in bytes.chunks(PIECE) {
        let found = &mut buffer[..expected.len()];
        if file.read_exact(found).is_err() || found != expected {
            return false;
        }
    }
    true
}
