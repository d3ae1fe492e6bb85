//! What tar and zip have in common: recognition, the naming of members, and nesting.

use super::entry::Name;
use super::job::{HEAD, Job, Jobs, Settings, Source};
use super::{tar, zip};
use crate::Limits;
use crate::error::Result;
use crate::file::compression::decompressor;
use crate::file::shared::Shared;
use crate::file::wrappers::Wrapper;
use std::fs::File;
use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// With the compression around it, if any.
    Tar(Option<Wrapper>),
    Zip,
}

impl Kind {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        if tar::is_header(bytes) {
            return Some(Self::Tar(None));
        }
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
            return Some(Self::Zip);
        }
        let wrapper = Wrapper::of(bytes).filter(|&wrapper| wrapper != Wrapper::CacheEntry)?;
        let mut first = [0; tar::BLOCK];
        decompressor(wrapper, &bytes[..bytes.len().min(HEAD)], &Limits::default())
            .ok()?
            .read_exact(&mut first)
            .ok()?;
        tar::is_header(&first).then_some(Self::Tar(Some(wrapper)))
    }
}

/// Where an archive's bytes are.
pub(super) enum Volume {
    Memory(Shared),
    /// With its size.
    File(File, u64),
    Stream(Box<dyn Read + Send>),
}

/// How deep inside archives something lies.
#[derive(Clone, Default)]
pub(super) struct Nesting {
    pub depth: usize,
    /// What an archive inside an archive may still unpack to, with all archives inside it.
    /// Without this, each level could multiply the size a thousandfold.
    allowance: Option<Arc<AtomicUsize>>,
}

/// What an archive yields: a member's name, its unpacked size and its content.
/// A fault of the archive itself has no name.
pub(super) type Member = (Option<String>, usize, Result<Source>);

pub(super) struct Archive {
    pub name: Name,
    pub nesting: Nesting,
    pub kind: Kind,
    pub volume: Volume,
}

impl Archive {
    pub fn members(self, settings: &Settings) -> Jobs {
        /// An allowance is the limit plus this many times the archive's own size.
        const EXPANSION: usize = 32;
        let (Self { name: archive, mut nesting, kind, volume }, limits) = (self, settings.limits);
        if let (1, Volume::Memory(bytes)) = (nesting.depth, &volume) {
            let allowance =
                limits.max_decoded_bytes().saturating_add(bytes.len().saturating_mul(EXPANSION));
            nesting.allowance = Some(Arc::new(allowance.into()));
        }
        nesting.depth += 1;
        let members = match kind {
            Kind::Tar(wrapper) => tar::members(volume, wrapper, settings),
            Kind::Zip => zip::members(volume),
        };
        let mut members =
            members.unwrap_or_else(|error| Box::new(std::iter::once((None, 0, Err(error)))));

        let (folder, mut refused) = (folder_for(&archive), false);
        Box::new(std::iter::from_fn(move || {
            let (mut member, size, mut source) = if refused { None } else { members.next() }?;
            let pay = |left: &Arc<AtomicUsize>| {
                left.fetch_update(Relaxed, Relaxed, |left| {
                    left.checked_sub(size.saturating_add(tar::BLOCK))
                })
            };
            if nesting.allowance.as_ref().is_some_and(|left| pay(left).is_err()) {
                (member, source, refused) =
                    (None, Err(limits.too_large(("nested archive", 0))), true);
            }
            let name = match member {
                Some(member) => Name {
                    path: [&archive.path, "!", &member].concat(),
                    relative: [&*folder, &member].concat(),
                    ..Name::default()
                },
                None => Name { is_named: false, ..archive.clone() },
            };
            Some(Job { name, nesting: nesting.clone(), source })
        }))
    }
}

/// The start of the members' relative paths. The archive's own name cannot serve, as a folder of
/// that name could not stand beside it.
fn folder_for(archive: &Name) -> String {
    if archive.is_named && archive.is_only_input {
        return String::new();
    }
    let name = archive.relative.as_str();
    let stem = name.rsplit_once('.').filter(|(stem, extension)| {
        !extension.contains('/') && !stem.is_empty() && !stem.ends_with('/')
    });
    match stem {
        Some((stem, _)) => format!("{}/", stem.strip_suffix(".tar").unwrap_or(stem)),
        None => format!("{name}_files/"),
    }
}
