//! Telling containers apart, and opening them.

use super::member::{Members, Rules};
use super::store::{Store, Volume};
use super::{tar, zip};
use crate::file::compression::decompressor;
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use std::io::Read;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// With the compression around it, if any.
    Tar(Option<Wrapper>),
    Zip,
    #[cfg(feature = "seven-zip")]
    SevenZip,
    #[cfg(feature = "roblox-models")]
    Model,
    #[cfg(feature = "roblox-cache")]
    Cache,
}

impl Kind {
    /// The container that starts with `head`, not counting compressed ones.
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            _ if tar::is_header(head) => Some(Self::Tar(None)),
            _ if zip::recognises(head) => Some(Self::Zip),
            #[cfg(feature = "seven-zip")]
            [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => Some(Self::SevenZip),
            #[cfg(feature = "roblox-models")]
            _ if super::model::recognises(head) => Some(Self::Model),
            #[cfg(feature = "roblox-cache")]
            _ if super::cache::recognises(head) => Some(Self::Cache),
            _ => None,
        }
    }

    /// A compressed tar, found by unpacking the first block of `start`. `None` for a wrapper that
    /// is no compression.
    pub fn compressed(wrapper: Wrapper, start: &[u8], limits: &Limits) -> Option<Self> {
        let mut first = [0; tar::BLOCK];
        decompressor(wrapper, start, limits).ok()?.read_exact(&mut first).ok()?;
        (tar::is_header(&first) || tar::has_magic(&first)).then_some(Self::Tar(Some(wrapper)))
    }

    /// Whether a file with this start is worth loading to try [`concealed`](Self::concealed).
    pub fn may_be_concealed(head: &[u8]) -> bool {
        const PROGRAMS: [&[u8]; 4] = [b"MZ", b"\x7fELF", b"#!", b"\xcf\xfa\xed\xfe"];
        tar::starts_damaged(head) || PROGRAMS.iter().any(|magic| head.starts_with(magic))
    }

    /// For a file that starts like nothing known: a tar whose first header is damaged, or a zip
    /// behind a program.
    pub fn concealed(head: &[u8], store: &Store) -> Option<Self> {
        if tar::starts_damaged(head) {
            return Some(Self::Tar(None));
        }
        zip::ends(store).then_some(Self::Zip)
    }

    /// A fault of the container itself is an item too, and need not be the last. `own_name` is
    /// for a member that has none.
    #[cfg_attr(not(feature = "roblox-models"), expect(unused_variables))]
    pub fn members(self, volume: Volume, own_name: &str, rules: Rules) -> Members {
        let members = match self {
            Self::Tar(wrapper) => tar::members(volume, wrapper, rules),
            Self::Zip => volume.into_store(&rules).and_then(|store| zip::members(store, rules)),
            #[cfg(feature = "seven-zip")]
            Self::SevenZip => {
                volume.into_store(&rules).and_then(|store| super::seven_zip::members(store, rules))
            }
            #[cfg(feature = "roblox-models")]
            Self::Model => super::model::members(volume, own_name, rules),
            #[cfg(feature = "roblox-cache")]
            Self::Cache => super::cache::members(volume, rules),
        };
        members.unwrap_or_else(|error| Box::new(std::iter::once(Err(error))))
    }
}
