//! Names from files, which are bytes. Text is made of them only to show them.

use crate::error::WarningCode;
use std::borrow::Cow;

/// What is not UTF-8 becomes `%E9` and the like, so that distinct names stay distinct.
pub(crate) fn shown(name: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(name) {
        return text.into();
    }
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        text += chunk.valid();
        for byte in chunk.invalid() {
            text += &format!("%{byte:02X}");
        }
    }
    text.into()
}

/// Undoes `%E9` and the like, for the bytes from `lowest` up.
pub(crate) fn percent_decoded(mut text: &[u8], lowest: u8) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some(&byte) = text.split_off_first() {
        let digit = |at: usize| char::from(*text.get(at)?).to_digit(16);
        match (byte, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) if high * 16 + low >= lowest.into() => {
                bytes.push((high * 16 + low) as u8);
                text = &text[2..];
            }
            _ => bytes.push(byte),
        }
    }
    bytes
}

/// For a name that [`shown`] has had to escape.
pub(crate) fn unknown_encoding() -> crate::error::Warning {
    let message = "its encoding is not stated and is not UTF-8, so other bytes are shown as in %E9";
    crate::error::Warning::new(WarningCode::GuessedEncoding, "name", message)
}

/// The same for names that many systems take for one: those that differ only in case, or in how
/// their accents are composed.
#[cfg(any(feature = "dump", feature = "interchange"))]
pub(crate) fn folded(name: &str) -> String {
    use unicode_normalization::UnicodeNormalization;
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    name.nfd().collect::<String>().to_lowercase().replace('ς', "σ")
}
