//! The members of an archive by name, for those that need others.

use super::kind::{Kind, Whereabouts};
use super::link::normal;
use super::member::{Content, Member, Rules};
use super::store::{Store, Volume};
use crate::bytes::name::{folded, shown};
use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::home::{Home, not_found, refusal, too_large};
use crate::limits::Limits;
use std::collections::HashMap;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

struct Listed {
    /// With `/` between its parts.
    path: Vec<u8>,
    size: u64,
    /// Its place among the members.
    number: usize,
    /// `None` if it had to be unpacked to get past it, and there was no room to keep it.
    content: Option<Result<Content>>,
}

/// Reads the archive a second time, but only once a member is asked for.
pub(crate) struct Catalogue {
    kind: Kind,
    store: Store,
    /// The archive's own.
    path: Vec<u8>,
    limits: Limits,
    /// By folded path.
    members: OnceLock<HashMap<String, Vec<Listed>>>,
}

// Its members' contents only ever read.
impl RefUnwindSafe for Catalogue {}

fn with_slashes(name: &[u8]) -> Vec<u8> {
    normal(&Vec::from_iter(name.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte })))
}

impl Catalogue {
    pub fn new(kind: Kind, store: Store, path: &[u8], limits: &Limits) -> Self {
        Self { kind, store, path: path.into(), limits: *limits, members: OnceLock::new() }
    }

    /// The main walk reports any fault.
    fn walk(&self) -> impl Iterator<Item = Member> + use<> {
        let rules = Rules { limits: self.limits, sieve: |_, _| Ok(()) };
        self.kind
            .members(Volume::Store(self.store.clone()), Whereabouts::default(), rules)
            .flatten()
    }

    fn list(&self) -> HashMap<String, Vec<Listed>> {
        let mut all = HashMap::<_, Vec<_>>::new();
        let mut budget = self.limits.budget();
        for (number, Member { name, size, content, .. }) in self.walk().enumerate() {
            let is_kept = !self.kind.is_solid()
                || budget.charge(usize::try_from(size).unwrap_or(usize::MAX), 1, "").is_ok();
            let path = with_slashes(&name);
            all.entry(folded(&shown(&path))).or_default().push(Listed {
                path,
                size,
                number,
                content: is_kept.then_some(content),
            });
        }
        all
    }

    /// Of members with one name the last counts.
    fn read(&self, path: &[u8], largest: u64) -> Result<Shared> {
        let near = self
            .members
            .get_or_init(|| self.list())
            .get(&folded(&shown(path)))
            .map_or(&[][..], Vec::as_slice);
        let only = near.last().filter(|last| near.iter().all(|own| own.path == last.path));
        let found = near
            .iter()
            .rfind(|own| own.path == path)
            .or(only)
            .ok_or_else(|| not_found(near.len()))?;
        if found.size > largest {
            return Err(too_large(found.size));
        }
        let again = || {
            self.walk().nth(found.number).map_or_else(|| Err(not_found(0)), |member| member.content)
        };
        found.content.clone().unwrap_or_else(again)?.into_bytes()
    }
}

/// The folder of one member.
pub(crate) struct Beside {
    archive: Arc<Catalogue>,
    folder: Vec<Vec<u8>>,
}

impl Beside {
    pub fn new(archive: Arc<Catalogue>, member: &[u8]) -> Self {
        let mut folder =
            Vec::from_iter(with_slashes(member).split(|&byte| byte == b'/').map(Vec::from));
        folder.pop();
        Self { archive, folder }
    }
}

impl Home for Beside {
    fn read(&self, path: &[&[u8]], largest: u64) -> Result<Shared> {
        let climbs = path.iter().take_while(|part| **part == b"..").count();
        let depth = self
            .folder
            .len()
            .checked_sub(climbs)
            .ok_or_else(|| refusal("it leads out of the archive"))?;
        let parts =
            self.folder[..depth].iter().map(Vec::as_slice).chain(path[climbs..].iter().copied());
        self.archive.read(&Vec::from_iter(parts).join(&b'/'), largest)
    }

    fn identity(&self) -> Vec<u8> {
        [&self.archive.path[..], b"!", &self.folder.join(&b'/')].concat()
    }
}

impl fmt::Debug for Beside {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shown(&self.identity()))
    }
}
