//! Keeping only the first of the meshes that have the same bytes.

use crate::dump::entry::Entry;
use crate::error::{Error, Skip};
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::collections::hash_map::Entry::{Occupied, Vacant};
use std::sync::{Mutex, PoisonError};

pub(crate) type Fingerprint = [u8; 32];

/// Hashes the bytes of a mesh. Any other file has no fingerprint.
pub(crate) fn fingerprint(entry: &Entry<'_>) -> Option<Fingerprint> {
    entry.identity().ok()?;
    let mut digest = Sha256::new_with_prefix(entry.bytes().ok()?);
    // Equal glTF files in two folders can have different buffers.
    if let Some(import) = &entry.import
        && let Some(home) = &import.home
    {
        digest.update(home.identity());
    }
    Some(digest.finalize().into())
}

/// The path of the first mesh with each fingerprint.
#[derive(Default)]
pub(crate) struct Seen(Mutex<HashMap<Fingerprint, Box<str>>>);

impl Seen {
    pub fn skip_if_repeated(&self, fingerprint: Fingerprint, entry: &mut Entry<'_>) {
        match self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(fingerprint) {
            Vacant(place) => {
                place.insert(entry.path().into());
            }
            Occupied(first) => {
                entry.skip(Error::skipped(
                    Skip::Filtered,
                    format_args!("the same bytes as {}", first.get()),
                ));
            }
        }
    }
}
