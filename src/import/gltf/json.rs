//! JSON into typed structs, as exporters write it: with `NaN`, whole numbers such as `8e1`, and
//! names in any code page. Every key that no struct asks for is noted.

use crate::bytes::name::shown;
use crate::error::{Error, Result};
use crate::import::unread::Unread;
use crate::limits::Budget;
use std::borrow::Cow;
use std::fmt::Display;

pub(super) const SECTION: &str = "glTF";
/// The lists and objects that only say what things look like.
const LOOKS: [&[u8]; 4] = [b"materials", b"textures", b"images", b"samplers"];

pub(super) fn is_about_looks(extension: &str) -> bool {
    ["_materials_", "_texture_"].iter().any(|word| extension.contains(word))
}

/// A string's bytes, with its escapes undone.
#[derive(Default)]
pub(super) struct Text<'j>(pub Cow<'j, [u8]>);

impl Text<'_> {
    pub fn shown(&self) -> Cow<'_, str> {
        shown(&self.0)
    }
}

pub(super) trait Parse<'j>: Sized {
    fn parse(json: &mut Json<'j>) -> Result<Self>;
}

pub(super) struct Json<'j> {
    text: &'j [u8],
    at: usize,
    /// The keys that lead to the value being read.
    keys: Vec<Text<'j>>,
    /// Its place in the top-level list.
    index: Option<usize>,
    pub budget: Budget,
    pub unread: Unread,
}

impl<'j> Json<'j> {
    /// A GLB may be padded with NUL.
    pub fn new(text: &'j [u8], budget: Budget) -> Self {
        let end = text.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1);
        Self {
            text: &text[..end],
            at: 0,
            keys: Vec::new(),
            index: None,
            budget,
            unread: Unread::default(),
        }
    }

    /// Of several faults, one of syntax is the one to tell.
    pub fn whole<T: Parse<'j>>(&mut self) -> Result<T> {
        let value = T::parse(self);
        if value.is_err() {
            self.at = 0;
            self.skip()?;
        }
        if self.peek().is_some() { Err(self.syntax("the end")) } else { value }
    }

    #[cold]
    fn syntax(&self, expected: &str) -> Error {
        let before = &self.text[..self.at.min(self.text.len())];
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        let column = before.len() - memchr::memrchr(b'\n', before).map_or(0, |end| end + 1) + 1;
        let message = format_args!("expected {expected} at line {line} column {column}");
        if self.at < self.text.len() {
            Error::invalid(SECTION, message)
        } else {
            Error::truncated(SECTION, message)
        }
    }

    #[cold]
    fn mistyped(&self, expected: impl Display) -> Error {
        let key = |at: usize| self.keys.get(at).map(Text::shown).unwrap_or_default();
        let owner = self.index.map(|index| format!("{}[{index}]: ", key(0))).unwrap_or_default();
        Error::invalid(
            SECTION,
            format_args!(
                "{owner}expected {expected} in `{}`",
                key(self.keys.len().wrapping_sub(1))
            ),
        )
    }

    fn peek(&mut self) -> Option<u8> {
        while self.text.get(self.at)?.is_ascii_whitespace() {
            self.at += 1;
        }
        Some(self.text[self.at])
    }

    fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// A number, or a word such as `true`.
    fn word(&mut self) -> &'j str {
        self.peek();
        let rest = &self.text[self.at..];
        let length = rest
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
            .count();
        self.at += length;
        str::from_utf8(&rest[..length]).unwrap_or_default()
    }

    /// Without its quotes, and with its escapes.
    fn raw_string(&mut self) -> Result<&'j [u8]> {
        if !self.takes(b'"') {
            return Err(self.syntax("a string"));
        }
        let start = self.at;
        while let Some(step) =
            self.text.get(self.at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest))
        {
            self.at += step + 1;
            if self.text[self.at - 1] == b'"' {
                return Ok(&self.text[start..self.at - 1]);
            }
            self.at += 1;
        }
        self.at = self.text.len();
        Err(self.syntax("the end of a string"))
    }

    fn key(&mut self) -> Result<&'j [u8]> {
        let key = self.raw_string()?;
        if self.takes(b':') { Ok(key) } else { Err(self.syntax("`:`")) }
    }

    /// After a value: whether another follows before `closing`.
    fn goes_on(&mut self, closing: u8) -> Result<bool> {
        match () {
            () if self.takes(b',') => Ok(true),
            () if self.takes(closing) => Ok(false),
            () => Err(self.syntax("`,`")),
        }
    }

    /// Passes one value of any depth. Returns whether it holds anything.
    pub fn skip(&mut self) -> Result<bool> {
        let mut open = Vec::new();
        let mut holds_something = false;
        loop {
            match self.peek() {
                Some(opening @ (b'[' | b'{')) => {
                    // Each closing bracket comes two after its partner.
                    self.at += 1;
                    if !self.takes(opening + 2) {
                        open.push(opening + 2);
                        if opening == b'{' {
                            self.key()?;
                        }
                        continue;
                    }
                }
                Some(b'"') => holds_something |= !self.raw_string()?.is_empty(),
                _ => match self.word() {
                    "null" => {}
                    word if matches!(word, "true" | "false") || word.parse::<f64>().is_ok() => {
                        holds_something = true
                    }
                    _ => return Err(self.syntax("a value")),
                },
            }
            loop {
                let Some(&closing) = open.last() else { return Ok(holds_something) };
                if self.goes_on(closing)? {
                    if closing == b'}' {
                        self.key()?;
                    }
                    break;
                }
                open.pop();
            }
        }
    }

    /// Passes the value of a key that is not known, and notes it.
    pub fn pass(&mut self) -> Result<()> {
        let is = |back: usize, key: &[u8]| {
            self.keys.iter().rev().nth(back).is_some_and(|own| *own.0 == *key)
        };
        let is_extension = is(1, b"extensions");
        let is_extra = is(0, b"extras") || is(1, b"extras");
        if is(0, b"extensions") && self.peek() == Some(b'{') {
            return self.object(|json, _| json.pass());
        }
        // An extension counts by being there.
        if self.skip()? || is_extension {
            let own = self.keys.last().map(Text::shown).unwrap_or_default();
            let name = match &self.keys[..] {
                _ if is_extra => "custom properties (extras)".into(),
                [top, _, ..] if !is_extension => format!("`{own}` in {}", top.shown()),
                _ => own.to_string(),
            };
            self.unread.add(name, LOOKS.contains(&&*self.keys[0].0) || is_about_looks(&own));
        }
        Ok(())
    }

    /// Calls `field` with each key whose value is not `null`.
    pub fn object(&mut self, mut field: impl FnMut(&mut Self, &[u8]) -> Result<()>) -> Result<()> {
        if !self.takes(b'{') {
            return Err(self.mistyped("an object"));
        }
        if self.keys.len() > self.budget.limits.max_depth() {
            return Err(self.budget.limits.too_deep(SECTION));
        }
        let mut goes_on = !self.takes(b'}');
        while goes_on {
            let key = unescaped(self.key()?);
            if self.peek() == Some(b'n') && self.text[self.at..].starts_with(b"null") {
                self.word();
            } else {
                self.keys.push(Text(key.clone()));
                field(self, &key)?;
                self.keys.pop();
            }
            goes_on = self.goes_on(b'}')?;
        }
        Ok(())
    }

    /// For `extras`, in which anything may stand.
    pub fn if_it_fits<T: Parse<'j> + Default>(&mut self) -> Result<T> {
        let start = self.at;
        let depth = self.keys.len();
        T::parse(self).or_else(|_| {
            self.at = start;
            self.keys.truncate(depth);
            self.pass().map(|()| T::default())
        })
    }

    /// Pays for the room that the list grows by.
    pub fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<()> {
        if list.len() == list.capacity() {
            let more = (list.len() / 2).max(1);
            self.budget.charge(more, size_of::<T>(), SECTION)?;
            list.reserve_exact(more);
        }
        list.push(item);
        Ok(())
    }
}

fn unescaped(raw: &[u8]) -> Cow<'_, [u8]> {
    if memchr::memchr(b'\\', raw).is_none() {
        return raw.into();
    }
    let mut bytes = Vec::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(&first) = rest.first() {
        let units = std::iter::from_fn(|| {
            let digits = rest.strip_prefix(b"\\u")?.get(..4)?;
            let unit = u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?;
            rest = &rest[6..];
            Some(unit)
        });
        let text = String::from_iter(
            char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)),
        );
        bytes.extend(text.bytes());
        if text.is_empty() {
            let (byte, length) = match *rest {
                [b'\\', b'n', ..] => (b'\n', 2),
                [b'\\', b'r', ..] => (b'\r', 2),
                [b'\\', b't', ..] => (b'\t', 2),
                [b'\\', b'b', ..] => (8, 2),
                [b'\\', b'f', ..] => (12, 2),
                [b'\\', own @ (b'"' | b'\\' | b'/'), ..] => (own, 2),
                _ => (first, 1),
            };
            bytes.push(byte);
            rest = &rest[length..];
        }
    }
    bytes.into()
}

impl<'j> Parse<'j> for Text<'j> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        if json.peek() == Some(b'"') {
            Ok(Self(unescaped(json.raw_string()?)))
        } else {
            Err(json.mistyped("a string"))
        }
    }
}

impl Parse<'_> for bool {
    fn parse(json: &mut Json<'_>) -> Result<Self> {
        json.word().parse().map_err(|_| json.mistyped("`true` or `false`"))
    }
}

impl Parse<'_> for f32 {
    fn parse(json: &mut Json<'_>) -> Result<Self> {
        json.word().parse().map_err(|_| json.mistyped("a number"))
    }
}

impl Parse<'_> for usize {
    fn parse(json: &mut Json<'_>) -> Result<Self> {
        let number =
            json.word().parse().ok().filter(|number: &f64| number.fract() == 0.0 && *number >= 0.0);
        number.map(|number| number as usize).ok_or_else(|| json.mistyped("a whole number"))
    }
}

impl<'j, T: Parse<'j>> Parse<'j> for Option<T> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        T::parse(json).map(Some)
    }
}

impl<'j, T: Parse<'j>> Parse<'j> for Box<T> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        json.budget.charge(1, size_of::<T>(), SECTION)?;
        T::parse(json).map(Self::new)
    }
}

impl<'j, T: Parse<'j>> Parse<'j> for Vec<T> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        if !json.takes(b'[') {
            return Err(json.mistyped("a list"));
        }
        let is_top = json.keys.len() == 1;
        let mut list = Self::new();
        let mut goes_on = !json.takes(b']');
        while goes_on {
            json.index = if is_top { Some(list.len()) } else { json.index };
            let item = T::parse(json)?;
            json.push(&mut list, item)?;
            goes_on = json.goes_on(b']')?;
        }
        json.index.take_if(|_| is_top);
        Ok(list)
    }
}

impl<const N: usize> Parse<'_> for [f32; N] {
    fn parse(json: &mut Json<'_>) -> Result<Self> {
        let left = json.budget.left;
        let numbers = Vec::<f32>::parse(json)?;
        json.budget.left = left;
        numbers.try_into().map_err(|_| json.mistyped(format_args!("{N} numbers")))
    }
}
