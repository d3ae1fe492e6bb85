//! Telling wrappers apart by their first bytes.

use super::asset_service;
use super::compression::{bzip2, xz};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrapper {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
    CacheEntry,
    AssetService,
}

impl Wrapper {
    #[inline]
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // Some compressors put a skippable frame before the first real one.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [b'R', b'B', b'X', b'H', ..] => Some(Self::CacheEntry),
            _ if xz::recognises(bytes) => Some(Self::Xz),
            _ if bzip2::recognises(bytes) => Some(Self::Bzip2),
            _ if asset_service::recognises(bytes) => Some(Self::AssetService),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::CacheEntry => "cache entry",
            Self::AssetService => "asset service XML",
        }
    }
}
