//! XML as programs really write it: in any encoding, with stray references and unmatched tags.

#[cfg_attr(not(feature = "dump"), path = "no_code_pages.rs")]
mod code_pages;

use super::text::Encoding;
use crate::error::{Error, Place, Result};
use crate::limits::Limits;
use quick_xml::Reader;
use quick_xml::errors::{Error::Syntax, SyntaxError::InvalidBangMarkup};
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;

/// A document as UTF-8.
pub(crate) struct Text<'b> {
    pub text: Cow<'b, str>,
    /// Whether bytes of an unknown encoding had to be escaped.
    pub is_garbled: bool,
}

/// Goes by the bytes first, since the declared encoding is often wrong.
pub(crate) fn text(bytes: &[u8]) -> Text<'_> {
    let narrow = match Encoding::of(bytes).decode(bytes) {
        Cow::Borrowed(narrow) => narrow,
        Cow::Owned(decoded) => {
            return Text {
                text: String::from_utf8(decoded).unwrap_or_default().into(),
                is_garbled: false,
            };
        }
    };
    let known =
        str::from_utf8(narrow).ok().map(Cow::from).or_else(|| code_pages::as_declared(narrow));
    Text { is_garbled: known.is_none(), text: known.unwrap_or_else(|| super::name::shown(narrow)) }
}

/// Whether the first element of a file that starts with `bytes` has this name.
pub(crate) fn has_root(bytes: &[u8], name: &str) -> bool {
    if !matches!(bytes, [b'<' | b' ' | b'\t' | b'\r' | b'\n' | 0xEF | 0xFE | 0xFF | 0, ..]) {
        return false;
    }
    let is_named = |tag: &[u8]| match tag.strip_prefix(name.as_bytes()) {
        Some([after, ..]) => after.is_ascii_whitespace() || *after == b'>',
        _ => false,
    };
    let head = super::text::head(bytes);
    match skip_prolog(&head) {
        Some([b'<', tag @ ..]) if tag.len() > name.len() => is_named(tag),
        Some([first, ..]) if *first != b'<' => false,
        // Only a file with a long comment at its start has to be looked at further.
        _ => {
            let text = super::text::Encoding::of(bytes).decode(bytes);
            matches!(skip_prolog(&text), Some([b'<', tag @ ..]) if is_named(tag))
        }
    }
}

/// Whether `start` is XML that ends before the name of its first element, as it does if the file
/// begins with a long comment. Only the rest of such a file can tell what it is.
pub(crate) fn ends_in_prolog(start: &[u8]) -> bool {
    /// This many bytes hold the start tag of any root that is looked for.
    const LONGEST_ROOT: usize = 16;
    let lacks_root = |text: &[u8]| {
        matches!(text.trim_ascii_start(), [b'<', b'!' | b'?', ..])
            && skip_prolog(text).is_none_or(|rest| rest.len() < LONGEST_ROOT)
    };
    lacks_root(&super::text::head(start))
        && lacks_root(&super::text::Encoding::of(start).decode(start))
}

/// Skips the declarations and comments before the first element. `None` if `text` ends in one.
fn skip_prolog(mut text: &[u8]) -> Option<&[u8]> {
    loop {
        text = text.trim_ascii_start();
        let end: &[u8] = match text {
            [b'<', b'!', b'-', b'-', ..] => b"-->",
            [b'<', b'?' | b'!', ..] => b">",
            _ => return Some(text),
        };
        let at = text.windows(end.len()).position(|window| window == end)?;
        text = &text[at + end.len()..];
    }
}

/// Empty if the tag has none of this name.
pub(crate) fn attribute(tag: &BytesStart<'_>, name: &str) -> String {
    tag.try_get_attribute(name).ok().flatten().map(|found| found.value.into()).unwrap_or_default()
}

pub(crate) enum Step<'t> {
    Open(BytesStart<'t>),
    Close,
    /// The element ends with one around it, and has no end tag of its own.
    Abandon,
    /// An end tag of no element that is open. It closes nothing.
    Stray,
}

pub(crate) struct Xml<'t> {
    reader: Reader<&'t [u8]>,
    path: Vec<String>,
    text: String,
    has_closed: bool,
    /// How many elements stay open once the last end tag has had its effect.
    closing_to: Option<usize>,
    has_root: bool,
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
            closing_to: None,
            has_root: false,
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

    /// `None` at the end of the text. A further root is read as the first is.
    pub fn next(&mut self) -> Result<Option<Step<'t>>> {
        if std::mem::take(&mut self.has_closed) {
            self.path.pop();
            self.text.clear();
        }
        if self.closing_to.is_some() {
            return Ok(Some(self.close()));
        }
        loop {
            match self.reader.read_event() {
                Ok(Event::Start(_)) if self.path.len() == self.deepest => {
                    return Err(self.limits.too_deep(self.place()));
                }
                Ok(Event::Start(tag)) => {
                    self.has_root = true;
                    self.text.clear();
                    self.path.push(tag.local_name().as_ref().into());
                    return Ok(Some(Step::Open(tag)));
                }
                Ok(Event::End(tag)) => {
                    self.closing_to =
                        self.path.iter().rposition(|name| name == tag.local_name().as_ref());
                    return Ok(Some(if self.closing_to.is_some() {
                        self.close()
                    } else {
                        Step::Stray
                    }));
                }
                Ok(Event::Text(text)) => self.text.push_str(&text.into_inner()),
                Ok(Event::CData(text)) => self.text.push_str(&text.into_inner()),
                Ok(Event::GeneralRef(reference)) => {
                    self.text.extend(reference.resolve_char_ref().ok().flatten());
                    self.text.extend(resolve_predefined_entity(&reference.into_inner()));
                }
                Ok(Event::Eof) if self.has_root && self.path.is_empty() => return Ok(None),
                Ok(Event::Eof) => return Err(self.cut_short()),
                Err(Syntax(fault)) if fault != InvalidBangMarkup => return Err(self.cut_short()),
                Err(error) => return Err(Error::invalid(self.place(), error)),
                Ok(_) => {}
            }
        }
    }

    fn close(&mut self) -> Step<'t> {
        self.has_closed = true;
        let is_own = self.closing_to.take_if(|depth| *depth + 1 == self.path.len()).is_some();
        if is_own { Step::Close } else { Step::Abandon }
    }

    fn cut_short(&self) -> Error {
        Error::truncated(self.place(), "the XML ends before its root is closed")
    }

    /// The last element's text, which may be broken into lines, as bytes.
    pub fn base64(&self) -> Result<Vec<u8>> {
        super::text::lenient_base64(self.text.as_bytes())
            .ok_or_else(|| Error::invalid(self.place(), "expected base64"))
    }
}
