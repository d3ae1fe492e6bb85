//! The list of members at the end of an archive.

use super::entry::Entry;
use super::records::{DirectoryRecord, LISTED, SECTION, place, read, read_wide};
use crate::bytes::{U16, U32};
use crate::container::link::{LONGEST_PATH, is_symbolic};
use crate::container::store::Store;
use crate::error::{Error, Result, counted};
use std::ops::Range;

// These are the sizes of the records that close an archive, without their comments.
const CLOSING: u64 = 22;
const ZIP64_LOCATOR: u64 = 20;
const ZIP64_CLOSING: u64 = 56;

// These are the offsets of fields in the closing record.
const PART_NUMBER: u64 = 4;
const RECORD_COUNT: u64 = 10;
const SIZE_AND_OFFSET: u64 = 12;
const COMMENT_LENGTH: u64 = 20;

// These are the offsets of fields in the zip64 locator and in the record that it points to.
const LOCATOR_TARGET: u64 = 8;
const ZIP64_RECORD_COUNT: u64 = 32;
const ZIP64_SIZE: u64 = 40;
const ZIP64_OFFSET: u64 = 48;

#[derive(Clone)]
pub(super) struct Directory {
    unread: Range<u64>,
    /// The bytes before the archive that its offsets do not count.
    shift: u64,
    /// The bytes of the archive that no member has used yet. A bomb's members share their bytes,
    /// and so use up more than there are.
    unclaimed: u64,
    /// The records that the closing one counts, and those that have been read.
    declared: u64,
    found: u64,
    /// Where the archive ends.
    pub end: u64,
}

/// Lists the offsets at which a closing record may lie, last first. Only a comment can follow one.
fn closings(store: &Store) -> Result<Vec<u64>> {
    let start = store.len().saturating_sub(CLOSING + u64::from(u16::MAX));
    let tail = store.require(start, store.len() - start, SECTION)?.into_bytes()?;
    let last = tail.len().saturating_sub(CLOSING as usize - 4);
    Ok(memchr::memmem::rfind_iter(&tail[..last], b"PK\x05\x06")
        .map(|at| start + at as u64)
        .collect())
}

fn end_of(store: &Store, closing: u64) -> Result<u64> {
    Ok(closing + CLOSING + u64::from(read::<U16>(store, closing + COMMENT_LENGTH)?.get()))
}

fn ends_in_closing(store: &Store, end: u64) -> Result<bool> {
    let closings = closings(&store.require(0, end, SECTION)?)?;
    Ok(closings.into_iter().any(|closing| end_of(store, closing).is_ok_and(|found| found == end)))
}

impl Directory {
    /// Finds the directories of all archives that have been joined into `store`, last first. The
    /// list is empty if the last one is missing. A stub is a program in front of the archive.
    pub fn all(store: &Store, may_have_stub: bool) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        let mut end = store.len();
        while let Some(directory) = Self::last(&store.require(0, end, SECTION)?, may_have_stub)? {
            end = directory.shift;
            all.push(directory);
        }
        Ok(all)
    }

    fn last(store: &Store, may_have_stub: bool) -> Result<Option<Self>> {
        for closing in closings(store)? {
            let Some(directory) = Self::before(store, closing)? else { continue };
            // Otherwise a shifted record belongs to an archive stored inside a cut one.
            if may_have_stub || directory.shift == 0 || ends_in_closing(store, directory.shift)? {
                return Ok(Some(directory));
            }
        }
        Ok(None)
    }

    /// Finds the directory that the closing record at `closing` describes, if it is a real one.
    fn before(store: &Store, closing: u64) -> Result<Option<Self>> {
        let has = |offset: u64, magic: [u8; 4]| read(store, offset).ok() == Some(magic);
        let mut end = closing;
        let [mut size, mut offset] =
            read::<[U32; 2]>(store, end + SIZE_AND_OFFSET)?.map(|x| x.get().into());
        let mut declared = read::<U16>(store, closing + RECORD_COUNT)?.get().into();
        if let Some(locator) = end.checked_sub(ZIP64_LOCATOR).filter(|&at| has(at, *b"PK\x06\x07"))
        {
            let places = [
                read_wide(store, locator + LOCATOR_TARGET)?,
                locator.saturating_sub(ZIP64_CLOSING),
            ];
            let Some(wide) = places.into_iter().find(|&at| at < end && has(at, *b"PK\x06\x06"))
            else {
                return Ok(None);
            };
            end = wide;
            declared = read_wide(store, end + ZIP64_RECORD_COUNT)?;
            size = read_wide(store, end + ZIP64_SIZE)?;
            offset = read_wide(store, end + ZIP64_OFFSET)?;
        }
        let Some(start) = end.checked_sub(size) else { return Ok(None) };
        let Some(shift) = start.checked_sub(offset) else { return Ok(None) };
        if shift > 0 && !has(start, LISTED) {
            return Ok(None);
        }
        let part = read::<U16>(store, closing + PART_NUMBER)?.get();
        if !matches!(part, 0 | u16::MAX) && has(start, LISTED) {
            let cause = "this is the last part of a split archive; join the parts first";
            return Err(Error::unsupported(place(closing), cause));
        }
        Ok(Some(Self {
            unread: start..end,
            shift,
            unclaimed: closing - shift,
            declared,
            found: 0,
            end: end_of(store, closing)?,
        }))
    }

    pub fn is_empty(&self) -> bool {
        self.unread.is_empty() && self.declared == 0
    }

    pub fn next(&mut self, store: &Store) -> Result<Option<Entry>> {
        let at = place(self.unread.start);
        if self.unread.is_empty() {
            // Writers without zip64 let the count wrap round, so more is no fault.
            if self.found < self.declared || self.unread.start > self.unread.end {
                let declared = usize::try_from(self.declared).unwrap_or(usize::MAX);
                let declared = counted(declared, "member", "members");
                let message =
                    format_args!("expected {declared} in the directory, found {}", self.found);
                return Err(Error::invalid(at, message));
            }
            return Ok(None);
        }
        self.found += 1;
        let record: DirectoryRecord = read(store, self.unread.start)?;
        if record.magic != LISTED {
            return Err(Error::invalid(at, "expected a directory record"));
        }
        let variable = self.unread.start + size_of::<DirectoryRecord>() as u64;
        let mut entry = Entry::read(store, record.common, record.offset, variable)?;
        entry.offset = entry.offset.saturating_add(self.shift);
        entry.is_link = is_symbolic(record.attributes.get()) && entry.size <= LONGEST_PATH as u64;
        self.unread.start =
            variable + record.common.variable_length() + u64::from(record.comment_length.get());
        self.unclaimed = self.unclaimed.checked_sub(entry.stored_size).ok_or_else(|| {
            Error::invalid(at, "the members overlap or exceed the archive, as in a zip bomb")
        })?;
        Ok(Some(entry))
    }
}
