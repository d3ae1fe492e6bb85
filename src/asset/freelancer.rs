//! A Freelancer deformable model as an asset.

use super::view::View;
use super::{Asset, Format, MeshReport};
use crate::error::{Result, Warning};
use crate::freelancer::Mesh;
use crate::geometry::compact::count_unused;
use crate::limits::Limits;

pub(super) fn parse<'a>(bytes: &'a [u8], limits: &Limits) -> Result<Asset<'a>> {
    Mesh::parse_with(bytes, limits).map(Asset::Freelancer)
}

impl View for Mesh<'_> {
    fn format(&self) -> Format {
        Format::Freelancer
    }

    /// Parsing accepts only version 0x101 of the UTF container.
    fn version_name(&self) -> String {
        "1.1".into()
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn survey(&self) -> Result<(Vec<Warning>, Vec<MeshReport>)> {
        let warnings = self.validate()?;
        let report = MeshReport {
            name: None,
            vertices: self.levels()[0].vertex_count(),
            triangles: self.levels().iter().map(|level| level.triangle_count()).collect(),
            bones: self.bones().len(),
            bounds: self.bounds(),
            hulls: None,
        };
        Ok((warnings, vec![report]))
    }

    fn unused_vertices(&self) -> Result<usize> {
        let level = &self.levels()[0];
        let corners = level.groups.iter().flat_map(|group| group.triangles()).flatten();
        let used = corners.filter_map(|vertex| level.point_indices.get(usize::from(vertex)));
        Ok(count_unused(level.points.len(), used.map(|point| point.index())))
    }
}
