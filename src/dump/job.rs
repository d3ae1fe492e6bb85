//! A file that has been found but not yet loaded. Loading is what threads share out.

use super::assets::Assets;
use super::details::DetailSet;
use super::entry::Entry;
use super::origin::Origin;
use super::wanted::Wanted;
use crate::asset::format::Format;
use crate::container::catalogue::ArchiveFolder;
use crate::container::member::Content;
use crate::container::store::Store;
use crate::error::{Result, WarningPolicy};
use crate::file::Io;
use crate::file::home::Listings;
use crate::file::read_log::ReadLog;
use crate::limits::Limits;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

/// How jobs are opened.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub io: Io,
    pub limits: Limits,
    pub policy: WarningPolicy,
    pub imports: Imports,
    pub has_part_sizes: bool,
    pub is_deep: bool,
    pub details: DetailSet,
    /// Whether a filter asks for Roblox models, and whether one asks for what lies in them.
    pub wants_models: bool,
    pub wants_unions: bool,
    /// This is set if Roblox models are drawn whole.
    pub assets: Option<Assets>,
    /// The files that have been read because an input names them.
    pub read_log: ReadLog,
    /// The folders in which such files have been looked for.
    pub listings: Listings,
}

impl Settings {
    /// Whether a Roblox model is one entry, and not a container of unions.
    pub fn keeps_models_whole(&self) -> bool {
        self.assets.is_some() || (self.wants_models && !self.wants_unions)
    }

    /// The settings for one run. It lists folders anew, since they may have changed since the last.
    pub fn for_run(&self) -> Arc<Self> {
        Arc::new(Self { listings: Listings::default(), ..self.clone() })
    }
}

/// glTF and OBJ are read only where that was asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Imports {
    pub anywhere: Vec<Format>,
    pub if_named: bool,
}

impl Imports {
    pub fn takes(&self, format: Format, is_named: bool) -> bool {
        (is_named && self.if_named) || self.anywhere.contains(&format)
    }

    pub fn takes_any(&self, is_named: bool) -> bool {
        (is_named && self.if_named) || !self.anywhere.is_empty()
    }
}

pub(crate) struct Job {
    pub origin: Origin,
    /// The size is 0 until it is known.
    pub size: u64,
    /// How many containers lie around it.
    pub depth: usize,
    /// This is set if only some members of this container are to be read.
    pub wanted: Option<Wanted>,
    pub source: Result<Source>,
}

/// Where the bytes of a job come from.
pub(crate) enum Source {
    File(PathBuf),
    Pipe(Box<dyn Read + Send>),
    /// A member comes with its folder if it may be a glTF or an OBJ that names other members.
    Member(Content, Option<ArchiveFolder>),
    /// A Roblox model whose unions have had their jobs, and which now stands for itself.
    Model(Store),
}

impl Job {
    pub fn new(origin: Origin, source: Result<Source>) -> Self {
        Self { origin, size: 0, depth: 0, wanted: None, source }
    }
}

/// What a container gives a run to do.
#[allow(clippy::large_enum_variant, reason = "nearly all are jobs")]
pub(crate) enum Item {
    Job(Job),
    /// A member of a nested archive has been opened already, since those are opened in order.
    Entry(Box<Entry<'static>>),
}
