//! The members of a zip archive.
//!
//! The directory is read one record at a time, so memory does not grow with the number of members.
//! An archive that was cut has lost its directory, and is read by its local headers instead.

use super::archive::{self, Volume};
use super::job::{Settings, Source, read_exactly};
use crate::bytes::{Cursor, U16, U32};
use crate::error::{Error, Result};
use crate::file::compression::decompressor;
use crate::file::read_within;
use crate::file::shared::Shared;
use crate::file::wrappers::Wrapper;
use std::fs::File;
use std::io::{Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

const SECTION: &str = "zip archive";
/// In a 32-bit field, says that the value is in the zip64 extension.
const IN_ZIP64: u32 = u32::MAX;

/// The fields that a local header and a directory record share.
#[derive(Clone, Copy, FromBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Common {
    _version: U16,
    flags: U16,
    method: U16,
    _time: U32,
    crc: U32,
    stored_size: U32,
    size: U32,
    name_length: U16,
    extra_length: U16,
}

#[derive(Clone, Copy, FromBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct LocalHeader {
    magic: [u8; 4],
    common: Common,
}

#[derive(Clone, Copy, FromBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct DirectoryRecord {
    magic: [u8; 4],
    _made_by: U16,
    common: Common,
    comment_length: U16,
    _disk_and_attributes: [u8; 8],
    offset: U32,
}

const _: () = assert!(size_of::<LocalHeader>() == 30 && size_of::<DirectoryRecord>() == 46);

/// The archive's bytes, for reading at any place from any thread.
#[derive(Clone)]
enum Store {
    Memory(Shared),
    File(Arc<Mutex<File>>, usize),
}

impl Store {
    fn len(&self) -> usize {
        match self {
            Self::Memory(bytes) => bytes.len(),
            Self::File(_, size) => *size,
        }
    }

    fn require(&self, offset: usize, size: usize) -> Result<()> {
        match self.len().checked_sub(offset) {
            Some(left) if size <= left => Ok(()),
            left => Err(Error::truncated(
                (SECTION, offset),
                format_args!("expected {size} bytes, found {}", left.unwrap_or(0)),
            )),
        }
    }

    fn bytes(&self, offset: usize, size: usize) -> Result<Shared> {
        self.require(offset, size)?;
        match self {
            Self::Memory(all) => Ok(all.part(&all[offset..][..size])),
            Self::File(file, _) => {
                let (mut file, mut bytes) =
                    (file.lock().unwrap_or_else(PoisonError::into_inner), vec![0; size]);
                file.seek(SeekFrom::Start(offset as u64))?;
                read_exactly(&mut file, &mut bytes, offset).map(|()| bytes.into())
            }
        }
    }

    fn record<T: Copy + FromBytes + Immutable + KnownLayout + Unaligned>(
        &self,
        offset: usize,
    ) -> Result<T> {
        Cursor::new(&self.bytes(offset, size_of::<T>())?).record(SECTION).copied()
    }

    fn wide(&self, offset: usize) -> Result<usize> {
        self.record(offset).map(to_size)
    }
}

fn to_size(stored: [u8; 8]) -> usize {
    usize::try_from(u64::from_le_bytes(stored)).unwrap_or(usize::MAX)
}

/// A member that has been found but not unpacked.
pub(super) struct Member {
    store: Store,
    /// Where its local header is.
    offset: usize,
    stored_size: usize,
    size: usize,
    common: Common,
}

impl Member {
    /// Reads the name and any zip64 values that follow a header at `at`.
    fn read(store: &Store, common: Common, offset: U32, at: usize) -> Result<(String, Self)> {
        let variable = store.bytes(at, common.name_length.index() + common.extra_length.index())?;
        let (name, extra) = variable.split_at(common.name_length.index());
        let (mut extra, mut wide) = (Cursor::new(extra), [].iter());
        while let Ok([id, length]) = extra.record::<[U16; 2]>(SECTION)
            && let Ok(field) = extra.bytes(length.index(), SECTION)
        {
            if id.get() == 1 {
                wide = field.as_chunks().0.iter();
            }
        }
        let [size, stored_size, offset] =
            [common.size, common.stored_size, offset].map(|field| match field.get() {
                IN_ZIP64 => wide.next().copied().map_or(field.index(), to_size),
                _ => field.index(),
            });
        Ok((
            String::from_utf8_lossy(name).into_owned(),
            Self { store: store.clone(), offset, stored_size, size, common },
        ))
    }

    fn data_offset(&self) -> Result<usize> {
        let LocalHeader { magic, common } = self.store.record(self.offset)?;
        if magic != *b"PK\x03\x04" {
            return Err(Error::invalid((SECTION, self.offset), "expected a member's header"));
        }
        Ok(self.offset
            + size_of::<LocalHeader>()
            + common.name_length.index()
            + common.extra_length.index())
    }

    /// A stored member stays in place, and its checksum is not worked out, since that would read
    /// every byte.
    pub fn load(&self, settings: &Settings) -> Result<Shared> {
        let (place, method) = ((SECTION, self.offset), self.common.method.get());
        if self.common.flags.get() & 1 == 1 {
            return Err(Error::unsupported(place, "the member is encrypted"));
        }
        let is_copied = matches!(self.store, Store::File(..));
        if (is_copied && self.stored_size > settings.largest_read())
            || (method != 0 && self.size > settings.limits.max_decoded_bytes())
        {
            return Err(settings.limits.too_large(place));
        }
        let stored = self.store.bytes(self.data_offset()?, self.stored_size)?;
        // The stated size has been paid for, so no more than that is unpacked.
        let mut budget = settings.limits.with_max_decoded_bytes(self.size).budget();
        let bytes = match method {
            0 => return Ok(stored),
            8 => {
                read_within(flate2::bufread::DeflateDecoder::new(&stored[..]), &mut budget, SECTION)
            }
            93 => read_within(
                decompressor(Wrapper::Zstd, &stored[..], &settings.limits)?,
                &mut budget,
                SECTION,
            ),
            _ => {
                return Err(Error::unsupported(
                    place,
                    format_args!("compression method {method}; stored, deflate and zstd are read"),
                ));
            }
        };
        let matches_checksum = |bytes: &Vec<u8>| {
            let mut crc = flate2::Crc::new();
            crc.update(bytes);
            crc.sum() == self.common.crc.get()
        };
        let bytes = bytes.ok().filter(matches_checksum);
        bytes.map(Into::into).ok_or_else(|| {
            Error::invalid(place, "the member does not unpack to its stated size and checksum")
        })
    }
}

pub(super) fn members(volume: Volume) -> Result<Box<dyn Iterator<Item = archive::Member> + Send>> {
    let store = match volume {
        Volume::Memory(bytes) => Store::Memory(bytes),
        Volume::File(file, size) => {
            Store::File(Arc::new(file.into()), usize::try_from(size).unwrap_or(usize::MAX))
        }
        Volume::Stream(_) => {
            return Err(Error::unsupported(SECTION, "cannot be read from a stream"));
        }
    };
    let directory = find_directory(&store)?;
    let mut walk = Some(Walk {
        at: directory.as_ref().map_or(0, |range| range.start),
        directory_end: directory.map(|range| range.end),
        unclaimed: store.len(),
        store,
    });
    Ok(Box::new(std::iter::from_fn(move || {
        loop {
            match walk.as_mut()?.member() {
                Ok(Some((name, _))) if name.ends_with('/') => {}
                Ok(found) => {
                    return found.map(|(name, member)| {
                        (
                            Some(name),
                            member.size.max(member.stored_size),
                            Ok(Source::Zipped(member)),
                        )
                    });
                }
                Err(error) => return walk.take().map(|_| (None, 0, Err(error))),
            }
        }
    })))
}

/// Goes by the closing record, which only a comment may follow.
fn find_directory(store: &Store) -> Result<Option<std::ops::Range<usize>>> {
    const CLOSING: usize = 22;
    const ZIP64_LOCATOR: usize = 20;
    let start = store.len().saturating_sub(CLOSING + usize::from(u16::MAX));
    let tail = store.bytes(start, store.len() - start)?;
    for (at, _) in tail
        .windows(CLOSING)
        .enumerate()
        .rev()
        .filter(|(_, record)| record.starts_with(b"PK\x05\x06"))
    {
        let mut end = start + at;
        let [mut size, mut offset] = store.record::<[U32; 2]>(end + 12)?.map(U32::index);
        if end >= ZIP64_LOCATOR && store.record::<[u8; 4]>(end - ZIP64_LOCATOR)? == *b"PK\x06\x07" {
            end = store.wide(end - 12)?.min(end);
            (size, offset) = (store.wide(end + 40)?, store.wide(end + 48)?);
        }
        // Otherwise this record belongs to an archive stored inside a cut one.
        if offset.checked_add(size) == Some(end) {
            return Ok(Some(offset..end));
        }
    }
    Ok(None)
}

struct Walk {
    store: Store,
    at: usize,
    directory_end: Option<usize>,
    /// Members that share their bytes are a way to multiply an archive's size.
    unclaimed: usize,
}

impl Walk {
    fn member(&mut self) -> Result<Option<(String, Member)>> {
        let Some(end) = self.directory_end else { return self.salvage().map(Some) };
        if self.at >= end {
            return Ok(None);
        }
        let (record, place): (DirectoryRecord, _) =
            (self.store.record(self.at)?, (SECTION, self.at));
        if record.magic != *b"PK\x01\x02" {
            return Err(Error::invalid(place, "expected a directory record"));
        }
        self.at += size_of::<DirectoryRecord>();
        let (name, member) = Member::read(&self.store, record.common, record.offset, self.at)?;
        self.at += record.common.name_length.index()
            + record.common.extra_length.index()
            + record.comment_length.index();
        let unclaimed = self.unclaimed.checked_sub(member.stored_size);
        self.unclaimed = unclaimed.ok_or_else(|| {
            Error::invalid(place, "the members overlap or exceed the archive, as in a zip bomb")
        })?;
        Ok(Some((name, member)))
    }

    /// The member whose local header is next. The walk always ends in an error.
    fn salvage(&mut self) -> Result<(String, Member)> {
        let header = self
            .store
            .record::<LocalHeader>(self.at)
            .ok()
            .filter(|header| header.magic == *b"PK\x03\x04");
        let header = header.ok_or_else(|| {
            Error::truncated((SECTION, self.at), "the archive ends without its directory")
        })?;
        let (name, mut member) = Member::read(
            &self.store,
            header.common,
            U32::default(),
            self.at + size_of::<LocalHeader>(),
        )?;
        member.offset = self.at;
        let data = member.data_offset()?;
        let sizes_follow_data = header.common.flags.get() & 8 != 0;
        let after = if sizes_follow_data { self.find_descriptor(data, &mut member)? } else { 0 };
        self.store.require(data, member.stored_size)?;
        self.at = data + member.stored_size + after;
        Ok((name, member))
    }

    /// Finds the record that follows streamed data and states its length, and returns its size.
    fn find_descriptor(&self, data: usize, member: &mut Member) -> Result<usize> {
        const STEP: usize = 1 << 12;
        const SHORT: usize = 16;
        for start in (data..self.store.len()).step_by(STEP) {
            let chunk =
                self.store.bytes(start, (STEP + SHORT - 1).min(self.store.len() - start))?;
            for (at, _) in (start..)
                .zip(chunk.windows(SHORT))
                .filter(|(_, record)| record.starts_with(b"PK\x07\x08"))
            {
                let [_, crc, stored_size, size] = self.store.record::<[U32; 4]>(at)?;
                if stored_size.index() == at - data {
                    // In zip64 both sizes are twice as wide, so no header follows the short form.
                    let is_wide = size.get() == 0
                        && self
                            .store
                            .record::<[u8; 2]>(at + SHORT)
                            .is_ok_and(|next| next != *b"PK");
                    (member.common.crc, member.stored_size) = (crc, at - data);
                    member.size = if is_wide { self.store.wide(at + SHORT)? } else { size.index() };
                    return Ok(if is_wide { SHORT + 8 } else { SHORT });
                }
            }
        }
        Err(Error::truncated((SECTION, data), "the archive ends inside a member"))
    }
}
