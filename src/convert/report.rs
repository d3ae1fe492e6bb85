//! What became of one input, and its line of JSON.

use crate::dump::json::json_line;
use crate::dump::origin::shown_path;
use crate::dump::{Entry, Outcome};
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
    /// What was written, or why nothing was. The [method](Self::outcome()) tells a skip from a
    /// failure.
    pub outcome: Result<Status>,
    /// The warnings of an input that has no status to hold them, such as those that were denied.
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

impl Status {
    /// The status of an output that was there already.
    pub(super) fn resumed(output: PathBuf, missing: Option<Vec<String>>) -> Self {
        Self { output, resumed: true, replaced: false, warnings: Vec::new(), missing }
    }
}

/// The keys of JSON that only a converted input has.
#[derive(Serialize)]
struct Fields<'s> {
    output: Cow<'s, str>,
    resumed: bool,
    replaced: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    missing: Option<&'s [String]>,
}

impl Converted {
    pub(super) fn new(entry: &Entry<'_>, mut outcome: Result<Status>) -> Self {
        let warnings = match &mut outcome {
            Ok(_) => Vec::new(),
            Err(error) => entry.warnings_beside(error),
        };
        Self {
            path: entry.path().into(),
            bytes: entry.size(),
            is_named: entry.is_named(),
            outcome,
            warnings,
        }
    }

    /// Whether the input was converted, was skipped or has failed.
    pub fn outcome(&self) -> Outcome<'_, Status> {
        Outcome::of(&self.outcome, self.is_named)
    }

    /// The line that `zeromesh convert --json` prints, without its line break.
    pub fn to_json(&self) -> String {
        let warnings = self.outcome.as_ref().map_or(&self.warnings, |status| &status.warnings);
        json_line(&self.path, self.outcome(), warnings, |status| Fields {
            output: shown_path(&status.output),
            resumed: status.resumed,
            replaced: status.replaced,
            missing: status.missing.as_deref(),
        })
    }
}
