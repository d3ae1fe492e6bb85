//! The members of an archive by name, for those that need others.

use super::kind::Kind;
use super::link::normal;
use super::listing::Listing;
use super::store::Store;
use crate::bytes::name::{folded, shown};
use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::home::{Home, not_found, refusal};
use crate::limits::Limits;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Reads the archive a second time, but only once a member is asked for.
pub(crate) struct Catalogue {
    kind: Kind,
    store: Store,
    /// The archive's own.
    path: Vec<u8>,
    limits: Limits,
    members: OnceLock<(Listing, ByFoldedPath)>,
}

/// The path of each member, with `/` between its parts, and its number.
type ByFoldedPath = HashMap<String, Vec<(Vec<u8>, usize)>>;

fn with_slashes(name: &[u8]) -> Vec<u8> {
    normal(&Vec::from_iter(name.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte })))
}

impl Catalogue {
    pub fn new(kind: Kind, store: Store, path: &[u8], limits: &Limits) -> Self {
        Self { kind, store, path: path.into(), limits: *limits, members: OnceLock::new() }
    }

    /// The main walk reports any fault.
    fn list(&self) -> (Listing, ByFoldedPath) {
        let mut all = ByFoldedPath::new();
        let listing =
            Listing::new(self.kind, self.store.clone(), &mut self.limits.budget(), |member| {
                let Ok((number, name)) = member else { return };
                let path = with_slashes(name);
                all.entry(folded(&shown(&path))).or_default().push((path, number));
            });
        (listing, all)
    }

    /// Of members with one name the last counts.
    fn read(&self, path: &[u8]) -> Result<Shared> {
        let (listing, all) = self.members.get_or_init(|| self.list());
        let near = all.get(&folded(&shown(path))).map_or(&[][..], Vec::as_slice);
        let only = near.last().filter(|last| near.iter().all(|own| own.0 == last.0));
        let &(_, number) =
            near.iter().rfind(|own| own.0 == path).or(only).ok_or_else(|| not_found(near.len()))?;
        listing
            .at_hand(number)
            .or_else(|| Some(listing.unpack([number].into()).next()?.1))
            .unwrap_or_else(|| Err(not_found(0)))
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
    fn read(&self, path: &[&[u8]], _: u64) -> Result<Shared> {
        let climbs = path.iter().take_while(|part| **part == b"..").count();
        let depth = self
            .folder
            .len()
            .checked_sub(climbs)
            .ok_or_else(|| refusal("it leads out of the archive"))?;
        let parts =
            self.folder[..depth].iter().map(Vec::as_slice).chain(path[climbs..].iter().copied());
        self.archive.read(&Vec::from_iter(parts).join(&b'/'))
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
