//! What a file of a dump is called.

use std::time::SystemTime;

#[derive(Clone, Debug, Default)]
pub(crate) struct Name {
    pub path: String,
    pub relative: String,
    pub is_named: bool,
    /// Whether a container's members stand for the whole run, and so need no folder of their own.
    pub is_only_input: bool,
    /// Whether this stands for a container that has a fault, and not for a file of its own.
    #[allow(dead_code, reason = "only conversions and models ask")]
    pub is_fault: bool,
    /// Whether it is an entry of a cache, which the client may remove at any time.
    pub may_vanish: bool,
    /// Of the file on disk that holds it.
    pub modified: Option<SystemTime>,
    /// For a Second Life mesh, the first part in its archive that uses it.
    #[cfg(all(feature = "second-life", feature = "scene"))]
    pub part: Option<Box<crate::second_life::parts::Part>>,
}

const SEPARATORS: [char; 2] = ['/', '\\'];

impl Name {
    /// The start of the members' relative paths. The container's own name cannot serve, as a
    /// folder of that name could not stand beside it.
    pub fn folder(&self) -> String {
        if self.is_only_input {
            return String::new();
        }
        let stem = self.relative.rsplit_once('.').filter(|(stem, extension)| {
            !extension.contains(SEPARATORS) && !stem.is_empty() && !stem.ends_with(SEPARATORS)
        });
        match stem {
            Some((stem, _)) => format!("{}/", stem.strip_suffix(".tar").unwrap_or(stem)),
            None => format!("{}_files/", self.relative),
        }
    }

    /// Without folders, archives and extension.
    pub fn own(&self) -> String {
        let name =
            self.path.rsplit(['/', '\\', '!']).next().filter(|name| !matches!(*name, "" | "-"));
        name.map_or("unnamed", stem).into()
    }

    /// `folder` is this container's [`folder`](Self::folder), which the result always lies below.
    pub fn member(&self, folder: &str, member: &str) -> Self {
        let has_name = parts(member).next().is_some();
        Self {
            path: [&self.path, "!", member].concat(),
            relative: [folder, if has_name { member } else { "unnamed" }].concat(),
            modified: self.modified,
            ..Self::default()
        }
    }
}

/// The components of a relative path that name something.
pub(crate) fn parts(relative: &str) -> impl Iterator<Item = &str> {
    relative.split(SEPARATORS).filter(|part| !matches!(*part, "" | "." | ".."))
}

/// Without its extension. The `00` of `head-7.00` is none.
pub(crate) fn stem(name: &str) -> &str {
    let split = name.rsplit_once('.').filter(|(stem, extension)| {
        !stem.is_empty() && extension.len() <= 6 && extension.contains(char::is_alphabetic)
    });
    split.map_or(name, |(stem, _)| stem)
}

/// What to call a mesh that has only this path.
#[cfg(feature = "scene")]
pub(crate) fn object_name(path: &str) -> Option<String> {
    parts(path).last().filter(|name| *name != "-").map(|name| stem(name).into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_dot_in_a_folder_is_no_extension_with_either_separator() {
        let folder =
            |name: &str| super::Name { relative: name.into(), ..Default::default() }.folder();
        assert_eq!(
            ["v1.2/dump", r"v1.2\dump", r"v1.2\a.tar.xz", r"d\.a"].map(folder),
            ["v1.2/dump_files/", r"v1.2\dump_files/", r"v1.2\a/", r"d\.a_files/"]
        );
    }
}
