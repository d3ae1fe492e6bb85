//! Hard and symbolic links, which stand for the member that they name.
//!
//! An archive without links costs nothing here. At the first link the headers are read again, and
//! in a compressed archive a second walk then fetches the targets, a few at a time.

use super::header::place;
use super::walk::{Body, Extent, Link, Record, Walk};
use crate::bytes::name::shown;
use crate::bytes::shared::Shared;
use crate::container::effort::Effort;
use crate::container::link::{Index, Node, normal, to_no_mesh, to_nowhere};
use crate::container::member::{Content, Rules};
use crate::container::store::{Store, Volume};
use crate::error::{Error, Result};
use crate::file::wrapper::Wrapper;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

/// The file that each link leads to, by the offset of the link's header.
type Targets = BTreeMap<u64, Result<Extent>>;

pub(super) struct Links {
    /// A pipe has no store, and so cannot be read again.
    store: Option<Store>,
    wrapper: Option<Wrapper>,
    effort: Effort,
    rules: Rules,
    targets: Option<Targets>,
    /// The targets of the next links, by the offset of their data.
    fetched: HashMap<u64, Result<Shared>>,
    /// The second walk, and the offset of the last data that it has fetched.
    second_walk: Option<(Walk, u64)>,
    /// In a pipe, these are the hashes of the names that hold no mesh. A link to one is no failure.
    useless: HashSet<u64>,
    hasher: RandomState,
}

fn missing(offset: u64, target: &[u8]) -> Error {
    let message = format_args!("a link to `{}`, which is missing or cut short", shown(target));
    Error::invalid(place(offset), message)
}

impl Links {
    pub fn new(volume: &Volume, wrapper: Option<Wrapper>, effort: Effort, rules: Rules) -> Self {
        Self {
            store: volume.store().cloned(),
            wrapper,
            effort,
            rules,
            targets: None,
            fetched: HashMap::new(),
            second_walk: None,
            useless: HashSet::new(),
            hasher: RandomState::new(),
        }
    }

    /// Remembers that this member holds no mesh, if the archive is a pipe.
    pub fn note_useless(&mut self, name: &[u8]) {
        if self.store.is_none() {
            self.useless.insert(self.hasher.hash_one(normal(name)));
        }
    }

    /// Like [`note_useless`](Self::note_useless), if the content shows that there is no mesh.
    pub fn note(&mut self, name: &[u8], content: &Result<Content>) {
        let is_useless = || match content {
            Ok(Content::Stored(Store::Memory(bytes))) => (self.rules.sieve)(bytes, true).is_err(),
            Ok(_) => false,
            Err(error) => error.skip().is_some(),
        };
        if self.store.is_none() && is_useless() {
            self.note_useless(name);
        }
    }

    fn walk(&self, store: &Store) -> Result<Walk> {
        Walk::new(Volume::Store(store.clone()), self.wrapper, &self.effort, self.rules)
    }

    /// The size and the content of a link's target.
    pub fn follow(&mut self, record: &Record, link: &Link) -> Result<(u64, Content)> {
        let Some(store) = self.store.clone() else {
            return Err(self.refusal_in_pipe(record, link));
        };
        if self.targets.is_none() {
            self.targets = Some(find_targets(self.walk(&store)?));
        }
        let missing = || missing(record.offset, &link.target);
        let target = self.targets.as_ref().and_then(|targets| targets.get(&record.offset));
        let extent = target.ok_or_else(missing)?.clone()?;
        if self.wrapper.is_none() {
            return Ok((
                extent.real_size(),
                extent.content(&store, self.rules).ok_or_else(missing)?,
            ));
        }
        if !self.fetched.contains_key(&extent.offset) {
            self.fetch(&store, record.offset)?;
        }
        let bytes = self.fetched.get(&extent.offset).ok_or_else(missing)?.clone()?;
        Ok((bytes.len() as u64, Content::bytes(bytes)))
    }

    fn refusal_in_pipe(&mut self, record: &Record, Link { target, is_symbolic }: &Link) -> Error {
        let name = if *is_symbolic {
            Index::<()>::new().resolve(&record.name, target)
        } else {
            Some(normal(target))
        };
        let skip = match name {
            None => to_nowhere(target),
            Some(name) if self.useless.contains(&self.hasher.hash_one(&name)) => to_no_mesh(target),
            Some(_) => {
                let advice = "which a pipe cannot go back to; name the archive instead";
                let message = format_args!("a link to `{}`, {advice}", shown(target));
                return Error::unsupported(place(record.offset), message);
            }
        };
        self.note_useless(&record.name);
        skip
    }

    /// Chooses the data to fetch, by its offsets: the target of the link at `first`, and those of
    /// as many later links as fit in a quarter of the limit.
    fn next_targets(&self, first: u64) -> BTreeSet<u64> {
        let mut room = self.rules.limits.largest_read() as u64 / 4;
        let mut wanted = BTreeSet::new();
        let Some(targets) = &self.targets else { return wanted };
        for (_, target) in targets.range(first..) {
            let Ok(extent) = target else { continue };
            let size = if wanted.contains(&extent.offset) { 0 } else { extent.real_size() };
            if size > room && !wanted.is_empty() {
                break;
            }
            room = room.saturating_sub(size);
            wanted.insert(extent.offset);
        }
        wanted
    }

    /// Unpacks the targets of the link at `first` and of some after it. Links that come in the
    /// order of their targets need only one walk in all.
    fn fetch(&mut self, store: &Store, first: u64) -> Result<()> {
        /// If not even this much more may be unpacked, the walk has ended for want of allowance.
        const ONE_MORE_READ: u64 = 1 << 20;
        let mut wanted = self.next_targets(first);
        // What is at hand and still wanted is kept, and is not fetched again.
        self.fetched.retain(|offset, _| wanted.remove(offset));
        let (mut walk, mut passed) = match self.second_walk.take() {
            Some((walk, passed)) if wanted.first().is_none_or(|&next| passed < next) => {
                (walk, passed)
            }
            _ => (self.walk(store)?, 0),
        };
        while !wanted.is_empty()
            && let Some(record) = next_sound(&mut walk)
        {
            if let Body::File(extent) = &record.body
                && wanted.remove(&extent.offset)
            {
                passed = extent.offset;
                let content = walk.content(extent, &record.name).flatten();
                self.fetched.insert(passed, content.and_then(Content::into_bytes));
            }
        }
        self.second_walk = Some((walk, passed));
        if wanted.is_empty() { Ok(()) } else { self.effort.foresee(ONE_MORE_READ) }
    }
}

/// Returns the next record that can be read. The main walk reports the faults.
fn next_sound(walk: &mut Walk) -> Option<Record> {
    loop {
        if let Ok(record) = walk.record() {
            return record;
        }
    }
}

fn find_targets(mut walk: Walk) -> Targets {
    let mut index = Index::new();
    let mut symbolic = Vec::new();
    let mut targets = Targets::new();
    while let Some(Record { name, offset, body }) = next_sound(&mut walk) {
        let is_link = matches!(body, Body::Link(_));
        let node = match body {
            Body::File(extent) => Node::File(extent),
            Body::Link(Link { target, is_symbolic: true }) => Node::Symbolic(target),
            // A hard link is to whatever has the name at this point.
            Body::Link(Link { target, .. }) => match index.get(&target) {
                Some(node) => node.clone(),
                None => continue,
            },
            _ => Node::Other,
        };
        match &node {
            Node::File(extent) if is_link => {
                targets.insert(offset, Ok(extent.clone()));
            }
            Node::Symbolic(target) => symbolic.push((offset, name.clone(), target.clone())),
            Node::Other if is_link => {
                targets.insert(offset, Err(to_no_mesh(&name)));
            }
            _ => {}
        }
        index.add(&name, node);
    }
    for (offset, name, target) in symbolic {
        targets.insert(offset, index.follow(&name, &target).cloned());
    }
    targets
}
