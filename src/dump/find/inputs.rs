//! The inputs of a run, as they were given.

use super::list;
use super::paths::{below, file_of, is_pipe, resolve, shared_folder};
use crate::bytes::shared::Shared;
use crate::container::Kind;
use crate::error::{Error, ErrorKind, Result};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub(crate) struct Inputs {
    pub named: Vec<PathBuf>,
    /// Set if the first of them is in memory.
    pub content: Option<Shared>,
    pub list: Option<PathBuf>,
    /// The list's content, if it was read ahead rather than as the walk goes.
    listed: Option<Vec<Result<PathBuf>>>,
    pub base: Option<PathBuf>,
    /// The resolved path of a folder that is not entered.
    pub excluded: Option<PathBuf>,
}

/// What relative paths start below.
pub(crate) enum Base {
    /// What all inputs start with, as they were typed.
    Shared(PathBuf),
    Given(PathBuf),
}

impl Base {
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
        }
    }

    /// Makes all inputs known beforehand.
    #[cfg(feature = "convert")]
    pub fn read_list(&mut self) {
        self.listed =
            self.list.as_deref().map(|list| with_folders_last(list::paths(list)).collect());
    }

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

/// Adds, after each cache database, its folders. Other inputs that overlap with them are read once.
fn with_folders(mut inputs: Vec<PathBuf>) -> Vec<PathBuf> {
    let pairs = inputs.iter().flat_map(|input| {
        Kind::folders_of(input).into_iter().rev().map(move |folder| (input.clone(), folder))
    });
    for (database, folder) in Vec::from_iter(pairs) {
        let Some(real) = resolve(&folder) else { continue };
        let holds = |input: &PathBuf, path: &Path| {
            resolve(input).is_some_and(|above| above != path && path.starts_with(above))
        };
        if inputs.iter().any(|input| holds(input, &real)) {
            if resolve(&database)
                .is_some_and(|database| inputs.iter().any(|input| holds(input, &database)))
            {
                inputs.retain(|input| *input != database);
            }
            continue;
        }
        inputs.retain(|input| !resolve(input).is_some_and(|path| path.starts_with(&real)));
        let at = inputs.iter().position(|input| *input == database).map_or(0, |at| at + 1);
        inputs.insert(at, folder);
    }
    inputs
}

/// A list may be too long to hold. So the folders of its databases come last, and only those that
/// the list has not gone into itself, as one from `find` does.
fn with_folders_last(
    mut listed: impl Iterator<Item = Result<PathBuf>>,
) -> impl Iterator<Item = Result<PathBuf>> {
    let mut folders = Vec::new();
    let mut entered = Vec::<PathBuf>::new();
    std::iter::from_fn(move || {
        let Some(item) = listed.next() else {
            folders.retain(|folder: &PathBuf| {
                !entered.iter().any(|own| resolve(own) == resolve(folder))
            });
            return folders.pop().map(Ok);
        };
        if let Ok(path) = &item {
            folders.extend(Kind::folders_of(path));
            let folder = path.ancestors().find(|above| above.ends_with("rbx-storage"));
            entered.extend(
                folder.filter(|folder| !entered.iter().any(|own| own == folder)).map(Into::into),
            );
        }
        Some(item)
    })
}
