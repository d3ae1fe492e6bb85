//! Symbolic links, which stand for the member that they name.
//!
//! An archive without links costs nothing here. At the first link the directory is read again.

use super::directory::Directory;
use super::entry::Entry;
use super::records::place;
use crate::container::link::{no_file, normal, resolve};
use crate::container::member::{Rules, Waste};
use crate::container::store::Store;
use crate::error::Result;
use std::collections::HashMap;

pub(super) struct Links {
    store: Store,
    /// From its first record.
    directory: Directory,
    rules: Rules,
    index: Option<Result<Index>>,
    /// Each link unpacks its target once more.
    waste: Waste,
}

#[derive(Default)]
struct Index {
    files: HashMap<String, Entry>,
    targets: HashMap<String, String>,
}

fn target_of(link: &Entry, rules: Rules) -> Result<String> {
    Ok(String::from_utf8_lossy(&link.unpack(rules)?).into_owned())
}

impl Index {
    /// Of the records that can be read. The main walk reports the faults.
    fn read(directory: &mut Directory, store: &Store, rules: Rules) -> Result<Self> {
        let mut index = Self::default();
        let mut budget = rules.limits.budget();
        while let Ok(Some(entry)) = directory.next(store) {
            let name = normal(&entry.name);
            let target = entry.is_link.then(|| target_of(&entry, rules).unwrap_or_default());
            let text = 2 * name.len() + target.as_ref().map_or(0, String::len);
            budget.charge(1, size_of::<Entry>() + text, "targets of links")?;
            match target {
                Some(target) => _ = index.targets.insert(name, target),
                None if entry.is_folder() => {}
                None => _ = index.files.insert(name, entry),
            }
        }
        Ok(index)
    }
}

impl Links {
    pub fn new(store: Store, directory: Directory, rules: Rules) -> Self {
        let waste = Waste::new(store.len(), &rules.limits);
        Self { store, directory, rules, index: None, waste }
    }

    /// The file that `link` leads to.
    pub fn follow(&mut self, link: &Entry) -> Result<Entry> {
        let target = target_of(link, self.rules)?;
        let read = || Index::read(&mut self.directory, &self.store, self.rules);
        let index = self.index.get_or_insert_with(read).as_ref().map_err(Clone::clone)?;
        let name = resolve(&link.name, &target, |path| index.targets.get(path).map(String::as_str));
        let file = name.and_then(|name| index.files.get(&name)).ok_or_else(|| no_file(&target))?;
        self.waste.pay(file.size, place(link.offset))?;
        Ok(file.clone())
    }
}
