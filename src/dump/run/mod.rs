//! Works through a tree of jobs on many threads, with the results of one. It knows nothing of
//! meshes or files.

pub(super) mod pool;
mod schedule;
#[cfg(test)]
mod tests;
pub(super) mod work;

use super::descent::{Descent, Jobs};
use pool::{Pool, Shape};
use std::num::NonZero;
use std::ops::ControlFlow;
use work::Work;

/// The next result, on the calling thread alone.
pub(super) fn next<W: Work>(
    work: &W,
    jobs: &mut Descent<W::Job>,
    desk: &mut W::Desk,
) -> Option<W::Output> {
    jobs.next(|job| work.open(job, desk)).map(|draft| work.at_once(draft))
}

/// Gives `consume` each result, depth first and on the calling thread, until it breaks.
pub(super) fn in_order<W: Work, B>(
    work: &W,
    mut shape: Shape,
    jobs: &dyn Fn() -> Jobs<W::Job>,
    consume: &mut dyn FnMut(W::Output) -> ControlFlow<B>,
) -> ControlFlow<B> {
    if shape.threads == 0 {
        shape.threads = std::thread::available_parallelism().map_or(1, NonZero::get);
    }
    if shape.threads > 1
        && let Some(ended) = Pool::new(work, &shape, jobs()).run(consume)
    {
        return ended;
    }
    let mut jobs = Descent::new(jobs());
    let mut desk = W::Desk::default();
    std::iter::from_fn(|| next(work, &mut jobs, &mut desk)).try_for_each(consume)
}
