//! The threads of a run. They follow the [`Schedule`], and the caller's thread reports.

use super::schedule::{Input, Position, Queue, Schedule, Stage, Task, advanced};
use super::work::Work;
use crate::dump::descent::{Jobs, Step};
use std::ops::ControlFlow;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::Duration;

/// A batch ends once its jobs hold this many bytes.
const HEAVIEST_BATCH: u64 = 1 << 20;
/// Batches grow by one job each time that every thread could have had so many jobs.
const JOBS_PER_GROWTH: usize = 16;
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
    /// Threads start only when there is work for them, since each reserves memory for itself.
    unstarted: usize,
    /// The threads that are waiting for work.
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

/// How many threads a run has, and how much they may hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PoolSize {
    /// 0 stands for one thread on each core.
    pub threads: usize,
    /// The most jobs that a thread takes at a time.
    pub largest_batch: usize,
    /// The results that may wait for their turn, for each thread.
    pub backlog: usize,
}

impl<'p, W: Work> Pool<'p, W> {
    pub fn new(work: &'p W, pool_size: &PoolSize, jobs: Jobs<W::Job>) -> Self {
        let &PoolSize { threads, largest_batch, backlog } = pool_size;
        let mut schedule = Schedule::new(threads, backlog.saturating_mul(threads));
        schedule.put(vec![0], "".into(), Stage::Ready(Queue { jobs, taken: 0 }));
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

    /// Gives each result to `consume`. Returns `None`, with nothing done, if no thread can start.
    pub fn run<B>(
        &self,
        consume: &mut dyn FnMut(W::Output) -> ControlFlow<B>,
    ) -> Option<ControlFlow<B>> {
        thread::scope(|scope| {
            let _stop = Stop(self);
            if !self.start(scope) {
                return None;
            }
            while let Some(results) = self.results(scope) {
                for result in results {
                    if let ControlFlow::Break(value) = consume(result) {
                        return Some(ControlFlow::Break(value));
                    }
                }
            }
            Some(ControlFlow::Continue(()))
        })
    }

    /// Waits for the next batch of results. Returns `None` once the run has ended.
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

    /// Unlocks the state, and wakes or starts one more thread if there is work for it. That thread
    /// does the same, so threads join in one by one for as long as there is work.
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
    /// Changes the schedule, and calls another thread if that has made work for one.
    fn change(&self, change: impl FnOnce(&mut Schedule<W>)) {
        let mut state = self.pool.lock();
        change(&mut state.schedule);
        self.pool.release(state, self.scope);
    }

    /// Works on one task after another, until the run ends.
    fn serve(&self) {
        let _stop = Stop(self.pool);
        let mut thread_state = W::ThreadState::default();
        let mut finished = None;
        let mut was_called = true;
        while let Some(task) = self.next(finished, was_called) {
            was_called = false;
            let Task { position, key_prefix, input } = task;
            let results = match input {
                Input::Jobs(queue) => {
                    let batch = self.take_batch(queue, &position, &key_prefix);
                    self.pool.work.prefetch(&batch);
                    self.open_batch(batch, &position, &key_prefix, &mut thread_state)
                }
                Input::Pending(opened) => Some(self.finish(opened, &position)),
            };
            finished = results.map(|results| (position, results));
        }
    }

    /// Hands in results, and waits for a task. `was_called` says whether this thread still counts
    /// among the `called`. Returns `None` once the run has been stopped.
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
            if was_called {
                state.called = state.called.saturating_sub(1);
            }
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

    /// Takes the next jobs from a queue, and leaves the rest of it for any thread.
    fn take_batch(
        &self,
        mut queue: Queue<W::Job>,
        position: &Position,
        key_prefix: &Arc<str>,
    ) -> Vec<W::Job> {
        // Batches start small, so that a few large files still spread over all threads.
        let size =
            (1 + queue.taken / JOBS_PER_GROWTH / self.pool.threads).min(self.pool.largest_batch);
        let mut batch = Vec::with_capacity(size);
        let mut weight = 0;
        let mut has_ended = false;
        while !has_ended && batch.len() < size && weight < HEAVIEST_BATCH {
            let Some(job) = queue.jobs.next() else {
                has_ended = true;
                break;
            };
            has_ended = queue.jobs.size_hint().1 == Some(0);
            weight += W::job_weight(&job).min(HEAVIEST_BATCH);
            batch.push(job);
        }
        queue.taken += batch.len();
        let rest = (!has_ended).then_some(queue);
        self.change(|schedule| {
            schedule.set(position, Stage::Loading);
            if let Some(rest) = rest {
                schedule.put(
                    advanced(position, batch.len()),
                    key_prefix.clone(),
                    Stage::Ready(rest),
                );
            }
        });
        batch
    }

    /// Works on the jobs up to the first branch, and leaves that and the later jobs to any thread.
    /// Returns `None` if the jobs have to wait for earlier ones, and have been parked.
    fn open_batch(
        &self,
        batch: Vec<W::Job>,
        position: &Position,
        key_prefix: &Arc<str>,
        thread_state: &mut W::ThreadState,
    ) -> Option<Vec<W::Output>> {
        let work = self.pool.work;
        let count = batch.len();
        let mut jobs = batch.into_iter();
        let mut results = Vec::new();
        // These jobs may have to wait for earlier ones before they make their claims.
        let mut opened = Vec::new();
        let mut weight = 0;
        let mut branch = None;
        while branch.is_none()
            && weight < HEAVIEST_BATCH
            && let Some(job) = jobs.next()
        {
            match work.open(job, thread_state) {
                Step::Branch(inner, jobs) => branch = Some((inner, jobs)),
                // A job that competes with none is finished at once, while its bytes are at hand.
                Step::Leaf(pending) if opened.is_empty() && W::key(&pending).is_none() => {
                    results.push(work.claim_and_finish(pending))
                }
                Step::Leaf(pending) => {
                    weight += W::pending_weight(&pending);
                    opened.push(pending);
                }
            }
        }
        let used = count - jobs.len();
        // Whatever this thread will not finish now goes back into the schedule.
        let mut handed_back = Vec::new();
        let ready = |jobs| Stage::Ready(Queue { jobs, taken: 0 });
        if let Some((inner_prefix, inner_jobs)) = branch {
            let mut inside = advanced(position, used - 1);
            inside.push(0);
            handed_back.push((inside, inner_prefix.into(), ready(inner_jobs)));
        }
        if used < count {
            handed_back.push((advanced(position, used), key_prefix.clone(), ready(Box::new(jobs))));
        }
        // If some jobs are finished and others may have to wait, the latter are parked apart.
        if !results.is_empty() && !opened.is_empty() {
            let parked = Stage::Parked(std::mem::take(&mut opened));
            handed_back.push((advanced(position, results.len()), key_prefix.clone(), parked));
        }
        if !handed_back.is_empty() {
            self.change(|schedule| {
                for (position, key_prefix, stage) in handed_back {
                    schedule.put(position, key_prefix, stage);
                }
            });
        }
        if opened.is_empty() {
            return Some(results);
        }
        let mut state = self.pool.lock();
        if !state.schedule.may_claim(position, &opened) {
            state.schedule.set(position, Stage::Parked(opened));
            return None;
        }
        drop(state);
        Some(self.finish(opened, position))
    }

    /// Makes the claims of jobs whose turn has come, lets later jobs go ahead, and then does the work.
    fn finish(&self, mut opened: Vec<W::Pending>, position: &Position) -> Vec<W::Output> {
        let work = self.pool.work;
        for pending in &mut opened {
            work.claim(pending);
        }
        self.change(|schedule| schedule.set(position, Stage::Finishing));
        opened.into_iter().map(|pending| work.finish(pending)).collect()
    }
}
