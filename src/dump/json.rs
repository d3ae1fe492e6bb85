//! The line of JSON that every input of a run gets.

use crate::error::{Error, is_unprintable};
use serde::Serialize;
use std::io::{self, Write};

#[derive(Serialize)]
struct Line<'r, T> {
    path: &'r str,
    #[serde(flatten)]
    status: Status<'r, T>,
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
pub(crate) fn line<T: Serialize>(path: &str, outcome: Result<T, &Error>) -> String {
    let status = match outcome {
        Ok(fields) => Status::Ok(fields),
        Err(error) if error.skip().is_some() => Status::Skipped { reason: error.to_string() },
        Err(error) => Status::Error {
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
    Line { path, status }.serialize(&mut serializer).expect("writing to memory cannot fail");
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
