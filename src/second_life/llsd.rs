//! Binary LLSD as borrowed values. No tree is built: containers are checked once, then walked
//! again when iterated.

use crate::bytes::Cursor;
use crate::error::{Error, Result};
use crate::limits::Limits;
use std::borrow::Cow;

const SECTION: &str = "LLSD";

/// One LLSD value.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Value<'a> {
    /// No value.
    Undefined,
    /// True or false.
    Boolean(bool),
    /// A 32-bit integer.
    Integer(i32),
    /// A 64-bit float.
    Real(f64),
    /// Seconds since 1970, UTC.
    Date(f64),
    /// A UUID, in the order of its text form.
    Uuid([u8; 16]),
    /// A string.
    String(Text<'a>),
    /// A URI.
    Uri(Text<'a>),
    /// Bytes.
    Binary(&'a [u8]),
    /// A list of values.
    Array(Array<'a>),
    /// Keys with values.
    Map(Map<'a>),
}

/// A string or key, which is nominally UTF-8.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    stored: &'a [u8],
    escaped: bool,
}

/// A list of values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Array<'a>(Items<'a>);

/// Keys with values. Of equal keys, the first counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Map<'a>(Items<'a>);

/// The checked content of a container.
#[derive(Clone, Copy, Debug, Default)]
struct Items<'a> {
    count: usize,
    cursor: Cursor<'a>,
}

impl<'a> Value<'a> {
    /// Reads the value at the start of `bytes`, after any `<? LLSD/Binary ?>` line.
    ///
    /// ```
    /// use zeromesh::second_life::llsd::Value;
    ///
    /// let value = Value::parse(b"{\0\0\0\x01'size'i\0\0\x01\0}", &Default::default())?;
    /// assert_eq!(value.as_map().unwrap().get("size").unwrap().as_real(), Some(256.0));
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn parse(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        Self::read(&mut Cursor::new(bytes), limits)
    }

    pub(super) fn read(cursor: &mut Cursor<'a>, limits: &Limits) -> Result<Self> {
        cursor.bytes(prefix_length(cursor.rest()), SECTION)?;
        value(cursor, 0, limits)
    }

    /// A real or an integer, as a real.
    pub fn as_real(&self) -> Option<f64> {
        match *self {
            Self::Real(real) => Some(real),
            Self::Integer(integer) => Some(integer.into()),
            _ => None,
        }
    }

    /// An integer, or a real cut to one.
    pub fn as_integer(&self) -> Option<i32> {
        self.as_real().map(|real| real as i32)
    }

    /// A string or a URI.
    pub fn as_text(&self) -> Option<Text<'a>> {
        if let Self::String(text) | Self::Uri(text) = *self { Some(text) } else { None }
    }

    /// The array, if this is one.
    pub fn as_array(&self) -> Option<Array<'a>> {
        if let Self::Array(array) = *self { Some(array) } else { None }
    }

    /// The map, if this is one.
    pub fn as_map(&self) -> Option<Map<'a>> {
        if let Self::Map(map) = *self { Some(map) } else { None }
    }

    /// A vector or matrix: an array that starts with `N` numbers.
    pub fn as_floats<const N: usize>(&self) -> Option<[f32; N]> {
        let (mut items, mut floats) = (self.as_array()?.iter(), [0.0; N]);
        for float in &mut floats {
            *float = items.next()?.as_real()? as f32;
        }
        Some(floats)
    }
}

impl<'a> Text<'a> {
    /// The bytes, borrowed unless the text was quoted with escapes.
    pub fn to_bytes(self) -> Cow<'a, [u8]> {
        if !self.escaped {
            return Cow::Borrowed(self.stored);
        }
        let (mut stored, mut bytes) = (self.stored.iter().copied(), Vec::new());
        while let Some(byte) = stored.next() {
            bytes.push(match (byte == b'\\').then(|| stored.next()).flatten() {
                None => byte,
                Some(b'x') => stored.by_ref().take(2).fold(0, |value, digit| {
                    value << 4 | char::from(digit).to_digit(16).unwrap_or(0) as u8
                }),
                Some(letter) => {
                    b"abtnvfr".iter().position(|&l| l == letter).map_or(letter, |i| 7 + i as u8)
                }
            });
        }
        Cow::Owned(bytes)
    }

    /// The text, with invalid UTF-8 replaced.
    pub fn to_str(self) -> Cow<'a, str> {
        match self.to_bytes() {
            Cow::Borrowed(bytes) => String::from_utf8_lossy(bytes),
            Cow::Owned(bytes) => Cow::Owned(String::from_utf8_lossy(&bytes).into_owned()),
        }
    }
}

impl<'a> Items<'a> {
    fn iter<T, F>(self, read: F) -> impl Iterator<Item = T> + Clone + use<'a, T, F>
    where
        F: Fn(&mut Cursor<'a>, &Limits) -> Result<T> + Clone,
    {
        // The depth was checked when the container was first read.
        let (mut cursor, limits) = (self.cursor, Limits::default().with_max_depth(usize::MAX));
        (0..self.count).map_while(move |_| read(&mut cursor, &limits).ok())
    }
}

impl<'a> Array<'a> {
    /// The number of values.
    pub fn len(&self) -> usize {
        self.0.count
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The values in order.
    pub fn iter(&self) -> impl Iterator<Item = Value<'a>> + Clone + use<'a> {
        self.0.iter(|cursor, limits| value(cursor, 0, limits))
    }
}

impl<'a> Map<'a> {
    /// The entries in stored order.
    pub fn iter(&self) -> impl Iterator<Item = (Text<'a>, Value<'a>)> + Clone + use<'a> {
        self.0.iter(|cursor, limits| Ok((key(cursor)?, value(cursor, 0, limits)?)))
    }

    /// The value of a key, by a linear search.
    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.iter().find(|(stored, _)| *stored.to_bytes() == *key.as_bytes()).map(|entry| entry.1)
    }

    /// The values of several keys, in one pass.
    pub(super) fn fields<const N: usize>(&self, keys: [&str; N]) -> [Option<Value<'a>>; N] {
        let mut found = [None; N];
        for (stored, value) in self.iter() {
            let stored = stored.to_bytes();
            if let Some(index) = keys.iter().position(|key| *key.as_bytes() == *stored) {
                found[index].get_or_insert(value);
            }
        }
        found
    }

    /// Where the first entry starts.
    pub(super) fn offset(&self) -> usize {
        self.0.cursor.offset()
    }
}

/// The length of a leading `<? LLSD/Binary ?>`, in any of its spellings.
pub(super) fn prefix_length(bytes: &[u8]) -> usize {
    let after = || {
        let (name, rest) = bytes.strip_prefix(b"<?")?.trim_ascii_start().split_at_checked(11)?;
        let rest = rest.trim_ascii_start().strip_prefix(b"?>")?;
        name.eq_ignore_ascii_case(b"llsd/binary").then(|| rest.trim_ascii_start())
    };
    after().map_or(0, |rest| bytes.len() - rest.len())
}

fn value<'a>(cursor: &mut Cursor<'a>, depth: usize, limits: &Limits) -> Result<Value<'a>> {
    let start = cursor.offset();
    Ok(match *cursor.record::<u8>(SECTION)? {
        b'!' => Value::Undefined,
        tag @ (b'0' | b'1') => Value::Boolean(tag == b'1'),
        b'i' => Value::Integer(i32::from_be_bytes(*cursor.record(SECTION)?)),
        b'r' => Value::Real(f64::from_be_bytes(*cursor.record(SECTION)?)),
        // The one little-endian number of the encoding.
        b'd' => Value::Date(f64::from_le_bytes(*cursor.record(SECTION)?)),
        b'u' => Value::Uuid(*cursor.record(SECTION)?),
        b's' => Value::String(counted_text(cursor)?),
        b'l' => Value::Uri(counted_text(cursor)?),
        b'b' => Value::Binary(counted_text(cursor)?.stored),
        quote @ (b'\'' | b'"') => Value::String(quoted_text(cursor, quote)?),
        b'[' | b'{' if depth >= limits.max_depth() => return Err(limits.too_deep((SECTION, start))),
        b'[' => Value::Array(Array(items(cursor, b']', depth + 1, limits)?)),
        b'{' => Value::Map(Map(items(cursor, b'}', depth + 1, limits)?)),
        tag => return Err(unexpected(start, "the tag of a value", tag)),
    })
}

fn items<'a>(
    cursor: &mut Cursor<'a>,
    close: u8,
    depth: usize,
    limits: &Limits,
) -> Result<Items<'a>> {
    let items = Items { count: count(cursor)?, cursor: *cursor };
    for _ in 0..items.count {
        if close == b'}' {
            key(cursor)?;
        }
        value(cursor, depth, limits)?;
    }
    match *cursor.record::<u8>(SECTION)? {
        found if found == close => Ok(items),
        found => Err(unexpected(cursor.offset() - 1, &format!("`{}`", char::from(close)), found)),
    }
}

fn key<'a>(cursor: &mut Cursor<'a>) -> Result<Text<'a>> {
    match *cursor.record::<u8>(SECTION)? {
        b'k' => counted_text(cursor),
        quote @ (b'\'' | b'"') => quoted_text(cursor, quote),
        tag => Err(unexpected(cursor.offset() - 1, "the tag of a key", tag)),
    }
}

fn count(cursor: &mut Cursor<'_>) -> Result<usize> {
    let count = i32::from_be_bytes(*cursor.record(SECTION)?);
    usize::try_from(count).map_err(|_| {
        Error::invalid(
            (SECTION, cursor.offset() - 4),
            format_args!("expected a count, found {count}"),
        )
    })
}

fn counted_text<'a>(cursor: &mut Cursor<'a>) -> Result<Text<'a>> {
    let length = count(cursor)?;
    Ok(Text { stored: cursor.bytes(length, SECTION)?, escaped: false })
}

fn quoted_text<'a>(cursor: &mut Cursor<'a>, quote: u8) -> Result<Text<'a>> {
    let (rest, mut length, mut escaped) = (cursor.rest(), 0, false);
    while let Some(&byte) = rest.get(length).filter(|&&byte| byte != quote) {
        escaped |= byte == b'\\';
        length += if byte == b'\\' { 2 } else { 1 };
    }
    Ok(Text { stored: &cursor.bytes(length + 1, SECTION)?[..length], escaped })
}

#[cold]
fn unexpected(offset: usize, wanted: &str, found: u8) -> Error {
    Error::invalid(
        (SECTION, offset),
        format_args!("expected {wanted}, found the byte {found:#04x}"),
    )
}
