//! The result of scanning one file, and its line of JSON.

use super::details::{DetailFields, Details};
use super::json::json_line;
use super::outcome::Outcome;
use crate::asset::report::{MeshReport, Report};
use crate::error::{Result, Warning};
use serde::Serialize;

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
    /// The report, or why there is none. The [method](Self::outcome()) tells a skip from a failure.
    pub outcome: Result<Report>,
    /// The warnings of a file that has no report to hold them, such as those that were denied.
    pub warnings: Vec<Warning>,
    /// What the dump was [asked to add](super::Dump::with_detail), if the file could be read.
    pub details: Option<Box<Details>>,
}

#[derive(Serialize)]
struct Fields<'r> {
    bytes: u64,
    format: &'static str,
    version: &'r str,
    meshes: Vec<Mesh<'r>>,
    #[serde(flatten)]
    details: Option<DetailFields<'r>>,
}

#[derive(Serialize)]
struct Mesh<'r> {
    name: Option<&'r str>,
    vertices: usize,
    triangles: &'r [usize],
    bones: usize,
    bounds: Option<Corners>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hulls: Option<usize>,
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
            hulls: mesh.hulls,
        }
    }
}

impl Record {
    /// Whether the file was read, was skipped or has failed.
    pub fn outcome(&self) -> Outcome<'_, Report> {
        Outcome::of(&self.outcome, self.is_named)
    }

    /// The line that `zeromesh scan --json` prints, without its line break.
    pub fn to_json(&self) -> String {
        let warnings = self.outcome.as_ref().map_or(&self.warnings, |report| &report.warnings);
        json_line(&self.path, self.outcome(), warnings, |report| Fields {
            bytes: self.bytes,
            format: report.format.as_str(),
            version: &report.version,
            meshes: report.meshes.iter().map(Mesh::from).collect(),
            details: self.details.as_deref().map(Details::fields),
        })
    }
}
