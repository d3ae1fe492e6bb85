//! Reading an archive without a directory, from one local header to the next.

use super::entry::Entry;
use super::records::{LOCAL, LocalHeader, SECTION, place, read, read_wide};
use crate::bytes::U32;
use crate::container::store::Store;
use crate::error::{Error, Result};

const SIZES_FOLLOW_DATA: u16 = 8;

/// The member whose header is at `offset`, which moves past it. The walk always ends in an error.
pub(super) fn next(store: &Store, offset: &mut u64) -> Result<Entry> {
    let header = read::<LocalHeader>(store, *offset).ok().filter(|header| header.magic == LOCAL);
    let common = header
        .ok_or_else(|| Error::truncated(place(*offset), "the archive ends without its directory"))?
        .common;
    let variable = *offset + size_of::<LocalHeader>() as u64;
    let mut entry = Entry::read(store, common, U32::default(), variable)?;
    entry.offset = *offset;
    let data = entry.data_offset()?;
    let has_descriptor = common.flags.get() & SIZES_FOLLOW_DATA != 0;
    let after = if has_descriptor { find_descriptor(store, data, &mut entry)? } else { 0 };
    store.require(data, entry.stored_size, SECTION)?;
    *offset = data + entry.stored_size + after;
    Ok(entry)
}

/// Finds the record that follows streamed data and states its length, and returns its size.
fn find_descriptor(store: &Store, data: u64, entry: &mut Entry) -> Result<u64> {
    const STEP: u64 = 1 << 12;
    const SHORT: u64 = 16;
    for start in (data..store.len()).step_by(STEP as usize) {
        let length = (STEP + SHORT - 1).min(store.len() - start);
        let chunk = store.require(start, length, SECTION)?.into_bytes()?;
        let windows = (start..).zip(chunk.windows(SHORT as usize));
        for (at, _) in windows.filter(|(_, record)| record.starts_with(b"PK\x07\x08")) {
            let [_, crc, stored_size, size] = read::<[U32; 4]>(store, at)?;
            if u64::from(stored_size.get()) != at - data {
                continue;
            }
            // In zip64 both sizes are twice as wide, so no header follows the short form.
            let is_wide = size.get() == 0
                && read::<[u8; 2]>(store, at + SHORT).is_ok_and(|next| next != *b"PK");
            entry.common.crc = crc;
            entry.stored_size = at - data;
            entry.size = if is_wide { read_wide(store, at + SHORT)? } else { size.get().into() };
            return Ok(if is_wide { SHORT + 8 } else { SHORT });
        }
    }
    Err(Error::truncated(place(data), "the archive ends inside a member"))
}
