//! Loads a job, and finds out whether it is a container.

use super::buffers::Room;
use super::entry::{Bytes, Entry};
use super::job::{Job, Settings, Source};
use super::members::{Container, MemberJobs};
use super::name::Name;
use crate::asset::format::Format;
use crate::bytes::foreign;
use crate::bytes::shared::Shared;
use crate::container::Kind;
use crate::container::member::{HEAD, Rules};
use crate::container::store::{Store, Volume};
use crate::error::{Error, ErrorKind, Result};
use crate::file::unwrap::peek;
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

/// Holds any bzip2 block, of which nothing can be unpacked until all is there.
const LONG_HEAD: usize = 1 << 20;

pub(super) enum Opened<'b> {
    Entry(Entry<'b>),
    Container(Box<MemberJobs>),
}

enum Loaded<'b> {
    Unwrapped(Bytes<'b>),
    Container(Kind, Volume),
}

/// Files that are not mapped are read into `room`.
pub(super) fn open<'b>(job: Job, settings: &Settings, room: &mut Room<'b>) -> Opened<'b> {
    let Job { name, size, nesting, wanted, source } = job;
    let limits = &settings.limits;
    #[allow(unused_mut, reason = "importing is optional")]
    let mut rules = Rules { limits: *limits, sieve };
    #[cfg(feature = "import")]
    if settings.imports.may_apply(name.is_named || wanted.is_some()) {
        rules.sieve = |head, fits| {
            sieve(head, fits).or_else(|refusal| super::imports::sieve(head, fits, refusal))
        };
    }
    #[cfg(feature = "import")]
    let folder = match &source {
        Ok(Source::File(path)) if settings.imports.may_apply(name.is_named) => {
            path.parent().map(Into::into)
        }
        _ => None,
    };
    let mut loader = Loader { name, size, settings, rules };
    let loaded = source.and_then(|source| match source {
        Source::File(path) => loader.file(&path, room),
        Source::Pipe(pipe) => loader.pipe(pipe),
        #[cfg(feature = "roblox-cache")]
        Source::Member(content) if loader.is_cache() => {
            Ok(Loaded::Container(Kind::Cache, Volume::Store(content.into_store()?)))
        }
        Source::Member(content) => loader.store(content.into_store()?, room),
    });
    let Loader { name, size, .. } = loader;
    let bytes = match loaded {
        Ok(Loaded::Container(..)) if nesting.depth >= limits.max_wrappers() => {
            Err(limits.too_wrapped(("archive", 0)))
        }
        #[cfg(feature = "roblox-models")]
        Ok(Loaded::Container(Kind::Model, volume))
            if settings.keeps_model_whole && name.is_named && wanted.is_none() =>
        {
            match crate::container::model::load(volume, &rules) {
                Ok(bytes) => {
                    return Opened::Entry(super::model::single(name, size, &bytes, settings));
                }
                Err(error) => Err(error),
            }
        }
        Ok(Loaded::Container(kind, volume)) => {
            let container = Container { kind, volume, name, size, nesting, wanted };
            let members = MemberJobs::new(container, rules, settings);
            return Opened::Container(Box::new(members));
        }
        Err(error) if wanted.is_none() || error.skip().is_none() => Err(error),
        Ok(Loaded::Unwrapped(bytes)) if wanted.is_none() => Ok(bytes),
        _ => Err(Error::new(ErrorKind::Io, "", "it is no archive, so it has no members")),
    };
    let mut entry = Entry::new(name, size, bytes, limits);
    #[cfg(feature = "import")]
    settings.imports.apply(&mut entry, folder);
    super::filter::apply(&settings.only, &mut entry);
    Opened::Entry(entry)
}

/// Refuses, from its first bytes, a file that is not worth loading.
fn sieve(head: &[u8], fits: bool) -> Result<()> {
    let Some(inner) = peek(head).filter(|_| Kind::of(head).is_none()) else { return Ok(()) };
    let is_promising = Format::detect(&inner).is_some()
        || Kind::of(&inner).is_some()
        || (fits && Kind::may_be_concealed(&inner));
    if is_promising { Ok(()) } else { Err(foreign::refusal(&inner)) }
}

/// `head` is the start of the file, of `HEAD` bytes or more unless that is all.
fn container(head: &[u8], limits: &Limits) -> Option<Kind> {
    Kind::of(head).or_else(|| {
        Kind::compressed(Wrapper::of(head)?, &head[..head.len().min(LONG_HEAD)], limits)
    })
}

fn could_conceal(head: &[u8]) -> bool {
    Format::detect(head).is_none() && Wrapper::of(head).is_none() && !foreign::is_known(head)
}

struct Loader<'s> {
    name: Name,
    size: u64,
    settings: &'s Settings,
    rules: Rules,
}

impl Loader<'_> {
    fn file<'b>(&mut self, path: &Path, room: &mut Room<'b>) -> Result<Loaded<'b>> {
        let file = match File::open(path) {
            Err(error) if self.name.may_vanish && error.kind() == io::ErrorKind::NotFound => {
                return Err(Error::unrecognised("a cache entry that has just been removed"));
            }
            file => file?,
        };
        let metadata = file.metadata()?;
        self.size = metadata.len();
        self.name.modified = metadata.modified().ok();
        #[cfg(feature = "roblox-cache")]
        let database = || Loaded::Container(Kind::Cache, Volume::Database(path.into()));
        #[cfg(feature = "roblox-cache")]
        if self.is_cache() {
            return Ok(database());
        }
        let Settings { io, reads_tars, .. } = *self.settings;
        let is_read =
            |map: &Shared| reads_tars && io.is_by_size() && Kind::of(map) == Some(Kind::Tar(None));
        let store = match io.try_map(&file, self.size).filter(|map| !is_read(map)) {
            Some(map) => Store::Memory(map),
            None => Store::File(Arc::new(file), 0..self.size),
        };
        match self.store(store, room)? {
            #[cfg(feature = "roblox-cache")]
            Loaded::Container(Kind::Cache, Volume::Store(plain)) if plain.len() == self.size => {
                Ok(database())
            }
            loaded => Ok(loaded),
        }
    }

    /// By its name, since damage may leave nothing else to know it by.
    #[cfg(feature = "roblox-cache")]
    fn is_cache(&self) -> bool {
        self.size > 0 && crate::container::cache::has_own_name(&self.name.path)
    }

    fn store<'b>(&self, store: Store, room: &mut Room<'b>) -> Result<Loaded<'b>> {
        if let Store::Memory(bytes) = store {
            return self.bytes(Bytes::Shared(bytes));
        }
        let limits = &self.settings.limits;
        let length = usize::try_from(store.len()).unwrap_or(usize::MAX);
        let mut buffer = room.take(length);
        let mut head = buffer.fill(&store, 0, length.min(HEAD))?;
        if head.len() < length && Wrapper::of(head).is_some() {
            head = buffer.fill(&store, HEAD, length.min(LONG_HEAD))?;
        }
        let filled = head.len();
        if filled < length {
            let concealed = || could_conceal(head).then(|| Kind::concealed(head, &store))?;
            if let Some(kind) = container(head, limits).or_else(concealed) {
                return Ok(Loaded::Container(kind, Volume::Store(store)));
            }
            self.require_promising(head, false)?;
            if length > limits.largest_read() {
                let mapped = store.mapped(self.settings.io);
                return self
                    .bytes(Bytes::Shared(mapped.ok_or_else(|| limits.too_large(("file", 0)))?));
            }
            buffer.fill(&store, filled, length)?;
        }
        self.bytes(Bytes::Borrowed(buffer.into_bytes(length)))
    }

    fn pipe<'b>(&mut self, mut pipe: Box<dyn Read + Send>) -> Result<Loaded<'b>> {
        let mut head = Vec::new();
        pipe.by_ref().take(LONG_HEAD as u64).read_to_end(&mut head)?;
        let kind = container(&head, &self.settings.limits);
        if head.len() == LONG_HEAD {
            self.require_promising(&head, true)?;
        }
        let volume = Volume::Stream(Box::new(Cursor::new(head).chain(pipe)));
        if let Some(kind @ Kind::Tar(_)) = kind {
            return Ok(Loaded::Container(kind, volume));
        }
        let bytes = volume.into_store(&self.rules)?.into_bytes()?;
        self.size = bytes.len() as u64;
        self.bytes(Bytes::Shared(bytes))
    }

    /// Whoever names a compressed file is told what stops it from being unpacked, unless its start
    /// says for certain that it is something else.
    fn require_promising(&self, head: &[u8], fits: bool) -> Result<()> {
        let is_spared = self.name.is_named
            && Wrapper::of(head).is_some()
            && peek(head).is_none_or(|inner| !foreign::is_known(&inner));
        if is_spared { Ok(()) } else { (self.rules.sieve)(head, fits) }
    }

    fn bytes<'b>(&self, mut bytes: Bytes<'b>) -> Result<Loaded<'b>> {
        let limits = &self.settings.limits;
        let mut kind = container(&bytes, limits);
        if kind.is_none() && Wrapper::of(&bytes).is_some() {
            let head = &bytes[..bytes.len().min(HEAD)];
            if bytes.len() > HEAD {
                self.require_promising(head, true)?;
            }
            bytes = bytes.clone().unwrapped(limits).map_err(|error| match error.kind() {
                // What is cut short or too large is no loss if it was no mesh.
                ErrorKind::Truncated | ErrorKind::Limit => {
                    self.require_promising(head, true).err().unwrap_or(error)
                }
                _ => error,
            })?;
            kind = Kind::of(&bytes);
        }
        if kind.is_none() && could_conceal(&bytes) {
            let store = Store::Memory(bytes.clone().into_shared());
            kind = Kind::concealed(&bytes[..bytes.len().min(HEAD)], &store);
        }
        Ok(match kind {
            Some(kind) => {
                Loaded::Container(kind, Volume::Store(Store::Memory(bytes.into_shared())))
            }
            None => Loaded::Unwrapped(bytes),
        })
    }
}
