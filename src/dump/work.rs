//! What a run does with each entry.

use super::entry::Entry;
use super::filter::{Fingerprint, Seen, fingerprint};
use std::sync::{Mutex, PoisonError};

/// Three steps, of which only the short one in the middle depends on the entries before.
///
/// Things that are given out first come, first served have keys. A container's entries all have
/// keys that start with its region, so an entry waits only for containers whose region holds its
/// key, and the others are worked on side by side.
pub(crate) trait Work: Sync {
    type Draft: Send;
    type Output: Send;

    /// Whether any entry has a key.
    fn has_keys(&self) -> bool;

    /// The region of a container whose members' relative paths start with `folder`.
    fn region(&self, _folder: &str) -> String {
        String::new()
    }

    fn draft(&self, entry: &Entry<'_>) -> Self::Draft;

    fn key(_draft: &Self::Draft) -> Option<&str> {
        None
    }

    /// Called after it has been for every earlier entry that could have the same key.
    fn admit(&self, _entry: &mut Entry<'_>, _draft: &mut Self::Draft) {}

    fn finish(&self, entry: Entry<'_>, draft: Self::Draft) -> Self::Output;

    /// All three steps, for an entry that has nothing to wait for.
    fn at_once(&self, mut entry: Entry<'_>) -> Self::Output {
        let mut draft = self.draft(&entry);
        self.admit(&mut entry, &mut draft);
        self.finish(entry, draft)
    }
}

/// A function of one entry alone.
pub(super) struct Plain<F>(pub F);

impl<T: Send, F: Fn(Entry<'_>) -> T + Sync> Work for Plain<F> {
    type Draft = ();
    type Output = T;

    fn has_keys(&self) -> bool {
        false
    }

    fn draft(&self, _: &Entry<'_>) {}

    fn finish(&self, entry: Entry<'_>, (): ()) -> T {
        (self.0)(entry)
    }
}

/// Other work, on the first of each set of equal meshes. Any two can be equal, so all keys are.
pub(super) struct Unique<W> {
    pub work: W,
    pub seen: Mutex<Seen>,
}

impl<W: Work> Work for Unique<W> {
    type Draft = (Option<Fingerprint>, W::Draft);
    type Output = W::Output;

    fn has_keys(&self) -> bool {
        true
    }

    fn draft(&self, entry: &Entry<'_>) -> Self::Draft {
        (fingerprint(entry), self.work.draft(entry))
    }

    fn key((fingerprint, draft): &Self::Draft) -> Option<&str> {
        (fingerprint.is_some() || W::key(draft).is_some()).then_some("")
    }

    fn admit(&self, entry: &mut Entry<'_>, (fingerprint, draft): &mut Self::Draft) {
        if let Some(fingerprint) = *fingerprint {
            self.seen.lock().unwrap_or_else(PoisonError::into_inner).admit(fingerprint, entry);
        }
        self.work.admit(entry, draft);
    }

    fn finish(&self, entry: Entry<'_>, (_, draft): Self::Draft) -> W::Output {
        self.work.finish(entry, draft)
    }
}
