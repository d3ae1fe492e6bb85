//! Goes through folders, archives and lists of files, in parallel and in a fixed order.
//!
//! Archives are recognised by content: tar (plain or compressed, and so `.oar` and `.iar`), zip
//! and 7z; so are Roblox models and the client's cache database. The members of a mapped tar or stored zip are borrowed in place.
//!
//! ```
//! use std::ops::ControlFlow;
//! use zeromesh::dump::Dump;
//!
//! // One at a time:
//! let readable = Dump::new(["corpus/roblox"]).into_iter().filter(|entry| entry.asset().is_ok());
//! let count = readable.count();
//!
//! // On all cores, with the results in the same order:
//! let mut records = Vec::new();
//! let _ = Dump::new(["corpus/roblox"]).for_each(|entry| entry.record(), |record| {
//!     records.push(record);
//!     ControlFlow::<()>::Continue(())
//! });
//! assert_eq!(records.iter().filter(|record| record.outcome.is_ok()).count(), count);
//! ```

mod buffers;
#[cfg(feature = "roblox-cache")]
mod client;
mod entry;
mod filter;
mod folder;
#[cfg(feature = "import")]
mod imports;
mod job;
pub(crate) mod json;
mod list;
mod load;
mod members;
#[cfg(feature = "roblox-models")]
mod model;
pub(crate) mod name;
pub(crate) mod paths;
mod pool;
mod record;
mod schedule;
#[cfg(all(feature = "second-life", feature = "scene"))]
mod sizes;
mod walk;
pub(crate) mod wanted;
pub(crate) mod work;

#[cfg(feature = "roblox-models")]
pub use crate::container::model::Reference;
pub use crate::file::Io;
#[cfg(feature = "roblox-cache")]
pub use client::roblox_cache;
pub use entry::Entry;
pub use filter::Only;
#[cfg(feature = "roblox-models")]
pub use model::Model;
pub use record::Record;

use crate::limits::Limits;
use buffers::Buffers;
use filter::Seen;
use job::{Jobs, Settings};
use load::Opened;
use pool::{Pool, Shape};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use walk::Walk;
use work::{Plain, Unique, Work};

/// A set of inputs, and how to go through them.
///
/// Folders are walked in the order of their names' bytes, and archives in stored order. Links to
/// files are followed; links to folders only if they are named. Nothing that goes wrong with one
/// file ends the walk: it becomes that file's [`Entry`].
#[derive(Clone, Debug)]
pub struct Dump {
    inputs: Vec<PathBuf>,
    list: Option<PathBuf>,
    /// The list's content, if it was read ahead rather than as the walk goes.
    listed: Option<Vec<crate::error::Result<PathBuf>>>,
    base: Option<PathBuf>,
    /// A folder that is not entered.
    pub(crate) excluded: Option<PathBuf>,
    /// The most files that a thread takes at a time.
    largest_batch: usize,
    backlog: usize,
    jobs: Option<NonZero<usize>>,
    settings: Settings,
}

impl Dump {
    /// Takes files, folders, archives, and members as `archive!member`. `-` is standard input. An
    /// `rbx-storage.db` brings the `rbx-storage` folder beside it.
    pub fn new(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let inputs = inputs.into_iter().map(Into::into).collect();
        #[cfg(feature = "roblox-cache")]
        let inputs = client::with_folders(inputs);
        Self {
            inputs,
            list: None,
            listed: None,
            base: None,
            excluded: None,
            largest_batch: 32,
            backlog: 0,
            jobs: None,
            settings: Settings::default(),
        }
    }

    /// Also takes the paths in a text file, one on each line or separated by NUL. `-` is standard
    /// input.
    #[must_use]
    pub fn with_files_from(self, list: impl Into<PathBuf>) -> Self {
        Self { list: Some(list.into()), ..self }
    }

    /// Sets the threads of [`for_each`](Self::for_each). The default, and 0, is one for each core.
    #[must_use]
    pub fn with_jobs(self, jobs: usize) -> Self {
        Self { jobs: NonZero::new(jobs), ..self }
    }

    /// Sets the most files that a thread takes at a time. The default, 32, suits quick work; take
    /// 1 where each result is large, since a few batches of them wait in memory.
    #[must_use]
    pub fn with_batch_size(self, files: usize) -> Self {
        Self { largest_batch: files.max(1), ..self }
    }

    /// Says that results are small records, so that 65,536 for each thread may wait for their
    /// turn. Compressed archives of up to that many members are then unpacked wholly side by side.
    #[must_use]
    pub fn with_small_results(self) -> Self {
        Self { backlog: 1 << 16, ..self }
    }

    /// Makes relative paths start below this folder, whichever of its files are inputs. An input
    /// elsewhere fails.
    #[must_use]
    pub fn with_base(self, folder: impl Into<PathBuf>) -> Self {
        Self { base: Some(folder.into()), ..self }
    }

    /// Adds a kind of mesh to keep. Once there is one, all others are skipped.
    #[must_use]
    pub fn with_only(mut self, only: Only) -> Self {
        self.settings.only.push(only);
        self
    }

    /// Skips each mesh whose unwrapped bytes are those of an earlier one. The paths of the earlier
    /// ones stay in memory.
    #[must_use]
    pub fn with_unique(mut self, is_unique: bool) -> Self {
        self.settings.is_unique = is_unique;
        self
    }

    /// Gives each static Second Life mesh in an `.oar` or `.iar` the size and name of the first
    /// part that uses it, in [`Entry::scene`]. Such an archive is then read twice.
    #[cfg(feature = "scene")]
    #[must_use]
    pub fn with_part_sizes(
        #[allow(unused_mut, reason = "the format is optional")] mut self,
    ) -> Self {
        #[cfg(feature = "second-life")]
        {
            self.settings.has_part_sizes = true;
        }
        self
    }

    /// Also reads [`Format::Gltf`](crate::Format::Gltf) or [`Format::Obj`](crate::Format::Obj), wherever it is found. Such an
    /// entry has a [scene](Entry::scene) and a [record](Entry::record), but no asset.
    #[cfg(feature = "import")]
    #[must_use]
    pub fn with_import(mut self, format: crate::asset::format::Format) -> Self {
        self.settings.imports.anywhere.push(format);
        self
    }

    /// Like [`with_import`](Self::with_import) for both, where the file is itself one of the inputs.
    #[cfg(feature = "import")]
    #[must_use]
    pub fn with_named_imports(mut self) -> Self {
        self.settings.imports.if_named = true;
        self
    }

    /// A dump of `file` alone, which imports what this one would.
    #[cfg(feature = "convert")]
    pub(crate) fn probe(&self, file: &Path) -> Self {
        #[allow(unused_mut, reason = "importing is optional")]
        let mut probe = Self::new([file]);
        #[cfg(feature = "import")]
        {
            probe.settings.imports.anywhere.clone_from(&self.settings.imports.anywhere);
        }
        probe
    }

    /// Chooses between mapping and reading. The default reads.
    #[must_use]
    pub fn with_io(mut self, io: Io) -> Self {
        self.settings.io = io;
        self
    }

    /// Sets the limits for each file.
    #[must_use]
    pub fn with_limits(mut self, limits: &Limits) -> Self {
        self.settings.limits = *limits;
        self
    }

    /// Prepares for work that writes into `output`. All inputs are then known beforehand.
    #[cfg(feature = "convert")]
    pub(crate) fn writing_to(&self, output: &Path) -> Self {
        let listed = self.list.as_deref().map(|list| list::paths(list).collect());
        let mut dump = Self { listed, excluded: paths::resolve(output), ..self.clone() };
        dump.settings.reads_tars = true;
        dump.with_small_results()
    }

    /// Whether reading the inputs uses some of them up.
    #[cfg(feature = "convert")]
    pub(crate) fn has_pipe(&self) -> bool {
        self.known_inputs().any(|input| walk::is_inherited(&wanted::file_of(input)))
    }

    /// The entry, if the dump is one file or one member, and not a folder or an archive. A Roblox
    /// model gives its only drawn union, or else its only mesh, or else an error that says why not.
    pub fn into_single(
        #[allow(unused_mut, reason = "models are optional")] mut self,
    ) -> Option<Entry<'static>> {
        #[cfg(feature = "roblox-models")]
        {
            self.settings.keeps_model_whole = true;
        }
        let [input] = &self.inputs[..] else { return None };
        // The way to a member can fail at its archive, whose path is then the shorter.
        let is_above = |entry: &Entry<'_>| entry.path().len() < input.as_os_str().len();
        let first = Entries::new(&self).next().filter(|_| self.list.is_none());
        first.filter(|entry| entry.is_named() || is_above(entry))
    }

    pub(crate) fn known_inputs(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().chain(self.listed.iter().flatten().flatten()).map(PathBuf::as_path)
    }

    /// Runs `work` on every entry in parallel, and `consume` on each result, in order and on the
    /// calling thread, until that breaks. Memory does not grow with the number of files.
    pub fn for_each<T: Send, B>(
        &self,
        work: impl Fn(Entry<'_>) -> T + Sync,
        mut consume: impl FnMut(T) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.run(Plain(work), &mut consume)
    }

    pub(crate) fn run<W: Work, B>(
        &self,
        work: W,
        consume: &mut dyn FnMut(W::Output) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        if self.settings.is_unique {
            self.spread(&Unique { work, seen: Default::default() }, consume)
        } else {
            self.spread(&work, consume)
        }
    }

    fn spread<W: Work, B>(
        &self,
        work: &W,
        consume: &mut dyn FnMut(W::Output) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let threads =
            self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let shape = Shape { threads, largest_batch: self.largest_batch, backlog: self.backlog };
        if threads > 1
            && let Some(ended) =
                Pool::new(work, &self.settings, &shape, Box::new(Walk::new(self))).run(consume)
        {
            return ended;
        }
        let mut entries = Entries::new(self);
        std::iter::from_fn(|| entries.with_next(|entry| work.at_once(entry))).try_for_each(consume)
    }
}

impl IntoIterator for Dump {
    type Item = Entry<'static>;
    type IntoIter = Entries;

    fn into_iter(self) -> Entries {
        Entries::new(&self)
    }
}

/// The entries of a [`Dump`], loaded one at a time on the calling thread.
pub struct Entries {
    /// The walk, and the containers that it is inside.
    open: Vec<Jobs>,
    settings: Settings,
    buffers: Buffers,
    seen: Seen,
}

impl Entries {
    fn new(dump: &Dump) -> Self {
        Self {
            open: vec![Box::new(Walk::new(dump))],
            settings: dump.settings.clone(),
            buffers: Buffers::default(),
            seen: Seen::default(),
        }
    }

    /// Lends the next entry, which may lie in the buffer.
    fn with_next<T>(&mut self, work: impl FnOnce(Entry<'_>) -> T) -> Option<T> {
        loop {
            let job = self.open.last_mut()?.next();
            match job.map(|job| load::open(job, &self.settings, &mut self.buffers.for_one())) {
                Some(Opened::Entry(entry)) => return Some(work(entry)),
                Some(Opened::Container(members)) => self.open.push(members),
                None => drop(self.open.pop()),
            }
        }
    }
}

impl Iterator for Entries {
    type Item = Entry<'static>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut entry = self.with_next(|entry| entry.into_owned())?;
        if self.settings.is_unique
            && let Some(fingerprint) = filter::fingerprint(&entry)
        {
            self.seen.admit(fingerprint, &mut entry);
        }
        Some(entry)
    }
}

impl std::fmt::Debug for Entries {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}
