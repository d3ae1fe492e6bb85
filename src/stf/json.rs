//! JSON as one flat list of tokens that borrow their text.
//!
//! Resources come in any order and unknown ones may hold anything, which rules out fixed structs;
//! a `serde_json::Value` would cost an allocation for every key and container.

use crate::bytes::text::Encoding;
use crate::error::{Error, Result};
use crate::limits::Budget;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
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

/// The definition as UTF-8 that a JSON parser takes. `start` is its offset in the file.
pub(super) fn text(bytes: &[u8], start: usize) -> Result<Cow<'_, str>> {
    let encoding = Encoding::of(bytes);
    let text = match encoding.decode(bytes) {
        Cow::Owned(decoded) => Cow::Owned(String::from_utf8(decoded).unwrap_or_default()),
        Cow::Borrowed(narrow) => Cow::Borrowed(str::from_utf8(narrow).map_err(|error| {
            let place = (SECTION, start + encoding.file_offset(error.valid_up_to()));
            Error::invalid(
                place,
                "the text is not UTF-8; it may have been saved in a legacy code page",
            )
        })?),
    };
    Ok(if text.contains("NaN") || text.contains("Infinity") {
        without_bare_non_finites(&text).into()
    } else {
        text
    })
}

/// Python's encoder writes non-finite numbers as bare words. They become `null`, so that the
/// property takes its default.
fn without_bare_non_finites(mut text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    let (mut in_string, mut escaped) = (false, false);
    while let Some(c) = text.chars().next() {
        if !in_string
            && let Some(word) =
                ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| text.starts_with(word))
        {
            clean.push_str(&"null     "[..word.len().max(4)]);
            text = &text[word.len()..];
            continue;
        }
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        clean.push(c);
        text = &text[c.len_utf8()..];
    }
    clean
}

/// `locate` turns an offset in `text` into one in the file.
pub(super) fn tokenise<'j>(
    text: &'j str,
    budget: &mut Budget,
    locate: impl Fn(usize) -> usize,
) -> Result<Vec<Token<'j>>> {
    let mut tape = Tape {
        tokens: Vec::with_capacity((text.len() / 8).min(1 << 16)),
        depth: 0,
        budget,
        exceeded: None,
    };
    let mut parser = serde_json::Deserializer::from_str(text.trim_end_matches('\0'));
    parser.disable_recursion_limit();
    let Err(error) = (&mut tape).deserialize(&mut parser).and_then(|()| parser.end()) else {
        return Ok(tape.tokens);
    };
    let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let place =
        (SECTION, locate(lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1)));
    Err(match tape.exceeded {
        Some(Exceeded::Depth) => tape.budget.limits.too_deep(place),
        Some(Exceeded::Size) => tape.budget.limits.too_large(place),
        None => Error::invalid(place, error),
    })
}

enum Exceeded {
    Depth,
    Size,
}

struct Tape<'j, 'b> {
    tokens: Vec<Token<'j>>,
    depth: usize,
    budget: &'b mut Budget,
    exceeded: Option<Exceeded>,
}

impl<'j> Tape<'j, '_> {
    fn refuse<E: de::Error>(&mut self, limit: Exceeded) -> Result<(), E> {
        self.exceeded = Some(limit);
        Err(E::custom("limit"))
    }

    #[inline]
    fn push<E: de::Error>(&mut self, token: Token<'j>) -> Result<(), E> {
        // Twice, for the room that the list grows by.
        if self.budget.charge(2, size_of::<Token<'_>>(), SECTION).is_err() {
            return self.refuse(Exceeded::Size);
        }
        self.tokens.push(token);
        Ok(())
    }

    fn nest<E: de::Error>(
        &mut self,
        token: fn(usize) -> Token<'j>,
        content: impl FnOnce(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.depth >= self.budget.limits.max_depth() {
            return self.refuse(Exceeded::Depth);
        }
        let start = self.tokens.len();
        self.push(Token::Null)?;
        self.depth += 1;
        content(self)?;
        self.depth -= 1;
        self.tokens[start] = token(self.tokens.len() - start - 1);
        Ok(())
    }
}

impl<'j> DeserializeSeed<'j> for &mut Tape<'j, '_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'j>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'j> Visitor<'j> for &mut Tape<'j, '_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.push(Token::Null)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        self.push(Token::Boolean(value))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.push(Token::Number(value as f64))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.push(Token::Number(value as f64))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        self.push(Token::Number(value))
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'j str) -> Result<(), E> {
        self.push(Token::Text(text.into()))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.push(Token::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'j>>(self, mut items: A) -> Result<(), A::Error> {
        self.nest(Token::Array, |tape| {
            while items.next_element_seed(&mut *tape)?.is_some() {}
            Ok(())
        })
    }

    fn visit_map<A: MapAccess<'j>>(self, mut entries: A) -> Result<(), A::Error> {
        self.nest(Token::Object, |tape| {
            while entries.next_key_seed(&mut *tape)?.is_some() {
                entries.next_value_seed(&mut *tape)?;
            }
            Ok(())
        })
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
