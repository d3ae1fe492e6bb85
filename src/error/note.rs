//! What errors and warnings have in common: a place, a message and perhaps a remedy.

use super::Remedy;
use super::text::quotable;
use std::fmt::{self, Display};

/// A section of a file and, where one applies, a byte offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub section: &'static str,
    pub offset: Option<u64>,
}

impl Place {
    /// A place in an archive, whose offsets can be past what a `usize` holds.
    pub fn at(section: &'static str, offset: u64) -> Self {
        Self { section, offset: Some(offset) }
    }
}

impl From<&'static str> for Place {
    fn from(section: &'static str) -> Self {
        Self { section, offset: None }
    }
}

impl From<(&'static str, usize)> for Place {
    fn from((section, offset): (&'static str, usize)) -> Self {
        Self::at(section, offset as u64)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Note {
    pub place: Place,
    pub message: String,
    pub remedy: Option<Remedy>,
    /// The lowest limit on bytes that is not known to be too low.
    pub least_bytes: Option<u64>,
}

impl Note {
    pub fn new(place: Place, message: impl Display) -> Self {
        Self { place, message: quotable(message.to_string()), remedy: None, least_bytes: None }
    }

    pub fn needed_bytes(&self) -> Option<u64> {
        match self.remedy {
            Some(Remedy::MaxDecodedBytes(bytes)) => Some(bytes),
            _ => None,
        }
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place { section: "", .. } => {}
            Place { section, offset: Some(offset) } => write!(f, "{section} at byte {offset}: ")?,
            Place { section, offset: None } => write!(f, "{section}: ")?,
        }
        f.write_str(&self.message)
    }
}
