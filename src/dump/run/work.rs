//! What a run does with each job.

use crate::dump::descent::Step;

/// The work on one job has three steps: `open`, `claim` and `finish`. Only the short one in the
/// middle depends on the jobs before it, so the other two run on all threads at once.
///
/// `claim` takes something that goes to the first job that wants it, such as the name of an output.
/// What a job wants is described by its key, and two keys compete if one starts with the other. A
/// branch, such as an archive, states a prefix that the keys of all its jobs have. So a job waits
/// only for the earlier branches whose prefix competes with its key.
pub(crate) trait Work: Sync {
    type Job: Send + 'static;
    /// A job that has been opened and not yet finished.
    type Pending: Send;
    type Output: Send;
    /// What a thread keeps from one job to the next.
    type ThreadState: Default;

    /// The bytes that a job will hold. Weights keep a batch from taking too much memory.
    fn job_weight(job: &Self::Job) -> u64;

    /// The bytes that an opened job holds.
    fn pending_weight(pending: &Self::Pending) -> u64;

    /// Sees each batch before any of its jobs is opened.
    fn prefetch(&self, _jobs: &[Self::Job]) {}

    fn open(&self, job: Self::Job, state: &mut Self::ThreadState)
    -> Step<Self::Job, Self::Pending>;

    /// A job without a key waits for no other.
    fn key(pending: &Self::Pending) -> Option<&str>;

    /// The run calls this only after it has done so for every earlier job whose key competes.
    fn claim(&self, pending: &mut Self::Pending);

    fn finish(&self, pending: Self::Pending) -> Self::Output;

    /// Takes the last two steps for a job that has nothing to wait for.
    fn claim_and_finish(&self, mut pending: Self::Pending) -> Self::Output {
        self.claim(&mut pending);
        self.finish(pending)
    }
}
