//! The records of all members, from the directories or, without one, from the local headers.

use super::directory::Directory;
use super::entry::Entry;
use super::records::{LOCAL, SECTION, read};
use super::salvage;
use crate::container::store::Store;
use crate::error::{Result, Warning};

#[derive(Clone)]
pub(super) struct Listing {
    store: Store,
    /// The directories that are still to be read, last first.
    directories: Vec<Directory>,
    /// The next local header that no directory lists.
    unlisted: Option<u64>,
}

impl Listing {
    pub fn new(store: Store) -> Result<Self> {
        let has_stub = *store.head(LOCAL.len())? != LOCAL;
        let directories = Directory::all(&store, has_stub)?;
        let unlisted = match directories.first() {
            // A further archive has been appended, and cut.
            Some(last) if read(&store, last.end).ok() == Some(LOCAL) => Some(last.end),
            Some(_) => None,
            // Without a directory, only the mark of a split archive can precede the first header.
            None if has_stub => Some(LOCAL.len() as u64),
            None => Some(0),
        };
        Ok(Self { store, directories, unlisted })
    }

    /// Warns of bytes after the last archive. Zeros are only padding, which some writers add.
    pub fn trailing_bytes(&self) -> Result<Option<Warning>> {
        let Some(last) = self.directories.first() else { return Ok(None) };
        if self.unlisted.is_some() || last.end >= self.store.len() {
            return Ok(None);
        }
        // This is little to read, since a directory is looked for only near the end of the file.
        let rest = self.store.require(last.end, self.store.len() - last.end, SECTION)?;
        let rest = rest.into_bytes()?;
        if rest.iter().all(|&byte| byte == 0) {
            return Ok(None);
        }
        Ok(Some(Warning::trailing_bytes(SECTION, rest.len(), "its end")))
    }
}

impl Iterator for Listing {
    type Item = Result<Entry>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(directory) = self.directories.last_mut() {
            let entry = directory.next(&self.store).transpose();
            // A fault ends a directory, as its last record does.
            if !matches!(entry, Some(Ok(_))) {
                self.directories.pop();
            }
            if entry.is_some() {
                return entry;
            }
        }
        let mut offset = self.unlisted.take()?;
        let entry = salvage::next(&self.store, &mut offset);
        self.unlisted = entry.is_ok().then_some(offset);
        Some(entry)
    }
}
