//! XML as programs really write it: in any encoding, with stray references and unmatched tags.

use super::text::Encoding;
use crate::error::{Error, Place, Result};
use crate::limits::Limits;
use quick_xml::Reader;
use quick_xml::errors::{Error::Syntax, SyntaxError::InvalidBangMarkup};
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;

/// What Windows-1252 has where Latin-1 has control characters.
const WESTERN: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

fn declares_western(bytes: &[u8]) -> bool {
    let Ok(Event::Decl(declaration)) = Reader::from_reader(bytes).read_event() else {
        return false;
    };
    let is_western = |name: Cow<'_, str>| {
        ["iso-8859-1", "latin1", "windows-1252", "cp1252"].contains(&&*name.to_ascii_lowercase())
    };
    declaration.encoding().and_then(std::result::Result::ok).is_some_and(is_western)
}

/// Goes by the bytes first, since the declared encoding is often wrong.
pub(crate) fn text(bytes: &[u8]) -> Cow<'_, str> {
    let narrow = match Encoding::of(bytes).decode(bytes) {
        Cow::Borrowed(narrow) => narrow,
        Cow::Owned(decoded) => return String::from_utf8(decoded).unwrap_or_default().into(),
    };
    match str::from_utf8(narrow) {
        Ok(text) => text.into(),
        Err(_) if declares_western(narrow) => {
            let special = |byte: u8| WESTERN.chars().nth(byte.checked_sub(0x80)?.into());
            narrow.iter().map(|&byte| special(byte).unwrap_or(byte.into())).collect()
        }
        Err(_) => String::from_utf8_lossy(narrow),
    }
}

/// Whether the first element of a file that starts with `bytes` has this name.
pub(crate) fn has_root(bytes: &[u8], name: &str) -> bool {
    if !matches!(bytes, [b'<' | b' ' | b'\t' | b'\r' | b'\n' | 0xEF | 0xFE | 0xFF | 0, ..]) {
        return false;
    }
    let head = super::text::head(bytes);
    let mut tags = head.trim_ascii_start().split(|&byte| byte == b'<');
    tags.next() == Some(&[])
        && tags
            .find(|tag| !matches!(tag, [b'?' | b'!', ..]))
            .and_then(|tag| tag.strip_prefix(name.as_bytes())?.first())
            .is_some_and(|after| after.is_ascii_whitespace() || *after == b'>')
}

/// Empty if the tag has none of this name.
#[cfg(feature = "roblox-models")]
pub(crate) fn attribute(tag: &BytesStart<'_>, name: &str) -> String {
    tag.try_get_attribute(name).ok().flatten().map(|found| found.value.into()).unwrap_or_default()
}

pub(crate) enum Step<'t> {
    Open(#[cfg_attr(not(feature = "roblox-models"), expect(dead_code))] BytesStart<'t>),
    Close,
}

pub(crate) struct Xml<'t> {
    reader: Reader<&'t [u8]>,
    path: Vec<String>,
    text: String,
    has_closed: bool,
    section: &'static str,
    limits: Limits,
    deepest: usize,
}

impl<'t> Xml<'t> {
    pub fn new(text: &'t str, section: &'static str, limits: &Limits) -> Self {
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        config.expand_empty_elements = true;
        config.check_end_names = false;
        config.allow_unmatched_ends = true;
        config.allow_dangling_amp = true;
        Self {
            reader,
            path: Vec::new(),
            text: String::new(),
            has_closed: false,
            section,
            limits: *limits,
            // The innermost thing that counts as a level is still made of a few elements.
            deepest: limits.max_depth() + 4,
        }
    }

    /// The names of the elements around the last step, and of its own.
    pub fn path(&self) -> &[String] {
        &self.path
    }

    /// After a `Close`, the text since the tag before it.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn place(&self) -> Place {
        (self.section, self.reader.buffer_position() as usize).into()
    }

    /// `None` once the root has closed.
    pub fn next(&mut self) -> Result<Option<Step<'t>>> {
        self.text.clear();
        if std::mem::take(&mut self.has_closed) {
            self.path.pop();
            if self.path.is_empty() {
                return Ok(None);
            }
        }
        loop {
            match self.reader.read_event() {
                Ok(Event::Start(_)) if self.path.len() == self.deepest => {
                    return Err(self.limits.too_deep(self.place()));
                }
                Ok(Event::Start(tag)) => {
                    self.path.push(tag.local_name().as_ref().into());
                    return Ok(Some(Step::Open(tag)));
                }
                Ok(Event::End(_)) if !self.path.is_empty() => {
                    self.has_closed = true;
                    return Ok(Some(Step::Close));
                }
                Ok(Event::Text(text)) => self.text.push_str(&text.into_inner()),
                Ok(Event::CData(text)) => self.text.push_str(&text.into_inner()),
                Ok(Event::GeneralRef(reference)) => {
                    self.text.extend(reference.resolve_char_ref().ok().flatten());
                    self.text.extend(resolve_predefined_entity(&reference.into_inner()));
                }
                Ok(Event::Eof) => return Err(self.cut_short()),
                Err(Syntax(fault)) if fault != InvalidBangMarkup => return Err(self.cut_short()),
                Err(error) => return Err(Error::invalid(self.place(), error)),
                Ok(_) => {}
            }
        }
    }

    fn cut_short(&self) -> Error {
        Error::truncated(self.place(), "the XML ends before its root is closed")
    }

    /// The last element's text, which may be broken into lines, as bytes.
    pub fn base64(&self) -> Result<Vec<u8>> {
        use base64::engine::{DecodePaddingMode, Engine, GeneralPurpose, GeneralPurposeConfig};
        const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
            .with_decode_padding_mode(DecodePaddingMode::Indifferent)
            .with_decode_allow_trailing_bits(true);
        let digits: String = self.text.split_ascii_whitespace().collect();
        let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT).decode(digits);
        decoded.map_err(|_| Error::invalid(self.place(), "expected base64"))
    }
}
