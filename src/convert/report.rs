//! What became of one input, and its line of JSON.

use crate::dump::Entry;
use crate::dump::origin::shown_path;
use crate::dump::outcome::json_line;
use crate::error::{Result, Warning};
use serde::Serialize;
use std::borrow::Cow;
use std::path::PathBuf;

/// What became of one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// As [`Entry::path`].
    pub path: String,
    /// As [`Entry::size`].
    pub bytes: u64,
    /// As [`Entry::is_named`].
    pub is_named: bool,
    /// An error of the kind `Unrecognised` means that the input was skipped.
    pub outcome: Result<Status>,
    /// What its container says of an input that has no status to hold that.
    pub warnings: Vec<Warning>,
}

/// A conversion that did not fail.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Status {
    /// The main output.
    pub output: PathBuf,
    /// Whether it was there already, and was left alone.
    pub resumed: bool,
    /// Whether it took the place of an existing file.
    pub replaced: bool,
    /// What was odd, repaired or dropped.
    pub warnings: Vec<Warning>,
    /// As [`Exported::missing`](crate::export::Exported::missing).
    pub missing: Option<Vec<String>>,
}

#[derive(Serialize)]
struct Written<'s> {
    output: Cow<'s, str>,
    warnings: Vec<String>,
    resumed: bool,
    replaced: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    missing: Option<&'s [String]>,
}

impl Converted {
    pub(super) fn new(entry: &Entry<'_>, mut outcome: Result<Status>) -> Self {
        let warnings = entry.hand_over(outcome.as_mut().ok().map(|status| &mut status.warnings));
        Self {
            path: entry.path().into(),
            bytes: entry.size(),
            is_named: entry.is_named(),
            outcome,
            warnings,
        }
    }

    /// The line that `zeromesh convert --json` prints, without its line break.
    pub fn to_json(&self) -> String {
        let written = self.outcome.as_ref().map(|status| Written {
            output: shown_path(&status.output),
            warnings: status.warnings.iter().map(ToString::to_string).collect(),
            resumed: status.resumed,
            replaced: status.replaced,
            missing: status.missing.as_deref(),
        });
        json_line(&self.path, &written.map_err(Clone::clone).into(), &self.warnings)
    }
}
