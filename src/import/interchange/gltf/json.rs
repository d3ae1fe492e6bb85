//! Reads glTF's JSON into typed structs, and notes every key that no struct asks for.

use crate::bytes::name::shown;
use crate::error::{Error, Result};
use crate::import::interchange::unread::{Topic, Unread};
use crate::json::Scanner;
use crate::limits::Budget;
use std::borrow::Cow;
use std::fmt::Display;

pub(super) const SECTION: &str = "glTF";

/// Whether an extension only changes what surfaces look like.
pub(super) fn is_about_materials(extension: &str) -> bool {
    extension.contains("_materials_") || extension.contains("_texture_")
}

/// A string's bytes, with its escapes undone. Exporters write names in any code page.
#[derive(Default)]
pub(super) struct Text<'j>(pub Cow<'j, [u8]>);

impl Text<'_> {
    pub fn shown(&self) -> Cow<'_, str> {
        shown(&self.0)
    }
}

/// A type that can be read from a JSON value.
pub(super) trait Parse<'j>: Sized {
    fn parse(json: &mut Json<'j>) -> Result<Self>;
}

pub(super) struct Json<'j> {
    scanner: Scanner<'j>,
    /// The keys that lead to the value being read.
    keys: Vec<Text<'j>>,
    /// The position in a top-level list, such as `nodes`, of the entry being read.
    index: Option<usize>,
    pub budget: Budget,
    pub unread: Unread,
}

impl<'j> Json<'j> {
    pub fn new(text: &'j [u8], budget: Budget) -> Self {
        let scanner = Scanner::new(text, SECTION);
        Self { scanner, keys: Vec::new(), index: None, budget, unread: Unread::default() }
    }

    /// Reads the whole text as one value. A syntax error anywhere is reported in preference to a
    /// value of the wrong type, since it is the likelier cause.
    pub fn document<T: Parse<'j>>(&mut self) -> Result<T> {
        let value = T::parse(self);
        if value.is_err() {
            self.scanner.at = 0;
            self.skip()?;
        }
        self.scanner.end()?;
        value
    }

    #[cold]
    fn wrong_type(&self, expected: impl Display) -> Error {
        let [list, key] = [self.keys.first(), self.keys.last()]
            .map(|key| key.map(Text::shown).unwrap_or_default());
        let owner = self.index.map(|index| format!("{list}[{index}]: ")).unwrap_or_default();
        Error::invalid(SECTION, format_args!("{owner}expected {expected} in `{key}`"))
    }

    /// Skips a value that is of no interest.
    pub fn skip(&mut self) -> Result<()> {
        self.scanner.skip_value()?;
        Ok(())
    }

    /// Whether the key that lies `steps` above the current one is `name`.
    fn is_key_above(&self, steps: usize, name: &[u8]) -> bool {
        self.keys.iter().rev().nth(steps).is_some_and(|key| *key.0 == *name)
    }

    /// Skips the value of a key that is not known, and notes the key as unread.
    pub fn skip_unknown(&mut self) -> Result<()> {
        if self.is_key_above(0, b"extensions") && self.scanner.peek() == Some(b'{') {
            return self.object(|json, _| json.skip_unknown());
        }
        // An extension can mean something just by being there.
        let is_extension = self.is_key_above(1, b"extensions");
        if !self.scanner.skip_value()? && !is_extension {
            return Ok(());
        }
        if self.is_key_above(0, b"extras") || self.is_key_above(1, b"extras") {
            self.unread.add(Topic::Other, "custom properties (extras)");
            return Ok(());
        }
        let key = self.keys.last().map(Text::shown).unwrap_or_default();
        let top_key = self.keys.first().map(Text::shown).unwrap_or_default();
        let topic = match &*top_key {
            "materials" | "textures" | "images" | "samplers" => Topic::Materials,
            _ if is_about_materials(&key) => Topic::Materials,
            _ => Topic::Other,
        };
        let name = if is_extension || self.keys.len() == 1 {
            key.into_owned()
        } else {
            format!("`{key}` in {top_key}")
        };
        self.unread.add(topic, name);
        Ok(())
    }

    /// Reads an object. `field` is called with each key whose value is not `null`, and reads that.
    pub fn object(&mut self, mut field: impl FnMut(&mut Self, &[u8]) -> Result<()>) -> Result<()> {
        if !self.scanner.take(b'{') {
            return Err(self.wrong_type("an object"));
        }
        if self.keys.len() > self.budget.limits.max_depth() {
            return Err(self.budget.limits.too_deep(SECTION));
        }
        let mut has_more = !self.scanner.take(b'}');
        while has_more {
            let key = self.scanner.string()?;
            self.scanner.colon()?;
            if !self.scanner.take_null() {
                self.keys.push(Text(key.clone()));
                field(self, &key)?;
                self.keys.pop();
            }
            has_more = self.scanner.has_more(b'}')?;
        }
        Ok(())
    }

    /// Appends to a list, and pays for the room that it grows by.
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

/// The value of `extras`, which may hold anything. What is no `T` is noted as unread, and gives
/// the default.
#[derive(Default)]
pub(super) struct Extras<T>(pub T);

impl<'j, T: Parse<'j> + Default> Parse<'j> for Extras<T> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        let start = json.scanner.at;
        let depth = json.keys.len();
        if let Ok(value) = T::parse(json) {
            return Ok(Self(value));
        }
        json.scanner.at = start;
        json.keys.truncate(depth);
        json.skip_unknown()?;
        Ok(Self::default())
    }
}

impl<'j> Parse<'j> for Text<'j> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        if json.scanner.peek() != Some(b'"') {
            return Err(json.wrong_type("a string"));
        }
        json.scanner.string().map(Self)
    }
}

impl Parse<'_> for bool {
    fn parse(json: &mut Json<'_>) -> Result<Self> {
        json.scanner.word().parse().map_err(|_| json.wrong_type("`true` or `false`"))
    }
}

impl Parse<'_> for f32 {
    fn parse(json: &mut Json<'_>) -> Result<Self> {
        json.scanner.word().parse().map_err(|_| json.wrong_type("a number"))
    }
}

/// Some exporters write a whole number as `8.0` or `8e1`.
impl Parse<'_> for usize {
    fn parse(json: &mut Json<'_>) -> Result<Self> {
        match json.scanner.word().parse::<f64>() {
            Ok(number) if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
            _ => Err(json.wrong_type("a whole number")),
        }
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
        if !json.scanner.take(b'[') {
            return Err(json.wrong_type("a list"));
        }
        let is_top_level = json.keys.len() == 1;
        let mut list = Self::new();
        let mut has_more = !json.scanner.take(b']');
        while has_more {
            if is_top_level {
                json.index = Some(list.len());
            }
            let item = T::parse(json)?;
            json.push(&mut list, item)?;
            has_more = json.scanner.has_more(b']')?;
        }
        if is_top_level {
            json.index = None;
        }
        Ok(list)
    }
}

impl<const N: usize> Parse<'_> for [f32; N] {
    fn parse(json: &mut Json<'_>) -> Result<Self> {
        let numbers = Vec::<f32>::parse(json)?;
        json.budget.refund(numbers.capacity() * size_of::<f32>());
        numbers.try_into().map_err(|_| json.wrong_type(format_args!("{N} numbers")))
    }
}
