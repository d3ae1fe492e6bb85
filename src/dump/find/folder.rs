//! A folder's names in order, in bounded memory.

use std::ffi::OsStr;
use std::fs::{self, FileType};
use std::io;
use std::path::PathBuf;

/// A larger folder is read again for each batch of this many names.
const BATCH: usize = if cfg!(test) { 8 } else { 1 << 18 };

type Item = (Box<OsStr>, FileType);

pub(super) struct Folder {
    pub path: PathBuf,
    /// The next names, last first.
    batch: Vec<Item>,
    /// Set while names after this one are still to be read.
    resume_after: Option<Box<OsStr>>,
}

impl Folder {
    pub fn open(path: PathBuf) -> io::Result<Self> {
        let mut folder = Self { path, batch: Vec::new(), resume_after: None };
        folder.read_batch(None).map(|()| folder)
    }

    fn read_batch(&mut self, after: Option<&OsStr>) -> io::Result<()> {
        let by_name = |a: &Item, b: &Item| a.0.cmp(&b.0);
        for entry in fs::read_dir(&self.path)? {
            let entry = entry?;
            let name = entry.file_name().into_boxed_os_str();
            if after.is_some_and(|after| *name <= *after)
                || self.resume_after.as_ref().is_some_and(|last| name > *last)
            {
                continue;
            }
            // A file that has vanished since it was listed has no type, and needs no entry.
            self.batch.extend(entry.file_type().map(|kind| (name, kind)));
            if self.batch.len() == 2 * BATCH {
                self.resume_after =
                    Some(self.batch.select_nth_unstable_by(BATCH - 1, by_name).1.0.clone());
                self.batch.truncate(BATCH);
            }
        }
        self.batch.sort_unstable_by(|a, b| by_name(b, a));
        Ok(())
    }

    pub fn next(&mut self) -> io::Result<Option<Item>> {
        if self.batch.is_empty()
            && let Some(after) = self.resume_after.take()
        {
            self.read_batch(Some(&after)).inspect_err(|_| self.resume_after = None)?;
        }
        Ok(self.batch.pop())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_of_many_batches_comes_whole_and_in_order() {
        let folder = tempfile::tempdir().unwrap();
        let names: Vec<_> = (0..100).map(|n| format!("{n:03}")).collect();
        names.iter().for_each(|name| fs::write(folder.path().join(name), "").unwrap());
        let mut listing = Folder::open(folder.path().into()).unwrap();
        let listed: Vec<_> = std::iter::from_fn(|| listing.next().unwrap())
            .map(|(name, _)| name.to_str().unwrap().to_owned())
            .collect();
        assert_eq!(listed, names);
    }
}
