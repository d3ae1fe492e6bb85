//! Warnings: what is odd about a file, and what a conversion changed.

use super::note::{Note, Place};
use super::text::{counted, quotable};
use super::{Error, Remedy, WarningCode};
use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display};

/// Something odd that does not stop a file from being used, or something a conversion changed.
///
/// A program tells warnings apart by their [`code`](Self::code). The text is for people: it is
/// safe to print, and its wording may change.
///
/// ```
/// use zeromesh::{WarningCode, roblox::Mesh};
///
/// let mut bytes = std::fs::read("corpus/roblox/head-5.00.mesh")?;
/// bytes.extend(b"junk");
/// let warnings = Mesh::parse(&bytes)?.validate()?;
/// assert_eq!((warnings[0].code(), warnings[0].count()), (WarningCode::TrailingBytes, 4));
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    code: WarningCode,
    note: Note,
    count: usize,
    /// How many equal warnings were merged into this one.
    times: usize,
    items: Vec<String>,
}

impl Warning {
    #[cold]
    pub(crate) fn new(code: WarningCode, place: impl Into<Place>, message: impl Display) -> Self {
        Self::of_note(code, Note::new(place.into(), message))
    }

    fn of_note(code: WarningCode, note: Note) -> Self {
        Self { code, note, count: 1, times: 1, items: Vec::new() }
    }

    /// The warning for `count` bytes that follow `what`, such as "the last section".
    pub(crate) fn trailing_bytes(place: impl Into<Place>, count: usize, what: &str) -> Self {
        let message = format_args!("{} {what}", counted(count, "byte follows", "bytes follow"));
        Self::new(WarningCode::TrailingBytes, place, message).with_count(count)
    }

    /// Turns a failure that costs only a part of a file into a warning with the same text.
    pub(crate) fn demoted(code: WarningCode, error: Error) -> Self {
        Self::of_note(code, error.0.note)
    }

    /// Sets how many things the message speaks of.
    pub(crate) fn with_count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Sets the things that are listed after the message. Warnings that differ only in their
    /// items are merged into one.
    pub(crate) fn with_items(self, items: impl IntoIterator<Item: Display>) -> Self {
        let items: Vec<_> = items.into_iter().map(|item| quotable(item.to_string())).collect();
        Self { count: items.len().max(1), items, ..self }
    }

    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.note.remedy = Some(remedy);
        self
    }

    /// Takes over the remedy of the error that caused this warning.
    pub(crate) fn caused_by(mut self, error: &Error) -> Self {
        self.note.remedy = error.remedy();
        self
    }

    /// What kind of thing happened.
    pub fn code(&self) -> WarningCode {
        self.code
    }

    /// How many things are concerned, such as vertices, bytes or assets. It is at least 1.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The things that the text lists, such as the ids of missing assets. Most warnings list none.
    pub fn items(&self) -> &[String] {
        &self.items
    }

    /// What the caller can change to avoid this warning, if anything.
    pub fn remedy(&self) -> Option<Remedy> {
        self.note.remedy
    }

    /// Set when the limit on bytes cost a part of the file. See [`Error::needed_bytes`].
    pub fn needed_bytes(&self) -> Option<u64> {
        self.note.needed_bytes()
    }

    /// The part of the file concerned.
    pub fn section(&self) -> &str {
        self.note.place.section
    }

    /// The byte concerned, counted as in [`Error::offset`]. Of repeats, it is the first one's.
    pub fn offset(&self) -> Option<u64> {
        self.note.place.offset
    }

    /// The text with a long list cut short, for a screen. [`Display`] gives the whole list.
    pub fn abridged(&self) -> impl Display + '_ {
        /// About as many ids or names as fit on two lines of a terminal.
        const MOST_SHOWN: usize = 8;
        fmt::from_fn(|f| self.write(f, MOST_SHOWN))
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, most_items: usize) -> fmt::Result {
        self.note.fmt(f)?;
        if self.items.is_empty() {
            return if self.times > 1 { write!(f, " ({} times)", self.times) } else { Ok(()) };
        }
        let (shown, hidden) = self.items.split_at(most_items.min(self.items.len()));
        let separator =
            if shown.iter().any(|item| item.contains([',', ':'])) { "; " } else { ", " };
        write!(f, ": {}", shown.join(separator))?;
        if !hidden.is_empty() {
            write!(f, " and {} more", hidden.len())?;
        }
        Ok(())
    }

    fn absorb(&mut self, repeat: Self) {
        self.count = self.count.saturating_add(repeat.count);
        self.times += repeat.times;
        self.items.extend(repeat.items);
        if repeat.note.needed_bytes() > self.note.needed_bytes() {
            self.note.remedy = repeat.note.remedy;
        }
        self.note.remedy = self.note.remedy.or(repeat.note.remedy);
    }
}

/// Merges the warnings that have the same code, section and message, and keeps their order.
pub(crate) fn merge_repeats(warnings: &mut Vec<Warning>) {
    if warnings.len() < 2 {
        return;
    }
    let mut merged: Vec<Warning> = Vec::new();
    let mut positions = HashMap::new();
    for warning in warnings.drain(..) {
        let key = (warning.code, warning.note.place.section, warning.note.message.clone());
        let position = *positions.entry(key).or_insert(merged.len());
        match merged.get_mut(position) {
            Some(first) => first.absorb(warning),
            None => merged.push(warning),
        }
    }
    for warning in &mut merged {
        if warning.times > 1 && !warning.items.is_empty() {
            let mut seen = HashSet::new();
            warning.items.retain(|item| seen.insert(item.clone()));
            warning.count = warning.items.len();
        }
    }
    *warnings = merged;
}

/// Demotes a failure that affects only an optional part of a file. The warning has the code
/// [`UnreadablePart`](WarningCode::UnreadablePart).
impl From<Error> for Warning {
    fn from(error: Error) -> Self {
        Self::demoted(WarningCode::UnreadablePart, error)
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, usize::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn missing(names: &[&str]) -> Warning {
        Warning::new(WarningCode::MissingTexture, "textures", "not found").with_items(names)
    }

    #[test]
    fn repeats_become_one_warning_with_a_count() {
        let flat = || Warning::new(WarningCode::DroppedFaces, "hulls", "left out a flat hull");
        let mut warnings = vec![flat(), missing(&["a", "b"]), flat(), missing(&["b", "c"]), flat()];
        merge_repeats(&mut warnings);
        let found: Vec<_> = warnings.iter().map(|one| (one.to_string(), one.count())).collect();
        let expected =
            [("hulls: left out a flat hull (3 times)", 3), ("textures: not found: a, b, c", 3)];
        assert_eq!(found, expected.map(|(text, count)| (text.to_owned(), count)));
    }

    #[test]
    fn only_the_abridged_text_cuts_a_list() {
        let warning = missing(&["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"]);
        assert!(warning.to_string().ends_with("7, 8, 9"));
        assert!(warning.abridged().to_string().ends_with("6, 7 and 2 more"));
    }
}
