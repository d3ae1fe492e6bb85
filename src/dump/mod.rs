//! Goes through folders, archives and lists of files, in parallel and in a fixed order.
//!
//! Archives are recognised by content: tar (plain, gzip or zstd, and so `.oar` and `.iar`) and
//! zip. The members of a mapped tar or stored zip are borrowed in place.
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

mod archive;
mod entry;
mod folder;
mod job;
mod list;
mod parallel;
mod record;
mod tar;
mod walk;
mod zip;

pub use crate::file::Io;
pub use entry::Entry;
pub use record::Record;

use crate::Limits;
use job::{Jobs, Opened, Settings};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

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
    listed: Option<Vec<crate::Result<PathBuf>>>,
    /// A folder that is not entered.
    excluded: Option<PathBuf>,
    /// The most files that a thread takes at a time.
    largest_batch: usize,
    jobs: Option<NonZero<usize>>,
    settings: Settings,
}

impl Dump {
    /// Takes files, folders and archives. `-` is standard input.
    pub fn new(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let inputs = inputs.into_iter().map(Into::into).collect();
        Self {
            inputs,
            list: None,
            listed: None,
            excluded: None,
            largest_batch: 32,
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

    /// Prepares for work that writes into `output`, a canonical path. All inputs are then known
    /// beforehand, and few of the large results wait in memory.
    #[cfg(feature = "convert")]
    pub(crate) fn writing_to(&self, output: PathBuf) -> Self {
        let listed = self.list.as_deref().map(|list| list::paths(list).collect());
        Self { listed, excluded: Some(output), largest_batch: 1, ..self.clone() }
    }

    pub(crate) fn known_inputs(&self) -> impl Iterator<Item = &std::path::Path> {
        self.inputs.iter().chain(self.listed.iter().flatten().flatten()).map(PathBuf::as_path)
    }

    /// Runs `work` on every entry in parallel, and `consume` on each result, in order and on the
    /// calling thread, until that breaks. Memory does not grow with the number of files.
    pub fn for_each<T: Send, B>(
        &self,
        work: impl Fn(Entry<'_>) -> T + Sync,
        mut consume: impl FnMut(T) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let threads =
            self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let pool = parallel::Pool {
            threads,
            largest_batch: self.largest_batch,
            settings: &self.settings,
            work: &work,
        };
        pool.run(walk::jobs(self), &mut consume)
    }
}

impl IntoIterator for Dump {
    type Item = Entry<'static>;
    type IntoIter = Entries;

    fn into_iter(self) -> Entries {
        Entries { open: vec![walk::jobs(&self)], settings: self.settings, buffer: Vec::new() }
    }
}

/// The entries of a [`Dump`], loaded one at a time on the calling thread.
pub struct Entries {
    /// The walk, and the archives that it is inside.
    open: Vec<Jobs>,
    settings: Settings,
    buffer: Vec<u8>,
}

impl Iterator for Entries {
    type Item = Entry<'static>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.open.last_mut()?.next().map(|job| job.open(&self.settings, &mut self.buffer))
            {
                Some(Opened::Entry(entry)) => return Some(entry.into_owned()),
                Some(Opened::Archive(archive)) => self.open.push(archive.members(&self.settings)),
                None => drop(self.open.pop()),
            }
        }
    }
}

impl std::fmt::Debug for Entries {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}
