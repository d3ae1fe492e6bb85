//! Loads a file, and finds out whether it is a container.

use super::buffers::Buffers;
use crate::asset::format::Format;
use crate::asset::interchange;
use crate::bytes::foreign;
use crate::bytes::shared::Shared;
use crate::container::member::{HEAD, LONG_HEAD, Rules};
use crate::container::store::{DiskFile, Store, Volume};
use crate::container::{Kind, model};
use crate::dump::job::Source;
use crate::dump::origin::Origin;
use crate::error::{Error, ErrorKind, Result};
use crate::file::Io;
use crate::file::unwrap::{peek, unwrapped};
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

pub(super) enum Loaded {
    Unwrapped(Shared),
    Container(Kind, Volume),
}

/// Refuses, from its first bytes, a file that is not worth loading. `fits` says whether the whole
/// file may be loaded just to find out what it is.
pub(super) fn sieve(head: &[u8], fits: bool) -> Result<()> {
    let Some(inner) = peek(head).filter(|_| Kind::of(head).is_none()) else { return Ok(()) };
    let is_promising = Format::detect(&inner).is_some()
        || Kind::of(&inner).is_some()
        || model::may_start_later(&inner)
        || (fits && Kind::may_be_concealed(&inner));
    if is_promising { Ok(()) } else { Err(foreign::refusal(&inner)) }
}

/// Like [`sieve`], but also lets through what may be a glTF or an OBJ.
pub(super) fn sieve_with_imports(head: &[u8], fits: bool) -> Result<()> {
    sieve(head, fits)
        .or_else(|refusal| if may_be_import(head, fits) { Ok(()) } else { Err(refusal) })
}

fn may_be_import(head: &[u8], fits: bool) -> bool {
    peek(head).is_some_and(|inner| interchange::is_possible(&inner, fits))
}

/// Recognises a container, compressed or not. `head` is at least `HEAD` bytes, or the whole file.
fn container(head: &[u8], limits: &Limits) -> Option<Kind> {
    Kind::of(head).or_else(|| {
        Kind::compressed(Wrapper::of(head)?, &head[..head.len().min(LONG_HEAD)], limits)
    })
}

/// Recognises an archive that does not start like one, such as a self-extracting zip.
fn concealed(head: &[u8], store: &Store) -> Option<Kind> {
    let is_unknown = Format::detect(head).is_none() && Wrapper::of(head).is_none();
    if is_unknown { Kind::concealed(&head[..head.len().min(HEAD)], store) } else { None }
}

/// Loads one file, and fills in its date and its size as it learns them.
pub(super) struct Loader<'l> {
    pub origin: &'l mut Origin,
    pub size: &'l mut u64,
    pub io: Io,
    pub rules: Rules,
    pub may_import: bool,
    pub buffers: &'l mut Buffers,
}

impl Loader<'_> {
    pub fn load(&mut self, source: Source) -> Result<Loaded> {
        let store = match source {
            Source::File(path) => self.open_file(&path)?,
            Source::Pipe(pipe) => return self.load_pipe(pipe),
            Source::Member(content, _) => content.into_store()?,
            Source::Model(store) => {
                return Ok(Loaded::Container(Kind::Model, Volume::Store(store)));
            }
        };
        match (Kind::named(self.origin.path.bytes()).filter(|_| store.len() > 0), store) {
            (Some(kind), store) => Ok(Loaded::Container(kind, Volume::Store(store))),
            (None, Store::Memory(bytes)) => self.load_bytes(bytes),
            (None, store) => self.load_from_disk(store),
        }
    }

    fn open_file(&mut self, path: &Path) -> Result<Store> {
        let file = match File::open(path) {
            Err(error) if self.origin.may_vanish && error.kind() == io::ErrorKind::NotFound => {
                return Err(Error::unrecognised("a cache entry that has just been removed"));
            }
            file => file?,
        };
        let metadata = file.metadata()?;
        *self.size = metadata.len();
        self.origin.modified = metadata.modified().ok();
        if let Some(map) = self.io.try_map(&file, metadata.len()) {
            let is_tar_to_read = self.io.reads_tars && Kind::of(&map) == Some(Kind::Tar(None));
            if !is_tar_to_read {
                return Ok(Store::Memory(map));
            }
        }
        Ok(Store::File(Arc::new(DiskFile::Open(file)), 0..metadata.len()))
    }

    /// Reads the start of a file, and the rest only if it may be a mesh.
    fn load_from_disk(&mut self, store: Store) -> Result<Loaded> {
        let limits = self.rules.limits;
        let length = usize::try_from(store.len()).unwrap_or(usize::MAX);
        let mut head = self.buffers.read(&store, length.min(HEAD))?;
        if head.len() < length && Wrapper::of(&head).is_some() {
            head = self.buffers.read(&store, length.min(LONG_HEAD))?;
        }
        if head.len() == length {
            return self.load_bytes(head);
        }
        if let Some(kind) = container(&head, &limits).or_else(|| concealed(&head, &store)) {
            return Ok(Loaded::Container(kind, Volume::Store(store)));
        }
        // The start of a glTF or an OBJ need not show what it is. No other file is loaded on the
        // chance, because concealed archives have been looked for above.
        if !(self.may_import && may_be_import(&head, length <= limits.largest_read())) {
            self.require_promising(&head, false)?;
        }
        drop(head);
        let whole = if length > limits.largest_read() {
            store
                .mapped(self.io)
                .ok_or_else(|| limits.needs_at_least(("file", 0), "its size", store.len()))?
        } else {
            self.buffers.read(&store, length)?
        };
        self.load_bytes(whole)
    }

    fn load_pipe(&mut self, mut pipe: Box<dyn Read + Send>) -> Result<Loaded> {
        let mut head = Vec::new();
        pipe.by_ref().take(LONG_HEAD as u64).read_to_end(&mut head)?;
        let kind = container(&head, &self.rules.limits);
        if head.len() == LONG_HEAD {
            self.require_promising(&head, true)?;
        }
        let volume = Volume::Stream(Box::new(Cursor::new(head).chain(pipe)));
        if let Some(kind @ Kind::Tar(_)) = kind {
            return Ok(Loaded::Container(kind, volume));
        }
        let bytes = volume.into_store(&self.rules.limits)?.into_bytes()?;
        *self.size = bytes.len() as u64;
        self.load_bytes(bytes)
    }

    /// Applies the sieve. A compressed file that the user has named is let through, unless it is
    /// known to be something else, so that the user learns what stops it from being unpacked.
    fn require_promising(&self, head: &[u8], fits: bool) -> Result<()> {
        let is_spared = self.origin.is_named
            && Wrapper::of(head).is_some()
            && peek(head).is_none_or(|inner| !foreign::is_known(&inner));
        if is_spared { Ok(()) } else { (self.rules.sieve)(head, fits) }
    }

    /// Takes the wrappers off a file that is in memory, unless it is a compressed tar.
    fn load_bytes(&self, mut bytes: Shared) -> Result<Loaded> {
        let limits = &self.rules.limits;
        let mut kind = container(&bytes, limits);
        if kind.is_none() && Wrapper::of(&bytes).is_some() {
            let head = &bytes[..bytes.len().min(HEAD)];
            if bytes.len() > HEAD {
                self.require_promising(head, true)?;
            }
            bytes = unwrapped(bytes.clone(), limits).map_err(|error| match error.kind() {
                // A file that is cut short or too large is only skipped if it holds no mesh.
                ErrorKind::Truncated | ErrorKind::Limit => {
                    self.require_promising(head, true).err().unwrap_or(error)
                }
                _ => error,
            })?;
            kind = Kind::of(&bytes);
        }
        Ok(match kind.or_else(|| concealed(&bytes, &Store::Memory(bytes.clone()))) {
            Some(kind) => Loaded::Container(kind, Volume::Store(Store::Memory(bytes.owned()))),
            None => Loaded::Unwrapped(bytes),
        })
    }
}
