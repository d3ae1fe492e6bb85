//! The threads of a run. They follow the [`Schedule`], and the caller's thread reports.

use super::schedule::{Load, Position, Schedule, Source, Stage, Task, advanced};
use super::work::Work;
use crate::dump::descent::{Jobs, Step};
use std::ops::ControlFlow;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::Duration;

/// A batch ends once its jobs hold this many bytes.
const HEAVIEST_BATCH: u64 = 1 << 20;
/// Waking the reporter costs more than reporting a batch, so a result may wait this long.
const LONGEST_DELAY: Duration = Duration::from_millis(50);

pub(super) struct Pool<'p, W: Work> {
    work: &'p W,
    threads: usize,
    largest_batch: usize,
    state: Mutex<State<W>>,
    has_work: Condvar,
    has_results: Condvar,
}

struct State<W: Work> {
    schedule: Schedule<W>,
    /// Threads start only when there is work for them, since each reserves memory of its own.
    unstarted: usize,
    idle: usize,
    /// Threads that have been started or woken, and have yet to look for work.
    called: usize,
    has_stopped: bool,
}

/// Ends the run when a thread leaves it, even by a panic, which the scope then passes on.
struct Stop<'s, 'p, W: Work>(&'s Pool<'p, W>);

impl<W: Work> Drop for Stop<'_, '_, W> {
    fn drop(&mut self) {
        self.0.lock().has_stopped = true;
        self.0.has_work.notify_all();
        self.0.has_results.notify_all();
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// 0 is one for each core.
    pub threads: usize,
    /// The most jobs that a thread takes at a time.
    pub largest_batch: usize,
    /// The results that may wait for their turn, for each thread.
    pub backlog: usize,
}

impl<'p, W: Work> Pool<'p, W> {
    pub fn new(work: &'p W, shape: &Shape, jobs: Jobs<W::Job>) -> Self {
        let &Shape { threads, largest_batch, backlog } = shape;
        let mut schedule = Schedule::new(threads, backlog.saturating_mul(threads));
        schedule.put(vec![0], "".into(), Stage::Ready(Source { jobs, taken: 0 }));
        let state =
            State { schedule, unstarted: threads - 1, idle: 0, called: 1, has_stopped: false };
        Self {
            work,
            threads,
            largest_batch,
            state: Mutex::new(state),
            has_work: Condvar::new(),
            has_results: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, State<W>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None`, with nothing done, if no thread can be started.
    pub fn run<B>(
        &self,
        consume: &mut dyn FnMut(W::Output) -> ControlFlow<B>,
    ) -> Option<ControlFlow<B>> {
        thread::scope(|scope| {
            let _stop = Stop(self);
            self.start(scope)
                .then(|| std::iter::from_fn(|| self.results(scope)).flatten().try_for_each(consume))
        })
    }

    fn results<'s>(&'s self, scope: &'s Scope<'s, '_>) -> Option<Vec<W::Output>> {
        let mut state = self.lock();
        loop {
            if let Some(results) = state.schedule.report() {
                self.release(state, scope);
                return Some(results);
            }
            if state.has_stopped || state.schedule.is_all_finished() {
                return None;
            }
            let woken = self.has_results.wait_timeout(state, LONGEST_DELAY);
            state = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    fn start<'s>(&'s self, scope: &'s Scope<'s, '_>) -> bool {
        let worker = Worker { pool: self, scope };
        thread::Builder::new().spawn_scoped(scope, move || worker.serve()).is_ok()
    }

    /// Unlocks, and calls one more thread if there is work for it. That one may call the next.
    fn release<'s>(&'s self, mut state: MutexGuard<'_, State<W>>, scope: &'s Scope<'s, '_>) {
        if state.called > 0 || state.idle + state.unstarted == 0 || state.schedule.next().is_none()
        {
            return;
        }
        state.called += 1;
        if state.idle > 0 {
            drop(state);
            return self.has_work.notify_one();
        }
        state.unstarted -= 1;
        drop(state);
        if !self.start(scope) {
            let mut state = self.lock();
            state.unstarted = 0;
            state.called = 0;
            self.has_work.notify_all();
        }
    }
}

struct Worker<'s, 'e, 'p, W: Work> {
    pool: &'s Pool<'p, W>,
    scope: &'s Scope<'s, 'e>,
}

impl<W: Work> Worker<'_, '_, '_, W> {
    fn change(&self, change: impl FnOnce(&mut Schedule<W>)) {
        let mut state = self.pool.lock();
        change(&mut state.schedule);
        self.pool.release(state, self.scope);
    }

    fn serve(&self) {
        let _stop = Stop(self.pool);
        let mut desk = W::Desk::default();
        let mut finished = None;
        let mut was_called = true;
        while let Some(task) = self.next(finished, std::mem::take(&mut was_called)) {
            let Task { position, region, load } = task;
            let results = match load {
                Load::Jobs(source) => {
                    let batch = self.take_batch(source, &position, &region);
                    self.pool.work.expect(&batch);
                    self.load(batch, &position, &region, &mut desk)
                }
                Load::Drafts(drafts) => Some(self.finish(drafts, &position)),
            };
            finished = results.map(|results| (position, results));
        }
    }

    /// Hands in results, and waits for a task. `None` once the caller has stopped the run.
    fn next(
        &self,
        finished: Option<(Position, Vec<W::Output>)>,
        mut was_called: bool,
    ) -> Option<Task<W>> {
        let pool = self.pool;
        let mut state = pool.lock();
        if let Some((position, results)) = finished {
            state.schedule.finish(position, results);
            if state.schedule.is_report_due() {
                pool.has_results.notify_one();
            }
        }
        while !state.has_stopped {
            state.called = state.called.saturating_sub(was_called.into());
            if let Some(task) = state.schedule.take() {
                pool.release(state, self.scope);
                return Some(task);
            }
            state.idle += 1;
            state = pool.has_work.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.idle -= 1;
            was_called = true;
        }
        None
    }

    fn take_batch(
        &self,
        mut source: Source<W::Job>,
        position: &Position,
        region: &Arc<str>,
    ) -> Vec<W::Job> {
        // Batches start small, so that a few large files still spread over all threads.
        let size = (1 + source.taken / 16 / self.pool.threads).min(self.pool.largest_batch);
        let mut batch = Vec::with_capacity(size);
        let mut weight = 0;
        let mut has_ended = false;
        while !has_ended && batch.len() < size && weight < HEAVIEST_BATCH {
            let job = source.jobs.next();
            has_ended = job.is_none() || source.jobs.size_hint().1 == Some(0);
            weight += job.as_ref().map_or(0, |job| W::job_weight(job).min(HEAVIEST_BATCH));
            batch.extend(job);
        }
        source.taken += batch.len();
        let rest = (!has_ended).then_some(source);
        self.change(|schedule| {
            schedule.set(position, Stage::Loading);
            if let Some(rest) = rest {
                schedule.put(advanced(position, batch.len()), region.clone(), Stage::Ready(rest));
            }
        });
        batch
    }

    /// Works on the jobs up to the first branch, and leaves that and the rest to any thread. `None`
    /// if they had to be parked.
    fn load(
        &self,
        batch: Vec<W::Job>,
        position: &Position,
        region: &Arc<str>,
        desk: &mut W::Desk,
    ) -> Option<Vec<W::Output>> {
        let work = self.pool.work;
        let count = batch.len();
        let mut jobs = batch.into_iter();
        let mut results = Vec::new();
        let mut drafts = Vec::new();
        let mut weight = 0;
        let mut branch = None;
        while branch.is_none()
            && weight < HEAVIEST_BATCH
            && let Some(job) = jobs.next()
        {
            match work.open(job, desk) {
                Step::Branch(inner, jobs) => branch = Some((inner, jobs)),
                Step::Leaf(draft) if drafts.is_empty() && W::key(&draft).is_none() => {
                    results.push(work.at_once(draft))
                }
                Step::Leaf(draft) => {
                    weight += W::draft_weight(&draft);
                    drafts.push(draft);
                }
            }
        }
        let used = count - jobs.len();
        // What is finished gives up its place to what may have to wait.
        let waiting = advanced(position, results.len());
        let is_split = !results.is_empty() && !drafts.is_empty();
        if branch.is_some() || used < count || is_split {
            let ready = |jobs| Stage::Ready(Source { jobs, taken: 0 });
            self.change(|schedule| {
                if let Some((inner, jobs)) = branch {
                    let mut inside = advanced(position, used - 1);
                    inside.push(0);
                    schedule.put(inside, inner.into(), ready(jobs));
                }
                if used < count {
                    schedule.put(advanced(position, used), region.clone(), ready(Box::new(jobs)));
                }
                if is_split {
                    schedule.put(
                        waiting,
                        region.clone(),
                        Stage::Parked(std::mem::take(&mut drafts)),
                    );
                }
            });
        }
        if drafts.is_empty() {
            return Some(results);
        }
        let mut state = self.pool.lock();
        if !state.schedule.may_admit(position, &drafts) {
            state.schedule.set(position, Stage::Parked(drafts));
            return None;
        }
        drop(state);
        Some(self.finish(drafts, position))
    }

    fn finish(&self, mut drafts: Vec<W::Draft>, position: &Position) -> Vec<W::Output> {
        let work = self.pool.work;
        drafts.iter_mut().for_each(|draft| work.admit(draft));
        self.change(|schedule| schedule.set(position, Stage::Finishing));
        drafts.into_iter().map(|draft| work.finish(draft)).collect()
    }
}
