//! Spreads jobs over threads and keeps their order.
//!
//! A thread that takes a batch also queues a slot for its results, under the same lock. The caller
//! empties the slots in that order, and the queue's bound holds the threads back. A `rayon` bridge
//! would lose the order, and collecting its results would hold them all in memory.

use super::archive::Archive;
use super::entry::Entry;
use super::job::{Job, Jobs, Opened, Settings};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

/// A batch ends once its jobs hold this many bytes.
const HEAVIEST_BATCH: usize = 4 << 20;
/// Batches that may be finished and waiting, for each thread.
const LEAD: usize = 8;

enum Done<T> {
    Result(T),
    /// Its members are worked on when its turn comes.
    Archive(Box<Archive>),
}

/// Where the results of one batch go.
type Slot<T> = SyncSender<Vec<Done<T>>>;

pub(super) struct Pool<'p, W> {
    pub threads: usize,
    pub largest_batch: usize,
    pub settings: &'p Settings,
    pub work: &'p W,
}

struct Queue<T> {
    jobs: Jobs,
    taken: usize,
    slots: SyncSender<Receiver<Vec<Done<T>>>>,
}

impl<T: Send, W: Fn(Entry<'_>) -> T + Sync> Pool<'_, W> {
    pub fn run<B>(
        &self,
        jobs: Jobs,
        consume: &mut dyn FnMut(T) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        // No more threads are started than there are jobs, since each reserves memory of its own.
        let mut rest = jobs.fuse();
        let first: Vec<Job> = rest.by_ref().take(self.threads).collect();
        let (threads, mut jobs) = (first.len(), first.into_iter().chain(rest));
        if threads <= 1 {
            let mut buffer = Vec::new();
            return jobs.try_for_each(|job| self.finish(self.process(job, &mut buffer), consume));
        }
        let (slots, in_order) = sync_channel(LEAD.saturating_mul(threads).min(1 << 12));
        let queue =
            std::sync::Arc::new(Mutex::new(Queue { jobs: Box::new(jobs), taken: 0, slots }));
        std::thread::scope(|scope| {
            // The last thread to leave drops the queue, which ends the slots.
            for (number, queue) in std::iter::repeat_n(queue, threads).enumerate() {
                if let Err(error) =
                    std::thread::Builder::new().spawn_scoped(scope, move || self.serve(&queue))
                {
                    assert!(number > 0, "cannot start a thread: {error}");
                    break;
                }
            }
            // A slot stays empty only if its thread panicked, which the scope then passes on.
            in_order
                .into_iter()
                .map_while(|slot| slot.recv().ok())
                .flatten()
                .try_for_each(|done| self.finish(done, consume))
        })
    }

    fn serve(&self, queue: &Mutex<Queue<T>>) {
        let mut buffer = Vec::new();
        while let Some((batch, slot)) = self.take(queue) {
            let results = batch.into_iter().map(|job| self.process(job, &mut buffer));
            if slot.send(results.collect()).is_err() {
                return;
            }
        }
    }

    /// `None` once the jobs have run out or the caller has stopped.
    fn take(&self, queue: &Mutex<Queue<T>>) -> Option<(Vec<Job>, Slot<T>)> {
        let mut queue = queue.lock().ok()?;
        // Batches start small, so that a few large files still spread over all threads.
        let size = (1 + queue.taken / 16 / self.threads).min(self.largest_batch);
        let (mut batch, mut weight) = (Vec::with_capacity(size), 0);
        while batch.len() < size
            && weight < HEAVIEST_BATCH
            && let Some(job) = queue.jobs.next()
        {
            weight += job.weight();
            batch.push(job);
        }
        queue.taken += batch.len();
        let (slot, results) = sync_channel(1);
        (!batch.is_empty() && queue.slots.send(results).is_ok()).then_some((batch, slot))
    }

    fn process(&self, job: Job, buffer: &mut Vec<u8>) -> Done<T> {
        match job.open(self.settings, buffer) {
            Opened::Entry(entry) => Done::Result((self.work)(entry)),
            Opened::Archive(archive) => Done::Archive(archive),
        }
    }

    fn finish<B>(
        &self,
        done: Done<T>,
        consume: &mut dyn FnMut(T) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        match done {
            Done::Result(result) => consume(result),
            Done::Archive(archive) => self.run(archive.members(self.settings), consume),
        }
    }
}
