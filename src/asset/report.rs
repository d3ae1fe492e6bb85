//! The same few facts about an asset of any format.

use super::view::{View, with_view};
use super::{Asset, Format};
use crate::error::{Result, Warning};
use crate::geometry::bounds::Bounds;

/// A summary of a valid asset.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The format.
    pub format: Format,
    /// The format's version: `4.01` for Roblox, `0.001` for Second Life, `0.1` for STF, and the
    /// container's `1.1` for Freelancer. Unions have several families, as in `CSGMDL 5`.
    pub version: String,
    /// What is odd but usable.
    pub warnings: Vec<Warning>,
    /// Exactly one, except in STF files and `.slm` containers.
    pub meshes: Vec<MeshReport>,
}

/// A summary of one mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshReport {
    /// The name, which only STF has.
    pub name: Option<String>,
    /// The stored vertices: of all levels where they share one array (Roblox), else of level 0.
    pub vertices: usize,
    /// The triangles of each level of detail, finest first.
    pub triangles: Vec<usize>,
    /// The size of the bone table, joint list or palette.
    pub bones: usize,
    /// The box around level 0, in the file's own space.
    pub bounds: Option<Bounds>,
    /// For collision data, the convex hulls that the vertices and triangles are summed over.
    pub hulls: Option<usize>,
}

impl Asset<'_> {
    /// Validates the asset and sums it up.
    pub fn report(&self) -> Result<Report> {
        let (warnings, meshes) = with_view!(self, view => view.survey())?;
        Ok(Report { format: self.format(), version: self.version(), warnings, meshes })
    }
}
