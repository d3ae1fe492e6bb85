//! JSON as one flat list of tokens that borrow their text.
//!
//! Resources come in any order and unknown ones may hold anything, which rules out fixed structs;
//! a tree of values would cost an allocation for every key and container.

use crate::bytes::text::Encoding;
use crate::error::{Error, ErrorKind, Result};
use crate::json::Scanner;
use crate::limits::Budget;
use std::borrow::Cow;

const SECTION: &str = "JSON";

#[derive(Debug)]
pub(super) enum Token<'j> {
    Null,
    Boolean(bool),
    Number(f64),
    Text(Cow<'j, str>),
    /// Followed by this many tokens of content.
    Array(usize),
    Object(usize),
}

/// The definition as UTF-8. `start` is its offset in the file.
pub(super) fn text(bytes: &[u8], start: usize) -> Result<Cow<'_, str>> {
    let encoding = Encoding::of(bytes);
    match encoding.decode(bytes) {
        Cow::Owned(decoded) => Ok(String::from_utf8(decoded).unwrap_or_default().into()),
        Cow::Borrowed(narrow) => str::from_utf8(narrow).map(Cow::from).map_err(|error| {
            let place = (SECTION, start + encoding.file_offset(error.valid_up_to()));
            let message = "the text is not UTF-8; it may have been saved in a legacy code page";
            Error::invalid(place, message)
        }),
    }
}

/// Reads the whole text into tokens. `locate` turns an offset in `text` into one in the file.
pub(super) fn tokenise<'j>(
    text: &'j str,
    budget: &mut Budget,
    locate: impl Fn(usize) -> usize,
) -> Result<Vec<Token<'j>>> {
    /// Real definitions have about one token in this many bytes.
    const BYTES_PER_TOKEN: usize = 8;
    /// No more room than this is taken before the tokens have been paid for.
    const MOST_RESERVED: usize = 1 << 16;
    let mut tokeniser = Tokeniser {
        text,
        scanner: Scanner::new(text.as_bytes(), ""),
        tokens: Vec::with_capacity((text.len() / BYTES_PER_TOKEN).min(MOST_RESERVED)),
        budget,
    };
    let Err(error) = tokeniser.value(0).and_then(|()| tokeniser.scanner.end()) else {
        return Ok(tokeniser.tokens);
    };
    let place = (SECTION, locate(tokeniser.scanner.at));
    if error.kind() == ErrorKind::Limit {
        let message = error.to_string();
        return Err(error.reworded(place, message));
    }
    Err(Error::invalid(place, error))
}

struct Tokeniser<'j, 'b> {
    text: &'j str,
    scanner: Scanner<'j>,
    tokens: Vec<Token<'j>>,
    budget: &'b mut Budget,
}

impl<'j> Tokeniser<'j, '_> {
    #[inline(always)]
    fn push(&mut self, token: Token<'j>) -> Result<()> {
        // A token is paid for twice, because the list doubles as it grows.
        self.budget.charge(2, size_of::<Token<'_>>(), "")?;
        self.tokens.push(token);
        Ok(())
    }

    /// Reads one value, which lies inside `depth` containers.
    #[inline]
    fn value(&mut self, depth: usize) -> Result<()> {
        match self.scanner.peek() {
            Some(b'"') => self.string(),
            Some(b'[') => self.container(b']', depth),
            Some(b'{') => self.container(b'}', depth),
            _ => self.word(),
        }
    }

    #[inline]
    fn string(&mut self) -> Result<()> {
        let text = match self.scanner.string()? {
            Cow::Borrowed(bytes) => {
                let closing_quote = self.scanner.at - 1;
                self.text[closing_quote - bytes.len()..closing_quote].into()
            }
            Cow::Owned(bytes) => String::from_utf8(bytes).unwrap_or_default().into(),
        };
        self.push(Token::Text(text))
    }

    fn word(&mut self) -> Result<()> {
        let start = self.scanner.at;
        let token = match self.scanner.word_bytes() {
            b"null" => Token::Null,
            b"true" => Token::Boolean(true),
            b"false" => Token::Boolean(false),
            // A single digit is common, and needs no parser.
            &[digit @ b'0'..=b'9'] => Token::Number(f64::from(digit - b'0')),
            word => match self.text[self.scanner.at - word.len()..self.scanner.at].parse::<f64>() {
                Ok(number) if number.is_finite() => Token::Number(number),
                // Python writes `NaN` and `Infinity`. Such a property takes its default.
                Ok(_) => Token::Null,
                Err(_) => {
                    self.scanner.at = start;
                    return Err(self.scanner.expected("a value"));
                }
            },
        };
        self.push(token)
    }

    /// Reads an array or an object, from its opening bracket to the `closing` one.
    fn container(&mut self, closing: u8, depth: usize) -> Result<()> {
        if depth >= self.budget.limits.max_depth() {
            return Err(self.budget.limits.too_deep(""));
        }
        let is_object = closing == b'}';
        let start = self.tokens.len();
        self.push(Token::Null)?;
        self.scanner.at += 1;
        let mut has_more = !self.scanner.take(closing);
        while has_more {
            if is_object {
                self.string()?;
                self.scanner.colon()?;
            }
            self.value(depth + 1)?;
            has_more = self.scanner.has_more(closing)?;
        }
        let length = self.tokens.len() - start - 1;
        self.tokens[start] = if is_object { Token::Object(length) } else { Token::Array(length) };
        Ok(())
    }
}

/// A value: its token and those of its content. A missing value acts like `null`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Json<'t>(pub &'t [Token<'t>]);

impl<'t> Json<'t> {
    pub fn is_null(self) -> bool {
        matches!(self.0, [] | [Token::Null])
    }

    pub fn is_array(self) -> bool {
        matches!(self.0, [Token::Array(_), ..])
    }

    pub fn text(self) -> Option<&'t str> {
        if let [Token::Text(text)] = self.0 { Some(text) } else { None }
    }

    pub fn string(self) -> String {
        self.text().unwrap_or_default().to_owned()
    }

    pub fn boolean(self) -> Option<bool> {
        if let [Token::Boolean(value)] = *self.0 { Some(value) } else { None }
    }

    pub fn float(self) -> Option<f32> {
        if let [Token::Number(number)] = *self.0 { Some(number as f32) } else { None }
    }

    /// A whole number that is not negative, even if it is written as a real.
    pub fn index(self) -> Option<usize> {
        let [Token::Number(number)] = *self.0 else { return None };
        (number as usize as f64 == number).then_some(number as usize)
    }

    /// The first `N` items as numbers, each falling back on its default.
    pub fn floats<const N: usize>(self, default: [f32; N]) -> [f32; N] {
        let mut items = self.items();
        default.map(|default| items.next().and_then(Json::float).unwrap_or(default))
    }

    #[inline]
    fn take(tokens: &mut &'t [Token<'t>]) -> Option<Self> {
        let content = if let Token::Array(length) | Token::Object(length) = tokens.first()? {
            *length
        } else {
            0
        };
        tokens.split_off(..=content).map(Self)
    }

    pub fn items(self) -> impl Iterator<Item = Self> + Clone {
        let mut rest = if let [Token::Array(_), content @ ..] = self.0 { content } else { &[] };
        std::iter::from_fn(move || Self::take(&mut rest))
    }

    pub fn entries(self) -> impl Iterator<Item = (&'t str, Self)> {
        let mut rest = if let [Token::Object(_), content @ ..] = self.0 { content } else { &[] };
        std::iter::from_fn(move || Some((Self::take(&mut rest)?.text()?, Self::take(&mut rest)?)))
    }

    pub fn get(self, key: &str) -> Self {
        self.entries().find(|entry| entry.0 == key).map(|entry| entry.1).unwrap_or_default()
    }
}
