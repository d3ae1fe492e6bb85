//! What a run does with each job.

use crate::dump::descent::Step;

/// Three steps, of which only the short one in the middle depends on the jobs before.
///
/// Things that are given out first come, first served have keys, and two keys compete if one starts
/// with the other. So a draft waits only for the earlier branches whose region competes with its
/// key, and the others are worked on side by side.
pub(crate) trait Work: Sync {
    type Job: Send + 'static;
    type Draft: Send;
    type Output: Send;
    /// What a thread keeps from one job to the next.
    type Desk: Default;

    /// The bytes that each holds, which bound a batch.
    fn job_weight(job: &Self::Job) -> u64;
    fn draft_weight(draft: &Self::Draft) -> u64;

    /// Called with a batch before any of it is opened.
    fn expect(&self, _jobs: &[Self::Job]) {}

    fn open(&self, job: Self::Job, desk: &mut Self::Desk) -> Step<Self::Job, Self::Draft>;

    fn key(draft: &Self::Draft) -> Option<&str>;

    /// Called after it has been for every earlier draft whose key competes.
    fn admit(&self, draft: &mut Self::Draft);

    fn finish(&self, draft: Self::Draft) -> Self::Output;

    /// For a draft that has nothing to wait for.
    fn at_once(&self, mut draft: Self::Draft) -> Self::Output {
        self.admit(&mut draft);
        self.finish(draft)
    }
}
