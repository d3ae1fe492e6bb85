//! Leaving meshes out: by format and version, or because their bytes have been seen.

use super::entry::Entry;
use crate::asset::format::Format;
use crate::asset::identity::Identity;
use crate::error::{Error, Result, Skip};
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::collections::hash_map::Entry::{Occupied, Vacant};

/// A format and the start of a version, parsed from text such as `stf` or `roblox:7`.
///
/// ```
/// use zeromesh::dump::Dump;
///
/// let old = Dump::new(["corpus"]).with_only("roblox:1".parse()?);
/// assert_eq!(old.into_iter().filter(|entry| entry.asset().is_ok()).count(), 2);
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Only {
    format: Format,
    version: String,
}

impl std::str::FromStr for Only {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, version) = text.split_once(':').unwrap_or((text, ""));
        let known = Format::ALL.iter().find(|format| name.eq_ignore_ascii_case(format.as_str()));
        let &format = known.ok_or_else(|| {
            let names = Vec::from_iter(Format::ALL.iter().map(|format| format.as_str())).join(", ");
            Error::unsupported("", format_args!("expected one of {names}, found `{name}`"))
        })?;
        Ok(Self { format, version: version.to_ascii_lowercase() })
    }
}

impl Only {
    /// A file whose version cannot be read is kept, so that its fault is reported.
    fn keeps(&self, identity: &Identity) -> bool {
        let matches = |version: &String| version.to_ascii_lowercase().starts_with(&self.version);
        identity.format == self.format && identity.version.as_ref().is_none_or(matches)
    }
}

pub(super) fn apply(filters: &[Only], entry: &mut Entry<'_>) {
    if !filters.is_empty()
        && let Ok(identity) = entry.identity()
        && !filters.iter().any(|only| only.keeps(&identity))
    {
        let version = identity.version.map(|version| format!(" {version}")).unwrap_or_default();
        let why = format_args!("{}{version}, which was not asked for", identity.format);
        entry.refuse(Error::skipped(Skip::Filtered, why));
    }
}

pub(super) type Fingerprint = [u8; 32];

/// `None` for what is no mesh.
pub(super) fn fingerprint(entry: &Entry<'_>) -> Option<Fingerprint> {
    entry.identity().ok()?;
    #[allow(unused_mut, reason = "importing is optional")]
    let mut digest = Sha256::new_with_prefix(entry.bytes().ok()?);
    // Equal glTF files in two folders can have different buffers.
    #[cfg(feature = "import")]
    if let Some(folder) = entry.import.as_ref().and_then(|import| import.folder.as_ref()) {
        digest.update(folder.as_os_str().as_encoded_bytes());
    }
    Some(digest.finalize().into())
}

/// The path of the first mesh with each fingerprint.
#[derive(Default)]
pub(super) struct Seen(HashMap<Fingerprint, Box<str>>);

impl Seen {
    pub fn admit(&mut self, fingerprint: Fingerprint, entry: &mut Entry<'_>) {
        match self.0.entry(fingerprint) {
            Vacant(place) => _ = place.insert(entry.path().into()),
            Occupied(first) => {
                let why = format_args!("the same bytes as {}", first.get());
                entry.refuse(Error::skipped(Skip::Filtered, why));
            }
        }
    }
}
