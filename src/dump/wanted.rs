//! The members that inputs of the form `archive!member` ask for.

use crate::bytes::name::shown;
use crate::container::link::normal;
use crate::error::printable;
use std::collections::BTreeMap;
use std::ops::Bound;

/// The members to take from one container, each with whether it has been found.
pub(crate) struct Wanted {
    paths: BTreeMap<String, bool>,
    /// Whether they were arguments, and not lines of a list.
    pub are_named: bool,
}

pub(crate) enum Match {
    Itself,
    /// A folder that holds this member is wanted.
    Below,
    /// Some members of this member are wanted.
    Inside(Wanted),
}

/// Paths are compared as they are printed, so that either spelling finds a member.
fn key(path: &[u8]) -> String {
    printable(&shown(&normal(path))).into_owned()
}

impl Wanted {
    pub fn new(paths: impl IntoIterator<Item: AsRef<[u8]>>, are_named: bool) -> Self {
        Self {
            paths: paths.into_iter().map(|path| (key(path.as_ref()), false)).collect(),
            are_named,
        }
    }

    fn mark(&mut self, path: &str) -> bool {
        self.paths.get_mut(path).map(|found| *found = true).is_some()
    }

    pub fn find(&mut self, member: &[u8]) -> Option<Match> {
        let member = key(member);
        let start = format!("{member}!");
        let inside = self.paths.range_mut::<str, _>((Bound::Included(&*start), Bound::Unbounded));
        let inside = inside.map_while(|(path, found)| {
            let rest = path.strip_prefix(&start)?;
            *found = true;
            Some(rest)
        });
        let inside = Self::new(inside, self.are_named);
        let folders = member.match_indices('/').map(|(at, _)| &member[..at]).chain([""]);
        let is_below = folders.filter(|folder| self.mark(folder)).count() > 0;
        match self.mark(&member) {
            true => Some(Match::Itself),
            false if is_below => Some(Match::Below),
            false => (!inside.paths.is_empty()).then_some(Match::Inside(inside)),
        }
    }

    /// Takes out one that has not been found.
    pub fn pop_missing(&mut self) -> Option<String> {
        std::iter::from_fn(|| self.paths.pop_first())
            .find(|(_, found)| !found)
            .map(|(path, _)| path)
    }
}
