//! The records of a zip archive, as stored.

use crate::bytes::{U16, U32};
use crate::container::store::Store;
use crate::error::{Place, Result};
use zerocopy::{FromBytes, IntoBytes};

pub(super) const SECTION: &str = "zip archive";
pub(super) const LOCAL: [u8; 4] = *b"PK\x03\x04";
pub(super) const LISTED: [u8; 4] = *b"PK\x01\x02";
/// What stands first in an archive that was written to be split, even if one part was enough.
pub(super) const SPAN_MARKS: [[u8; 4]; 2] = [*b"PK\x07\x08", *b"PK00"];

/// The fields that a local header and a directory record share.
#[derive(Clone, Copy, FromBytes, IntoBytes)]
#[repr(C)]
pub(super) struct Common {
    _version: U16,
    pub flags: U16,
    pub method: U16,
    _time: U32,
    pub crc: U32,
    pub stored_size: U32,
    pub size: U32,
    pub name_length: U16,
    pub extra_length: U16,
}

impl Common {
    /// The bytes of the name and of the extra fields.
    pub fn variable_length(&self) -> u64 {
        u64::from(self.name_length.get()) + u64::from(self.extra_length.get())
    }
}

#[derive(Clone, Copy, FromBytes, IntoBytes)]
#[repr(C)]
pub(super) struct LocalHeader {
    pub magic: [u8; 4],
    pub common: Common,
}

#[derive(Clone, Copy, FromBytes, IntoBytes)]
#[repr(C)]
pub(super) struct DirectoryRecord {
    pub magic: [u8; 4],
    _made_by: U16,
    pub common: Common,
    pub comment_length: U16,
    _disk_and_text_flag: [u8; 4],
    pub attributes: U32,
    pub offset: U32,
}

const _: () = assert!(size_of::<LocalHeader>() == 30 && size_of::<DirectoryRecord>() == 46);

pub(super) fn place(offset: u64) -> Place {
    Place::at(SECTION, offset)
}

pub(super) fn read<T: FromBytes + IntoBytes>(store: &Store, offset: u64) -> Result<T> {
    let mut record = T::new_zeroed();
    store.require(offset, size_of::<T>() as u64, SECTION)?.read_at(0, record.as_mut_bytes())?;
    Ok(record)
}

pub(super) fn read_wide(store: &Store, offset: u64) -> Result<u64> {
    read(store, offset).map(u64::from_le_bytes)
}
