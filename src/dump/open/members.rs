//! A container, and its members as jobs.

use super::sizes::Sizes;
use crate::container::catalogue::{ArchiveFolder, Catalogue};
use crate::container::member::{Member, Members, Rules};
use crate::container::store::Volume;
use crate::container::{Kind, Location};
use crate::dump::job::{Job, Settings, Source};
use crate::dump::origin::Origin;
use crate::dump::wanted::{Match, Wanted};
use crate::error::{Error, Skip};
use std::path::PathBuf;
use std::sync::Arc;

/// A job that has turned out to hold others, none of which has been looked at.
pub(crate) struct Container {
    pub kind: Kind,
    pub volume: Volume,
    /// This is set if the container is a whole file on disk.
    pub file: Option<PathBuf>,
    pub origin: Origin,
    pub size: u64,
    pub depth: usize,
    pub wanted: Option<Wanted>,
    pub rules: Rules,
}

impl Container {
    /// Whether this is a Roblox model that is an entry itself, besides its members.
    pub fn has_own_row(&self, settings: &Settings) -> bool {
        let is_asked_for = settings.details.references || settings.wants_models;
        is_asked_for && self.kind == Kind::Model && self.wanted.is_none()
    }
}

/// Makes a job of each member of a container, and of each of its faults.
pub(super) struct MemberJobs {
    /// The walk is dropped as soon as it ends, which closes the container's file.
    members: Option<Members>,
    container: Origin,
    folder: String,
    depth: usize,
    wanted: Option<Wanted>,
    is_empty: bool,
    sizes: Option<Sizes>,
    catalogue: Option<Arc<Catalogue>>,
    /// The job of a Roblox model that gets a row of its own, after its members.
    own_job: Option<Job>,
}

impl MemberJobs {
    pub fn new(container: Container, settings: &Settings) -> Self {
        let has_own_row = container.has_own_row(settings);
        let Container { kind, volume, file, origin, size, depth, wanted, rules } = container;
        let store = volume.store().filter(|_| settings.imports.takes_any(wanted.is_some()));
        let own_source = volume.store().filter(|_| has_own_row).cloned().map(Source::Model);
        Self {
            own_job: own_source.map(|source| Job { size, ..Job::new(origin.clone(), Ok(source)) }),
            catalogue: store.map(|store| {
                Catalogue::new(kind, store.clone(), origin.path.bytes(), &rules.limits).into()
            }),
            sizes: Sizes::new(kind, &volume, &rules.limits).filter(|_| settings.has_part_sizes),
            members: Some(kind.members(
                volume,
                Location { file_stem: origin.file_stem(), file: file.as_deref() },
                rules,
            )),
            folder: origin.folder(),
            container: origin,
            depth: depth + 1,
            wanted,
            is_empty: true,
        }
    }

    /// Makes the job that reports a fault of the container. One that was named and holds no meshes
    /// fails, as any named file without a mesh does.
    fn fault_job(&self, error: Error) -> Job {
        let is_named = self.container.is_named && error.skip().is_some();
        Job::new(
            Origin { is_named, is_container_fault: true, ..self.container.clone() },
            Err(error),
        )
    }

    /// Returns `None` for a member that is not wanted.
    fn member_job(&mut self, Member { name, size, mut content, notes }: Member) -> Option<Job> {
        /// A database's log that is no longer than its header holds no rows.
        const LOG_HEADER: u64 = 32;
        if name.ends_with(b"rbx-storage.db-wal") && size > LOG_HEADER {
            content = Err(Error::skipped(Skip::Unopened, "the log of a cache database"));
        }
        let (is_named, wanted) = match &mut self.wanted {
            None => (false, None),
            Some(wanted) => match wanted.find(&name)? {
                Match::Itself => (wanted.are_named, None),
                Match::Below => (false, None),
                Match::Inside(inside) => (false, Some(inside)),
            },
        };
        let folder = self.catalogue.clone().map(|archive| ArchiveFolder::of_member(archive, &name));
        let part = self.sizes.as_mut().and_then(|sizes| sizes.part_of(&name)).map(Box::new);
        let origin = Origin { is_named, notes, part, ..self.container.member(&self.folder, &name) };
        Some(Job {
            origin,
            size,
            depth: self.depth,
            wanted,
            source: content.map(|content| Source::Member(content, folder)),
        })
    }

    /// Makes a failing job of the next member that was asked for and is not there.
    fn next_missing(&mut self) -> Option<Job> {
        let wanted = self.wanted.as_mut()?;
        let origin = self.container.member(&self.folder, wanted.pop_missing()?.as_bytes());
        let error = Error::io(std::io::ErrorKind::NotFound, "there is no such member");
        Some(Job::new(
            Origin { leads_to_member: wanted.are_named, is_named: wanted.are_named, ..origin },
            Err(error),
        ))
    }
}

impl Iterator for MemberJobs {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        while let Some(member) = self.members.as_mut().and_then(Iterator::next) {
            self.is_empty = false;
            let job = match member {
                Ok(member) => self.member_job(member),
                Err(error) if error.skip().is_some() && self.wanted.is_some() => None,
                // The model's own row takes the place of one that says that it has no meshes.
                Err(error) if error.skip().is_some() && self.own_job.is_some() => None,
                Err(error) => {
                    self.own_job = None;
                    Some(self.fault_job(error))
                }
            };
            if job.is_some() {
                return job;
            }
        }
        self.members = None;
        if std::mem::take(&mut self.is_empty) && self.wanted.is_none() {
            let origin = Origin { is_named: false, ..self.container.clone() };
            return Some(Job::new(
                origin,
                Err(Error::unrecognised("an archive with nothing in it")),
            ));
        }
        self.own_job.take().or_else(|| self.next_missing())
    }
}
