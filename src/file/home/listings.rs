//! Finds a file whose name differs from the one asked for in case or in how accents are composed.
//!
//! That takes a listing of its folder. Thousands of models in one folder may each name a file that
//! is missing, so a run keeps its listings.

use crate::bytes::name::{folded, shown};
use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// A run works on few folders at a time. So many listings are kept, and then all are forgotten.
const MOST_KEPT: usize = 256;

/// The names in one folder, under their folded forms.
type Listing = HashMap<String, Vec<OsString>>;

/// The listings of the folders that have been searched. Clones share them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listings(Arc<Mutex<HashMap<PathBuf, Listing>>>);

impl Listings {
    /// Returns the names in `folder` that are nearly or exactly `name`.
    pub fn similar(&self, folder: &Path, name: &[u8]) -> Vec<OsString> {
        let mut listings = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if listings.len() == MOST_KEPT && !listings.contains_key(folder) {
            listings.clear();
        }
        let listing = listings.entry(folder.into()).or_insert_with(|| list(folder));
        listing.get(&folded(&shown(name))).cloned().unwrap_or_default()
    }
}

fn list(folder: &Path) -> Listing {
    let mut listing = Listing::new();
    let Ok(entries) = fs::read_dir(folder) else { return listing };
    for entry in entries.flatten() {
        let name = entry.file_name();
        listing.entry(folded(&shown(name.as_encoded_bytes()))).or_default().push(name);
    }
    listing
}
