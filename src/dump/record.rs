//! The result of scanning one file, and its line of JSON.

use super::outcome::json_line;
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
    /// The report. An error of the kind `Unrecognised` means that the file was skipped.
    pub outcome: Result<Report>,
    /// What its container says of a file that has no report to hold that.
    pub warnings: Vec<Warning>,
}

#[derive(Serialize)]
struct Read<'r> {
    bytes: u64,
    format: &'static str,
    version: &'r str,
    warnings: Vec<String>,
    meshes: Vec<Mesh<'r>>,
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
    /// The line that `zeromesh scan --json` prints, without its line break.
    pub fn to_json(&self) -> String {
        let read = self.outcome.as_ref().map(|report| Read {
            bytes: self.bytes,
            format: report.format.as_str(),
            version: &report.version,
            warnings: report.warnings.iter().map(ToString::to_string).collect(),
            meshes: report.meshes.iter().map(Into::into).collect(),
        });
        json_line(&self.path, &read.map_err(Clone::clone).into(), &self.warnings)
    }
}
