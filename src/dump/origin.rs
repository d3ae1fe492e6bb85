//! Where a file of a dump comes from, and what it is called.

use crate::bytes::name::shown;
use crate::container::member::Notes;
use crate::file::naming::{SEPARATORS, parts, stem};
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
        match String::from_utf8(bytes) {
            Ok(text) => Self::Text(text),
            Err(error) => {
                let bytes = error.into_bytes();
                Self::Bytes { shown: shown(&bytes).into(), bytes: bytes.into() }
            }
        }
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
    /// Whether the caller has named this file, and not a folder or an archive that holds it.
    pub is_named: bool,
    /// Whether a container's members stand for the whole run, and so need no folder of their own.
    pub is_only_input: bool,
    /// Whether this stands for a container that has a fault, and not for a file of its own.
    pub is_container_fault: bool,
    /// Whether this is an archive on the path to a member that was asked for.
    pub leads_to_member: bool,
    /// Whether it is an entry of a cache, which the client may remove at any time.
    pub may_vanish: bool,
    /// The date of the file on disk that holds it, if an output can be judged by that.
    pub modified: Option<SystemTime>,
    pub notes: Notes,
    pub part: Option<Box<Part>>,
}

/// The name and size of the first part that uses a Second Life mesh.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: String,
    pub size: [f32; 3],
}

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
            is_container_fault: false,
            leads_to_member: false,
            may_vanish: false,
            modified: None,
            notes: Notes::default(),
            part: None,
        }
    }

    pub fn file(path: &Path, relative: &Path) -> Self {
        Self::new(path.as_os_str().as_encoded_bytes().into(), shown_path(relative).into())
    }

    /// The origin of one member of this container. `folder` is what [`Self::folder`] returns.
    pub fn member(&self, folder: &str, member: &[u8]) -> Self {
        let name = shown(member);
        let is_blank = parts(&name).next().is_none();
        let relative = [folder, if is_blank { "unnamed" } else { &name }].concat();
        Self {
            modified: self.modified,
            ..Self::new([self.path.bytes(), b"!", member].concat(), relative)
        }
    }

    /// What the relative paths of this container's members start with: `a/` for `a.tar.gz`, and
    /// `a_files/` for `a`, since a folder cannot have the name of the file beside it.
    pub fn folder(&self) -> String {
        if self.is_only_input {
            return String::new();
        }
        if let Some((stem, extension)) = self.relative.rsplit_once('.') {
            let is_in_last_name = !extension.contains(SEPARATORS);
            let is_leading_dot = stem.is_empty() || stem.ends_with(SEPARATORS);
            if is_in_last_name && !is_leading_dot {
                return format!("{}/", stem.strip_suffix(".tar").unwrap_or(stem));
            }
        }
        format!("{}_files/", self.relative)
    }

    /// The file's name without its folders, its archives and its extension.
    pub fn file_stem(&self) -> &str {
        let name = self.path.shown().rsplit(['/', '\\', '!']).next();
        name.filter(|name| !matches!(*name, "" | "-")).map_or("unnamed", stem)
    }
}

#[test]
fn a_dot_in_a_folder_is_no_extension_with_either_separator() {
    let folder_of = |name: &str| Origin::new(Vec::new(), name.into()).folder();
    assert_eq!(
        ["v1.2/dump", r"v1.2\dump", r"v1.2\a.tar.xz", r"d\.a"].map(folder_of),
        ["v1.2/dump_files/", r"v1.2\dump_files/", r"v1.2\a/", r"d\.a_files/"]
    );
}
