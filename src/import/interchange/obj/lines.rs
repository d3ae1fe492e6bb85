//! The words and numbers of an OBJ's lines.

use crate::bytes::text::{Encoding, excerpt};
use crate::error::{Error, ErrorKind, Result};
use crate::kernels::decimal::{digits, parse_prefix};
use std::fmt::Display;

pub(super) const SECTION: &str = "OBJ";

/// A position in the text of an OBJ.
#[derive(Clone, Copy)]
pub(super) struct Lines<'t> {
    text: &'t [u8],
    encoding: Encoding,
    pub at: usize,
}

/// A number of at most this many digits fits a `u32`, and of at most this many an `i64`.
const U32_DIGITS: usize = 9;
const I64_DIGITS: usize = 18;

#[inline]
fn ends_word(byte: u8) -> bool {
    byte <= b' ' || matches!(byte, b'#' | b'\\')
}

impl<'t> Lines<'t> {
    /// Starts at the beginning. Some programs end a file with NUL or Ctrl-Z, which is ignored.
    pub fn new(text: &'t [u8], encoding: Encoding) -> Self {
        let end = text.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1);
        Self { text: &text[..end], encoding, at: 0 }
    }

    #[inline]
    pub fn rest(&self) -> &'t [u8] {
        self.text.get(self.at..).unwrap_or_default()
    }

    /// Returns the next byte. The end of the text counts as the end of a line.
    #[inline]
    pub fn peek(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(b'\n')
    }

    /// Goes to the first word of the next line that has one, and returns whether there is any.
    #[inline]
    pub fn start_line(&mut self) -> bool {
        loop {
            match self.rest() {
                [] => return false,
                [1..=b' ', ..] => self.at += 1,
                // Files that have been joined keep their byte-order marks.
                [0xEF, 0xBB, 0xBF, ..] => self.at += 3,
                _ => return true,
            }
        }
    }

    /// Goes to the next word of this line, and returns whether there is one.
    #[inline]
    pub fn has_word(&mut self) -> bool {
        loop {
            match self.peek() {
                b' ' | b'\t' => self.at += 1,
                b'\n' | b'\r' | b'#' => return false,
                b'\\' if self.continue_line() => {}
                _ => return true,
            }
        }
    }

    /// Goes past a backslash that joins the next line to this one. Returns whether it was one.
    #[cold]
    fn continue_line(&mut self) -> bool {
        let blanks =
            self.rest()[1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let line_end = match self.rest()[1 + blanks..] {
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            [b'\r' | b'\n', ..] => 1,
            [] => 0,
            _ => return false,
        };
        self.at += 1 + blanks + line_end;
        true
    }

    /// Takes the word at the current position.
    #[inline]
    pub fn word(&mut self) -> &'t [u8] {
        let rest = self.rest();
        let length = match *rest {
            [b'v' | b'f', b' ', ..] => 1,
            [b'v', b'n' | b't', b' ', ..] => 2,
            _ => rest.iter().position(|&byte| ends_word(byte)).unwrap_or(rest.len()),
        };
        self.at += length;
        &rest[..length]
    }

    pub fn rest_of_line(&mut self) -> &'t [u8] {
        let rest = self.rest();
        let length = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.at += length;
        rest[..length].trim_ascii()
    }

    /// Fills `numbers` from the rest of the line, and returns how many there were.
    #[inline]
    pub fn numbers(&mut self, numbers: &mut [f32], fewest: usize) -> Result<usize> {
        let mut count = 0;
        // The usual form first: one space before each number, and the line's end after the last.
        let mut rest = self.rest();
        while let ([b' ', after @ ..], Some(place)) = (rest, numbers.get_mut(count))
            && let Some((number, length)) = parse_prefix(after)
            && let next @ [b' ' | b'\n' | b'\r', ..] = &after[length..]
        {
            *place = number;
            count += 1;
            rest = next;
        }
        self.at = self.text.len() - rest.len();
        while self.has_word() {
            let rest = self.rest();
            let parsed = parse_prefix(rest)
                .filter(|&(_, length)| rest.get(length).is_none_or(|&next| ends_word(next)));
            let Some((number, length)) = parsed else { return Err(self.no_number()) };
            let Some(place) = numbers.get_mut(count) else {
                return Err(self.error(self.at, format_args!("expected at most {count} numbers")));
            };
            *place = number;
            count += 1;
            self.at += length;
        }
        if count < fewest {
            return Err(
                self.error(self.at, format_args!("expected {fewest} numbers, found {count}"))
            );
        }
        Ok(count)
    }

    #[cold]
    fn no_number(&self) -> Error {
        let word = { *self }.word();
        if !word.windows(2).any(|pair| matches!(pair, [b',', b'0'..=b'9'])) {
            return self.expected("a number");
        }
        let advice = "has a decimal comma; export the file again with a point as the decimal mark";
        self.error(self.at, format_args!("{} {advice}", excerpt(word)))
    }

    /// Takes a space and a corner in the usual form, which has no signs. An index that is absent is
    /// 0. Returns `None` and takes nothing if the corner has any other form.
    #[inline(always)]
    pub fn plain_corner(&mut self) -> Option<[u32; 3]> {
        let text = self.rest().first_chunk::<48>().filter(|text| text[0] == b' ')?;
        let mut written = [0; 3];
        let mut at = 0;
        for index in &mut written {
            at += 1;
            let mut value = 0;
            if digits(text, &mut at, &mut value) > U32_DIGITS {
                return None;
            }
            *index = value as u32;
            if text[at] != b'/' {
                break;
            }
        }
        let is_whole = written[0] > 0 && matches!(text[at], b' ' | b'\n' | b'\r');
        self.at += if is_whole { at } else { 0 };
        is_whole.then_some(written)
    }

    /// Takes a whole number with its sign. It is 0 if there are no digits, or too many.
    #[inline]
    pub fn integer(&mut self) -> i64 {
        let sign = self.peek();
        self.at += usize::from(matches!(sign, b'-' | b'+'));
        let start = self.at;
        let mut value = 0i64;
        while let digit @ b'0'..=b'9' = self.peek() {
            value = value.wrapping_mul(10).wrapping_add((digit - b'0').into());
            self.at += 1;
        }
        match sign {
            _ if self.at - start > I64_DIGITS => 0,
            b'-' => -value,
            _ => value,
        }
    }

    #[inline]
    pub fn is_after_word(&self) -> bool {
        ends_word(self.peek())
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let found = self.rest().split(u8::is_ascii_whitespace).next().unwrap_or_default();
        self.error(self.at, format_args!("expected {what}, found {}", excerpt(found)))
    }

    /// An error at the offset `at`, which names the line.
    #[cold]
    pub fn error(&self, at: usize, message: impl Display) -> Error {
        let before = &self.text[..at.min(self.text.len())];
        let count = |end| memchr::memchr_iter(end, before).count();
        let line = 1 + match count(b'\n') {
            0 => count(b'\r'),
            line_feeds => line_feeds,
        };
        let place = (SECTION, self.encoding.file_offset(at));
        Error::new(ErrorKind::Invalid, place, format_args!("line {line}: {message}"))
    }
}

/// Splits text into its first word and the rest, both without the white space around them.
pub(super) fn first_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = text.trim_ascii();
    let length = text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len());
    (&text[..length], text[length..].trim_ascii())
}

/// Reads a finite number of a material library, which may have a decimal comma.
pub(super) fn lenient_number(word: &[u8]) -> Option<f32> {
    let number: f32 = str::from_utf8(word).ok()?.replace(',', ".").parse().ok()?;
    number.is_finite().then_some(number)
}
