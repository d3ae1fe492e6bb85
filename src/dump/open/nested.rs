//! A container inside a container, with all that lies in it.
//!
//! Each level could multiply the size a thousandfold, so all share one allowance. Its members are
//! unpacked one after another, so that it runs out at the same place in every run.

use super::buffers::Buffers;
use super::job::{Opened, open};
use super::members::{Container, MemberJobs};
use crate::container::member::HEAD;
use crate::dump::descent::{Descent, Jobs, Step};
use crate::dump::entry::Entry;
use crate::dump::job::{Job, Settings};
use crate::dump::origin::Origin;
use crate::limits::Limits;
use std::sync::Arc;

/// The allowance is the limit on decoded bytes, plus this many times the container's size.
const EXPANSION: u64 = 32;
/// Even an empty member costs a header.
const HEADER: u64 = 512;

pub(super) struct Nested {
    /// Each job comes with whether its archive is solid, and so has unpacked it even if it is of no
    /// use. This is `None` once the allowance has run out.
    jobs: Option<Descent<(Job, bool)>>,
    origin: Origin,
    settings: Arc<Settings>,
    allowance: u64,
    spent: u64,
}

fn jobs(container: Container, settings: &Settings) -> Jobs<(Job, bool)> {
    let is_solid = container.kind.is_solid();
    Box::new(MemberJobs::new(container, settings).map(move |job| (job, is_solid)))
}

impl Nested {
    pub fn new(container: Container, settings: &Arc<Settings>) -> Self {
        let limit = settings.limits.max_decoded_bytes() as u64;
        Self {
            origin: Origin {
                is_named: false,
                is_container_fault: true,
                ..container.origin.clone()
            },
            allowance: limit.saturating_add(container.size.saturating_mul(EXPANSION)),
            jobs: Some(Descent::new(jobs(container, settings))),
            settings: settings.clone(),
            spent: 0,
        }
    }
}

impl Iterator for Nested {
    type Item = Entry<'static>;

    fn next(&mut self) -> Option<Self::Item> {
        let limits = &self.settings.limits;
        // The leaf is `None` if the allowance has run out.
        let entry = self.jobs.as_mut()?.next(|(job, is_solid)| {
            if self.spent > self.allowance {
                return Step::Leaf(None);
            }
            let size = job.size;
            let opened = open(job, &self.settings, &mut Buffers::default());
            let cost = bytes_unpacked(&opened, size, is_solid, limits).saturating_add(HEADER);
            self.spent = self.spent.saturating_add(cost);
            match opened {
                Opened::Container(inner) => {
                    Step::Branch(String::new(), jobs(*inner, &self.settings))
                }
                Opened::Entry(entry) => Step::Leaf(Some(entry.into_owned())),
            }
        })?;
        if entry.is_some() {
            return entry;
        }
        self.jobs = None;
        let cause = "what it and the archives in it unpack to";
        let refusal = limits.too_small_for(("nested archive", 0), cause, None);
        Some(Entry::new(self.origin.clone(), 0, Err(refusal), limits))
    }
}

/// Estimates how much was unpacked to open a member of `size` bytes.
fn bytes_unpacked(opened: &Opened, size: u64, is_solid: bool, limits: &Limits) -> u64 {
    let entry = match opened {
        Opened::Container(inner) => return inner.volume.store().map_or(0, |store| store.len()),
        Opened::Entry(entry) => entry,
    };
    let is_refused_by_its_start = entry.is_skipped() || size > limits.max_decoded_bytes() as u64;
    match entry.bytes() {
        Ok(bytes) => size.max(bytes.len() as u64),
        Err(_) if is_refused_by_its_start && !is_solid => size.min(HEAD as u64),
        Err(_) => size,
    }
}
