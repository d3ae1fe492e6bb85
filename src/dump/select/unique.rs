//! Keeping only the first of the meshes that have the same bytes, or the same shape.

use crate::dump::details::geometry::Geometry;
use crate::dump::entry::Entry;
use crate::error::{Error, Result, Skip};
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::collections::hash_map::Entry::{Occupied, Vacant};
use std::sync::{Mutex, PoisonError};

/// What makes two meshes the same. It parses from `bytes` and `geometry`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unique {
    /// Their unwrapped bytes are equal.
    Bytes,
    /// Their [shapes](crate::dump::Details::geometry) are equal. Files that have no shape, or only
    /// that of stand-ins, are compared by their bytes.
    Geometry,
}

impl std::str::FromStr for Unique {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match &*name.to_ascii_lowercase() {
            "bytes" => Ok(Self::Bytes),
            "geometry" => Ok(Self::Geometry),
            _ => {
                let message = format_args!("expected bytes or geometry, found `{name}`");
                Err(Error::unsupported("unique", message))
            }
        }
    }
}

/// A hash, and what it is of.
pub(crate) type Fingerprint = (Unique, [u8; 32]);

/// Returns `None` for a file that is no mesh.
pub(crate) fn fingerprint(entry: &Entry<'_>, unique: Unique) -> Option<Fingerprint> {
    entry.identity().ok()?;
    if unique == Unique::Geometry
        && let Ok(Some(geometry)) = Geometry::of_entry(entry)
        && !geometry.has_stand_ins()
        && let Some(hash) = geometry.hash()
    {
        return Some((Unique::Geometry, hash));
    }
    let mut digest = Sha256::new_with_prefix(entry.bytes().ok()?);
    // Equal glTF files in two folders can have different buffers.
    if let Some(import) = &entry.import
        && let Some(home) = &import.home
    {
        digest.update(home.identity());
    }
    Some((Unique::Bytes, digest.finalize().into()))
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
                let what = if fingerprint.0 == Unique::Geometry { "shape" } else { "bytes" };
                let why = format_args!("the same {what} as {}", first.get());
                entry.skip(Error::skipped(Skip::Filtered, why));
            }
        }
    }
}
