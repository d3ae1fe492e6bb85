//! Works through a tree of jobs on many threads, with the results of one. It knows nothing of
//! meshes or files.

pub(super) mod pool;
mod schedule;
#[cfg(test)]
mod tests;
pub(super) mod work;

use super::descent::{Descent, Jobs};
use pool::{Pool, PoolSize};
use std::num::NonZero;
use std::ops::ControlFlow;
use work::Work;

/// Works out the next result on the calling thread alone.
pub(super) fn next<W: Work>(
    work: &W,
    jobs: &mut Descent<W::Job>,
    thread_state: &mut W::ThreadState,
) -> Option<W::Output> {
    jobs.next(|job| work.open(job, thread_state)).map(|pending| work.claim_and_finish(pending))
}

/// Gives `consume` each result, depth first and on the calling thread, until it breaks.
pub(super) fn in_order<W: Work, B>(
    work: &W,
    mut pool_size: PoolSize,
    jobs: &dyn Fn() -> Jobs<W::Job>,
    consume: &mut dyn FnMut(W::Output) -> ControlFlow<B>,
) -> ControlFlow<B> {
    if pool_size.threads == 0 {
        pool_size.threads = cores();
    }
    if pool_size.threads > 1
        && let Some(ended) = Pool::new(work, &pool_size, jobs()).run(consume)
    {
        return ended;
    }
    let mut jobs = Descent::new(jobs());
    let mut thread_state = W::ThreadState::default();
    std::iter::from_fn(|| next(work, &mut jobs, &mut thread_state)).try_for_each(consume)
}

pub(super) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get)
}
