//! The names in a path, and what to call the mesh that lies there.

pub(crate) const SEPARATORS: [char; 2] = ['/', '\\'];

/// The components of a relative path that name something.
pub(crate) fn parts(relative: &str) -> impl Iterator<Item = &str> {
    relative.split(SEPARATORS).filter(|part| !matches!(*part, "" | "." | ".."))
}

/// Takes the extension off a name. The `00` of `head-7.00` is no extension.
pub(crate) fn stem(name: &str) -> &str {
    /// A longer ending is more likely a word of the name.
    const LONGEST_EXTENSION: usize = 6;
    let split = name.rsplit_once('.').filter(|(stem, extension)| {
        !stem.is_empty()
            && extension.len() <= LONGEST_EXTENSION
            && extension.contains(char::is_alphabetic)
    });
    split.map_or(name, |(stem, _)| stem)
}

/// What to call a mesh that has only this path.
pub(crate) fn object_name(path: &str) -> Option<String> {
    parts(path).last().filter(|name| *name != "-").map(|name| stem(name).into())
}
