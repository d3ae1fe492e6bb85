//! Bytes that several owners can hold parts of.

use crate::bytes::offset_in;
use std::fmt;
use std::ops::{Deref, Range};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

type Storage = dyn Deref<Target = [u8]> + Send + Sync + RefUnwindSafe;

/// A part of a vector or a map, which it keeps alive.
#[derive(Clone)]
pub(crate) struct Shared {
    storage: Arc<Storage>,
    range: Range<usize>,
    /// Whether the storage is a buffer that waits to be used again.
    is_lent: bool,
}

impl Shared {
    pub fn new(storage: impl Deref<Target = [u8]> + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self { range: 0..storage.len(), storage: Arc::new(storage), is_lent: false }
    }

    /// The first `size` bytes of a buffer.
    pub fn lent(buffer: Arc<Vec<u8>>, size: usize) -> Self {
        Self { storage: buffer, range: 0..size, is_lent: true }
    }

    /// For keeping: what is lent is copied.
    pub fn owned(self) -> Self {
        if self.is_lent { self.to_vec().into() } else { self }
    }

    /// An owner for `part`, which must be a slice of `self`.
    pub fn part(&self, part: &[u8]) -> Self {
        let start =
            self.range.start + offset_in(self, part).expect("the part was cut from these bytes");
        Self { storage: self.storage.clone(), range: start..start + part.len(), ..*self }
    }
}

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl std::borrow::Borrow<[u8]> for Shared {
    fn borrow(&self) -> &[u8] {
        self
    }
}

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Shared {}

impl std::hash::Hash for Shared {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (**self).hash(state)
    }
}

impl From<Vec<u8>> for Shared {
    fn from(bytes: Vec<u8>) -> Self {
        Self::new(bytes)
    }
}

impl Deref for Shared {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.storage[self.range.clone()]
    }
}

impl fmt::Debug for Shared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.range.len())
    }
}
