//! Goes through folders, archives and lists of files, in parallel and in a fixed order.
//!
//! Archives are recognised by content: tar (plain or compressed, and so `.oar` and `.iar`), zip
//! and 7z; so are Roblox models and the client's cache database. The members of a mapped tar or
//! stored zip are borrowed in place.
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

#[cfg_attr(not(all(feature = "roblox-models", feature = "roblox-scenes")), path = "no_assets.rs")]
mod assets;
mod descent;
pub(crate) mod details;
pub(crate) mod entry;
pub(crate) mod find;
#[cfg_attr(not(feature = "interchange"), path = "no_interchange.rs")]
mod interchange;
mod job;
pub(crate) mod json;
mod open;
pub(crate) mod origin;
pub(crate) mod outcome;
pub(crate) mod pipeline;
mod record;
mod run;
mod select;
mod single;
mod wanted;

pub use crate::file::Io;
#[cfg(all(feature = "roblox-models", feature = "roblox-scenes"))]
pub use assets::Assets;
pub use details::{Detail, Details, Quality};
pub use entry::Entry;
#[cfg(feature = "roblox-cache")]
pub use find::client::roblox_cache;
pub use outcome::Outcome;
pub use record::Record;
pub use select::{Only, Unique};
#[cfg(feature = "roblox-models")]
pub use {crate::roblox_model::reference::Reference, entry::model::Model};

use crate::asset::format::Format;
use crate::error::WarningPolicy;
use crate::limits::Limits;
use descent::Descent;
use find::Walk;
use find::inputs::Inputs;
use job::{Item, Settings};
use pipeline::{EachEntry, Handler, Pipeline, ThreadMemory};
use run::pool::PoolSize;
use select::Selection;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

/// Taking so many small files at a time makes the cost of sharing them out negligible.
const DEFAULT_BATCH: usize = 32;
/// So many small results may wait for each thread. They take some tens of megabytes.
const SMALL_RESULTS_BACKLOG: usize = 1 << 16;

/// A set of inputs, and how to go through them.
///
/// Folders are walked in the order of their names' bytes, and archives in stored order. Links to
/// files are followed; links to folders only if they are named. Nothing that goes wrong with one
/// file ends the walk: it becomes that file's [`Entry`].
#[derive(Clone, Debug)]
pub struct Dump {
    pub(crate) inputs: Inputs,
    pub(crate) settings: Settings,
    selection: Selection,
    pool_size: PoolSize,
}

impl Dump {
    /// Takes files, folders, archives, and members as `archive!member`. `-` is standard input. An
    /// `rbx-storage.db` brings the `rbx-storage` folder beside it.
    pub fn new(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            inputs: Inputs::new(inputs.into_iter().map(Into::into).collect()),
            settings: Settings::default(),
            selection: Selection::default(),
            pool_size: PoolSize { threads: 0, largest_batch: DEFAULT_BATCH, backlog: 0 },
        }
    }

    /// Takes one file or archive that is in memory, under this name. No file is opened.
    pub fn from_bytes(name: &str, bytes: Arc<[u8]>) -> Self {
        let mut dump = Self::new(None::<PathBuf>);
        dump.inputs.named.push(name.into());
        dump.inputs.content = Some(crate::bytes::shared::Shared::new(bytes));
        dump
    }

    /// Also takes the paths in a text file, one on each line or separated by NUL. `-` is standard
    /// input.
    #[must_use]
    pub fn with_files_from(mut self, list: impl Into<PathBuf>) -> Self {
        self.inputs.list = Some(list.into());
        self
    }

    /// Sets the threads of [`for_each`](Self::for_each). The default, and 0, is one for each core.
    #[must_use]
    pub fn with_jobs(mut self, jobs: usize) -> Self {
        self.pool_size.threads = jobs;
        self
    }

    /// Adds threads that will mostly wait, unless the caller has chosen how many there are.
    pub(crate) fn add_waiting_threads(&mut self, count: usize) {
        if self.pool_size.threads == 0 {
            self.pool_size.threads = run::cores() + count;
        }
    }

    /// Sets the most files that a thread takes at a time. The default, 32, suits quick work; take
    /// 1 where each result is large, since a few batches of them wait in memory.
    #[must_use]
    pub fn with_batch_size(mut self, files: usize) -> Self {
        self.pool_size.largest_batch = files.max(1);
        self
    }

    /// Says that results are small records, so that 65,536 for each thread may wait for their
    /// turn. Compressed archives of up to that many members are then unpacked wholly side by side.
    #[must_use]
    pub fn with_small_results(mut self) -> Self {
        self.pool_size.backlog = SMALL_RESULTS_BACKLOG;
        self
    }

    /// Makes relative paths start below this folder, whichever of its files are inputs. An input
    /// elsewhere fails.
    #[must_use]
    pub fn with_base(mut self, folder: impl Into<PathBuf>) -> Self {
        self.inputs.base = Some(folder.into());
        self
    }

    /// Adds a kind of mesh to keep. Once there is one, all others are skipped.
    ///
    /// Asking for glTF or OBJ makes the dump read them. Asking for Roblox models makes each an
    /// entry of its own.
    #[must_use]
    pub fn with_only(mut self, only: Only) -> Self {
        match only.format {
            Format::RobloxModel => self.settings.wants_models = true,
            Format::RobloxUnion | Format::RobloxCollision => self.settings.wants_unions = true,
            Format::Gltf | Format::Obj => self.settings.imports.anywhere.push(only.format),
            _ => {}
        }
        self.selection.only.push(only);
        self
    }

    /// Skips each mesh whose unwrapped bytes are those of an earlier one. The paths of the earlier
    /// ones stay in memory.
    #[must_use]
    pub fn with_unique(mut self, is_unique: bool) -> Self {
        self.selection.unique = is_unique.then_some(Unique::Bytes);
        self
    }

    /// Like [`with_unique`](Self::with_unique), with a choice of what makes two meshes the same.
    #[must_use]
    pub fn with_unique_by(mut self, unique: Unique) -> Self {
        self.selection.unique = Some(unique);
        self
    }

    /// Names a file that the caller has read for this run, such as a texture, so that no output
    /// of the run replaces it.
    #[must_use]
    pub fn with_protected_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.protected.push(path.into());
        self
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

    /// Sets which warnings fail an entry, and which are not given. It holds for each entry's
    /// record, scene and conversion.
    ///
    /// ```
    /// use zeromesh::{WarningPolicy, dump::Dump};
    ///
    /// let mut bytes = std::fs::read("corpus/roblox/head-5.00.mesh")?;
    /// bytes.extend(b"junk");
    /// let strict = WarningPolicy::default().deny_all();
    /// let dump = Dump::from_bytes("head", bytes.into()).with_warning_policy(strict);
    /// assert!(dump.into_single().unwrap().record().outcome().is_failed());
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    #[must_use]
    pub fn with_warning_policy(mut self, policy: WarningPolicy) -> Self {
        self.settings.policy = policy;
        self
    }

    /// The entry, if the dump is one file or one member, and not a folder or an archive. A Roblox
    /// model gives its only drawn union, or else its only mesh, or else an error that says why not.
    /// Of several members with one name it is the last, as `tar x` would leave it.
    pub fn into_single(self) -> Option<Entry<'static>> {
        single::find(&self.inputs, &self.settings.for_run(), &self.selection)
    }

    /// Runs `work` on every entry in parallel, and `consume` on each result, in order and on the
    /// calling thread, until that breaks. Memory does not grow with the number of files.
    pub fn for_each<T: Send, B>(
        &self,
        work: impl Fn(Entry<'_>) -> T + Sync,
        mut consume: impl FnMut(T) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.run(EachEntry(work), &mut consume)
    }

    pub(crate) fn run<H: Handler, B>(
        &self,
        handler: H,
        consume: &mut dyn FnMut(H::Output) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let pipeline = Pipeline::new(&self.settings, &self.selection, handler);
        run::in_order(
            &pipeline,
            self.pool_size,
            &|| Box::new(Walk::new(&self.inputs).map(Item::Job)),
            consume,
        )
    }
}

impl IntoIterator for Dump {
    type Item = Entry<'static>;
    type IntoIter = Entries;

    fn into_iter(self) -> Entries {
        Entries {
            jobs: Descent::new(Box::new(Walk::new(&self.inputs).map(Item::Job))),
            pipeline: Pipeline::new(
                &self.settings,
                &self.selection,
                EachEntry(|entry| entry.into_owned()),
            ),
            memory: ThreadMemory::default(),
        }
    }
}

type IntoOwned = fn(Entry<'_>) -> Entry<'static>;

/// The entries of a [`Dump`], loaded one at a time on the calling thread.
pub struct Entries {
    jobs: Descent<Item>,
    pipeline: Pipeline<EachEntry<IntoOwned>>,
    memory: ThreadMemory,
}

impl Iterator for Entries {
    type Item = Entry<'static>;

    fn next(&mut self) -> Option<Self::Item> {
        run::next(&self.pipeline, &mut self.jobs, &mut self.memory)
    }
}

impl std::fmt::Debug for Entries {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}
