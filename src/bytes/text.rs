//! Text as people save it: with a byte-order mark, or in UTF-16 or UTF-32.

use std::borrow::Cow;

/// How a text is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    /// Bytes in the byte-order mark.
    mark: usize,
    /// Bytes in a code unit.
    unit: usize,
    big_endian: bool,
}

impl Encoding {
    /// Goes by the mark or, without one, by the zero bytes around two leading ASCII characters.
    pub fn of(bytes: &[u8]) -> Self {
        let (mark, unit, big_endian) = match bytes {
            [0xEF, 0xBB, 0xBF, ..] => (3, 1, false),
            [0xFF, 0xFE, 0, 0, ..] => (4, 4, false),
            [0, 0, 0xFE, 0xFF, ..] => (4, 4, true),
            [0xFF, 0xFE, ..] => (2, 2, false),
            [0xFE, 0xFF, ..] => (2, 2, true),
            [9..=126, 0, 9..=126, 0, ..] => (0, 2, false),
            [0, 9..=126, 0, 9..=126, ..] => (0, 2, true),
            _ => (0, 1, false),
        };
        Self { mark, unit, big_endian }
    }

    pub fn is_wide(self) -> bool {
        self.unit > 1
    }

    /// The text as UTF-8 without a mark. Narrow text is borrowed and not checked.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        let body = bytes.get(self.mark..).unwrap_or_default();
        let units = body.chunks_exact(self.unit).map(|unit| {
            let shift_in = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
            match self.big_endian {
                true => unit.iter().fold(0, shift_in),
                false => unit.iter().rev().fold(0, shift_in),
            }
        });
        let text: String = match self.unit {
            1 => return Cow::Borrowed(body),
            2 => char::decode_utf16(units.map(|unit| unit as u16))
                .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
            _ => units.map(|u| char::from_u32(u).unwrap_or(char::REPLACEMENT_CHARACTER)).collect(),
        };
        Cow::Owned(text.into_bytes())
    }

    /// Maps an offset in the decoded text back to the file. Exact while the text is ASCII.
    pub fn file_offset(self, offset: usize) -> usize {
        self.mark + offset * self.unit
    }
}

/// The start of a file as UTF-8, for recognising it.
pub(crate) fn head(bytes: &[u8]) -> Cow<'_, [u8]> {
    Encoding::of(bytes).decode(&bytes[..bytes.len().min(512)])
}

/// The start of `bytes`, quoted for a message.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    format!("`{}`", String::from_utf8_lossy(&bytes[..bytes.len().min(40)]))
}

/// With or without padding, and broken into lines or not.
#[cfg(any(
    feature = "second-life",
    feature = "roblox-models",
    feature = "roblox-scenes",
    feature = "interchange"
))]
pub(crate) fn lenient_base64(text: &[u8]) -> Option<Vec<u8>> {
    use base64::engine::{DecodePaddingMode, Engine, GeneralPurpose, GeneralPurposeConfig};
    const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true);
    let engine = GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT);
    let joined = || Vec::from_iter(text.split(u8::is_ascii_whitespace)).concat();
    engine.decode(text).or_else(|_| engine.decode(joined())).ok()
}
