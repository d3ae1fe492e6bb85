//! What a run does with each job: it opens it, filters it, and gives its entry to a handler.

use super::descent::Step;
use super::entry::Entry;
use super::job::{Item, Job, Settings, Source};
use super::open::buffers::Buffers;
use super::open::job::{Opened, open};
use super::open::{ahead, items};
use super::run::work::Work;
use super::select::Selection;
use super::select::unique::{Fingerprint, Seen, fingerprint};
use crate::scratch::Scratch;
use std::sync::Arc;

/// What is done with each entry, such as converting it. [`Work`] explains the steps and the keys.
pub(crate) trait Handler: Sync {
    /// What the entry asks for, such as the name of an output.
    type Plan: Send;
    type Output: Send;

    /// Returns what the keys start with of all entries whose relative paths lie below `folder`.
    fn key_prefix(&self, _folder: &str) -> String {
        String::new()
    }

    fn plan(&self, entry: &Entry<'_>) -> Self::Plan;

    /// A plan without a key competes with no other.
    fn key(_plan: &Self::Plan) -> Option<&str> {
        None
    }

    /// Takes what the plan asks for. Plans whose keys compete get here in input order.
    fn claim(&self, _entry: &Entry<'_>, _plan: &mut Self::Plan) {}

    fn finish(&self, entry: Entry<'_>, plan: Self::Plan) -> Self::Output;
}

/// A handler that calls a function on each entry, with no regard to the others.
pub(super) struct EachEntry<F>(pub F);

impl<T: Send, F: Fn(Entry<'_>) -> T + Sync> Handler for EachEntry<F> {
    type Plan = ();
    type Output = T;

    fn plan(&self, _: &Entry<'_>) {}

    fn finish(&self, entry: Entry<'_>, (): ()) -> T {
        (self.0)(entry)
    }
}

/// All the memory that a thread keeps from one entry to the next.
#[derive(Default)]
pub(crate) struct ThreadMemory {
    buffers: Buffers,
    scratch: Arc<Scratch>,
}

pub(super) struct Pipeline<H> {
    settings: Arc<Settings>,
    selection: Selection,
    seen: Seen,
    handler: H,
}

/// An entry that has been loaded, and has yet to be handled.
pub(crate) struct PendingEntry<P> {
    entry: Entry<'static>,
    /// This is set for a mesh if the run leaves out duplicates.
    fingerprint: Option<Fingerprint>,
    plan: P,
}

impl<H> Pipeline<H> {
    pub fn new(settings: &Settings, selection: &Selection, handler: H) -> Self {
        Self {
            settings: settings.for_run(),
            selection: selection.clone(),
            seen: Seen::default(),
            handler,
        }
    }
}

impl<H: Handler> Work for Pipeline<H> {
    type Job = Item;
    type Pending = PendingEntry<H::Plan>;
    type Output = H::Output;
    type ThreadState = ThreadMemory;

    fn job_weight(item: &Item) -> u64 {
        match item {
            Item::Job(job) => job.size,
            Item::Entry(entry) => entry.weight(),
        }
    }

    fn pending_weight(pending: &Self::Pending) -> u64 {
        pending.entry.weight()
    }

    fn prefetch(&self, items: &[Item]) {
        if items.len() > 1 {
            ahead::request(items.iter().filter_map(|item| match item {
                Item::Job(Job { source: Ok(Source::File(path)), .. }) => Some(path.as_path()),
                _ => None,
            }));
        }
    }

    fn open(&self, item: Item, memory: &mut ThreadMemory) -> Step<Item, Self::Pending> {
        let mut entry = match item {
            Item::Entry(entry) => *entry,
            Item::Job(job) => match open(job, &self.settings, &mut memory.buffers) {
                Opened::Entry(entry) => entry,
                Opened::Container(container) => {
                    // The container's own row lies outside its folder, and may compete with any key.
                    let key_prefix = if container.has_own_row(&self.settings) {
                        String::new()
                    } else {
                        self.handler.key_prefix(&container.origin.folder())
                    };
                    return Step::Branch(key_prefix, items(*container, &self.settings));
                }
            },
        };
        entry.scratch = Some(memory.scratch.clone());
        entry.adopt(&self.settings);
        self.selection.filter(&mut entry);
        let fingerprint = self.selection.unique.and_then(|unique| fingerprint(&entry, unique));
        Step::Leaf(PendingEntry { plan: self.handler.plan(&entry), entry, fingerprint })
    }

    fn key(pending: &Self::Pending) -> Option<&str> {
        match pending.fingerprint {
            // Any two meshes can be duplicates, and the empty key competes with every other.
            Some(_) => Some(""),
            None => H::key(&pending.plan),
        }
    }

    fn claim(&self, pending: &mut Self::Pending) {
        if let Some(fingerprint) = pending.fingerprint {
            self.seen.skip_if_repeated(fingerprint, &mut pending.entry);
        }
        self.handler.claim(&pending.entry, &mut pending.plan);
    }

    fn finish(&self, pending: Self::Pending) -> H::Output {
        self.handler.finish(pending.entry, pending.plan)
    }
}
