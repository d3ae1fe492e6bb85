//! The result of scanning one file, and its line of JSON.

use crate::error::{ErrorKind, Result, is_unprintable};
use crate::{MeshReport, Report};
use serde::Serialize;
use std::io::{self, Write};

/// What a scan found in one file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record {
    /// As [`Entry::path`](super::Entry::path).
    pub path: String,
    /// As [`Entry::size`](super::Entry::size).
    pub bytes: u64,
    /// As [`Entry::is_named`](super::Entry::is_named).
    pub is_named: bool,
    /// The report. An error of the kind `Unrecognised` means that the file was skipped.
    pub outcome: Result<Report>,
}

#[derive(Serialize)]
struct Line<'r> {
    path: &'r str,
    #[serde(flatten)]
    status: Status<'r>,
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
enum Status<'r> {
    Ok {
        bytes: u64,
        format: &'static str,
        version: &'r str,
        warnings: Vec<String>,
        meshes: Vec<Mesh<'r>>,
    },
    Error {
        error: Failure<'r>,
    },
    Skipped {
        reason: String,
    },
}

#[derive(Serialize)]
struct Failure<'r> {
    kind: &'static str,
    section: Option<&'r str>,
    offset: Option<u64>,
    message: String,
}

#[derive(Serialize)]
struct Mesh<'r> {
    name: Option<&'r str>,
    vertices: usize,
    triangles: &'r [usize],
    bones: usize,
    bounds: Option<Corners>,
}

#[derive(Serialize)]
struct Corners {
    min: [f32; 3],
    max: [f32; 3],
}

impl<'r> From<&'r MeshReport> for Mesh<'r> {
    fn from(mesh: &'r MeshReport) -> Self {
        let bounds = mesh.bounds.map(|bounds| Corners { min: bounds.min(), max: bounds.max() });
        Self {
            name: mesh.name.as_deref(),
            vertices: mesh.vertices,
            triangles: &mesh.triangles,
            bones: mesh.bones,
            bounds,
        }
    }
}

impl Record {
    /// The line that `zeromesh scan --json` prints, without its line break.
    pub fn to_json(&self) -> String {
        let status = match &self.outcome {
            Ok(report) => Status::Ok {
                bytes: self.bytes,
                format: report.format.as_str(),
                version: &report.version,
                warnings: report.warnings.iter().map(ToString::to_string).collect(),
                meshes: report.meshes.iter().map(Into::into).collect(),
            },
            Err(error) if error.kind() == ErrorKind::Unrecognised => {
                Status::Skipped { reason: error.to_string() }
            }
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
        Line { path: &self.path, status }
            .serialize(&mut serializer)
            .expect("writing to memory cannot fail");
        String::from_utf8(line).expect("JSON is UTF-8")
    }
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
