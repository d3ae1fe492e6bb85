//! What may be worked on next, and what may be reported. No thread or file appears here.
//!
//! All unfinished work stands in one list, in the order of the report. A free thread takes the
//! earliest that it can, so a later container is opened only while the earlier ones are in other
//! hands. That alone keeps the open files, and the bytes in flight, in proportion to the threads.

use super::work::Work;
use crate::dump::descent::Jobs;
use std::collections::BTreeMap;
use std::sync::Arc;

/// For each thread, so many finished batches may wait to be reported before new work is held back.
const WAITING_BATCHES: usize = 8;
/// The backlog divided by this may always be used, so that the reporter is seldom woken. The whole
/// backlog is only for archives that are unpacked side by side.
const BACKLOG_DIVISOR: usize = 128;

/// A job's number among the inputs, and then inside each container.
pub(super) type Position = Vec<u64>;

/// The position that lies `jobs` further on in the same container.
pub(super) fn advanced(position: &Position, jobs: usize) -> Position {
    let mut position = position.clone();
    if let Some(last) = position.last_mut() {
        *last += jobs as u64;
    }
    position
}

/// The jobs that are left of the inputs, or of one container.
pub(super) struct Queue<J> {
    pub jobs: Jobs<J>,
    pub taken: usize,
}

pub(super) enum Stage<W: Work> {
    /// No thread is taking jobs from this queue.
    Ready(Queue<W::Job>),
    /// A thread is taking a batch, which in a compressed archive means unpacking it.
    Taking,
    /// A thread is opening the jobs of a batch.
    Loading,
    /// The jobs are open, but an earlier job could still claim one of their keys.
    Parked(Vec<W::Pending>),
    /// The jobs have made their claims, so no later job waits for them.
    Finishing,
}

struct Slot<W: Work> {
    key_prefix: Arc<str>,
    stage: Stage<W>,
}

pub(super) struct Task<W: Work> {
    pub position: Position,
    pub key_prefix: Arc<str>,
    pub input: Input<W>,
}

pub(super) enum Input<W: Work> {
    Jobs(Queue<W::Job>),
    Pending(Vec<W::Pending>),
}

pub(super) struct Schedule<W: Work> {
    unfinished: BTreeMap<Position, Slot<W>>,
    finished: BTreeMap<Position, Vec<W::Output>>,
    /// How many results `finished` holds.
    waiting: usize,
    threads: usize,
    /// The results that may wait, once containers have been read side by side.
    backlog: usize,
    /// Whether a container has been read while an earlier one was still being unpacked.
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

    pub fn put(&mut self, position: Position, key_prefix: Arc<str>, stage: Stage<W>) {
        self.unfinished.insert(position, Slot { key_prefix, stage });
    }

    pub fn set(&mut self, position: &Position, stage: Stage<W>) {
        if let Some(slot) = self.unfinished.get_mut(position) {
            slot.stage = stage;
        }
    }

    /// Whether nothing before `position` can still claim a key of `opened`.
    pub fn may_claim(&self, position: &Position, opened: &[W::Pending]) -> bool {
        let keys = || opened.iter().filter_map(W::key);
        for (_, earlier) in self.unfinished.range::<Position, _>(..position) {
            let has_claimed = matches!(earlier.stage, Stage::Finishing);
            let prefix = &*earlier.key_prefix;
            if !has_claimed && keys().any(|key| key.starts_with(prefix) || prefix.starts_with(key))
            {
                return false;
            }
        }
        true
    }

    /// Whether starting the work at `position` keeps memory within bounds. The earliest work can
    /// always start soon, because everything before it is finished and will be reported.
    fn has_room(&self, position: &Position) -> bool {
        // Parked jobs hold their files, so there may be only one such batch for each thread.
        let is_parked = |slot: &&Slot<W>| matches!(slot.stage, Stage::Parked(_));
        let mut earlier = self.unfinished.range::<Position, _>(..position);
        if earlier.any(|(_, slot)| is_parked(&slot))
            && self.unfinished.values().filter(is_parked).count() >= self.threads
        {
            return false;
        }
        let most_batches = WAITING_BATCHES.saturating_mul(self.threads);
        let most_results =
            if self.is_side_by_side { self.backlog } else { self.backlog / BACKLOG_DIVISOR };
        if self.finished.len() < most_batches || self.waiting < most_results {
            return true;
        }
        // Results that come after this work cannot be reported without it, so they do not count.
        self.finished.range::<Position, _>(..position).nth(most_batches - 1).is_none()
    }

    /// Finds the earliest work that a free thread may take. Only the first queue is considered, so
    /// that a later container is not opened while an earlier one lies idle.
    pub fn next(&self) -> Option<&Position> {
        let mut has_seen_queue = false;
        for (position, slot) in &self.unfinished {
            match &slot.stage {
                Stage::Ready(_) if !has_seen_queue => {
                    if self.has_room(position) {
                        return Some(position);
                    }
                    has_seen_queue = true;
                }
                Stage::Parked(opened) if self.may_claim(position, opened) => return Some(position),
                _ => {}
            }
        }
        None
    }

    /// Gives the [next](Self::next) work to the calling thread.
    pub fn take(&mut self) -> Option<Task<W>> {
        let position = self.next()?.clone();
        let mut earlier = self.unfinished.range::<Position, _>(..&position);
        self.is_side_by_side |=
            position.len() > 1 && earlier.any(|(_, slot)| matches!(slot.stage, Stage::Taking));
        let slot = self.unfinished.get_mut(&position)?;
        let input = match std::mem::replace(&mut slot.stage, Stage::Loading) {
            Stage::Ready(queue) => {
                slot.stage = Stage::Taking;
                Input::Jobs(queue)
            }
            Stage::Parked(opened) => Input::Pending(opened),
            _ => return None,
        };
        Some(Task { position, key_prefix: slot.key_prefix.clone(), input })
    }

    pub fn finish(&mut self, position: Position, results: Vec<W::Output>) {
        self.unfinished.remove(&position);
        if !results.is_empty() {
            self.waiting += results.len();
            self.finished.insert(position, results);
        }
    }

    /// Whether the earliest finished batch has no unfinished work before it.
    fn can_report(&self) -> bool {
        let first = self.unfinished.keys().next();
        self.finished.keys().next().is_some_and(|done| first.is_none_or(|first| done < first))
    }

    /// Whether the run has ended, or so much waits that new work could soon lack room.
    pub fn is_report_due(&self) -> bool {
        let is_half_full = self.finished.len()
            >= (WAITING_BATCHES / 2).saturating_mul(self.threads)
            && self.waiting >= self.backlog / BACKLOG_DIVISOR / 2;
        self.is_all_finished() || (is_half_full && self.can_report())
    }

    /// The next batch of results, if its turn has come.
    pub fn report(&mut self) -> Option<Vec<W::Output>> {
        if !self.can_report() {
            return None;
        }
        let (_, results) = self.finished.pop_first()?;
        self.waiting -= results.len();
        Some(results)
    }

    pub fn is_all_finished(&self) -> bool {
        self.unfinished.is_empty()
    }
}
