//! Turns a job into an entry, or into more jobs.

pub(super) mod ahead;
pub(super) mod buffers;
pub(super) mod job;
mod load;
pub(super) mod members;
mod nested;
#[cfg(feature = "second-life")]
mod sizes;

/// Only Second Life's archives give sizes.
#[cfg(not(feature = "second-life"))]
mod sizes {
    use crate::container::{Kind, store::Volume};

    pub enum Sizes {}

    impl Sizes {
        pub fn new(_: Kind, _: &Volume, _: &crate::limits::Limits) -> Option<Self> {
            None
        }

        pub fn setting_of(&mut self, _: &[u8]) -> Option<crate::dump::origin::Setting> {
            match *self {}
        }
    }
}

use super::descent::Jobs;
use super::job::{Item, Settings};
use members::{Container, MemberJobs};
use nested::Nested;
use std::sync::Arc;

/// What lies in a container.
pub(super) fn items(container: Container, settings: &Arc<Settings>) -> Jobs<Item> {
    // The way to a member that was asked for is no bomb's way.
    if container.depth == 0 || container.wanted.is_some() {
        Box::new(MemberJobs::new(container, settings).map(Item::Job))
    } else {
        Box::new(Nested::new(container, settings).map(|entry| Item::Entry(Box::new(entry))))
    }
}
