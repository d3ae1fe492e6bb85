//! A cursor that checks every read and knows where it is.

use super::U32;
use crate::error::{Error, Result};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

/// A position in a file. Every read names its section, for the error it may raise.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor<'a> {
    rest: &'a [u8],
    /// The file offset of the end of `rest`, which no read changes.
    end: usize,
}

impl<'a> Cursor<'a> {
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, end: bytes.len() }
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    pub fn bytes(&mut self, count: usize, section: &'static str) -> Result<&'a [u8]> {
        self.slice(count, section)
    }

    /// A cursor over the next `count` bytes, which this one steps past.
    #[inline]
    pub fn split(&mut self, count: usize, section: &'static str) -> Result<Self> {
        let rest = self.bytes(count, section)?;
        Ok(Self { rest, end: self.offset() })
    }

    #[inline]
    pub fn record<T>(&mut self, section: &'static str) -> Result<&'a T>
    where
        T: FromBytes + Immutable + KnownLayout + Unaligned,
    {
        Ok(&self.slice(1, section)?[0])
    }

    #[inline]
    pub fn slice<T>(&mut self, count: usize, section: &'static str) -> Result<&'a [T]>
    where
        T: FromBytes + Immutable + Unaligned,
    {
        match <[T]>::ref_from_prefix_with_elems(self.rest, count) {
            Ok((slice, rest)) => {
                self.rest = rest;
                Ok(slice)
            }
            Err(_) => Err(self.too_short(count, size_of::<T>(), section)),
        }
    }

    /// A little-endian `u32` that counts something.
    #[inline]
    pub fn count(&mut self, section: &'static str) -> Result<usize> {
        Ok(self.record::<U32>(section)?.index())
    }

    /// A count, then that many records.
    #[inline]
    pub fn counted_slice<T>(&mut self, section: &'static str) -> Result<&'a [T]>
    where
        T: FromBytes + Immutable + Unaligned,
    {
        let count = self.count(section)?;
        self.slice(count, section)
    }

    #[cold]
    fn too_short(self, count: usize, size: usize, section: &'static str) -> Error {
        let (wanted, found) = (count as u128 * size as u128, self.rest.len());
        let message = if count > 1 && size > 1 {
            format!("expected {wanted} bytes ({count} records of {size}), found {found}")
        } else if wanted == 1 {
            "expected another byte".into()
        } else {
            format!("expected {wanted} bytes, found {found}")
        };
        Error::truncated((section, self.offset()), message)
    }
}
