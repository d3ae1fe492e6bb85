//! An archive whose members are wanted in any order.

use super::kind::{Kind, Whereabouts};
use super::member::{Content, Member, Rules};
use super::store::{Store, Volume};
use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::home::{not_found, too_large};
use crate::limits::Budget;
use std::collections::BTreeSet;

pub(crate) struct Listing {
    kind: Kind,
    store: Store,
    rules: Rules,
    /// Each with its size. `None` if it had to be unpacked to get past it, and there was no room to
    /// keep it.
    members: Vec<(u64, Option<Result<Content>>)>,
}

impl Listing {
    /// Calls `note` with the number and the name of each member, and with each fault.
    pub fn new(
        kind: Kind,
        store: Store,
        room: &mut Budget,
        mut note: impl FnMut(Result<(usize, &[u8])>),
    ) -> Self {
        let mut listing = Self {
            kind,
            store,
            rules: Rules { limits: room.limits, sieve: |_, _| Ok(()) },
            members: Vec::new(),
        };
        for member in listing.walk() {
            let Ok(Member { name, size, content, .. }) = member.map_err(|fault| note(Err(fault)))
            else {
                continue;
            };
            note(Ok((listing.members.len(), &name)));
            let is_kept = !kind.is_solid()
                || room.charge(usize::try_from(size).unwrap_or(usize::MAX), 1, "").is_ok();
            listing.members.push((size, is_kept.then_some(content)));
        }
        listing
    }

    fn walk(&self) -> impl Iterator<Item = Result<Member>> + use<> {
        self.kind.members(Volume::Store(self.store.clone()), Whereabouts::default(), self.rules)
    }

    /// `None` if it can only be had by [`unpack`](Self::unpack).
    pub fn at_hand(&self, number: usize) -> Option<Result<Shared>> {
        match &self.members[number] {
            &(size, _) if size > self.rules.limits.largest_read() as u64 => {
                Some(Err(too_large(size, self.rules.limits.largest_read() as u64)))
            }
            (_, content) => content.clone().map(|content| content?.into_bytes()),
        }
    }

    /// Goes through the archive once more, for all of these.
    pub fn unpack(
        &self,
        numbers: BTreeSet<usize>,
    ) -> impl Iterator<Item = (usize, Result<Shared>)> + use<> {
        let mut members = self.walk().flatten().enumerate();
        numbers.into_iter().map(move |number| {
            let found = members.find(|member| member.0 == number).ok_or_else(|| not_found(0));
            (number, found.and_then(|(_, member)| member.content?.into_bytes()))
        })
    }
}
