//! Symbolic links, which stand for the member that they name.
//!
//! An archive without links costs nothing here. At the first link the directory is read again.

use super::entry::Entry;
use super::listing::Listing;
use crate::container::link::{Index, Node, is_path};
use crate::container::member::Rules;
use crate::error::Result;

pub(super) struct Links {
    /// A second listing of the archive, which is read at the first link.
    listing: Listing,
    rules: Rules,
    index: Option<Result<Index<Entry>>>,
}

/// Returns the path that a link holds, or `None` if the entry is no link.
fn target_of(entry: &Entry, rules: Rules) -> Option<Vec<u8>> {
    let content = entry.is_link.then(|| entry.unpack(rules))?.ok()?;
    is_path(&content).then(|| content.to_vec())
}

/// Indexes the records that can be read. The main walk reports the faults.
fn index(listing: &mut Listing, rules: Rules) -> Result<Index<Entry>> {
    let mut index = Index::new();
    let mut budget = rules.limits.budget();
    for entry in listing.flatten() {
        let target = target_of(&entry, rules);
        let text = 2 * entry.name.len() + target.as_ref().map_or(0, Vec::len);
        budget.charge(1, size_of::<Entry>() + text, "targets of links")?;
        let node = match target {
            Some(target) => Node::Symbolic(target),
            None if entry.is_folder() => Node::Other,
            None => Node::File(entry.clone()),
        };
        index.add(entry.name.as_bytes(), node);
    }
    Ok(index)
}

impl Links {
    pub fn new(listing: Listing, rules: Rules) -> Self {
        Self { listing, rules, index: None }
    }

    /// The file that `entry` leads to, if it is a link.
    pub fn follow(&mut self, entry: &Entry) -> Option<Result<Entry>> {
        let target = target_of(entry, self.rules)?;
        let index = self.index.get_or_insert_with(|| index(&mut self.listing, self.rules));
        let index = index.as_ref().map_err(Clone::clone);
        Some(index.and_then(|index| index.follow(entry.name.as_bytes(), &target).cloned()))
    }
}
