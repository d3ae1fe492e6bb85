//! The line of JSON that reports one input, whichever command has handled it.

use super::outcome::Outcome;
use crate::error::{Error, Warning, is_unprintable};
use serde::Serialize;
use std::io::{self, Write};

/// Most lines fit in this many bytes, and so need one allocation.
const USUAL_LENGTH: usize = 384;

#[derive(Serialize)]
struct Line<'a, F> {
    path: &'a str,
    #[serde(flatten)]
    status: Status<'a, F>,
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    codes: Option<Vec<&'static str>>,
    /// The highest need that the error or any warning states.
    #[serde(skip_serializing_if = "Option::is_none")]
    needed_bytes: Option<u64>,
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
enum Status<'a, F> {
    Ok(F),
    Error { error: Failure<'a> },
    Skipped { reason: String },
}

#[derive(Serialize)]
struct Failure<'a> {
    kind: &'static str,
    section: Option<&'a str>,
    offset: Option<u64>,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    needed_bytes: Option<u64>,
}

impl<'a> Failure<'a> {
    fn new(error: &'a Error) -> Self {
        Self {
            kind: error.kind().as_str(),
            section: error.section(),
            offset: error.offset(),
            message: error.to_string(),
            needed_bytes: error.needed_bytes(),
        }
    }
}

/// Makes the line, without its line break. `fields` gives the keys of an input that is done.
pub(crate) fn json_line<'a, T, F: Serialize>(
    path: &'a str,
    outcome: Outcome<'a, T>,
    warnings: &[Warning],
    fields: impl FnOnce(&'a T) -> F,
) -> String {
    let mut needed_bytes = warnings.iter().filter_map(Warning::needed_bytes).max();
    let status = match outcome {
        Outcome::Done(value) => Status::Ok(fields(value)),
        Outcome::Skipped(reason) | Outcome::NoMesh(reason) => {
            Status::Skipped { reason: reason.to_string() }
        }
        Outcome::Failed(error) => {
            needed_bytes = needed_bytes.max(error.needed_bytes());
            Status::Error { error: Failure::new(error) }
        }
    };
    let mut line = Line { path, status, warnings: None, codes: None, needed_bytes };
    if matches!(outcome, Outcome::Done(_)) || !warnings.is_empty() {
        line.warnings = Some(warnings.iter().map(Warning::to_string).collect());
        line.codes = Some(warnings.iter().map(|warning| warning.code().as_str()).collect());
    }
    let mut text = Vec::with_capacity(USUAL_LENGTH);
    let mut serializer = serde_json::Serializer::with_formatter(&mut text, TerminalSafe);
    line.serialize(&mut serializer).expect("writing to memory cannot fail");
    String::from_utf8(text).expect("JSON is UTF-8")
}

/// A formatter that also escapes the control characters which JSON allows but terminals obey.
struct TerminalSafe;

impl serde_json::ser::Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        const DELETE: u8 = 0x7F;
        if text.bytes().all(|byte| byte < DELETE) {
            return out.write_all(text.as_bytes());
        }
        for character in text.chars() {
            if is_unprintable(character) {
                write!(out, "\\u{:04x}", u32::from(character))?;
            } else {
                write!(out, "{character}")?;
            }
        }
        Ok(())
    }
}
