//! A glTF's JSON, read so that a fault names the object that has it.

use crate::bytes::text::Encoding;
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
use draco_gltf::{Document, JsonRef};
use std::fmt::Display;

pub(super) const SECTION: &str = "glTF";

/// An entry of one of the top-level lists, or something inside one.
#[derive(Clone, Copy)]
pub(super) struct Object<'j> {
    root: JsonRef<'j>,
    pub json: JsonRef<'j>,
    list: &'static str,
    pub index: usize,
}

impl<'j> Object<'j> {
    pub fn root(root: JsonRef<'j>) -> Self {
        Self { root, json: root, list: "", index: 0 }
    }

    pub fn fault(&self, message: impl Display) -> Error {
        match self.list {
            "" => Error::invalid(SECTION, message),
            list => Error::invalid(SECTION, format_args!("{list}[{}]: {message}", self.index)),
        }
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        self.json.get(key).filter(|json| !json.is_null()).map(|json| Self { json, ..*self })
    }

    pub fn require(&self, key: &str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.fault(format_args!("`{key}` is missing")))
    }

    pub fn extension(&self, name: &str) -> Option<Self> {
        self.get("extensions")?.get(name)
    }

    /// None if the array is missing.
    pub fn items(&self, key: &str) -> impl Iterator<Item = Self> + use<'j> {
        let own = *self;
        let items = self
            .json
            .get(key)
            .and_then(JsonRef::as_array)
            .into_iter()
            .flat_map(|array| array.iter());
        items.map(move |json| Self { json, ..own })
    }

    pub fn count(&self, key: &str) -> usize {
        self.json.get(key).and_then(JsonRef::as_array).map_or(0, |array| array.len())
    }

    /// The entries of a top-level list.
    pub fn all(&self, list: &'static str) -> impl Iterator<Item = Self> + use<'j> {
        Self::root(self.root).items(list).enumerate().map(move |(index, item)| Self {
            list,
            index,
            ..item
        })
    }

    pub fn text(&self, key: &str) -> &'j str {
        self.json.get(key).and_then(JsonRef::as_str).unwrap_or_default()
    }

    pub fn is(&self, key: &str) -> bool {
        self.json.get(key).and_then(JsonRef::as_bool) == Some(true)
    }

    pub fn whole(&self) -> Result<usize> {
        let number = self.json.as_f64().filter(|number| number.fract() == 0.0 && *number >= 0.0);
        number.map(|number| number as usize).ok_or_else(|| self.fault("expected a whole number"))
    }

    pub fn whole_or(&self, key: &str, default: usize) -> Result<usize> {
        self.get(key).map_or(Ok(default), |value| value.whole())
    }

    pub fn float(&self) -> Result<f32> {
        self.json
            .as_f64()
            .map(|number| number as f32)
            .ok_or_else(|| self.fault("expected a number"))
    }

    pub fn float_or(&self, key: &str, default: f32) -> Result<f32> {
        self.get(key).map_or(Ok(default), |value| value.float())
    }

    pub fn floats_or<const N: usize>(&self, key: &str, default: [f32; N]) -> Result<[f32; N]> {
        if self.get(key).is_none() {
            return Ok(default);
        }
        let floats =
            self.items(key).take(N + 1).map(|item| item.float()).collect::<Result<Vec<_>>>()?;
        floats.try_into().map_err(|_| self.fault(format_args!("expected {N} numbers in `{key}`")))
    }

    /// The entry of a top-level list that this number stands for.
    pub fn follow(&self, list: &'static str) -> Result<Self> {
        let index = self.whole()?;
        let json =
            self.root.get(list).and_then(JsonRef::as_array).and_then(|array| array.get(index));
        let json = json.ok_or_else(|| self.fault(format_args!("there is no {list}[{index}]")))?;
        Ok(Self { json, list, index, ..*self })
    }

    pub fn linked(&self, key: &str, list: &'static str) -> Result<Option<Self>> {
        self.get(key).map(|link| link.follow(list)).transpose()
    }
}

pub(super) fn parse(bytes: &[u8], budget: &mut Budget) -> Result<Document> {
    // Names in a legacy code page cost only themselves, and a GLB may be padded with NUL.
    let text = Encoding::of(bytes).decode(bytes);
    let mut text =
        String::from_utf8_lossy(&text).trim_end_matches(|c| c <= ' ').as_bytes().to_vec();
    budget.charge(memchr::memchr3_iter(b',', b'[', b':', &text).count(), 64, SECTION)?;
    blank_zero_fractions(&mut text);
    let document = Document::from_json_bytes(&text).map_err(|error| {
        // Only this parser says where.
        match serde_json::from_slice::<serde::de::IgnoredAny>(&text) {
            Err(located) if located.is_eof() => Error::truncated(SECTION, located),
            Err(located) => Error::invalid(SECTION, located),
            Ok(_) => Error::invalid(SECTION, error),
        }
    })?;
    check_shape(document.as_json(), 0, &budget.limits)?;
    Ok(document)
}

/// glTF lets a whole number be written as `12.0`, which `draco-gltf` would take for none.
fn blank_zero_fractions(text: &mut [u8]) {
    let mut at = 0;
    let mut is_in_string = false;
    while let Some(step) = text.get(at..).and_then(|rest| memchr::memchr3(b'"', b'\\', b'.', rest))
    {
        at += step;
        match text[at] {
            b'"' => is_in_string = !is_in_string,
            b'\\' => at += 1,
            _ if is_in_string => {}
            _ => {
                let end =
                    at + 1 + text[at + 1..].iter().take_while(|&&digit| digit == b'0').count();
                if !matches!(text.get(end), Some(b'1'..=b'9' | b'e' | b'E')) {
                    text[at..end].fill(b' ');
                }
            }
        }
        at += 1;
    }
}

/// A key is looked up by going through its object, so objects are kept small. What is in `extras`
/// is not looked at.
fn check_shape(json: JsonRef<'_>, depth: usize, limits: &Limits) -> Result<()> {
    const MOST_KEYS: usize = 512;
    if depth > limits.max_depth() {
        return Err(limits.too_deep(SECTION));
    }
    // `draco-gltf` would pass over these if it could not read them.
    for key in ["bufferView", "byteOffset", "byteStride"] {
        if json.get(key).is_some_and(|value| !value.is_null() && value.as_u64().is_none()) {
            return Err(Error::invalid(
                SECTION,
                format_args!("a `{key}` is not a whole number in digits"),
            ));
        }
    }
    let check = |inner| check_shape(inner, depth + 1, limits);
    match (json.as_object(), json.as_array()) {
        (Some(object), _) if object.len() > MOST_KEYS => {
            Err(Error::invalid(SECTION, format_args!("an object has {} keys", object.len())))
        }
        (Some(object), _) => object
            .iter()
            .filter(|(key, _)| *key != "extras")
            .try_for_each(|(_, value)| check(value)),
        (_, Some(array)) => array.iter().try_for_each(check),
        _ => Ok(()),
    }
}
