//! What may be worked on next, and what may be reported. No thread or file appears here.
//!
//! All unfinished work stands in one list, in the order of the report. A free thread takes the
//! earliest that it can, so a later container is opened only while the earlier ones are in other
//! hands. That alone keeps the open files, and the bytes in flight, in proportion to the threads.

use super::work::Work;
use crate::dump::descent::Jobs;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Finished batches that may wait ahead of new work, for each thread.
const LEAD: usize = 8;
/// The part of the backlog that may always be used, so that the reporter is seldom woken.
const SLACK: usize = 128;

/// A job's number among the inputs, and then inside each container.
pub(super) type Position = Vec<u64>;

/// The position that lies `jobs` further on in the same container.
pub(super) fn advanced(position: &Position, jobs: usize) -> Position {
    let mut position = position.clone();
    position.last_mut().into_iter().for_each(|last| *last += jobs as u64);
    position
}

pub(super) struct Source<J> {
    pub jobs: Jobs<J>,
    pub taken: usize,
}

pub(super) enum Stage<W: Work> {
    /// Jobs that nobody is taking from.
    Ready(Source<W::Job>),
    /// A thread is taking a batch, which in a compressed archive means unpacking it.
    Taking,
    Loading,
    /// Loaded, but an earlier job could still claim one of its keys.
    Parked(Vec<W::Draft>),
    /// Admitted, so that nothing later waits for it.
    Finishing,
}

struct Slot<W: Work> {
    region: Arc<str>,
    stage: Stage<W>,
}

pub(super) struct Task<W: Work> {
    pub position: Position,
    pub region: Arc<str>,
    pub load: Load<W>,
}

pub(super) enum Load<W: Work> {
    Jobs(Source<W::Job>),
    Drafts(Vec<W::Draft>),
}

pub(super) struct Schedule<W: Work> {
    unfinished: BTreeMap<Position, Slot<W>>,
    finished: BTreeMap<Position, Vec<W::Output>>,
    /// The results in `finished`.
    waiting: usize,
    threads: usize,
    /// The results that may wait, once containers have been read side by side.
    backlog: usize,
    is_side_by_side: bool,
}

impl<W: Work> Schedule<W> {
    pub fn new(threads: usize, backlog: usize) -> Self {
        Self {
            unfinished: BTreeMap::new(),
            finished: BTreeMap::new(),
            waiting: 0,
            threads,
            backlog,
            is_side_by_side: false,
        }
    }

    pub fn put(&mut self, position: Position, region: Arc<str>, stage: Stage<W>) {
        self.unfinished.insert(position, Slot { region, stage });
    }

    pub fn set(&mut self, position: &Position, stage: Stage<W>) {
        if let Some(slot) = self.unfinished.get_mut(position) {
            slot.stage = stage;
        }
    }

    /// Whether nothing before `position` can still claim a key of `drafts`.
    pub fn may_admit(&self, position: &Position, drafts: &[W::Draft]) -> bool {
        let keys = || drafts.iter().filter_map(W::key);
        self.unfinished.range::<Position, _>(..position).all(|(_, slot)| {
            matches!(slot.stage, Stage::Finishing)
                || !keys().any(|key| key.starts_with(&*slot.region) || slot.region.starts_with(key))
        })
    }

    /// The earliest work never lacks room for long, since all that is before it can be reported.
    fn has_room(&self, position: &Position) -> bool {
        let is_parked = |slot: &&Slot<W>| matches!(slot.stage, Stage::Parked(_));
        let mut earlier = self.unfinished.range::<Position, _>(..position);
        if earlier.any(|(_, slot)| is_parked(&slot))
            && self.unfinished.values().filter(is_parked).count() >= self.threads
        {
            return false;
        }
        let lead = LEAD.saturating_mul(self.threads);
        self.finished.len() < lead
            || self.waiting < if self.is_side_by_side { self.backlog } else { self.backlog / SLACK }
            || self.finished.range::<Position, _>(..position).nth(lead - 1).is_none()
    }

    pub fn next(&self) -> Option<&Position> {
        let mut is_first_source = true;
        let found = self.unfinished.iter().find(|(position, slot)| match &slot.stage {
            Stage::Ready(_) => std::mem::take(&mut is_first_source) && self.has_room(position),
            Stage::Parked(drafts) => self.may_admit(position, drafts),
            _ => false,
        });
        found.map(|(position, _)| position)
    }

    pub fn take(&mut self) -> Option<Task<W>> {
        let position = self.next()?.clone();
        let mut earlier = self.unfinished.range::<Position, _>(..&position);
        self.is_side_by_side |=
            position.len() > 1 && earlier.any(|(_, slot)| matches!(slot.stage, Stage::Taking));
        let slot = self.unfinished.get_mut(&position)?;
        let load = match std::mem::replace(&mut slot.stage, Stage::Loading) {
            Stage::Ready(source) => {
                slot.stage = Stage::Taking;
                Load::Jobs(source)
            }
            Stage::Parked(drafts) => Load::Drafts(drafts),
            _ => return None,
        };
        Some(Task { position, region: slot.region.clone(), load })
    }

    pub fn finish(&mut self, position: Position, results: Vec<W::Output>) {
        self.unfinished.remove(&position);
        if !results.is_empty() {
            self.waiting += results.len();
            self.finished.insert(position, results);
        }
    }

    fn can_report(&self) -> bool {
        let first = self.unfinished.keys().next();
        self.finished.keys().next().is_some_and(|done| first.is_none_or(|first| done < first))
    }

    /// Whether the run has ended, or so much waits that new work could soon lack room.
    pub fn is_report_due(&self) -> bool {
        let is_half_full = self.finished.len() >= (LEAD / 2).saturating_mul(self.threads)
            && self.waiting >= self.backlog / SLACK / 2;
        self.is_all_finished() || (is_half_full && self.can_report())
    }

    /// The next batch of results, if its turn has come.
    pub fn report(&mut self) -> Option<Vec<W::Output>> {
        let (_, results) = self.can_report().then(|| self.finished.pop_first())??;
        self.waiting -= results.len();
        Some(results)
    }

    pub fn is_all_finished(&self) -> bool {
        self.unfinished.is_empty()
    }
}
