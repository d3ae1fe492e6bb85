//! Telling containers apart, and opening them.

use super::member::{Members, Rules};
use super::store::{Store, Volume};
use super::{cache, model, seven_zip, tar, zip};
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
    SevenZip,
    Model,
    Cache,
}

impl Kind {
    /// The container that starts with `head`, not counting compressed ones.
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            _ if tar::is_header(head) => Some(Self::Tar(None)),
            _ if zip::recognises(head) => Some(Self::Zip),
            _ if seven_zip::recognises(head) => Some(Self::SevenZip),
            _ if model::recognises(head) => Some(Self::Model),
            _ if cache::recognises(head) => Some(Self::Cache),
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

    /// Recognises an archive that does not start like one: a tar whose first header is damaged or
    /// cut, or an archive behind a program.
    pub fn concealed(head: &[u8], store: &Store) -> Option<Self> {
        match head {
            _ if tar::starts_damaged(head) => Some(Self::Tar(None)),
            // Signatures are checked second, because a tar starts with a name, which can be any.
            _ if crate::bytes::foreign::is_known(head) => None,
            _ if zip::ends(store) => Some(Self::Zip),
            _ if is_program(head) && seven_zip::start_after_program(store).is_some() => {
                Some(Self::SevenZip)
            }
            _ => None,
        }
    }

    /// Whether its members are named files, unlike those of a model or a cache.
    pub fn is_archive(self) -> bool {
        matches!(self, Self::Tar(_) | Self::Zip | Self::SevenZip)
    }

    /// Whether getting to a member means unpacking all that come before it.
    pub fn is_solid(self) -> bool {
        match self {
            Self::Tar(wrapper) => wrapper.is_some(),
            Self::SevenZip => true,
            _ => false,
        }
    }

    /// Recognises a cache database by its name, since damage may leave nothing else to know it by.
    pub fn named(path: &[u8]) -> Option<Self> {
        cache::has_database_name(path).then_some(Self::Cache)
    }

    /// The folders that hold a part of what the file at `path` stands for.
    pub fn folders_of(path: &Path) -> Vec<PathBuf> {
        match Self::named(path.as_os_str().as_encoded_bytes()) {
            Some(Self::Cache) if path.is_file() => cache::folders_of(path),
            _ => Vec::new(),
        }
    }

    /// Opens the container. A fault of the container itself is an item too, and may come anywhere.
    pub fn members(self, volume: Volume, location: Location<'_>, rules: Rules) -> Members {
        let store = |volume: Volume| volume.into_store(&rules.limits);
        let members = match self {
            Self::Tar(wrapper) => tar::members(volume, wrapper, rules),
            Self::Zip => store(volume).and_then(|store| zip::members(store, rules)),
            Self::SevenZip => store(volume).and_then(|store| seven_zip::members(store, rules)),
            Self::Model => store(volume)
                .and_then(|store| model::members(store, location.file_stem, &rules.limits)),
            Self::Cache => {
                store(volume).and_then(|store| cache::members(store, location.file, &rules.limits))
            }
        };
        members.unwrap_or_else(|error| Box::new(std::iter::once(Err(error))))
    }
}

/// What a container may need to know besides its bytes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Location<'w> {
    /// The container's name without its extension, for a member that has no name.
    pub file_stem: &'w str,
    /// Set if the bytes are those of this file, which may have others beside it.
    pub file: Option<&'w Path>,
}

fn is_program(head: &[u8]) -> bool {
    const MAGICS: [&[u8]; 4] = [b"MZ", b"\x7fELF", b"#!", b"\xcf\xfa\xed\xfe"];
    MAGICS.iter().any(|magic| head.starts_with(magic))
}
