//! The members of a zip archive.
//!
//! The directory is read one record at a time, so memory does not grow with the number of members.
//! An archive that was cut has lost its directory, and is read by its local headers instead.

mod directory;
mod entry;
mod links;
mod listing;
mod records;
mod salvage;

use super::effort::{Effort, Speed};
use super::member::{Content, HEAD, Member, Members, Rules};
use super::store::Store;
use crate::error::{ErrorKind, Result, Warning, WarningCode};
use directory::Directory;
use entry::Entry;
use links::Links;
use listing::Listing;
use records::{LOCAL, SECTION, SPAN_MARKS};

pub(super) fn recognises(head: &[u8]) -> bool {
    let head = SPAN_MARKS.iter().find_map(|mark| head.strip_prefix(mark)).unwrap_or(head);
    head.starts_with(&LOCAL) || head.starts_with(b"PK\x05\x06")
}

/// Whether a zip archive with members ends where `store` does.
pub(super) fn ends(store: &Store) -> bool {
    match Directory::all(store, true) {
        Ok(found) => found.iter().any(|directory| !directory.is_empty()),
        Err(error) => error.kind() == ErrorKind::Unsupported,
    }
}

pub(super) fn members(store: Store, rules: Rules) -> Result<Members> {
    let effort = Effort::new(Some(&store), Speed::SLOW, SECTION, &rules.limits);
    let listing = Listing::new(store)?;
    let mut links = Links::new(listing.clone(), rules);
    let mut member = move |entry: Entry| {
        let name = entry.name.clone().into();
        let note = entry.is_name_guessed.then(|| {
            Warning::new(
                WarningCode::GuessedEncoding,
                "name",
                "its encoding is not stated, and is taken to be code page 437",
            )
        });
        let file = links.follow(&entry).unwrap_or(Ok(entry));
        let size = file.as_ref().map_or(0, |file| file.size);
        // Members are unpacked on any thread, so what they may take is spent here, in order.
        let most = if size > rules.limits.max_decoded_bytes() as u64 { HEAD as u64 } else { size };
        let file = file.and_then(|file| effort.spend(most).map(|()| file));
        let mut member =
            Member::new(name, size, file.map(|file| Content::packed(move || file.unpack(rules))));
        member.notes.always.extend(note);
        member
    };
    let files = listing.filter(|entry| !entry.as_ref().is_ok_and(Entry::is_folder));
    Ok(Box::new(files.map(move |entry| entry.map(&mut member))))
}
