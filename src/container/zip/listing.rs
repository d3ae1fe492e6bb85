//! The records of all members, from the directories or, without one, from the local headers.

use super::directory::Directory;
use super::entry::Entry;
use super::records::{LOCAL, read};
use super::salvage;
use crate::container::store::Store;
use crate::error::Result;

#[derive(Clone)]
pub(super) struct Listing {
    store: Store,
    /// Last first.
    directories: Vec<Directory>,
    /// The next local header that no directory lists.
    unlisted: Option<u64>,
}

impl Listing {
    pub fn new(store: Store) -> Result<Self> {
        let has_stub = *store.head(4)? != LOCAL;
        let directories = Directory::all(&store, has_stub)?;
        let unlisted = match directories.first() {
            // A further archive has been appended, and cut.
            Some(last) => read::<[u8; 4]>(&store, last.end)
                .ok()
                .filter(|magic| *magic == LOCAL)
                .map(|_| last.end),
            None if has_stub => Some(4),
            None => Some(0),
        };
        Ok(Self { store, directories, unlisted })
    }
}

impl Iterator for Listing {
    type Item = Result<Entry>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(mut directory) = self.directories.pop() {
            if let Some(entry) = directory.next(&self.store).transpose() {
                self.directories.extend(entry.is_ok().then_some(directory));
                return Some(entry);
            }
        }
        let mut offset = self.unlisted.take()?;
        let entry = salvage::next(&self.store, &mut offset);
        self.unlisted = entry.is_ok().then_some(offset);
        Some(entry)
    }
}
