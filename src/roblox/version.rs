//! The line that starts every file.

use crate::bytes::{Cursor, foreign, text};
use crate::error::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// A FileMesh version. It prints and parses as in the file, such as `4.01`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Version {
    /// Text, with positions stored at twice their size.
    V1_00,
    /// Text.
    V1_01,
    /// Binary vertices and faces.
    V2_00,
    /// Adds levels of detail.
    V3_00,
    /// Laid out like 3.00.
    V3_01,
    /// Adds skinning.
    V4_00,
    /// Laid out like 4.00.
    V4_01,
    /// Adds facial poses (FACS).
    V5_00,
    /// The same content in chunks.
    V6_00,
    /// Chunks, with geometry usually compressed by Draco.
    V7_00,
}

const PREFIX: &[u8] = b"version ";

impl Version {
    /// Every version, oldest first.
    pub const ALL: &[Self] = &[
        Self::V1_00,
        Self::V1_01,
        Self::V2_00,
        Self::V3_00,
        Self::V3_01,
        Self::V4_00,
        Self::V4_01,
        Self::V5_00,
        Self::V6_00,
        Self::V7_00,
    ];

    /// The number as the file spells it.
    pub fn as_str(self) -> &'static str {
        ["1.00", "1.01", "2.00", "3.00", "3.01", "4.00", "4.01", "5.00", "6.00", "7.00"]
            [self as usize]
    }

    #[inline]
    fn from_number(number: &[u8]) -> Option<Self> {
        let number: &[u8; 4] = number.try_into().ok()?;
        Self::ALL.iter().copied().find(|version| version.as_str().as_bytes() == number)
    }

    /// The version that a file claims.
    pub(crate) fn of(bytes: &[u8]) -> Option<Self> {
        let head = text::head(bytes);
        Self::from_number(after_prefix(&head)?.get(..4)?)
    }

    pub(super) fn is_text(self) -> bool {
        self < Self::V2_00
    }

    /// Reads the exact line of a binary file, and returns a cursor just after it.
    #[inline]
    pub(super) fn binary(bytes: &[u8]) -> Option<(Self, Cursor<'_>)> {
        let mut cursor = Cursor::new(bytes);
        let line = cursor.bytes(13, "version").ok()?;
        let version = Self::from_number(line.strip_prefix(PREFIX)?.strip_suffix(b"\n")?)?;
        (!version.is_text()).then_some((version, cursor))
    }

    /// Reads the line of a text file and returns the offset after the number, or says why the
    /// file, which [`binary`](Self::binary) has turned down, is no text mesh either.
    pub(super) fn text(bytes: &[u8]) -> Result<(Self, usize)> {
        let head = text::head(bytes);
        let Some(rest) = after_prefix(&head) else {
            return Err(foreign::refusal(bytes));
        };
        let at = head.len() - rest.len();
        let place = ("version", text::Encoding::of(bytes).file_offset(at));
        let length = rest.iter().take_while(|b| b.is_ascii_digit() || **b == b'.').count();
        match Self::from_number(&rest[..length]) {
            Some(version) if version.is_text() => Ok((version, at + length)),
            _ if length == rest.len() && length <= 4 => {
                Err(Error::truncated(place, "the file ends inside its version line"))
            }
            Some(version) => Err(Error::invalid(
                place,
                format_args!(
                    "version {version} is binary, but this line was changed as if it were text \
                     (by an editor or a transfer in text mode); get the file again"
                ),
            )),
            None => Err(Error::unsupported(place, unknown(&rest[..length]))),
        }
    }
}

fn unknown(number: &[u8]) -> String {
    format!("FileMesh version {} is unsupported; 1.00 to 7.00 are known", text::excerpt(number))
}

/// What follows `version `, if that is a number or the end of a cut file.
fn after_prefix(head: &[u8]) -> Option<&[u8]> {
    let rest = head.trim_ascii_start().strip_prefix(PREFIX)?.trim_ascii_start();
    rest.first().is_none_or(u8::is_ascii_digit).then_some(rest)
}

/// Whether a file that starts with `bytes` claims to be a FileMesh.
pub(crate) fn recognises(bytes: &[u8]) -> bool {
    after_prefix(&text::head(bytes)).is_some()
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Parses a number such as `4.01`. Closing zeros may be left out, as in `2` and `2.0`.
impl FromStr for Version {
    type Err = Error;

    fn from_str(number: &str) -> Result<Self> {
        let spellings = ["", "0", ".00"].map(|zeros| [number, zeros].concat());
        let found = spellings.iter().find_map(|full| Self::from_number(full.as_bytes()));
        found.ok_or_else(|| Error::unsupported("", unknown(number.as_bytes())))
    }
}
