//! Comparing paths on disk.

use std::path::{Component, Path, PathBuf, absolute};

/// The one spelling of a path that exists. Where the system cannot give it, as on some of Windows'
/// RAM disks and network drives, it is worked out from the text.
pub(crate) fn resolve(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().or_else(|| path.exists().then(|| tidy(path))?)
}

/// Absolute and without `..`. On Windows also in one case, since that ignores it.
fn tidy(path: &Path) -> Option<PathBuf> {
    let mut tidy = PathBuf::new();
    for component in absolute(path).ok()?.components() {
        match component {
            Component::ParentDir => _ = tidy.pop(),
            name if cfg!(windows) => tidy.push(name.as_os_str().to_string_lossy().to_lowercase()),
            name => tidy.push(name),
        }
    }
    Some(tidy)
}

/// The part of `path` below the folder `base`, however either is spelt. A link keeps its own name.
pub(super) fn below(path: &Path, base: &Path) -> Option<PathBuf> {
    let base = resolve(base)?;
    let mut path = absolute(path).ok()?;
    if path.components().any(|component| component == Component::ParentDir) {
        path = match (path.parent(), path.file_name()) {
            (Some(parent), Some(name)) => resolve(parent)?.join(name),
            _ => resolve(&path)?,
        };
    }
    let above = path.ancestors().find(|above| resolve(above).as_ref() == Some(&base));
    match above {
        Some(above) => path.strip_prefix(above).ok().map(Into::into),
        None => resolve(&path)?.strip_prefix(&base).ok().map(Into::into),
    }
}

/// The deepest folder that holds, or is, every input.
pub(super) fn shared_folder(mut inputs: impl Iterator<Item = PathBuf>) -> PathBuf {
    let Some(first) = inputs.next() else { return PathBuf::new() };
    let mut shared = if first.is_dir() { &first } else { first.parent().unwrap_or(&first) };
    for input in inputs {
        let mut ancestors = shared.ancestors();
        shared = ancestors.find(|ancestor| input.starts_with(ancestor)).unwrap_or(Path::new(""));
    }
    shared.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_the_system_two_spellings_still_agree() {
        assert_eq!(tidy(Path::new("a/./b/../c")), tidy(&absolute("a/c").unwrap()));
        assert_ne!(tidy(Path::new("a/b")), tidy(Path::new("a/c")));
    }
}
