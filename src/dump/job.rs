//! A file that has been found but not yet loaded. Loading is what threads share out.

use super::archive::{Archive, Kind, Nesting, Volume};
use super::entry::{Content, Entry, Name};
use super::zip;
use crate::bytes::foreign;
use crate::error::{Error, Result};
use crate::file::shared::Shared;
use crate::file::wrappers::Wrapper;
use crate::file::{Io, read_within};
use crate::{Format, Limits};
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;

/// How much of a large file is read to decide what it is. It holds any zstd block.
pub(super) const HEAD: usize = 256 << 10;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Settings {
    pub io: Io,
    pub limits: Limits,
}

impl Settings {
    /// The largest file that is read whole. Lowering the limit is not meant to refuse files that
    /// need no decoding.
    pub fn largest_read(&self) -> usize {
        self.limits.max_decoded_bytes().max(Limits::default().max_decoded_bytes())
    }
}

pub(super) type Jobs = Box<dyn Iterator<Item = Job> + Send>;

pub(super) struct Job {
    pub name: Name,
    pub nesting: Nesting,
    pub source: Result<Source>,
}

pub(super) enum Source {
    File(PathBuf),
    Stream(Box<dyn Read + Send>),
    Bytes(Shared),
    Zipped(zip::Member),
}

pub(super) enum Opened<'b> {
    Entry(Entry<'b>),
    Archive(Box<Archive>),
}

enum Loaded<'b> {
    Content(Content<'b>),
    Archive(Kind, Volume),
}

/// Refuses, from its first bytes, a file that is not worth loading.
pub(super) fn require_promising(head: &[u8]) -> Result<()> {
    let promising =
        Format::detect(head).is_some() || Wrapper::of(head).is_some() || Kind::of(head).is_some();
    if promising { Ok(()) } else { Err(Error::unrecognised(foreign::describe(head))) }
}

impl Job {
    pub fn new(name: Name, source: Result<Source>) -> Self {
        Self { name, nesting: Nesting::default(), source }
    }

    /// The bytes that the job keeps in memory or will have to go through, where that is known.
    pub fn weight(&self) -> usize {
        if let Ok(Source::Bytes(bytes)) = &self.source { bytes.len() } else { 0 }
    }

    pub fn open<'b>(self, settings: &Settings, buffer: &'b mut Vec<u8>) -> Opened<'b> {
        let Self { name, nesting, source } = self;
        let mut size = 0;
        let loaded = source.and_then(|source| match source {
            Source::File(path) => load_file(File::open(path)?, settings, buffer, &mut size),
            Source::Stream(stream) => load_stream(stream, settings),
            Source::Bytes(bytes) => Ok(classify(Content::Shared(bytes))),
            Source::Zipped(member) => Ok(classify(Content::Shared(member.load(settings)?))),
        });
        let content = match loaded {
            Ok(Loaded::Archive(..)) if nesting.depth >= settings.limits.max_wrappers() => {
                Err(settings.limits.too_wrapped(("archive", 0)))
            }
            Ok(Loaded::Archive(kind, volume)) => {
                return Opened::Archive(Box::new(Archive { name, nesting, kind, volume }));
            }
            Ok(Loaded::Content(content)) => Ok(content),
            Err(error) => Err(error),
        };
        let size = content.as_ref().map_or(size, |content| content.len() as u64);
        Opened::Entry(Entry::new(name, size, content, &settings.limits))
    }
}

fn classify(content: Content<'_>) -> Loaded<'_> {
    match Kind::of(&content) {
        Some(kind) => Loaded::Archive(kind, Volume::Memory(content.into_shared())),
        None => Loaded::Content(content),
    }
}

fn load_file<'b>(
    mut file: File,
    settings: &Settings,
    buffer: &'b mut Vec<u8>,
    size: &mut u64,
) -> Result<Loaded<'b>> {
    *size = file.metadata()?.len();
    if let Some(map) = settings.io.try_map(&file, *size) {
        return Ok(classify(Content::Shared(map)));
    }
    let length = usize::try_from(*size).unwrap_or(usize::MAX);
    let head = length.min(HEAD);
    fill(&mut file, buffer, 0, head)?;
    if head < length {
        if let Some(kind) = Kind::of(&buffer[..head]) {
            return Ok(Loaded::Archive(kind, Volume::File(file, *size)));
        }
        require_promising(&buffer[..head])?;
        if length > settings.largest_read() {
            return Err(settings.limits.too_large(("file", 0)));
        }
        fill(&mut file, buffer, head, length)?;
        return Ok(Loaded::Content(Content::Borrowed(&buffer[..length])));
    }
    Ok(classify(Content::Borrowed(&buffer[..length])))
}

/// Reads `buffer[from..to]`. The buffer never shrinks, so that it is zeroed only once.
fn fill(file: &mut File, buffer: &mut Vec<u8>, from: usize, to: usize) -> Result<()> {
    if buffer.len() < to {
        buffer.try_reserve_exact(to - buffer.len()).map_err(io::Error::from)?;
        buffer.resize(to, 0);
    }
    read_exactly(file, &mut buffer[from..to], from)
}

/// For a file whose size is known, so that an early end means that it has changed.
pub(super) fn read_exactly(file: &mut File, out: &mut [u8], offset: usize) -> Result<()> {
    file.read_exact(out).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => {
            Error::truncated(("file", offset), "the file shrank while it was being read")
        }
        _ => error.into(),
    })
}

fn load_stream<'b>(mut stream: Box<dyn Read + Send>, settings: &Settings) -> Result<Loaded<'b>> {
    let mut head = Vec::new();
    stream.by_ref().take(HEAD as u64).read_to_end(&mut head)?;
    require_promising(&head)?;
    let (kind, whole) = (Kind::of(&head), Cursor::new(head).chain(stream));
    if let Some(kind @ Kind::Tar(_)) = kind {
        return Ok(Loaded::Archive(kind, Volume::Stream(Box::new(whole))));
    }
    let mut budget = settings.limits.budget();
    budget.left = settings.largest_read();
    Ok(classify(Content::Shared(read_within(whole, &mut budget, "input")?.into())))
}
