//! A scene summed up, for formats that have no view of their own.

use super::Scene;
use crate::asset::format::Format;
use crate::asset::report::{MeshReport, Report};
use crate::error::Result;
use crate::geometry::bounds::Bounds;

impl Scene {
    /// Sums up all that the scene shows as the one mesh that it would become. The report has a
    /// version only for a glTF, an OBJ or a Roblox model.
    pub fn report(&self) -> Result<Report> {
        let mut vertices = 0;
        let mut triangles = 0;
        // The counting shares one pass with the bounds, so that each instance is placed only once.
        let positions = self.visit(0)?.flat_map(|placed| {
            vertices += placed.positions.len();
            for primitive in &placed.level.primitives {
                triangles += primitive.triangles().len();
            }
            placed.positions.into_owned()
        });
        let bounds = Bounds::around(positions);
        let mut joints = Vec::from_iter(self.skins.iter().flat_map(|skin| &skin.joints));
        joints.sort_unstable();
        joints.dedup();
        let mesh = MeshReport {
            name: None,
            vertices,
            triangles: vec![triangles],
            bones: joints.len(),
            bounds,
            hulls: None,
        };
        Ok(Report {
            format: self.format.unwrap_or(Format::Gltf),
            version: self.version.clone(),
            warnings: self.warnings.clone(),
            meshes: vec![mesh],
        })
    }
}
