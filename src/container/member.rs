//! What a container yields, and the rules under which it unpacks.

use super::store::Store;
use crate::bytes::shared::Shared;
use crate::error::{Error, Place, Result};
use crate::limits::Limits;
use std::io::{self, Read};

/// How much of a large file is read to decide what it is. It holds any zstd block.
pub(crate) const HEAD: usize = 256 << 10;

pub(crate) type Members = Box<dyn Iterator<Item = Result<Member>> + Send>;

pub(crate) struct Member {
    pub name: String,
    /// Once unpacked.
    pub size: u64,
    pub content: Result<Content>,
}

pub(crate) enum Content {
    Stored(Store),
    /// Unpacks the member, on whichever thread calls it.
    Packed(Box<dyn FnOnce() -> Result<Shared> + Send>),
}

impl Content {
    pub fn bytes(bytes: impl Into<Shared>) -> Self {
        Self::Stored(Store::Memory(bytes.into()))
    }

    pub fn packed(unpack: impl FnOnce() -> Result<Shared> + Send + 'static) -> Self {
        Self::Packed(Box::new(unpack))
    }

    pub fn into_store(self) -> Result<Store> {
        match self {
            Self::Stored(store) => Ok(store),
            Self::Packed(unpack) => unpack().map(Store::Memory),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Rules {
    pub limits: Limits,
    /// Given the start of a member and whether all of it may be held, refuses one that is not
    /// worth unpacking.
    pub sieve: fn(&[u8], bool) -> Result<()>,
}

impl Rules {
    /// Reads a member of `size` bytes, or as much of it as there is, if it is worth it and no
    /// larger than `largest`. The outer error is the reader's; the inner one is a refusal.
    pub fn load(
        &self,
        reader: &mut dyn Read,
        size: u64,
        largest: usize,
        place: Place,
    ) -> Result<Result<Vec<u8>>> {
        let mut bytes = Vec::new();
        let fits = size <= largest as u64;
        if !fits || size > HEAD as u64 {
            let head = size.min(HEAD as u64);
            bytes.reserve_exact(head as usize);
            if (reader.take(head).read_to_end(&mut bytes)? as u64) < head {
                return Ok(Ok(bytes));
            }
            if let Err(refusal) = (self.sieve)(&bytes, fits) {
                return Ok(Err(refusal));
            }
        }
        if !fits {
            return Ok(Err(self.limits.too_large(place)));
        }
        let rest = size as usize - bytes.len();
        if let Err(error) = bytes.try_reserve_exact(rest) {
            return Ok(Err(Error::from(io::Error::from(error))));
        }
        reader.take(rest as u64).read_to_end(&mut bytes)?;
        Ok(Ok(bytes))
    }
}

/// What a compressed stream may unpack only to get past it. Real dumps hold huge logs and disk
/// images; a bomb holds more of them than any real archive of its size.
pub(super) struct Waste {
    left: u64,
    limits: Limits,
}

impl Waste {
    pub fn new(packed_size: u64, limits: &Limits) -> Self {
        let base = (limits.largest_read() as u64).saturating_mul(64);
        Self { left: base.saturating_add(packed_size.saturating_mul(1024)), limits: *limits }
    }

    pub fn pay(&mut self, bytes: u64, place: Place) -> Result<()> {
        self.left = self.left.checked_sub(bytes).ok_or_else(|| self.limits.too_large(place))?;
        Ok(())
    }

    /// Members that could be loaded are not counted, so that a long pipe never runs out.
    pub fn pay_for_member(&mut self, size: u64, place: Place) -> Result<()> {
        if size > self.limits.largest_read() as u64 { self.pay(size, place) } else { Ok(()) }
    }
}
