use super::*;
use crate::dump::descent::Step;
use proptest::prelude::*;
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

#[derive(Clone, Debug)]
enum Job {
    Leaf { name: Option<char>, weight: u64, yields: u8 },
    Branch(Option<char>, Vec<Job>),
}

/// Gives each key the number of earlier ones that compete with it.
#[derive(Default)]
struct Counting {
    claimed: Mutex<Seen>,
    opened: AtomicUsize,
}

struct Pending {
    key: Option<String>,
    rivals: usize,
    weight: u64,
}

/// How often each key has come.
#[derive(Default)]
struct Seen(BTreeMap<String, usize>);

impl Seen {
    /// Returns the number of earlier keys that compete with it.
    fn add(&mut self, key: &str) -> usize {
        let competes = |other: &str| other.starts_with(key) || key.starts_with(other);
        let rivals =
            self.0.iter().filter(|(other, _)| competes(other)).map(|(_, count)| count).sum();
        *self.0.entry(key.into()).or_default() += 1;
        rivals
    }
}

impl Work for Counting {
    type Job = (String, Job);
    type Pending = Pending;
    type Output = (Option<String>, usize);
    type ThreadState = ();

    fn job_weight(_: &Self::Job) -> u64 {
        1
    }

    fn pending_weight(pending: &Pending) -> u64 {
        pending.weight
    }

    fn open(&self, (above, job): Self::Job, (): &mut ()) -> Step<Self::Job, Pending> {
        self.opened.fetch_add(1, SeqCst);
        match job {
            Job::Leaf { name, weight, yields } => {
                assert_ne!(name, Some('!'), "asked to");
                for _ in 0..yields {
                    std::thread::yield_now();
                }
                Step::Leaf(Pending {
                    key: name.map(|name| format!("{above}{name}")),
                    rivals: 0,
                    weight,
                })
            }
            Job::Branch(name, jobs) => {
                let key_prefix = String::from_iter(above.chars().chain(name));
                Step::Branch(
                    key_prefix.clone(),
                    Box::new(jobs.into_iter().map(move |job| (key_prefix.clone(), job))),
                )
            }
        }
    }

    fn key(pending: &Pending) -> Option<&str> {
        pending.key.as_deref()
    }

    fn claim(&self, pending: &mut Pending) {
        let Some(key) = &pending.key else { return };
        pending.rivals = self.claimed.lock().unwrap().add(key);
    }

    fn finish(&self, pending: Pending) -> Self::Output {
        (pending.key, pending.rivals)
    }
}

fn keys(above: &str, job: &Job) -> Vec<Option<String>> {
    match job {
        Job::Leaf { name, .. } => vec![name.map(|name| format!("{above}{name}"))],
        Job::Branch(name, jobs) => {
            let key_prefix = String::from_iter(above.chars().chain(*name));
            jobs.iter().flat_map(|job| keys(&key_prefix, job)).collect()
        }
    }
}

fn run(
    work: &Counting,
    job: &Job,
    pool_size: PoolSize,
    most: usize,
) -> Vec<(Option<String>, usize)> {
    let mut results = Vec::new();
    let _ = in_order(
        work,
        pool_size,
        &|| Box::new(std::iter::once((String::new(), job.clone()))),
        &mut |result| {
            results.push(result);
            if results.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        },
    );
    results
}

fn jobs() -> impl Strategy<Value = Job> {
    let name = || prop::option::weighted(0.8, prop::char::range('a', 'c'));
    let leaf = (name(), 0..600_000u64, 0..4u8).prop_map(|(name, weight, yields)| Job::Leaf {
        name,
        weight,
        yields,
    });
    leaf.prop_recursive(3, 400, 60, move |inner| {
        (name(), prop::collection::vec(inner, 0..60))
            .prop_map(|(name, jobs)| Job::Branch(name, jobs))
    })
}

fn pool_sizes() -> impl Strategy<Value = PoolSize> {
    (1..9usize, 1..33usize, prop_oneof![0..99usize, 0..9999usize])
        .prop_map(|(threads, largest_batch, backlog)| PoolSize { threads, largest_batch, backlog })
}

proptest! {
    #![proptest_config(crate::kernels::seeded(60))]
    #[test]
    fn any_threads_give_what_one_would(
        jobs in prop::collection::vec(jobs(), 0..150),
        pool_size in pool_sizes(),
    ) {
        let job = Job::Branch(None, jobs);
        let mut seen = Seen::default();
        let mut expected = Vec::new();
        for key in keys("", &job) {
            let rivals = key.as_ref().map_or(0, |key| seen.add(key));
            expected.push((key, rivals));
        }
        prop_assert_eq!(run(&Counting::default(), &job, pool_size, usize::MAX), expected);
    }
}

const FOUR: PoolSize = PoolSize { threads: 4, largest_batch: 8, backlog: 0 };

fn flat(count: usize, name: Option<char>) -> Job {
    Job::Branch(None, vec![Job::Leaf { name, weight: 1, yields: 0 }; count])
}

#[test]
fn work_runs_only_a_little_ahead_of_a_consumer_that_stops() {
    let work = Counting::default();
    assert_eq!(run(&work, &flat(100_000, None), FOUR, 10).len(), 10);
    assert!(work.opened.into_inner() < 1000);
}

#[test]
#[should_panic(expected = "a scoped thread panicked")]
fn a_panic_ends_the_run_and_is_passed_on() {
    run(
        &Counting::default(),
        &Job::Branch(None, vec![flat(99, None), flat(1, Some('!'))]),
        FOUR,
        usize::MAX,
    );
}
