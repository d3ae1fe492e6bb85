//! A file that has been found but not yet loaded. Loading is what threads share out.

use super::filter::Only;
use super::name::Name;
use super::wanted::Wanted;
use crate::container::member::Content;
use crate::error::Result;
use crate::file::Io;
use crate::limits::Limits;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub io: Io,
    pub limits: Limits,
    pub only: Vec<Only>,
    pub is_unique: bool,
    #[cfg(feature = "import")]
    pub imports: super::imports::Imports,
    /// Set where every byte will be used. Walking and unmapping a tar are serial, and reading its
    /// members is not.
    pub reads_tars: bool,
    /// Whether a model that is named is one entry, and no container.
    #[cfg(feature = "roblox-models")]
    pub keeps_model_whole: bool,
    #[cfg(all(feature = "second-life", feature = "scene"))]
    pub has_part_sizes: bool,
}

pub(super) type Jobs = Box<dyn Iterator<Item = Job> + Send>;

pub(super) struct Job {
    pub name: Name,
    /// 0 until it is known.
    pub size: u64,
    pub nesting: Nesting,
    /// Set if only some members of this container are to be read.
    pub wanted: Option<Wanted>,
    pub source: Result<Source>,
}

pub(super) enum Source {
    File(PathBuf),
    Pipe(Box<dyn Read + Send>),
    Member(Content),
}

/// How deep inside containers something lies.
#[derive(Clone, Default)]
pub(super) struct Nesting {
    pub depth: usize,
    /// What a container inside a container may still unpack to, with all containers inside it.
    /// Without this, each level could multiply the size a thousandfold.
    pub allowance: Option<Arc<AtomicU64>>,
}

impl Job {
    pub fn new(name: Name, source: Result<Source>) -> Self {
        Self { name, size: 0, nesting: Nesting::default(), wanted: None, source }
    }
}
