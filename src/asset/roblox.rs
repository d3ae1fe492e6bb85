//! A Roblox mesh as an asset.

use super::view::View;
use super::{Format, MeshReport};
use crate::error::{Result, Warning};
use crate::geometry::compact::count_unused;
use crate::limits::Limits;
use crate::roblox::{Face, Mesh};
use crate::scratch::Scratch;

impl View for Mesh<'_> {
    fn format(&self) -> Format {
        Format::Roblox
    }

    fn version_name(&self) -> String {
        self.version().as_str().into()
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn survey(&self) -> Result<(Vec<Warning>, Vec<MeshReport>)> {
        let warnings = self.validate()?;
        let triangles_of = |level| self.level_faces(level).map_or(0, <[_]>::len);
        let report = MeshReport {
            name: None,
            vertices: self.vertices().len(),
            triangles: (0..self.level_count()).map(triangles_of).collect(),
            bones: self.skin().map_or(0, |skin| skin.bones().len()),
            bounds: self.bounds(),
            hulls: None,
        };
        Ok((warnings, vec![report]))
    }

    fn unused_vertices(&self) -> Result<usize> {
        let corners = Face::corners(self.faces()).iter().map(|index| index.index());
        Ok(count_unused(self.vertices().len(), corners))
    }

    fn has_control(&self, name: &str) -> bool {
        self.facs().is_some_and(|facs| facs.control_index(name).is_some())
    }

    fn as_roblox(&self) -> Option<&Mesh<'_>> {
        Some(self)
    }

    fn recycle(self, scratch: &Scratch) {
        self.recycle_geometry(scratch);
    }
}
