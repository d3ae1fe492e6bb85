//! Inputs of the form `archive!member`.

use crate::error::printable;
use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};

/// Splits a path that names no file into a file that exists and what follows its `!`.
pub(crate) fn split(path: &Path) -> Option<(PathBuf, String)> {
    let text = path.to_str().filter(|text| text.contains('!') && !path.exists())?;
    let mut cuts =
        text.rmatch_indices('!').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    let (file, member) = cuts.find(|(file, _)| file.is_file() || *file == Path::new("-"))?;
    Some((file.into(), member.into()))
}

/// The file on disk that an input is, or lies in.
pub(crate) fn file_of(path: &Path) -> PathBuf {
    split(path).map_or_else(|| path.into(), |(file, _)| file)
}

/// The members to take from one container, each with whether it has been found.
pub(super) struct Wanted {
    paths: BTreeMap<String, bool>,
    /// Whether they were arguments, and not lines of a list.
    pub are_named: bool,
}

pub(super) enum Match {
    Whole,
    /// Some members of this member are wanted.
    Inside(Wanted),
}

impl Wanted {
    /// Paths are compared as they are printed, so that either spelling finds a member.
    pub fn new(paths: impl IntoIterator<Item = String>, are_named: bool) -> Self {
        let paths = paths.into_iter().map(|path| (printable(&path).into_owned(), false));
        Self { paths: paths.collect(), are_named }
    }

    pub fn find(&mut self, member: &str) -> Option<Match> {
        let member = printable(member);
        let start = format!("{member}!");
        let inside = self.paths.range_mut::<str, _>((Bound::Included(&*start), Bound::Unbounded));
        let inside = inside.map_while(|(path, found)| {
            let rest = path.strip_prefix(&start)?;
            *found = true;
            Some(rest.to_owned())
        });
        let inside = Self::new(inside, self.are_named);
        if let Some(found) = self.paths.get_mut(&*member) {
            *found = true;
            return Some(Match::Whole);
        }
        (!inside.paths.is_empty()).then_some(Match::Inside(inside))
    }

    /// Takes out one that has not been found.
    pub fn pop_missing(&mut self) -> Option<String> {
        std::iter::from_fn(|| self.paths.pop_first())
            .find(|(_, found)| !found)
            .map(|(path, _)| path)
    }
}
