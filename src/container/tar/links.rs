//! Hard and symbolic links, which stand for the member that they name.
//!
//! An archive without links costs nothing here. At the first link the headers are read again, and
//! a compressed archive is then unpacked once more for the links' targets.

use super::header::place;
use super::walk::{Body, Extent, Link, Record, Walk};
use crate::container::link::{no_file, normal, resolve};
use crate::container::member::{Content, Rules};
use crate::container::store::{Store, Volume};
use crate::error::{Error, Result};
use crate::file::wrapper::Wrapper;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

pub(super) struct Links {
    /// `None` for a pipe.
    store: Option<Store>,
    wrapper: Option<Wrapper>,
    rules: Rules,
    /// The file that each link leads to, by the offset of the link's header.
    targets: Option<HashMap<u64, Extent>>,
    /// The targets in a compressed archive, by the offset of their data.
    unpacked: Option<HashMap<u64, Result<Store>>>,
    /// For a pipe: hashes of the names to which a link would be of no use.
    useless: HashSet<u64>,
    hasher: RandomState,
}

impl Links {
    pub fn new(volume: &Volume, wrapper: Option<Wrapper>, rules: Rules) -> Self {
        let store = if let Volume::Store(store) = volume { Some(store.clone()) } else { None };
        Self {
            store,
            wrapper,
            rules,
            targets: None,
            unpacked: None,
            useless: HashSet::new(),
            hasher: RandomState::new(),
        }
    }

    pub fn note_useless(&mut self, name: &str) {
        if self.store.is_none() {
            self.useless.insert(self.hasher.hash_one(normal(name)));
        }
    }

    pub fn note(&mut self, name: &str, content: &Result<Content>) {
        let is_useless = || match content {
            Ok(Content::Stored(Store::Memory(bytes))) => (self.rules.sieve)(bytes, true).is_err(),
            Ok(_) => false,
            Err(error) => error.skip().is_some(),
        };
        if self.store.is_none() && is_useless() {
            self.note_useless(name);
        }
    }

    /// The size and the content of a link's target.
    pub fn follow(&mut self, record: &Record, link: &Link) -> Result<(u64, Content)> {
        let (at, target) = (place(record.offset), &link.target);
        let Some(store) = self.store.clone() else {
            let name = if link.is_symbolic {
                resolve(&record.name, target, |_| None)
            } else {
                Some(normal(target))
            };
            if name.is_none_or(|name| self.useless.contains(&self.hasher.hash_one(name))) {
                self.note_useless(&record.name);
                return Err(no_file(target));
            }
            let advice = "which a pipe cannot go back to; name the archive instead";
            return Err(Error::unsupported(at, format_args!("a link to `{target}`, {advice}")));
        };
        let walk = || Walk::new(Volume::Store(store.clone()), self.wrapper, self.rules);
        let targets = match &mut self.targets {
            Some(targets) => targets,
            unknown => unknown.insert(find_targets(walk()?)),
        };
        let missing = || {
            Error::invalid(at, format_args!("a link to `{target}`, which is missing or cut short"))
        };
        let Some(extent) = targets.get(&record.offset) else {
            return Err(if link.is_symbolic { no_file(target) } else { missing() });
        };
        if self.wrapper.is_none() {
            let content = extent.content(&store, self.rules).ok_or_else(missing)?;
            return Ok((extent.real_size(), content));
        }
        let unpacked = match &mut self.unpacked {
            Some(unpacked) => unpacked,
            unknown => unknown.insert(unpack_targets(walk()?, targets, self.rules)),
        };
        match unpacked.get(&extent.offset).ok_or_else(missing)? {
            Ok(bytes) => Ok((bytes.len(), Content::Stored(bytes.clone()))),
            Err(error) if error.skip().is_some() => Err(error.clone()),
            Err(error) => {
                Err(Error::new(error.kind(), at, format_args!("a link to `{target}`: {error}")))
            }
        }
    }
}

/// The records that can be read. The main walk reports the faults.
fn next_sound(walk: &mut Walk) -> Option<Record> {
    std::iter::repeat_with(|| walk.record()).find_map(Result::ok)?
}

fn find_targets(mut walk: Walk) -> HashMap<u64, Extent> {
    let mut files = HashMap::<String, Extent>::new();
    let mut symbolic = HashMap::<String, String>::new();
    let mut pending = Vec::new();
    let mut targets = HashMap::new();
    while let Some(Record { name, offset, body }) = next_sound(&mut walk) {
        let name = normal(&name);
        let target = match body {
            Body::File(extent) => {
                symbolic.remove(&name);
                files.insert(name, extent);
                continue;
            }
            Body::Link(Link { target, is_symbolic: true }) => target,
            // A hard link is to whatever has the name at this point.
            Body::Link(Link { target, .. }) => {
                let target = normal(&target);
                if let Some(extent) = files.get(&target).cloned() {
                    targets.insert(offset, extent.clone());
                    files.insert(name, extent);
                    continue;
                }
                let Some(target) = symbolic.get(&target) else { continue };
                target.clone()
            }
            _ => continue,
        };
        symbolic.insert(name.clone(), target.clone());
        pending.push((offset, name, target));
    }
    for (offset, name, target) in pending {
        let name = resolve(&name, &target, |path| symbolic.get(path).map(String::as_str));
        targets.extend(name.and_then(|name| Some((offset, files.get(&name)?.clone()))));
    }
    targets
}

fn unpack_targets(
    mut walk: Walk,
    targets: &HashMap<u64, Extent>,
    rules: Rules,
) -> HashMap<u64, Result<Store>> {
    let mut wanted: BTreeSet<_> = targets.values().map(|extent| extent.offset).collect();
    let mut unpacked = HashMap::new();
    let mut budget = rules.limits.budget();
    while !wanted.is_empty()
        && let Some(record) = next_sound(&mut walk)
    {
        if let Body::File(extent) = &record.body
            && wanted.remove(&extent.offset)
        {
            let kept = walk.content(extent, &record.name).flatten().and_then(|content| {
                let bytes = content.into_store()?.into_bytes()?;
                (rules.sieve)(&bytes, true)?;
                budget.charge(bytes.len(), 1, "targets of links")?;
                Ok(Store::Memory(bytes))
            });
            unpacked.insert(extent.offset, kept);
        }
    }
    unpacked
}
