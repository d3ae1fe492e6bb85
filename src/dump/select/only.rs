//! Keeping only some formats and versions.

use crate::asset::format::Format;
use crate::asset::identity::Identity;
use crate::dump::entry::Entry;
use crate::error::{Error, Result, Skip, Warning, WarningCode};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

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
    pub(in crate::dump) format: Format,
    version: String,
    has_matched: Arc<AtomicBool>,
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
        Ok(Self { format, version: version.to_ascii_lowercase(), has_matched: Arc::default() })
    }
}

impl fmt::Display for Only {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.version.is_empty() { "" } else { ":" };
        write!(f, "{}{colon}{}", self.format, self.version)
    }
}

impl Only {
    /// Whether this or a clone of it has kept a mesh in any dump so far.
    pub fn has_matched(&self) -> bool {
        self.has_matched.load(Relaxed)
    }

    /// The warning to give after a run in which this has kept no mesh.
    pub fn warning_if_unmatched(&self) -> Option<Warning> {
        let message = format_args!("`{self}` matched no mesh");
        (!self.has_matched()).then(|| Warning::new(WarningCode::UnmatchedFilter, "only", message))
    }

    /// A file whose version cannot be read is kept, so that its fault is reported.
    fn keeps(&self, identity: &Identity) -> bool {
        // A union's version is a family and a number, and either will do.
        let matches = |version: &String| {
            let version = version.to_ascii_lowercase();
            version.starts_with(&self.version)
                || version.split(' ').any(|word| word.starts_with(&self.version))
        };
        let is_kept =
            identity.format == self.format && identity.version.as_ref().is_none_or(matches);
        if is_kept && !self.has_matched() {
            self.has_matched.store(true, Relaxed);
        }
        is_kept
    }
}

/// Skips a mesh that none of the filters keeps.
pub(super) fn apply(filters: &[Only], entry: &mut Entry<'_>) {
    if filters.is_empty() {
        return;
    }
    let Ok(identity) = entry.identity() else { return };
    // Every filter is asked, even after one has matched, so that each knows whether it ever did.
    let mut is_kept = false;
    for only in filters {
        is_kept |= only.keeps(&identity);
    }
    if !is_kept {
        let version = identity.version.map(|version| format!(" {version}")).unwrap_or_default();
        let why = format_args!("{}{version}, which was not asked for", identity.format);
        entry.skip(Error::skipped(Skip::Filtered, why));
    }
}
