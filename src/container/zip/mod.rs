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
    let trailing = listing.trailing_bytes()?;
    let links = Links::new(listing.clone(), rules);
    Ok(Box::new(Zip { listing, links, effort, rules, trailing }))
}

struct Zip {
    listing: Listing,
    links: Links,
    effort: Effort,
    rules: Rules,
    /// The warning about other bytes after the archive. Its first member carries it.
    trailing: Option<Warning>,
}

impl Zip {
    fn member(&mut self, entry: Entry) -> Member {
        let name = entry.name.clone().into();
        let is_name_guessed = entry.is_name_guessed;
        let file = self.links.follow(&entry).unwrap_or(Ok(entry));
        let size = file.as_ref().map_or(0, |file| file.size);
        let mut member = Member::new(name, size, file.and_then(|file| self.content(file)));
        if is_name_guessed {
            let message = "its encoding is not stated, and is taken to be code page 437";
            member.notes.always.push(Warning::new(WarningCode::GuessedEncoding, "name", message));
        }
        member.notes.always.extend(self.trailing.take());
        member
    }

    /// Members are unpacked later and on any thread, so their cost is counted here, in order.
    fn content(&self, file: Entry) -> Result<Content> {
        let rules = self.rules;
        // Of a member that is too large, only the start is unpacked.
        let is_too_large = file.size > rules.limits.max_decoded_bytes() as u64;
        self.effort.spend(if is_too_large { HEAD as u64 } else { file.size })?;
        Ok(Content::packed(move || file.unpack(rules)))
    }
}

impl Iterator for Zip {
    type Item = Result<Member>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.listing.next()? {
                Ok(entry) if entry.is_folder() => {}
                Ok(entry) => return Some(Ok(self.member(entry))),
                Err(fault) => return Some(Err(fault)),
            }
        }
    }
}
