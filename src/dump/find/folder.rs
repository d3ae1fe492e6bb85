//! A folder's names in order, in bounded memory.

use super::paths::of_bytes;
use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, FileType};
use std::io;
use std::path::PathBuf;

/// This holds about four million short names. A larger folder is read in several batches, each of
/// which fills at least half of it.
const MOST_BYTES: usize = if cfg!(test) { 400 } else { 128 << 20 };

#[derive(Clone, Copy)]
struct Item {
    /// Eight bytes of the name, which settle most comparisons without a look at it.
    key: u64,
    /// Where the name lies in the folder's `text`.
    start: u32,
    length: u16,
    /// The index of the file's type in the folder's `kinds`.
    kind: u16,
}

#[derive(Default)]
pub(super) struct Folder {
    pub path: PathBuf,
    /// The next names, last first.
    batch: Vec<Item>,
    /// The names of the batch, one after another.
    text: Vec<u8>,
    /// The few distinct types of file that have been seen.
    kinds: Vec<FileType>,
    /// The names that this system cannot make from their bytes again.
    non_unicode: HashMap<Vec<u8>, OsString>,
    /// This is set if the folder did not fit, and the names after this one are still to be read.
    resume_after: Option<Vec<u8>>,
}

impl Item {
    fn name<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        &text[self.start as usize..][..self.length.into()]
    }
}

impl Folder {
    pub fn open(path: PathBuf) -> io::Result<Self> {
        let mut folder = Self { path, ..Self::default() };
        folder.read_batch(None)?;
        Ok(folder)
    }

    /// Reads the first names that come after `after`, as many as fit.
    fn read_batch(&mut self, after: Option<&[u8]>) -> io::Result<()> {
        self.text.clear();
        for entry in fs::read_dir(&self.path)? {
            let entry = entry?;
            let file_name = entry.file_name();
            let name = file_name.as_encoded_bytes();
            if after.is_some_and(|after| name <= after)
                || self.resume_after.as_deref().is_some_and(|last| name > last)
            {
                continue;
            }
            // A file that has vanished since it was listed has no type, and needs no entry.
            let Ok(kind) = entry.file_type() else { continue };
            let kind = self.kinds.iter().position(|known| *known == kind).unwrap_or_else(|| {
                self.kinds.push(kind);
                self.kinds.len() - 1
            });
            self.batch.push(Item {
                key: 0,
                start: self.text.len() as u32,
                length: name.len() as u16,
                kind: kind as u16,
            });
            self.text.extend_from_slice(name);
            if of_bytes(name).is_none() {
                self.non_unicode.insert(name.into(), file_name);
            }
            if self.text.len() + size_of_val(&*self.batch) > MOST_BYTES {
                self.keep_first_half();
            }
        }
        self.sort();
        Ok(())
    }

    /// Sorts the batch, last name first. The keys start after what all names have in common.
    fn sort(&mut self) {
        let Self { batch, text, .. } = self;
        let first = batch.first().map_or(&[][..], |item| item.name(text));
        let mut shared = first.len();
        for item in batch.iter() {
            let pairs = item.name(text).iter().zip(&first[..shared]);
            shared = pairs.take_while(|(a, b)| a == b).count();
        }
        for item in batch.iter_mut() {
            let rest = &item.name(text)[shared..];
            let padded = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
            item.key = u64::from_be_bytes(padded);
        }
        batch.sort_unstable_by(|a, b| {
            b.key.cmp(&a.key).then_with(|| b.name(text).cmp(a.name(text)))
        });
    }

    /// Makes room by forgetting the later half of the names, which the next batch reads again.
    fn keep_first_half(&mut self) {
        self.sort();
        self.batch.drain(..self.batch.len() / 2);
        self.resume_after = Some(self.batch[0].name(&self.text).into());
        let old = std::mem::take(&mut self.text);
        for item in &mut self.batch {
            self.text.extend_from_slice(item.name(&old));
            item.start = (self.text.len() - usize::from(item.length)) as u32;
        }
    }

    pub fn next(&mut self) -> io::Result<Option<(OsString, FileType)>> {
        if self.batch.is_empty()
            && let Some(after) = self.resume_after.take()
        {
            self.read_batch(Some(&after)).inspect_err(|_| self.resume_after = None)?;
        }
        let Some(item) = self.batch.pop() else { return Ok(None) };
        let bytes = item.name(&self.text);
        let name = match of_bytes(bytes) {
            Some(name) => name.into(),
            None => self.non_unicode.remove(bytes).unwrap_or_default(),
        };
        Ok(Some((name, self.kinds[usize::from(item.kind)])))
    }
}

#[test]
fn a_folder_of_many_batches_comes_whole_and_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let names = Vec::from_iter((0..100).map(|n| format!("{}-one-long-middle-{n:03}", n / 50)));
    for name in &names {
        fs::write(folder.path().join(name), "").unwrap();
    }
    let mut listing = Folder::open(folder.path().into()).unwrap();
    let listed =
        std::iter::from_fn(|| listing.next().unwrap()).map(|(name, _)| name.into_string().unwrap());
    assert_eq!(Vec::from_iter(listed), names);
}
