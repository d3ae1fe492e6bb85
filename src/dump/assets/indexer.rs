//! Builds the index of assets, by listing folders and archives.

use super::index::{Holder, Index};
use crate::bytes::name::shown;
use crate::bytes::shared::Shared;
use crate::container::Kind;
use crate::container::fetcher::{Fetcher, Storage};
use crate::container::member::LONG_HEAD;
use crate::container::store::{DiskFile, Store};
use crate::dump::origin::shown_path;
use crate::error::{Error, Result, Warning, WarningCode};
use crate::file::home::refusal;
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const SECTION: &str = "assets";
/// So many archives stay open. The others are opened again for each read, which is a little slower
/// but lets there be more archives than a process may have open files.
const MOST_OPEN_ARCHIVES: usize = 4;

pub(super) struct Indexer {
    index: Index,
    limits: Limits,
    storage: Storage,
    /// The number of the root that is being listed.
    root: usize,
    open_archives: usize,
}

/// Below the roots an archive is known by its name, so that no other file has to be opened.
fn has_archive_extension(name: &[u8]) -> bool {
    const EXTENSIONS: [&str; 13] = [
        ".zip",
        ".7z",
        ".tar",
        ".tgz",
        ".tar.gz",
        ".tzst",
        ".tar.zst",
        ".tar.zstd",
        ".txz",
        ".tar.xz",
        ".tbz",
        ".tbz2",
        ".tar.bz2",
    ];
    EXTENSIONS.iter().any(|extension| {
        let end = &name[name.len().saturating_sub(extension.len())..];
        end.eq_ignore_ascii_case(extension.as_bytes())
    })
}

fn archive_kind(store: &Store, limits: &Limits) -> Result<Option<Kind>> {
    let head = store.head(LONG_HEAD)?;
    let kind = Kind::of(&head)
        .or_else(|| Kind::compressed(Wrapper::of(&head)?, &head, limits))
        .or_else(|| Kind::concealed(&head, store));
    Ok(kind.filter(|kind| kind.is_archive()))
}

fn not_listed(path: &str, error: &Error) -> Warning {
    let message = format_args!("{path} is not listed whole: {error}");
    Warning::new(WarningCode::UnreadableAsset, SECTION, message).caused_by(error)
}

impl Indexer {
    pub fn new(limits: &Limits) -> Self {
        let storage = Storage::new(limits);
        Self { index: Index::default(), limits: *limits, storage, root: 0, open_archives: 0 }
    }

    /// Fails only if one of the roots cannot be opened. Other faults become warnings.
    pub fn index_paths(mut self, roots: Vec<PathBuf>) -> Result<Index> {
        for (number, path) in roots.iter().enumerate() {
            self.root = number;
            if let Err(error) = self.add_root(path) {
                let message = format!("{}: {error}", path.display());
                return Err(error.reworded(SECTION, message));
            }
        }
        self.index.roots = roots;
        Ok(self.index.sorted())
    }

    pub fn index_archive(mut self, bytes: Shared) -> Index {
        self.add_archive("-", Ok(Store::Memory(bytes)), 0);
        self.index.sorted()
    }

    fn add_root(&mut self, path: &Path) -> Result<()> {
        if path.metadata()?.is_dir() {
            return self.add_tree(path);
        }
        let store = self.open(path)?;
        if archive_kind(&store, &self.limits)?.is_some() {
            self.add_archive(&shown_path(path), Ok(store), 0);
        } else {
            self.index.add_file(path.file_name().unwrap_or_default().as_encoded_bytes(), 0);
            self.index.add_holder(self.root, Holder::Folder(path.with_file_name("")));
        }
        Ok(())
    }

    fn open(&mut self, path: &Path) -> Result<Store> {
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(refusal("it is neither a folder nor a plain file"));
        }
        let file = if self.open_archives < MOST_OPEN_ARCHIVES {
            self.open_archives += 1;
            DiskFile::Open(fs::File::open(path)?)
        } else {
            DiskFile::Closed(std::path::absolute(path)?)
        };
        Ok(Store::File(Arc::new(file), 0..metadata.len()))
    }

    fn add_tree(&mut self, top: &Path) -> Result<()> {
        let mut folders = vec![top.to_owned()];
        while let Some(folder) = folders.pop() {
            let mut archives = Vec::new();
            match self.list_folder(&folder, &mut folders, &mut archives) {
                Err(error) if folder == top => return Err(error),
                Err(error) => self.index.warnings.push(not_listed(&shown_path(&folder), &error)),
                Ok(()) => {}
            }
            self.index.add_holder(self.root, Holder::Folder(folder));
            archives.sort();
            for archive in archives {
                let store = self.open(&archive);
                self.add_archive(&shown_path(&archive), store, 0);
            }
        }
        Ok(())
    }

    /// Adds the plain files of one folder, and leaves its folders and archives for later.
    fn list_folder(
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
            } else if has_archive_extension(name.as_encoded_bytes()) {
                archives.push(entry.path());
            } else {
                self.index.add_file(name.as_encoded_bytes(), 0);
            }
        }
        Ok(())
    }

    /// `depth` is the number of archives around this one.
    fn add_archive(&mut self, path: &str, store: Result<Store>, depth: usize) {
        if let Err(error) = store.and_then(|store| self.list_archive(path, store, depth)) {
            self.index.warnings.push(not_listed(path, &error));
        }
    }

    fn list_archive(&mut self, path: &str, store: Store, depth: usize) -> Result<()> {
        let kind =
            archive_kind(&store, &self.limits)?.ok_or_else(|| refusal("it is no archive"))?;
        let mut inner_archives = Vec::new();
        let fetcher = Fetcher::new(kind, store, &mut self.storage, |member| match member {
            Ok((number, name)) if has_archive_extension(name) => {
                inner_archives.push((number, format!("{path}!{}", shown(name))));
            }
            Ok((number, name)) => self.index.add_file(name, number),
            Err(error) => self.index.warnings.push(not_listed(path, &error)),
        });
        let mut unpacked = Vec::new();
        for (number, path) in inner_archives {
            unpacked.push((path, self.unpack_inner(&fetcher, number, depth + 1)));
        }
        self.index.add_holder(self.root, Holder::Archive(Box::new(fetcher)));
        for (path, store) in unpacked {
            self.add_archive(&path, store, depth + 1);
        }
        Ok(())
    }

    /// Takes an archive out of another, and keeps it in memory.
    fn unpack_inner(&mut self, outer: &Fetcher, number: usize, depth: usize) -> Result<Store> {
        if depth >= self.limits.max_wrappers() {
            return Err(self.limits.too_wrapped(SECTION));
        }
        let cause = "holding the archives that lie in other archives";
        let no_room = || self.limits.too_small_for(SECTION, cause, None);
        let memory = &mut self.storage.memory;
        if memory.left == 0 {
            return Err(no_room());
        }
        let bytes = outer.get_at_once(number).ok_or_else(no_room)??;
        if let Err(refusal) = memory.charge(bytes.len(), 1, SECTION) {
            // The first that does not fit uses up all room, so that no more are unpacked.
            memory.left = 0;
            return Err(refusal);
        }
        Ok(Store::Memory(bytes))
    }
}
