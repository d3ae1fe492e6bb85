//! The members of a zip archive.
//!
//! The directory is read one record at a time, so memory does not grow with the number of members.
//! An archive that was cut has lost its directory, and is read by its local headers instead.

mod directory;
mod entry;
mod links;
mod records;
mod salvage;

use super::member::{Content, Member, Members, Rules};
use super::store::Store;
use crate::error::Result;
use directory::Directory;
use entry::Entry;
use links::Links;
use records::{LOCAL, SPAN_MARKS};

pub(super) fn recognises(head: &[u8]) -> bool {
    let head = SPAN_MARKS.iter().find_map(|mark| head.strip_prefix(mark)).unwrap_or(head);
    head.starts_with(&LOCAL) || head.starts_with(b"PK\x05\x06")
}

/// Whether a zip archive with members ends where `store` does.
pub(super) fn ends(store: &Store) -> bool {
    match Directory::find(store, true) {
        Ok(found) => found.is_some_and(|directory| !directory.is_empty()),
        Err(error) => error.kind() == crate::error::ErrorKind::Unsupported,
    }
}

pub(super) fn members(store: Store, rules: Rules) -> Result<Members> {
    let head = store.head(4)?;
    let mut directory = Directory::find(&store, *head != LOCAL)?;
    let mut links = directory.clone().map(|directory| Links::new(store.clone(), directory, rules));
    let mut offset = if *head == LOCAL { 0 } else { 4 };
    let mut next = move || match &mut directory {
        Some(directory) => directory.next(&store),
        None => salvage::next(&store, &mut offset).map(Some),
    };
    let mut has_failed = false;
    let entries = std::iter::from_fn(move || {
        let entry = if has_failed { None } else { next().transpose() }?;
        has_failed = entry.is_err();
        Some(entry)
    });
    let files = entries.filter(|entry| !entry.as_ref().is_ok_and(Entry::is_folder));
    let mut member = move |mut entry: Entry| {
        let target = links.as_mut().filter(|_| entry.is_link).map(|links| links.follow(&entry));
        let name = std::mem::take(&mut entry.name);
        let file = target.unwrap_or(Ok(entry));
        let size = file.as_ref().map_or(0, |file| file.size);
        Member { name, size, content: file.map(|file| Content::packed(move || file.unpack(rules))) }
    };
    Ok(Box::new(files.map(move |entry| entry.map(&mut member))))
}
