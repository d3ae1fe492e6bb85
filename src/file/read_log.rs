//! The files that the inputs of a run name, which no output may replace.

use super::paths::PathSet;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// A set of files, such as textures, material libraries and assets. Clones share it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadLog(Arc<Mutex<Paths>>);

/// Resolving a path takes several system calls, and most runs replace no file and never ask. So
/// paths are resolved only when there is a question.
#[derive(Debug, Default)]
struct Paths {
    unresolved: HashSet<PathBuf>,
    resolved: PathSet,
}

impl ReadLog {
    pub fn add(&self, path: &Path) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).unresolved.insert(path.into());
    }

    /// Whether the file with this resolved path was read, under any name and through any link.
    pub fn contains(&self, file: &Path) -> bool {
        let paths = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for path in paths.unresolved.drain() {
            paths.resolved.add(&path);
        }
        paths.resolved.contains(file)
    }
}
