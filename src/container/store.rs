//! Where a container's bytes are.

use crate::bytes::shared::Shared;
use crate::bytes::stream::read_within;
use crate::error::{Error, Place, Result};
use crate::file::Io;
use crate::limits::Limits;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) enum Volume {
    Store(Store),
    /// A pipe, which cannot go back.
    Stream(Box<dyn Read + Send>),
}

impl Volume {
    /// Returns `None` for a pipe, which cannot be read twice.
    pub fn store(&self) -> Option<&Store> {
        if let Self::Store(store) = self { Some(store) } else { None }
    }

    /// Reads a stream whole.
    pub fn into_store(self, limits: &Limits) -> Result<Store> {
        match self {
            Self::Store(store) => Ok(store),
            Self::Stream(stream) => {
                let mut budget = limits.budget();
                budget.left = limits.largest_read();
                Ok(Store::Memory(read_within(stream, &mut budget, "input")?.into()))
            }
        }
    }
}

/// Bytes that any thread can read at any place.
#[derive(Clone)]
pub(crate) enum Store {
    Memory(Shared),
    File(Arc<DiskFile>, Range<u64>),
}

pub(crate) enum DiskFile {
    Open(File),
    /// The file is opened for each read, and so holds no descriptor in between.
    Closed(PathBuf),
}

impl DiskFile {
    fn read_at(&self, out: &mut [u8], offset: u64) -> io::Result<usize> {
        match self {
            Self::Open(file) => read_file_at(file, out, offset),
            Self::Closed(path) => read_file_at(&File::open(path)?, out, offset),
        }
    }
}

impl Store {
    pub fn len(&self) -> u64 {
        match self {
            Self::Memory(bytes) => bytes.len() as u64,
            Self::File(_, range) => range.end - range.start,
        }
    }

    /// Returns `size` bytes from `offset`, unless the store ends before.
    pub fn part(&self, offset: u64, size: u64) -> Option<Self> {
        let end = offset.checked_add(size).filter(|&end| end <= self.len())?;
        Some(match self {
            Self::Memory(all) => Self::Memory(all.part(&all[offset as usize..end as usize])),
            Self::File(file, all) => Self::File(file.clone(), all.start + offset..all.start + end),
        })
    }

    /// Like [`part`](Self::part), with an error that names `section`.
    pub fn require(&self, offset: u64, size: u64, section: &'static str) -> Result<Self> {
        self.part(offset, size).ok_or_else(|| {
            let found = self.len().saturating_sub(offset);
            let unit = if size == 1 { "byte" } else { "bytes" };
            let message = format_args!("expected {size} {unit}, found {found}");
            Error::truncated(Place::at(section, offset), message)
        })
    }

    /// Fills `out` from `offset`. The range must lie inside the store.
    pub fn read_at(&self, offset: u64, out: &mut [u8]) -> Result<()> {
        match self {
            Self::Memory(all) => out.copy_from_slice(&all[offset as usize..][..out.len()]),
            Self::File(file, all) => {
                let mut done = 0;
                while done < out.len() {
                    let at = all.start + offset + done as u64;
                    match file.read_at(&mut out[done..], at) {
                        Ok(0) => {
                            let cause = "the file shrank while it was being read";
                            return Err(Error::truncated(Place::at("file", at), cause));
                        }
                        Ok(read) => done += read,
                        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                        Err(error) => return Err(error.into()),
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns all the bytes. Those of a file are copied, so the caller must bound its size.
    pub fn into_bytes(self) -> Result<Shared> {
        if let Self::Memory(bytes) = self {
            return Ok(bytes);
        }
        let size = usize::try_from(self.len()).unwrap_or(usize::MAX);
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size).map_err(io::Error::from)?;
        bytes.resize(size, 0);
        self.read_at(0, &mut bytes)?;
        Ok(bytes.into())
    }

    /// The bytes without a copy, if `io` maps so many.
    pub fn mapped(&self, io: Io) -> Option<Shared> {
        let Self::File(file, range) = self else { return self.clone().into_bytes().ok() };
        let DiskFile::Open(file) = &**file else { return None };
        Self::Memory(io.try_map(file, self.len())?).part(range.start, self.len())?.into_bytes().ok()
    }

    /// Up to `size` bytes from the start.
    pub fn head(&self, size: usize) -> Result<Shared> {
        self.require(0, self.len().min(size as u64), "file")?.into_bytes()
    }

    pub fn into_reader(self) -> Box<dyn Rewindable> {
        match self {
            Self::Memory(bytes) => Box::new(Cursor::new(bytes)),
            store => Box::new(BufReader::with_capacity(64 << 10, Reader { store, offset: 0 })),
        }
    }
}

pub(crate) trait Rewindable: BufRead + Seek + Send {}

impl<R: BufRead + Seek + Send> Rewindable for R {}

struct Reader {
    store: Store,
    offset: u64,
}

impl Read for Reader {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let size = self.store.len().saturating_sub(self.offset).min(out.len() as u64);
        self.store.read_at(self.offset, &mut out[..size as usize]).map_err(io::Error::other)?;
        self.offset += size;
        Ok(size as usize)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let offset = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(step) => self.store.len().checked_add_signed(step),
            SeekFrom::Current(step) => self.offset.checked_add_signed(step),
        };
        self.offset = offset.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.offset)
    }
}

#[cfg(unix)]
fn read_file_at(file: &File, out: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, out, offset)
}

#[cfg(windows)]
fn read_file_at(file: &File, out: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, out, offset)
}

/// Without positional reads, a seek and its read must not be parted.
#[cfg(not(any(unix, windows)))]
fn read_file_at(mut file: &File, out: &mut [u8], offset: u64) -> io::Result<usize> {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    file.seek(SeekFrom::Start(offset))?;
    file.read(out)
}
