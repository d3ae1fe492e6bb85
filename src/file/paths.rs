//! Finding out whether two paths name the same file.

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

#[test]
fn without_the_system_two_spellings_still_agree() {
    assert_eq!(tidy(Path::new("a/./b/../c")), tidy(&absolute("a/c").unwrap()));
    assert_ne!(tidy(Path::new("a/b")), tidy(Path::new("a/c")));
}
