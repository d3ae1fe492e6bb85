//! The members of a container as jobs: their names, and the bounds on nesting.

use super::job::{Job, Nesting, Settings, Source};
use super::name::Name;
use super::wanted::{Match, Wanted};
use crate::container::Kind;
use crate::container::member::{Member, Members, Rules};
use crate::container::store::Volume;
use crate::error::{Error, ErrorKind, Skip};
use crate::limits::Limits;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub(super) struct MemberJobs {
    /// Dropped as soon as it has ended, with the file that it holds.
    members: Option<Members>,
    container: Name,
    pub folder: String,
    nesting: Nesting,
    wanted: Option<Wanted>,
    limits: Limits,
    is_empty: bool,
    #[cfg(all(feature = "second-life", feature = "scene"))]
    sizes: Option<super::sizes::Sizes>,
}

impl MemberJobs {
    pub fn new(container: Container, rules: Rules, settings: &Settings) -> Self {
        /// An allowance is the limit plus this many times the container's own size.
        const EXPANSION: u64 = 32;
        let Container { kind, volume, name, size, mut nesting, wanted } = container;
        let limits = &settings.limits;
        if nesting.depth == 1 {
            let base = limits.max_decoded_bytes() as u64;
            let allowance = base.saturating_add(size.saturating_mul(EXPANSION));
            nesting.allowance = Some(Arc::new(allowance.into()));
        }
        nesting.depth += 1;
        let folder = name.folder();
        Self {
            #[cfg(all(feature = "second-life", feature = "scene"))]
            sizes: super::sizes::Sizes::new(kind, &volume, limits)
                .filter(|_| settings.has_part_sizes),
            members: Some(kind.members(volume, &name.own(), rules)),
            container: name,
            folder,
            nesting,
            wanted,
            limits: *limits,
            is_empty: true,
        }
    }

    fn fault(&self, error: Error) -> Job {
        // A named file that turns out to be no container of meshes fails, as any other does.
        let is_named = self.container.is_named && error.skip().is_some();
        Job::new(Name { is_named, is_fault: true, ..self.container.clone() }, Err(error))
    }

    /// Even an empty member costs a header.
    fn can_afford(&self, member: &Member) -> bool {
        let cost = member.size.saturating_add(512);
        let pay = |left: u64| left.checked_sub(cost);
        self.nesting
            .allowance
            .as_ref()
            .is_none_or(|left| left.fetch_update(Relaxed, Relaxed, pay).is_ok())
    }

    fn job(&mut self, mut member: Member) -> Option<Job> {
        // Its header alone is 32 bytes.
        if member.name.ends_with("rbx-storage.db-wal") && member.size > 32 {
            member.content = Err(Error::skipped(Skip::Unopened, "the log of a cache database"));
        }
        let (is_named, wanted) = match &mut self.wanted {
            None => (false, None),
            Some(wanted) => match wanted.find(&member.name)? {
                Match::Whole => (wanted.are_named, None),
                Match::Inside(inside) => (false, Some(inside)),
            },
        };
        #[allow(unused_mut, reason = "only one format adds to it")]
        let mut job = Job {
            name: Name { is_named, ..self.container.member(&self.folder, &member.name) },
            size: member.size,
            nesting: self.nesting.clone(),
            wanted,
            source: member.content.map(Source::Member),
        };
        #[cfg(all(feature = "second-life", feature = "scene"))]
        self.sizes.iter_mut().for_each(|sizes| sizes.add_to(&mut job, &member.name));
        Some(job)
    }

    fn next_missing(&mut self) -> Option<Job> {
        let wanted = self.wanted.as_mut()?;
        let name = self.container.member(&self.folder, &wanted.pop_missing()?);
        let error = Error::new(ErrorKind::Io, "", "there is no such member");
        Some(Job::new(Name { is_named: wanted.are_named, ..name }, Err(error)))
    }
}

/// What a job that has turned out to be a container passes on.
pub(super) struct Container {
    pub kind: Kind,
    pub volume: Volume,
    pub name: Name,
    pub size: u64,
    pub nesting: Nesting,
    pub wanted: Option<Wanted>,
}

impl Iterator for MemberJobs {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        while let Some(member) = self.members.as_mut().and_then(Iterator::next) {
            self.is_empty = false;
            let member = match member {
                Ok(member) => member,
                Err(error) if error.skip().is_some() && self.wanted.is_some() => continue,
                Err(error) => return Some(self.fault(error)),
            };
            if !self.can_afford(&member) {
                self.members = None;
                return Some(self.fault(self.limits.too_large(("nested archive", 0))));
            }
            if let Some(job) = self.job(member) {
                return Some(job);
            }
        }
        self.members = None;
        if std::mem::take(&mut self.is_empty) && self.wanted.is_none() {
            let name = Name { is_named: false, ..self.container.clone() };
            return Some(Job::new(name, Err(Error::unrecognised("an archive with nothing in it"))));
        }
        self.next_missing()
    }
}
