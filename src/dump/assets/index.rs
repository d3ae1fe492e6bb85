//! The names in some folders and archives, by id or by file name.

use crate::bytes::name::{folded, shown};
use crate::bytes::shared::Shared;
use crate::container::Kind;
use crate::container::listing::Listing;
use crate::container::member::HEAD;
use crate::container::store::Store;
use crate::dump::find::paths::of_bytes;
use crate::dump::origin::shown_path;
use crate::error::{Error, Result, Warning, WarningCode};
use crate::file::home::{read_file, refusal};
use crate::file::wrapper::Wrapper;
use crate::limits::{Budget, Limits};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const SECTION: &str = "assets";

pub(super) struct File {
    /// Its id, or a hash of its name.
    key: u64,
    /// In the index's text: a file's name, or a member's path.
    name: Range<usize>,
    pub source: u32,
    pub member: u32,
}

pub(super) enum Source {
    Folder(PathBuf),
    Archive(Listing),
}

#[derive(Default)]
pub(super) struct Index {
    pub roots: Vec<PathBuf>,
    /// Each with the number of its root.
    pub sources: Vec<(usize, Source)>,
    /// Sorted by key.
    files: Vec<File>,
    text: Vec<u8>,
    pub warnings: Vec<Warning>,
}

fn key(name: &[u8]) -> u64 {
    let digits = name.split(|&byte| byte == b'.').next().filter(|stem| !stem.is_empty());
    let add = |id: u64, byte: &u8| {
        id.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into())
    };
    // FNV-1a.
    let hash = |name: &[u8]| {
        name.iter().fold(0xCBF2_9CE4_8422_2325, |hash: u64, byte| {
            (hash ^ u64::from(byte.to_ascii_lowercase())).wrapping_mul(0x100_0000_01B3)
        })
    };
    match digits.and_then(|digits| digits.iter().try_fold(0, add)) {
        Some(id) => id,
        None if name.is_ascii() => hash(name) | 1 << 63,
        None => hash(folded(&shown(name)).as_bytes()) | 1 << 63,
    }
}

/// Below the roots an archive is known by its name, so that no other file has to be opened.
fn is_archive(name: &[u8]) -> bool {
    const ENDS: [&str; 8] =
        [".zip", ".7z", ".tar", ".tgz", ".tar.gz", ".tar.zst", ".tar.xz", ".tar.bz2"];
    ENDS.iter().any(|end| {
        name[name.len().saturating_sub(end.len())..].eq_ignore_ascii_case(end.as_bytes())
    })
}

fn open(path: &Path) -> Result<Store> {
    if !path.metadata()?.is_file() {
        return Err(refusal("it is neither a folder nor a plain file"));
    }
    let file = fs::File::open(path)?;
    let size = file.metadata()?.len();
    Ok(Store::File(Arc::new(file), 0..size))
}

fn kind_of(store: &Store, limits: &Limits) -> Result<Option<Kind>> {
    let head = store.head(4 * HEAD)?;
    let kind = Kind::of(&head).or_else(|| Kind::compressed(Wrapper::of(&head)?, &head, limits));
    Ok(kind.or_else(|| Kind::concealed(&head, store)).filter(|kind| kind.is_archive()))
}

impl Index {
    pub fn of_paths(roots: Vec<PathBuf>, limits: &Limits) -> Result<Self> {
        let mut index = Self::default();
        let room = &mut limits.budget();
        for (root, path) in roots.iter().enumerate() {
            index.add_root(root, path, room).map_err(|error| {
                Error::new(error.kind(), SECTION, format_args!("{}: {error}", path.display()))
            })?;
        }
        Ok(Self { roots, ..index }.sorted())
    }

    pub fn of_archive(bytes: Shared, limits: &Limits) -> Self {
        let mut index = Self::default();
        index.add_archive(0, "-", Ok(Store::Memory(bytes)), 0, &mut limits.budget());
        index.sorted()
    }

    fn sorted(mut self) -> Self {
        self.files.sort_unstable_by_key(|file| file.key);
        self
    }

    fn add(&mut self, path: &[u8], member: usize) {
        let name = path.rsplit(|byte| matches!(byte, b'/' | b'\\')).next().unwrap_or_default();
        let start = self.text.len();
        self.text.extend_from_slice(path);
        self.files.push(File {
            key: key(name),
            name: start..self.text.len(),
            source: self.sources.len() as u32,
            member: member as u32,
        });
    }

    fn warn(&mut self, path: &str, error: &Error) {
        let message = format_args!("{path} is not listed whole: {error}");
        self.warnings
            .push(Warning::new(WarningCode::UnreadableAsset, SECTION, message).caused_by(error));
    }

    fn add_root(&mut self, root: usize, path: &Path, room: &mut Budget) -> Result<()> {
        if !path.metadata()?.is_dir() {
            let store = open(path)?;
            if kind_of(&store, &room.limits)?.is_some() {
                self.add_archive(root, &shown_path(path), Ok(store), 0, room);
            } else {
                self.add(path.file_name().unwrap_or_default().as_encoded_bytes(), 0);
                self.sources.push((root, Source::Folder(path.with_file_name(""))));
            }
            return Ok(());
        }
        let mut folders = vec![path.to_owned()];
        while let Some(folder) = folders.pop() {
            let mut archives = Vec::new();
            match self.list(&folder, &mut folders, &mut archives) {
                Err(error) if folder == path => return Err(error),
                Err(error) => self.warn(&shown_path(&folder), &error),
                Ok(()) => {}
            }
            self.sources.push((root, Source::Folder(folder)));
            archives.sort();
            archives.iter().for_each(|archive| {
                self.add_archive(root, &shown_path(archive), open(archive), 0, room)
            });
        }
        Ok(())
    }

    fn list(
        &mut self,
        folder: &Path,
        folders: &mut Vec<PathBuf>,
        archives: &mut Vec<PathBuf>,
    ) -> Result<()> {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let name = entry.file_name();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else if is_archive(name.as_encoded_bytes()) {
                archives.push(entry.path());
            } else {
                self.add(name.as_encoded_bytes(), 0);
            }
        }
        Ok(())
    }

    fn add_archive(
        &mut self,
        root: usize,
        path: &str,
        store: Result<Store>,
        depth: usize,
        room: &mut Budget,
    ) {
        let opened = store.and_then(|store| {
            Ok((kind_of(&store, &room.limits)?.ok_or_else(|| refusal("it is no archive"))?, store))
        });
        let Ok((kind, store)) = opened.map_err(|error| self.warn(path, &error)) else { return };
        let mut inner = Vec::new();
        let listing = Listing::new(kind, store, room, |member| match member {
            Ok((number, name)) if is_archive(name) => {
                inner.push((number, format!("{path}!{}", shown(name))))
            }
            Ok((number, name)) => self.add(name, number),
            Err(error) => self.warn(path, &error),
        });
        let limits = room.limits;
        let inner = Vec::from_iter(inner.into_iter().map(|(number, path)| {
            let is_open = depth + 1 < limits.max_wrappers() && room.left > 0;
            let bytes = is_open.then(|| listing.at_hand(number)).flatten().unwrap_or_else(|| {
                Err(refusal("it lies too deep in other archives; unpack it first"))
            });
            // The first that does not fit uses up all room, so that no more are unpacked.
            let bytes = bytes.and_then(|bytes| {
                room.charge(bytes.len(), 1, SECTION).inspect_err(|_| room.left = 0).map(|()| bytes)
            });
            (path, bytes.map(Store::Memory))
        }));
        self.sources.push((root, Source::Archive(listing)));
        inner
            .into_iter()
            .for_each(|(path, store)| self.add_archive(root, &path, store, depth + 1, room));
    }

    pub fn with_key_of(&self, name: &[u8]) -> &[File] {
        let key = key(name);
        let rest = &self.files[self.files.partition_point(|file| file.key < key)..];
        &rest[..rest.partition_point(|file| file.key == key)]
    }

    /// The number of its root, and its folded path with `/` between the names.
    pub fn path(&self, file: &File) -> (usize, String) {
        let (root, source) = &self.sources[file.source as usize];
        let folder =
            if let Source::Folder(folder) = source { shown_path(folder) } else { "".into() };
        (
            *root,
            folded(&format!("{folder}/{}", shown(&self.text[file.name.clone()])))
                .replace('\\', "/")
                .replace("//", "/"),
        )
    }

    /// `None` for a member that has to be unpacked.
    pub fn read(&self, file: &File, limits: &Limits) -> Option<Result<Shared>> {
        match &self.sources[file.source as usize].1 {
            Source::Archive(listing) => listing.at_hand(file.member as usize),
            Source::Folder(folder) => {
                let name = of_bytes(&self.text[file.name.clone()])
                    .ok_or_else(|| refusal("its name is not Unicode"));
                Some(
                    name.and_then(|name| {
                        read_file(&folder.join(name), limits.largest_read() as u64)
                    }),
                )
            }
        }
    }
}
