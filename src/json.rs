//! The syntax of JSON, for the readers of glTF and STF.
//!
//! It takes what exporters really write, which includes `NaN` and `Infinity` as numbers, and
//! strings in any code page. Each reader decides what to build from the values.

use crate::error::{Error, Result};
use std::borrow::Cow;

/// A position in a JSON text, which moves forward one token at a time.
pub(crate) struct Scanner<'j> {
    text: &'j [u8],
    /// The offset of the next byte.
    pub at: usize,
    /// The section that errors name.
    section: &'static str,
}

impl<'j> Scanner<'j> {
    /// Spaces and NUL bytes at the end are padding, and are ignored.
    pub fn new(text: &'j [u8], section: &'static str) -> Self {
        let end = text.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1);
        Self { text: &text[..end], at: 0, section }
    }

    /// The error for finding something other than `what` at the current position.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let before = &self.text[..self.at.min(self.text.len())];
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |end| end + 1);
        let column = before.len() - line_start + 1;
        let message = format_args!("expected {what} at line {line} column {column}");
        if self.at < self.text.len() {
            Error::invalid(self.section, message)
        } else {
            Error::truncated(self.section, message)
        }
    }

    /// Skips white space, and returns the byte after it without taking it.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            let byte = *self.text.get(self.at)?;
            if byte > b' ' || !byte.is_ascii_whitespace() {
                return Some(byte);
            }
            self.at += 1;
        }
    }

    /// Takes `byte` if it comes next, and returns whether it did.
    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// Takes `null` if it comes next, and returns whether it did.
    pub fn take_null(&mut self) -> bool {
        let is_next = self.peek() == Some(b'n') && self.text[self.at..].starts_with(b"null");
        if is_next {
            self.word();
        }
        is_next
    }

    /// Takes a number, or a word such as `true`. The result is empty if neither comes next.
    #[inline]
    pub fn word(&mut self) -> &'j str {
        str::from_utf8(self.word_bytes()).unwrap_or_default()
    }

    /// Takes a word like [`Self::word`], without checking again that it is ASCII.
    #[inline]
    pub fn word_bytes(&mut self) -> &'j [u8] {
        self.peek();
        let rest = &self.text[self.at..];
        let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let length = rest.iter().take_while(|byte| is_in_word(byte)).count();
        self.at += length;
        &rest[..length]
    }

    /// Takes a string, and returns its bytes with the escapes undone.
    #[inline(always)]
    pub fn string(&mut self) -> Result<Cow<'j, [u8]>> {
        let (raw, has_escapes) = self.raw_string()?;
        Ok(if has_escapes { unescape(raw).into() } else { raw.into() })
    }

    /// Takes a string. Returns what stands between its quotes, and whether that has escapes.
    #[inline(always)]
    fn raw_string(&mut self) -> Result<(&'j [u8], bool)> {
        if !self.take(b'"') {
            return Err(self.expected("a string"));
        }
        let start = self.at;
        let mut has_escapes = false;
        while let Some(rest) = self.text.get(self.at..)
            && let Some(distance) = find_quote_or_backslash(rest)
        {
            self.at += distance + 1;
            if rest[distance] == b'"' {
                return Ok((&self.text[start..self.at - 1], has_escapes));
            }
            has_escapes = true;
            self.at += 1;
        }
        self.at = self.text.len();
        Err(self.expected("the end of a string"))
    }

    /// Takes the colon that follows a key.
    #[inline]
    pub fn colon(&mut self) -> Result<()> {
        if self.take(b':') { Ok(()) } else { Err(self.expected("`:`")) }
    }

    /// Takes the comma or the `closing` bracket after a value, and returns whether it was a comma.
    #[inline]
    pub fn has_more(&mut self, closing: u8) -> Result<bool> {
        if self.take(b',') {
            Ok(true)
        } else if self.take(closing) {
            Ok(false)
        } else {
            Err(self.expected("`,`"))
        }
    }

    /// Checks that nothing follows.
    pub fn end(&mut self) -> Result<()> {
        if self.peek().is_none() { Ok(()) } else { Err(self.expected("the end")) }
    }

    /// Skips one value of any depth. Returns whether it holds anything other than `null`, empty
    /// strings and empty containers.
    pub fn skip_value(&mut self) -> Result<bool> {
        // This holds the closing bracket of each container that is open.
        let mut open = Vec::new();
        let mut holds_something = false;
        loop {
            if open.last() == Some(&b'}') {
                self.raw_string()?;
                self.colon()?;
            }
            match self.peek() {
                Some(opening @ (b'[' | b'{')) => {
                    self.at += 1;
                    let closing = if opening == b'[' { b']' } else { b'}' };
                    if !self.take(closing) {
                        open.push(closing);
                        continue;
                    }
                }
                Some(b'"') => holds_something |= !self.raw_string()?.0.is_empty(),
                _ => match self.word() {
                    "null" => {}
                    "true" | "false" => holds_something = true,
                    word if word.parse::<f64>().is_ok() => holds_something = true,
                    _ => return Err(self.expected("a value")),
                },
            }
            while let Some(&closing) = open.last()
                && !self.has_more(closing)?
            {
                open.pop();
            }
            if open.is_empty() {
                return Ok(holds_something);
            }
        }
    }
}

/// Most strings are short, so their first 16 bytes are tested at once, as one number. That costs less
/// than a call of `memchr`.
#[inline(always)]
fn find_quote_or_backslash(text: &[u8]) -> Option<usize> {
    const ONES: u128 = u128::from_le_bytes([1; 16]);
    if let Some(start) = text.first_chunk() {
        // Equal bytes become zero. The lowest byte that is zero borrows, which sets its top bit.
        let equal_to = |byte: u8| {
            let difference = u128::from_le_bytes(*start) ^ (ONES * u128::from(byte));
            difference.wrapping_sub(ONES) & !difference & (ONES << 7)
        };
        let found = equal_to(b'"') | equal_to(b'\\');
        if found != 0 {
            return Some(found.trailing_zeros() as usize / 8);
        }
    }
    memchr::memchr2(b'"', b'\\', text)
}

/// Undoes a string's escapes. A backslash that starts none is kept, as in a Windows path.
fn unescape(mut rest: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(rest.len());
    while let Some(&first) = rest.first() {
        // A run of `\uXXXX` is decoded as a whole, since one character may take two of them.
        let mut units = Vec::new();
        while let Some(unit) = utf16_escape(rest) {
            units.push(unit);
            rest = &rest[br"\uXXXX".len()..];
        }
        if !units.is_empty() {
            bytes.extend(String::from_utf16_lossy(&units).bytes());
            continue;
        }
        let (byte, length) = match *rest {
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'b', ..] => (0x08, 2),
            [b'\\', b'f', ..] => (0x0C, 2),
            [b'\\', escaped @ (b'"' | b'\\' | b'/'), ..] => (escaped, 2),
            _ => (first, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}

fn utf16_escape(text: &[u8]) -> Option<u16> {
    let digits = text.strip_prefix(br"\u")?.get(..4)?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_search_finds_what_a_plain_one_does() {
        for filler in 0..=u8::MAX {
            for (place, wanted) in (0..20).flat_map(|place| [(place, b'"'), (place, b'\\')]) {
                let mut text = [filler; 20];
                text[place] = wanted;
                let plain = text.iter().position(|byte| b"\"\\".contains(byte));
                assert_eq!(find_quote_or_backslash(&text), plain);
            }
        }
    }

    #[test]
    fn escapes_are_undone() {
        let mut scanner = Scanner::new(br#" "a\n\"\u00e9\ud83d\ude00\ud83dC:\x" "#, "");
        assert_eq!(scanner.string().unwrap(), "a\n\"é😀\u{fffd}C:\\x".as_bytes());
    }

    #[test]
    fn a_skipped_value_is_still_checked() {
        let skip = |text: &str| Scanner::new(text.as_bytes(), "").skip_value().ok();
        assert_eq!(skip(r#"{"a": [[], {}, null, ""], "b": {"c": null}}"#), Some(false));
        assert_eq!(skip(r#"[{"a": NaN}, []]"#), Some(true));
        for bad in ["[1,]", r#"{"a" 1}"#, r#"{"a": 1,}"#, "[1}", "[nul]", r#"["a"#] {
            assert_eq!(skip(bad), None, "{bad}");
        }
    }
}
