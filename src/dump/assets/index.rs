//! The files in some folders and archives, by id or by file name.

use super::namesakes::Namesakes;
use crate::bytes::name::{folded, shown};
use crate::bytes::shared::Shared;
use crate::container::fetcher::Fetcher;
use crate::dump::find::paths::of_bytes;
use crate::dump::origin::shown_path;
use crate::error::{Result, Warning};
use crate::file::home::{read_file, refusal};
use crate::file::read_log::ReadLog;
use crate::import::request::Request;
use crate::limits::Limits;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

/// A request tries at most so many files of its name, in search of one of the right kind.
const MOST_CANDIDATES: usize = 64;
/// The ranking of more than so many files of one name is kept for the next request.
const FEW_NAMESAKES: usize = 8;

/// One file of the index. There can be millions, so it is kept small.
pub(super) struct File {
    /// This is the file's id, or a hash of its name.
    key: u64,
    /// Where the file's name, or a member's path, lies in the index's `names`.
    name: Range<usize>,
    holder: u32,
    member: u32,
}

impl File {
    /// A number that no other file of the index has.
    pub fn number(&self) -> usize {
        self.name.start
    }

    /// The number of the folder or archive that holds the file.
    pub fn holder(&self) -> usize {
        self.holder as usize
    }

    /// The file's number in its archive.
    pub fn member(&self) -> usize {
        self.member as usize
    }
}

/// What holds some of the files.
pub(super) enum Holder {
    Folder(PathBuf),
    Archive(Box<Fetcher>),
}

#[derive(Default)]
pub(super) struct Index {
    /// The paths that the caller has given.
    pub roots: Vec<PathBuf>,
    /// Each holder comes with the number of the root that it lies in.
    holders: Vec<(usize, Holder)>,
    /// These are sorted by key, once the index is complete.
    files: Vec<File>,
    /// The names of all files, one after another.
    names: Vec<u8>,
    /// The rankings that are kept, by key.
    rankings: Mutex<HashMap<u64, Arc<Namesakes>>>,
    pub warnings: Vec<Warning>,
}

/// The key of `0012.png` is its id, 12. Any other name has a hash that ignores case.
fn key_of(name: &[u8]) -> u64 {
    /// No real id has this bit, so it sets the hashes apart.
    const IS_HASH: u64 = 1 << 63;
    match id_of(name) {
        Some(id) => id,
        None if name.is_ascii() => fnv_hash(name) | IS_HASH,
        None => fnv_hash(folded(&shown(name)).as_bytes()) | IS_HASH,
    }
}

fn id_of(name: &[u8]) -> Option<u64> {
    let stem = name.split(|&byte| byte == b'.').next().filter(|stem| !stem.is_empty())?;
    let mut id: u64 = 0;
    for &byte in stem {
        id = id.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())?;
    }
    Some(id)
}

/// The FNV-1a hash of a name in lower case.
fn fnv_hash(name: &[u8]) -> u64 {
    const OFFSET_BASIS: u64 = 0xCBF2_9CE4_8422_2325;
    const PRIME: u64 = 0x100_0000_01B3;
    let mut hash = OFFSET_BASIS;
    for byte in name {
        hash = (hash ^ u64::from(byte.to_ascii_lowercase())).wrapping_mul(PRIME);
    }
    hash
}

impl Index {
    /// Adds a file of the holder that will be added next.
    pub fn add_file(&mut self, path: &[u8], member: usize) {
        let name = path.rsplit(|byte| matches!(byte, b'/' | b'\\')).next().unwrap_or_default();
        if name.is_empty() {
            return;
        }
        let start = self.names.len();
        self.names.extend_from_slice(path);
        self.files.push(File {
            key: key_of(name),
            name: start..self.names.len(),
            holder: self.holders.len() as u32,
            member: member as u32,
        });
    }

    pub fn add_holder(&mut self, root: usize, holder: Holder) {
        self.holders.push((root, holder));
    }

    /// Makes the index ready to be searched.
    pub fn sorted(mut self) -> Self {
        self.files.sort_unstable_by_key(|file| file.key);
        self
    }

    /// The files that a request could mean, best first. The best has the most names in common with
    /// the end of the address, and then lies in the earliest root.
    pub fn candidates(&self, request: &Request) -> Vec<&File> {
        let wanted = folded(request.path());
        let key = key_of(wanted.rsplit('/').next().unwrap_or_default().as_bytes());
        let namesakes = self.namesakes(key);
        let ranked = match request.id() {
            Some(_) => namesakes.first(MOST_CANDIDATES),
            None => namesakes.nearest(&wanted, MOST_CANDIDATES),
        };
        ranked.into_iter().map(|place| &self.files[place]).collect()
    }

    /// The files with this key, as positions in `files`.
    fn namesakes(&self, key: u64) -> Arc<Namesakes> {
        let start = self.files.partition_point(|file| file.key < key);
        let end = self.files.partition_point(|file| file.key <= key);
        if end - start <= FEW_NAMESAKES {
            return self.rank(start..end).into();
        }
        let mut rankings = self.rankings.lock().unwrap_or_else(PoisonError::into_inner);
        rankings.entry(key).or_insert_with(|| self.rank(start..end).into()).clone()
    }

    fn rank(&self, places: Range<usize>) -> Namesakes {
        let mut ranked = Vec::new();
        for place in places {
            let file = &self.files[place];
            let root = self.holders[file.holder()].0;
            // Of several members with one name, the last counts.
            ranked.push((root, self.folded_path(file), Reverse(file.member), place));
        }
        ranked.sort_unstable();
        Namesakes::new(ranked.into_iter().map(|(_, path, _, place)| (place, path)))
    }

    /// The path of a file in one case, with one `/` between its names.
    fn folded_path(&self, file: &File) -> String {
        let folder = match &self.holders[file.holder()].1 {
            Holder::Folder(folder) => shown_path(folder),
            Holder::Archive(_) => "".into(),
        };
        let name = shown(&self.names[file.name.clone()]);
        folded(&format!("{folder}/{name}")).replace('\\', "/").replace("//", "/")
    }

    pub fn archive(&self, holder: usize) -> Option<&Fetcher> {
        match &self.holders[holder].1 {
            Holder::Archive(archive) => Some(archive),
            Holder::Folder(_) => None,
        }
    }

    /// Reads a file, unless it is a member that takes a pass through its archive.
    pub fn read_at_once(
        &self,
        file: &File,
        limits: &Limits,
        read_log: &ReadLog,
    ) -> Option<Result<Shared>> {
        let folder = match &self.holders[file.holder()].1 {
            Holder::Archive(archive) => return archive.get_at_once(file.member()),
            Holder::Folder(folder) => folder,
        };
        let Some(name) = of_bytes(&self.names[file.name.clone()]) else {
            return Some(Err(refusal("its name is not Unicode")));
        };
        let path = folder.join(name);
        read_log.add(&path);
        Some(read_file(&path, limits.largest_read() as u64))
    }
}
