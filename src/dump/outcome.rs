//! What becomes of every input of a run, and its line of JSON.

use crate::error::{Error, Result, Warning, is_unprintable};
use serde::Serialize;
use std::io::{self, Write};

/// Each input ends as exactly one of these.
#[derive(Clone, Debug)]
pub(crate) enum Outcome<T> {
    Mesh(T),
    /// It holds no mesh, or one that is not wanted.
    Skipped(Error),
    /// A mesh may have been lost.
    Failed(Error),
}

/// The public interface has one `Error` for both other ends. This is where they part.
impl<T> From<Result<T>> for Outcome<T> {
    fn from(result: Result<T>) -> Self {
        match result {
            Ok(mesh) => Self::Mesh(mesh),
            Err(reason) if reason.skip().is_some() => Self::Skipped(reason),
            Err(cause) => Self::Failed(cause),
        }
    }
}

impl<T> Outcome<T> {
    pub fn is_skipped(&self) -> bool {
        matches!(self, Self::Skipped(_))
    }

    pub fn as_result(&self) -> Result<&T> {
        match self {
            Self::Mesh(mesh) => Ok(mesh),
            Self::Skipped(error) | Self::Failed(error) => Err(error.clone()),
        }
    }
}

#[derive(Serialize)]
struct Line<'r, T> {
    path: &'r str,
    #[serde(flatten)]
    status: Status<'r, T>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
enum Status<'r, T> {
    Ok(T),
    Error { error: Failure<'r> },
    Skipped { reason: String },
}

#[derive(Serialize)]
struct Failure<'r> {
    kind: &'static str,
    section: Option<&'r str>,
    offset: Option<u64>,
    message: String,
}

/// Without its line break. The fields of a `T` follow the status.
pub(crate) fn json_line<T: Serialize>(
    path: &str,
    outcome: &Outcome<T>,
    warnings: &[Warning],
) -> String {
    let status = match outcome {
        Outcome::Mesh(fields) => Status::Ok(fields),
        Outcome::Skipped(error) => Status::Skipped { reason: error.to_string() },
        Outcome::Failed(error) => Status::Error {
            error: Failure {
                kind: error.kind().as_str(),
                section: error.section(),
                offset: error.offset(),
                message: error.to_string(),
            },
        },
    };
    let mut line = Vec::with_capacity(384);
    let mut serializer = serde_json::Serializer::with_formatter(&mut line, TerminalSafe);
    let warnings = warnings.iter().map(ToString::to_string).collect();
    Line { path, status, warnings }
        .serialize(&mut serializer)
        .expect("writing to memory cannot fail");
    String::from_utf8(line).expect("JSON is UTF-8")
}

/// Also escapes the control characters that JSON allows but terminals obey.
struct TerminalSafe;

impl serde_json::ser::Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if text.bytes().all(|byte| byte < 0x7F) {
            return out.write_all(text.as_bytes());
        }
        text.chars().try_for_each(|c| {
            if is_unprintable(c) {
                write!(out, "\\u{:04x}", u32::from(c))
            } else {
                write!(out, "{c}")
            }
        })
    }
}
