//! Telling wrappers apart by their first bytes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrapper {
    Gzip,
    Zstd,
    #[cfg(feature = "xz")]
    Xz,
    #[cfg(feature = "bzip2")]
    Bzip2,
    CacheEntry,
    #[cfg(feature = "second-life")]
    AssetService,
}

impl Wrapper {
    #[inline]
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // A frame, or the skippable frame that some compressors start with.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            #[cfg(feature = "xz")]
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            #[cfg(feature = "bzip2")]
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] => Some(Self::Bzip2),
            [b'R', b'B', b'X', b'H', ..] => Some(Self::CacheEntry),
            #[cfg(feature = "second-life")]
            _ if super::asset_service::recognises(bytes) => Some(Self::AssetService),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            #[cfg(feature = "xz")]
            Self::Xz => "xz",
            #[cfg(feature = "bzip2")]
            Self::Bzip2 => "bzip2",
            Self::CacheEntry => "cache entry",
            #[cfg(feature = "second-life")]
            Self::AssetService => super::asset_service::SECTION,
        }
    }
}
