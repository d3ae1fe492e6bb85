//! Finding out whether two paths name the same file.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf, absolute};

/// Returns the one spelling of a path that exists. Where the system cannot give it, as on some of
/// Windows' RAM disks and network drives, it is worked out from the text.
pub(crate) fn resolve(path: &Path) -> Option<PathBuf> {
    match path.canonicalize() {
        Ok(resolved) => Some(resolved),
        Err(_) if path.exists() => tidy(path),
        Err(_) => None,
    }
}

/// Makes a path absolute and takes out each `..`. On Windows, which ignores case, it also makes
/// the path lower case.
fn tidy(path: &Path) -> Option<PathBuf> {
    let mut tidy = PathBuf::new();
    for component in absolute(path).ok()?.components() {
        match component {
            Component::ParentDir => {
                tidy.pop();
            }
            name if cfg!(windows) => tidy.push(name.as_os_str().to_string_lossy().to_lowercase()),
            name => tidy.push(name),
        }
    }
    Some(tidy)
}

/// A set of resolved paths that finds a file in any case, if its file system ignores case. On
/// Linux, resolving a path on such a file system keeps the case in which it was typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct PathSet {
    by_lower_case: HashMap<String, Vec<PathBuf>>,
}

fn lower_case(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}

impl PathSet {
    /// Resolves a path and adds it, unless nothing is there.
    pub fn add(&mut self, path: &Path) {
        let Some(resolved) = resolve(path) else { return };
        let spellings = self.by_lower_case.entry(lower_case(&resolved)).or_default();
        if !spellings.contains(&resolved) {
            spellings.push(resolved);
        }
    }

    pub fn contains(&self, resolved: &Path) -> bool {
        if self.by_lower_case.is_empty() {
            return false;
        }
        let Some(spellings) = self.by_lower_case.get(&lower_case(resolved)) else { return false };
        spellings.iter().any(|known| known == resolved || is_same_file(known, resolved))
    }

    pub fn iter(&self) -> impl Iterator<Item = &PathBuf> {
        self.by_lower_case.values().flatten()
    }
}

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    match (a.metadata(), b.metadata()) {
        (Ok(a), Ok(b)) => a.dev() == b.dev() && a.ino() == b.ino(),
        _ => false,
    }
}

/// Other systems resolve all spellings of a file to one.
#[cfg(not(unix))]
fn is_same_file(_: &Path, _: &Path) -> bool {
    false
}

#[test]
fn without_the_system_two_spellings_still_agree() {
    assert_eq!(tidy(Path::new("a/./b/../c")), tidy(&absolute("a/c").unwrap()));
    assert_ne!(tidy(Path::new("a/b")), tidy(Path::new("a/c")));
}
