//! One file of a dump.

use super::Record;
use crate::error::Result;
use crate::file::shared::Shared;
use crate::{Asset, Limits, unwrap};
use std::borrow::Cow;
use std::ops::Deref;

/// What an entry is called.
#[derive(Clone, Debug, Default)]
pub(super) struct Name {
    pub path: String,
    pub relative: String,
    pub is_named: bool,
    pub is_only_input: bool,
}

/// Bytes in a thread's reused buffer, or with an owner.
#[derive(Clone, Debug)]
pub(super) enum Content<'b> {
    Borrowed(&'b [u8]),
    Shared(Shared),
}

impl Content<'_> {
    pub fn into_shared(self) -> Shared {
        match self {
            Self::Borrowed(bytes) => bytes.to_vec().into(),
            Self::Shared(shared) => shared,
        }
    }

    fn unwrapped(self, limits: &Limits) -> Result<Self> {
        match self {
            Self::Shared(whole) => whole.unwrapped(limits).map(Self::Shared),
            Self::Borrowed(whole) => Ok(match unwrap(whole, limits)? {
                Cow::Borrowed(part) => Self::Borrowed(part),
                Cow::Owned(bytes) => Self::Shared(bytes.into()),
            }),
        }
    }
}

impl Deref for Content<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Shared(shared) => shared,
        }
    }
}

/// A file or an archive's member, loaded and unwrapped, or the reason why it could not be.
#[derive(Clone, Debug)]
pub struct Entry<'b> {
    name: Name,
    size: u64,
    content: Result<Content<'b>>,
    limits: Limits,
}

impl<'b> Entry<'b> {
    pub(super) fn new(
        name: Name,
        size: u64,
        content: Result<Content<'b>>,
        limits: &Limits,
    ) -> Self {
        Self {
            name,
            size,
            content: content.and_then(|content| content.unwrapped(limits)),
            limits: *limits,
        }
    }

    /// The path, which for a member is `archive!member`. It may hold any character: pass it
    /// through [`printable`](crate::printable) before showing it, and never open it.
    pub fn path(&self) -> &str {
        &self.name.path
    }

    /// The path below the folder that all inputs share, or inside the only archive. As unchecked
    /// as [`path`](Self::path).
    pub fn relative_path(&self) -> &str {
        &self.name.relative
    }

    /// Whether this is itself one of the inputs, rather than something found in one.
    pub fn is_named(&self) -> bool {
        self.name.is_named
    }

    /// The size in bytes before unwrapping.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The unwrapped bytes. Large files that cannot hold a mesh are not loaded, and give
    /// [`Unrecognised`](crate::ErrorKind::Unrecognised).
    pub fn bytes(&self) -> Result<&[u8]> {
        self.content.as_deref().map_err(Clone::clone)
    }

    /// Parses the entry under the dump's limits.
    pub fn asset(&self) -> Result<Asset<'_>> {
        Asset::parse_with(self.bytes()?, &self.limits)
    }

    /// Parses and validates the entry, and sums it up.
    pub fn record(&self) -> Record {
        Record {
            path: self.name.path.clone(),
            bytes: self.size,
            is_named: self.name.is_named,
            outcome: self.asset().and_then(|asset| asset.report()),
        }
    }

    /// The entry's names and size alone, for results that wait their turn.
    #[must_use]
    pub fn without_bytes(self) -> Entry<'static> {
        let Self { name, size, content, limits } = self;
        Entry { name, size, content: content.map(|_| Content::Borrowed(&[])), limits }
    }

    /// Frees the entry from its thread's buffer, by copying if it has to.
    pub fn into_owned(self) -> Entry<'static> {
        let Self { name, size, content, limits } = self;
        Entry {
            name,
            size,
            content: content.map(|content| Content::Shared(content.into_shared())),
            limits,
        }
    }
}
