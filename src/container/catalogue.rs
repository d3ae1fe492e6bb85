//! The members of an archive by name, for a glTF or an OBJ in it that names other files.

use super::fetcher::{Fetcher, Storage};
use super::kind::Kind;
use super::link::normal;
use super::store::Store;
use crate::bytes::name::{folded, shown};
use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::home::{Home, not_found, refusal};
use crate::limits::Limits;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Lists the archive a second time, but only once a member is asked for.
pub(crate) struct Catalogue {
    kind: Kind,
    store: Store,
    archive_path: Vec<u8>,
    limits: Limits,
    listing: OnceLock<Listing>,
}

struct Listing {
    fetcher: Fetcher,
    /// The members whose paths differ only in case or accents share a key.
    by_folded_path: HashMap<String, Vec<NamedMember>>,
}

struct NamedMember {
    /// It has `/` between its parts.
    path: Vec<u8>,
    number: usize,
}

fn with_slashes(name: &[u8]) -> Vec<u8> {
    let name: Vec<u8> = name.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect();
    normal(&name)
}

impl Catalogue {
    pub fn new(kind: Kind, store: Store, path: &[u8], limits: &Limits) -> Self {
        Self { kind, store, archive_path: path.into(), limits: *limits, listing: OnceLock::new() }
    }

    fn list(&self) -> Listing {
        let mut by_folded_path = HashMap::<_, Vec<_>>::new();
        let storage = &mut Storage::new(&self.limits);
        let fetcher = Fetcher::new(self.kind, self.store.clone(), storage, |member| {
            // The run's main pass through the archive reports its faults.
            let Ok((number, name)) = member else { return };
            let path = with_slashes(name);
            let key = folded(&shown(&path));
            by_folded_path.entry(key).or_default().push(NamedMember { path, number });
        });
        Listing { fetcher, by_folded_path }
    }

    /// Reads the member with this path, or else the only one whose path is nearly the same. Of
    /// several members with one path, the last counts.
    fn read(&self, path: &[u8]) -> Result<Shared> {
        let Listing { fetcher, by_folded_path } = self.listing.get_or_init(|| self.list());
        let similar = by_folded_path.get(&folded(&shown(path))).map_or(&[][..], Vec::as_slice);
        if let Some(exact) = similar.iter().rfind(|member| member.path == path) {
            return fetcher.get(exact.number);
        }
        match similar.last() {
            Some(last) if similar.iter().all(|member| member.path == last.path) => {
                fetcher.get(last.number)
            }
            _ => Err(not_found(similar.len())),
        }
    }
}

/// The folder inside an archive in which one member lies.
pub(crate) struct ArchiveFolder {
    archive: Arc<Catalogue>,
    folder: Vec<Vec<u8>>,
}

impl ArchiveFolder {
    pub fn of_member(archive: Arc<Catalogue>, member: &[u8]) -> Self {
        let mut folder: Vec<_> =
            with_slashes(member).split(|&byte| byte == b'/').map(Vec::from).collect();
        folder.pop();
        Self { archive, folder }
    }
}

impl Home for ArchiveFolder {
    fn read(&self, path: &[&[u8]], _: u64) -> Result<Shared> {
        let climbs = path.iter().take_while(|part| **part == b"..").count();
        let Some(depth) = self.folder.len().checked_sub(climbs) else {
            return Err(refusal("it leads out of the archive"));
        };
        let mut parts: Vec<&[u8]> = self.folder[..depth].iter().map(Vec::as_slice).collect();
        parts.extend(&path[climbs..]);
        self.archive.read(&parts.join(&b'/'))
    }

    fn identity(&self) -> Vec<u8> {
        [&self.archive.archive_path[..], b"!", &self.folder.join(&b'/')].concat()
    }
}

impl fmt::Debug for ArchiveFolder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shown(&self.identity()))
    }
}
