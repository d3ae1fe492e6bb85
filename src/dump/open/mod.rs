//! Turns a job into an entry, or into more jobs.

pub(super) mod ahead;
pub(super) mod buffers;
pub(super) mod job;
mod load;
pub(super) mod members;
mod nested;
#[cfg_attr(not(feature = "second-life"), path = "no_sizes.rs")]
mod sizes;

use super::descent::Jobs;
use super::job::{Item, Settings};
use members::{Container, MemberJobs};
use nested::Nested;
use std::sync::Arc;

/// Lists what lies in a container.
pub(super) fn items(container: Container, settings: &Arc<Settings>) -> Jobs<Item> {
    // An archive inside another has an allowance, which guards against bombs. Archives on the path
    // to a requested member need none, because only that member is taken from them.
    if container.depth == 0 || container.wanted.is_some() {
        Box::new(MemberJobs::new(container, settings).map(Item::Job))
    } else {
        Box::new(Nested::new(container, settings).map(|entry| Item::Entry(Box::new(entry))))
    }
}
