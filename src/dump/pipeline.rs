//! What a run does with each job: it is opened, selected, and given to a chore.

use super::descent::Step;
use super::entry::Entry;
use super::job::{Item, Job, Settings, Source};
use super::open::buffers::Buffers;
use super::open::items;
use super::open::job::{Opened, open};
use super::run::work::Work;
use super::select::Selection;
use super::select::unique::{Fingerprint, Seen, fingerprint};
use crate::scratch::Scratch;
use std::sync::Arc;

/// What is done with each entry. The steps and keys are those of [`Work`].
pub(crate) trait Chore: Sync {
    type Draft: Send;
    type Output: Send;

    /// The region of a container whose members' relative paths start with `folder`.
    fn region(&self, _folder: &str) -> String {
        String::new()
    }

    fn draft(&self, entry: &Entry<'_>) -> Self::Draft;

    fn key(_draft: &Self::Draft) -> Option<&str> {
        None
    }

    fn admit(&self, _entry: &Entry<'_>, _draft: &mut Self::Draft) {}

    fn finish(&self, entry: Entry<'_>, draft: Self::Draft) -> Self::Output;
}

/// A function of one entry alone.
pub(super) struct Plain<F>(pub F);

impl<T: Send, F: Fn(Entry<'_>) -> T + Sync> Chore for Plain<F> {
    type Draft = ();
    type Output = T;

    fn draft(&self, _: &Entry<'_>) {}

    fn finish(&self, entry: Entry<'_>, (): ()) -> T {
        (self.0)(entry)
    }
}

/// All the memory that a thread keeps from one entry to the next.
#[derive(Default)]
pub(crate) struct Desk {
    buffers: Buffers,
    scratch: Arc<Scratch>,
}

pub(super) struct Pipeline<C> {
    settings: Arc<Settings>,
    selection: Selection,
    seen: Seen,
    chore: C,
}

pub(crate) struct Draft<D> {
    entry: Entry<'static>,
    fingerprint: Option<Fingerprint>,
    own: D,
}

impl<C> Pipeline<C> {
    pub fn new(settings: &Settings, selection: &Selection, chore: C) -> Self {
        Self {
            settings: Arc::new(settings.clone()),
            selection: selection.clone(),
            seen: Seen::default(),
            chore,
        }
    }
}

impl<C: Chore> Work for Pipeline<C> {
    type Job = Item;
    type Draft = Draft<C::Draft>;
    type Output = C::Output;
    type Desk = Desk;

    fn job_weight(item: &Item) -> u64 {
        match item {
            Item::Job(job) => job.size,
            Item::Entry(entry) => entry.weight(),
        }
    }

    fn draft_weight(draft: &Self::Draft) -> u64 {
        draft.entry.weight()
    }

    fn expect(&self, items: &[Item]) {
        let files = items.iter().filter_map(|item| match item {
            Item::Job(Job { source: Ok(Source::File(path)), .. }) => Some(path.as_path()),
            _ => None,
        });
        if items.len() > 1 {
            super::open::ahead::request(files);
        }
    }

    fn open(&self, item: Item, desk: &mut Desk) -> Step<Item, Self::Draft> {
        let mut entry = match item {
            Item::Entry(entry) => *entry,
            Item::Job(job) => match open(job, &self.settings, &mut desk.buffers) {
                Opened::Entry(entry) => entry,
                Opened::Container(container) => {
                    return Step::Branch(
                        self.chore.region(&container.origin.folder()),
                        items(*container, &self.settings),
                    );
                }
            },
        };
        entry.scratch = Some(desk.scratch.clone());
        entry.set_policy(self.settings.policy);
        self.selection.filter(&mut entry);
        let fingerprint = self.selection.is_unique.then(|| fingerprint(&entry)).flatten();
        Step::Leaf(Draft { own: self.chore.draft(&entry), entry, fingerprint })
    }

    /// Any two meshes can be equal, and the empty key competes with all.
    fn key(draft: &Self::Draft) -> Option<&str> {
        draft.fingerprint.map(|_| "").or_else(|| C::key(&draft.own))
    }

    fn admit(&self, Draft { entry, fingerprint, own }: &mut Self::Draft) {
        if let Some(fingerprint) = *fingerprint {
            self.seen.admit(fingerprint, entry);
        }
        self.chore.admit(entry, own);
    }

    fn finish(&self, draft: Self::Draft) -> C::Output {
        self.chore.finish(draft.entry, draft.own)
    }
}
