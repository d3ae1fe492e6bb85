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

/// How a member relates to those that are wanted.
pub(crate) enum Match {
    /// This member is wanted.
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

    /// Marks a path as found, and returns whether it is wanted.
    fn mark(&mut self, path: &str) -> bool {
        let Some(found) = self.paths.get_mut(path) else { return false };
        *found = true;
        true
    }

    /// Marks every wanted path that this member stands for, lies below or leads to.
    pub fn find(&mut self, member: &[u8]) -> Option<Match> {
        let member = key(member);
        let prefix = format!("{member}!");
        let mut inside = Vec::new();
        let from_prefix = (Bound::Included(&*prefix), Bound::Unbounded);
        for (path, found) in self.paths.range_mut::<str, _>(from_prefix) {
            let Some(rest) = path.strip_prefix(&prefix) else { break };
            *found = true;
            inside.push(rest.to_owned());
        }
        let mut is_below = self.mark("");
        for (end, _) in member.match_indices('/') {
            is_below |= self.mark(&member[..end]);
        }
        if self.mark(&member) {
            Some(Match::Itself)
        } else if is_below {
            Some(Match::Below)
        } else if inside.is_empty() {
            None
        } else {
            Some(Match::Inside(Self::new(inside, self.are_named)))
        }
    }

    /// Takes out the next path that has not been found.
    pub fn pop_missing(&mut self) -> Option<String> {
        while let Some((path, found)) = self.paths.pop_first() {
            if !found {
                return Some(path);
            }
        }
        None
    }
}
