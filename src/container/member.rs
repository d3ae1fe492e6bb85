//! What a container yields, and the rules under which it unpacks.

use super::store::Store;
use crate::bytes::shared::Shared;
use crate::error::{Error, Place, Result, Warning};
use crate::limits::Limits;
use std::io::{self, Read};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// How much of a large file is read to decide what it is. It holds any zstd block.
pub(crate) const HEAD: usize = 256 << 10;

/// So much is read of a compressed file. It holds any bzip2 block, which must be whole to unpack.
pub(crate) const LONG_HEAD: usize = 1 << 20;

pub(crate) type Members = Box<dyn Iterator<Item = Result<Member>> + Send>;

pub(crate) struct Member {
    pub name: Vec<u8>,
    /// The size of the member once it is unpacked.
    pub size: u64,
    pub content: Result<Content>,
    pub notes: Notes,
}

/// What a container has to say of a member.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    /// These are given whatever is done with the member.
    pub always: Vec<Warning>,
    /// These are given only if the mesh is converted or drawn, and say what that loses.
    pub if_drawn: Vec<Warning>,
}

impl Notes {
    pub fn add(&mut self, more: Self) {
        self.always.extend(more.always);
        self.if_drawn.extend(more.if_drawn);
    }
}

impl Member {
    pub fn new(name: Vec<u8>, size: u64, content: Result<Content>) -> Self {
        Self { name, size, content, notes: Notes::default() }
    }

    pub fn of_bytes(name: Vec<u8>, bytes: Result<Shared>) -> Self {
        let size = bytes.as_ref().map_or(0, |bytes| bytes.len() as u64);
        Self::new(name, size, bytes.map(Content::bytes))
    }
}

#[derive(Clone)]
pub(crate) enum Content {
    Stored(Store),
    /// Unpacks the member, on whichever thread calls it.
    Packed(Arc<dyn Fn() -> Result<Shared> + Send + Sync + RefUnwindSafe>),
}

impl Content {
    pub fn bytes(bytes: impl Into<Shared>) -> Self {
        Self::Stored(Store::Memory(bytes.into()))
    }

    pub fn packed(
        unpack: impl Fn() -> Result<Shared> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self::Packed(Arc::new(unpack))
    }

    pub fn into_bytes(self) -> Result<Shared> {
        self.into_store()?.into_bytes()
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
            return Ok(Err(self.limits.needs_at_least(place, "its size", size)));
        }
        let rest = size as usize - bytes.len();
        if let Err(error) = bytes.try_reserve_exact(rest) {
            return Ok(Err(Error::from(io::Error::from(error))));
        }
        reader.take(rest as u64).read_to_end(&mut bytes)?;
        Ok(Ok(bytes))
    }
}
