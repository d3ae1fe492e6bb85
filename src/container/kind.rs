//! Telling containers apart, and opening them.

use super::member::{Members, Rules};
use super::store::{Store, Volume};
use super::{tar, zip};
use crate::file::compression::decompressor;
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use std::io::Read;
use std::path::{Path, PathBuf};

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
            _ if crate::roblox_model::recognises(head) => Some(Self::Model),
            #[cfg(feature = "roblox-cache")]
            _ if super::cache::files::recognises(head) => Some(Self::Cache),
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
        tar::starts_damaged(head) || is_program(head)
    }

    /// For a file that starts like nothing that is read: a tar whose first header is damaged or
    /// cut, or an archive behind a program.
    pub fn concealed(head: &[u8], store: &Store) -> Option<Self> {
        match head {
            _ if tar::starts_damaged(head) => Some(Self::Tar(None)),
            // Only now, since a tar starts with a name, which can look like any signature.
            _ if crate::bytes::foreign::is_known(head) => None,
            _ if zip::ends(store) => Some(Self::Zip),
            #[cfg(feature = "seven-zip")]
            _ if is_program(head) && super::seven_zip::start(store).is_some() => {
                Some(Self::SevenZip)
            }
            _ => None,
        }
    }

    /// Whether its members are files with names of their own.
    #[cfg(all(feature = "roblox-models", feature = "roblox-scenes"))]
    pub fn is_archive(self) -> bool {
        self.is_solid() || matches!(self, Self::Tar(_) | Self::Zip)
    }

    /// Whether getting to a member means unpacking all that come before it.
    pub fn is_solid(self) -> bool {
        match self {
            Self::Tar(wrapper) => wrapper.is_some(),
            #[cfg(feature = "seven-zip")]
            Self::SevenZip => true,
            _ => false,
        }
    }

    /// For a file that is known by its name, since damage may leave nothing else to know it by.
    pub fn named(path: &[u8]) -> Option<Self> {
        match path {
            #[cfg(feature = "roblox-cache")]
            _ if super::cache::files::has_own_name(path) => Some(Self::Cache),
            _ => None,
        }
    }

    /// The folders that hold a part of what the file at `path` stands for.
    pub fn folders_of(path: &Path) -> Vec<PathBuf> {
        match Self::named(path.as_os_str().as_encoded_bytes()) {
            #[cfg(feature = "roblox-cache")]
            Some(Self::Cache) if path.is_file() => super::cache::files::folders_of(path),
            _ => Vec::new(),
        }
    }

    /// A fault of the container itself is an item too, and need not be the last.
    #[allow(unused_variables, reason = "the kinds that ask for the place are optional")]
    pub fn members(self, volume: Volume, place: Whereabouts<'_>, rules: Rules) -> Members {
        let store = |volume: Volume| volume.into_store(&rules.limits);
        let members = match self {
            Self::Tar(wrapper) => tar::members(volume, wrapper, rules),
            Self::Zip => store(volume).and_then(|store| zip::members(store, rules)),
            #[cfg(feature = "seven-zip")]
            Self::SevenZip => {
                store(volume).and_then(|store| super::seven_zip::members(store, rules))
            }
            #[cfg(feature = "roblox-models")]
            Self::Model => store(volume)
                .and_then(|store| super::model::members(store, place.own_name, &rules.limits)),
            #[cfg(feature = "roblox-cache")]
            Self::Cache => store(volume)
                .and_then(|store| super::cache::members(store, place.file, &rules.limits)),
        };
        members.unwrap_or_else(|error| Box::new(std::iter::once(Err(error))))
    }
}

/// What a container may need to know besides its bytes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Whereabouts<'w> {
    /// For a member that has none.
    pub own_name: &'w str,
    /// Set if the bytes are those of this file, which may have others beside it.
    pub file: Option<&'w Path>,
}

fn is_program(head: &[u8]) -> bool {
    const MAGICS: [&[u8]; 4] = [b"MZ", b"\x7fELF", b"#!", b"\xcf\xfa\xed\xfe"];
    MAGICS.iter().any(|magic| head.starts_with(magic))
}
