//! Where a file of a dump comes from, and what it is called.

use crate::bytes::name::shown;
use crate::container::member::Notes;
use std::borrow::Cow;
use std::path::Path;
use std::time::SystemTime;

/// A path's bytes, and those of the members that lead from it, joined by `!`.
#[derive(Clone, Debug)]
pub(crate) enum Name {
    Text(String),
    Bytes { bytes: Box<[u8]>, shown: Box<str> },
}

impl Name {
    fn new(bytes: Vec<u8>) -> Self {
        String::from_utf8(bytes).map_or_else(
            |error| Self::Bytes {
                shown: shown(error.as_bytes()).into(),
                bytes: error.into_bytes().into(),
            },
            Self::Text,
        )
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes { bytes, .. } => bytes,
        }
    }

    pub fn shown(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Bytes { shown, .. } => shown,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub path: Name,
    /// What outputs and labels are named after.
    pub relative: String,
    pub is_named: bool,
    /// Whether a container's members stand for the whole run, and so need no folder of their own.
    pub is_only_input: bool,
    /// Whether this stands for a container that has a fault, and not for a file of its own.
    pub is_fault: bool,
    /// Whether it is opened only for some of its members.
    pub is_on_the_way: bool,
    /// Whether it is an entry of a cache, which the client may remove at any time.
    pub may_vanish: bool,
    /// Of the file on disk that holds it.
    pub modified: Option<SystemTime>,
    pub notes: Notes,
    pub setting: Option<Box<Setting>>,
}

/// For a Second Life mesh: what the first part that uses it says.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub name: String,
    pub size: [f32; 3],
}

const SEPARATORS: [char; 2] = ['/', '\\'];

pub(crate) fn shown_path(path: &Path) -> Cow<'_, str> {
    shown(path.as_os_str().as_encoded_bytes())
}

impl Origin {
    fn new(path: Vec<u8>, relative: String) -> Self {
        Self {
            path: Name::new(path),
            relative,
            is_named: false,
            is_only_input: false,
            is_fault: false,
            is_on_the_way: false,
            may_vanish: false,
            modified: None,
            notes: Notes::default(),
            setting: None,
        }
    }

    pub fn file(path: &Path, relative: &Path) -> Self {
        Self::new(path.as_os_str().as_encoded_bytes().into(), shown_path(relative).into())
    }

    /// `folder` is this container's [`folder`](Self::folder), which the result always lies below.
    pub fn member(&self, folder: &str, member: &[u8]) -> Self {
        let own = shown(member);
        let relative =
            [folder, if parts(&own).next().is_some() { &own } else { "unnamed" }].concat();
        Self {
            modified: self.modified,
            ..Self::new([self.path.bytes(), b"!", member].concat(), relative)
        }
    }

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
    pub fn own_name(&self) -> &str {
        let name = self.path.shown().rsplit(['/', '\\', '!']).next();
        name.filter(|name| !matches!(*name, "" | "-")).map_or("unnamed", stem)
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

#[test]
fn a_dot_in_a_folder_is_no_extension_with_either_separator() {
    assert_eq!(
        ["v1.2/dump", r"v1.2\dump", r"v1.2\a.tar.xz", r"d\.a"].map(|name| Origin::new(
            Vec::new(),
            name.into()
        )
        .folder()),
        ["v1.2/dump_files/", r"v1.2\dump_files/", r"v1.2\a/", r"d\.a_files/"]
    );
}
