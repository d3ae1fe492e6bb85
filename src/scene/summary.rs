//! A scene summed up, for formats that have no view of their own.

use super::Scene;
use crate::asset::format::Format;
use crate::asset::report::{MeshReport, Report};
use crate::error::Result;
use crate::geometry::bounds::Bounds;

impl Scene {
    /// All that the scene shows, as the one mesh that it would become.
    pub(crate) fn report(&self, format: Format, version: String) -> Result<Report> {
        let placed = self.place(0, &mut self.limits.budget())?;
        let primitives = placed.iter().flat_map(|placed| &placed.level.primitives);
        let mut joints = Vec::from_iter(self.skins.iter().flat_map(|skin| &skin.joints));
        joints.sort_unstable();
        joints.dedup();
        let mesh = MeshReport {
            name: None,
            vertices: placed.iter().map(|placed| placed.positions.len()).sum(),
            triangles: vec![primitives.map(|primitive| primitive.triangles().len()).sum()],
            bones: joints.len(),
            bounds: Bounds::around(
                placed.iter().flat_map(|placed| placed.positions.iter().copied()),
            ),
            hulls: None,
        };
        Ok(Report { format, version, warnings: self.warnings.clone(), meshes: vec![mesh] })
    }
}
