//! The inputs of a run, as they were given.

use super::list;
use super::paths::{below, file_of, is_pipe, shared_folder};
use crate::bytes::shared::Shared;
use crate::container::Kind;
use crate::error::{Error, ErrorKind, Result};
use crate::file::paths::resolve;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub(crate) struct Inputs {
    pub named: Vec<PathBuf>,
    /// The bytes of the first input, if that is in memory and not on disk.
    pub content: Option<Shared>,
    pub list: Option<PathBuf>,
    /// The list's content, if it was read ahead rather than as the walk goes.
    listed: Option<Vec<Result<PathBuf>>>,
    pub base: Option<PathBuf>,
    /// The resolved path of a folder that is not entered.
    pub excluded: Option<PathBuf>,
    /// Further files that the caller has read, which no output may replace.
    pub protected: Vec<PathBuf>,
}

/// What relative paths start below.
pub(crate) enum Base {
    /// This is the folder that all inputs start with, as they were typed.
    Shared(PathBuf),
    /// The caller has named this folder.
    Given(PathBuf),
}

impl Base {
    pub fn resolved(&self) -> Option<PathBuf> {
        let (Self::Shared(folder) | Self::Given(folder)) = self;
        resolve(&Path::new(".").join(folder))
    }

    pub fn relative(&self, path: &Path) -> Result<PathBuf> {
        match self {
            Self::Shared(base) => Ok(path.strip_prefix(base).unwrap_or(path).into()),
            Self::Given(_) if is_pipe(path) => Ok(path.into()),
            Self::Given(base) => below(path, base).ok_or_else(|| {
                let cause = format_args!("it does not lie below the base, {}", base.display());
                Error::new(ErrorKind::Io, "", cause)
            }),
        }
    }
}

impl Inputs {
    pub fn new(named: Vec<PathBuf>) -> Self {
        Self {
            named: with_folders(named),
            content: None,
            list: None,
            listed: None,
            base: None,
            excluded: None,
            protected: Vec::new(),
        }
    }

    /// Reads the list of files now, so that all inputs are known before the run starts.
    pub fn read_list(&mut self) {
        self.listed =
            self.list.as_deref().map(|list| with_folders_last(list::paths(list)).collect());
    }

    /// The paths that were named, and those of the list if that has been read.
    pub fn known(&self) -> impl Iterator<Item = &Path> {
        self.named.iter().chain(self.listed.iter().flatten().flatten()).map(PathBuf::as_path)
    }

    pub fn is_one(&self) -> bool {
        self.list.is_none() && self.named.len() == 1
    }

    pub fn base(&self) -> Base {
        match &self.base {
            Some(base) => Base::Given(base.clone()),
            None if self.list.is_some() && self.listed.is_none() => Base::Shared(PathBuf::new()),
            None => Base::Shared(shared_folder(self.known().map(file_of))),
        }
    }

    pub(super) fn listed(&self) -> Box<dyn Iterator<Item = Result<PathBuf>> + Send> {
        match (&self.listed, &self.list) {
            (Some(listed), _) => Box::new(listed.clone().into_iter()),
            (None, Some(list)) => Box::new(with_folders_last(list::paths(list))),
            (None, None) => Box::new(std::iter::empty()),
        }
    }
}

/// Adds, after each cache database, the folders that hold its large entries. Other inputs that
/// overlap with those folders are dropped, so that nothing is read twice.
fn with_folders(mut inputs: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut caches = Vec::new();
    for input in &inputs {
        for folder in Kind::folders_of(input).into_iter().rev() {
            caches.push((input.clone(), folder));
        }
    }
    for (database, folder) in caches {
        let Some(resolved) = resolve(&folder) else { continue };
        if lies_below_any(&resolved, &inputs) {
            // The walk of another input reaches this folder, and perhaps the database too.
            if resolve(&database).is_some_and(|database| lies_below_any(&database, &inputs)) {
                inputs.retain(|input| *input != database);
            }
            continue;
        }
        inputs.retain(|input| !resolve(input).is_some_and(|path| path.starts_with(&resolved)));
        let at = inputs.iter().position(|input| *input == database).map_or(0, |at| at + 1);
        inputs.insert(at, folder);
    }
    inputs
}

fn lies_below_any(resolved: &Path, inputs: &[PathBuf]) -> bool {
    let mut folders = inputs.iter().filter_map(|input| resolve(input));
    folders.any(|folder| folder != resolved && resolved.starts_with(folder))
}

/// Like [`with_folders`], for a list, which may be too long to hold. The folders come last, and
/// only if the list has not gone into them itself, as one from `find` does.
fn with_folders_last(
    mut listed: impl Iterator<Item = Result<PathBuf>>,
) -> impl Iterator<Item = Result<PathBuf>> {
    let mut folders = Vec::<PathBuf>::new();
    // These are the cache folders in which listed paths lie.
    let mut entered = Vec::<PathBuf>::new();
    std::iter::from_fn(move || {
        let Some(item) = listed.next() else {
            folders.retain(|folder| !entered.iter().any(|other| resolve(other) == resolve(folder)));
            return folders.pop().map(Ok);
        };
        if let Ok(path) = &item {
            folders.extend(Kind::folders_of(path));
            if let Some(folder) = path.ancestors().find(|above| above.ends_with("rbx-storage"))
                && !entered.iter().any(|other| other == folder)
            {
                entered.push(folder.into());
            }
        }
        Some(item)
    })
}
