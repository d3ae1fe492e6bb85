//! The drawn mesh of a Roblox union, and its collision hulls, as assets.

use super::view::View;
use super::{Asset, Format, MeshReport};
use crate::error::{Result, Warning};
use crate::geometry::compact::count_unused;
use crate::limits::Limits;
use crate::roblox_csg::{Collision, Union};
use crate::scratch::Scratch;

pub(super) fn parse<'a>(
    format: Format,
    bytes: &'a [u8],
    limits: &Limits,
    scratch: &Scratch,
) -> Result<Asset<'a>> {
    if format == Format::RobloxUnion {
        Union::parse_with(bytes, limits).map(Asset::RobloxUnion)
    } else {
        Collision::parse_in(bytes, limits, scratch).map(Asset::RobloxCollision)
    }
}

impl View for Union<'_> {
    fn format(&self) -> Format {
        Format::RobloxUnion
    }

    fn version_name(&self) -> String {
        self.version().into()
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn survey(&self) -> Result<(Vec<Warning>, Vec<MeshReport>)> {
        let warnings = self.validate()?;
        let levels = (0..self.level_count()).filter_map(|level| self.level_range(level));
        let report = MeshReport {
            name: None,
            vertices: self.vertex_count(),
            triangles: levels.map(|indices| indices.len() / 3).collect(),
            bones: 0,
            bounds: self.bounds(),
            hulls: None,
        };
        Ok((warnings, vec![report]))
    }

    fn unused_vertices(&self) -> Result<usize> {
        let levels = (0..self.level_count()).filter_map(|level| self.level_indices(level));
        let corners = levels.flat_map(|indices| indices.into_owned());
        Ok(count_unused(self.vertex_count(), corners.map(|index| index as usize)))
    }
}

impl View for Collision<'_> {
    fn format(&self) -> Format {
        Format::RobloxCollision
    }

    fn version_name(&self) -> String {
        self.version().into()
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn survey(&self) -> Result<(Vec<Warning>, Vec<MeshReport>)> {
        let warnings = self.validate()?;
        let report = MeshReport {
            name: None,
            vertices: self.hulls().map(|hull| hull.positions().len()).sum(),
            triangles: vec![self.hulls().map(|hull| hull.triangles().len()).sum()],
            bones: 0,
            bounds: self.bounds(),
            hulls: Some(self.hulls().len()),
        };
        Ok((warnings, vec![report]))
    }

    fn unused_vertices(&self) -> Result<usize> {
        let mut unused = 0;
        for hull in self.hulls() {
            let corners = hull.triangles().as_flattened().iter().map(|index| index.index());
            unused += count_unused(hull.positions().len(), corners);
        }
        Ok(unused)
    }

    fn decoded_size(&self) -> usize {
        self.unpacked_size()
    }
}
