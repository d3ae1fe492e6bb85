//! Models that lie so far from the origin that single precision blurs their shape.

use super::Scene;
use super::node::frame;
use crate::error::{Remedy, Warning, WarningCode};
use crate::geometry::bounds::Bounds;
use glam::{DAffine3, DVec3, Vec3};

/// Rounding may move a vertex by this share of the model's size without a warning.
pub(crate) const TOLERANCE: f64 = 1e-4;

/// The warning for vertices that rounding moves by up to `distance`.
pub(crate) fn warning(distance: f64) -> Warning {
    let message = format_args!(
        "the model lies so far from the origin that rounding moves vertices by up to {distance:.1e}"
    );
    Warning::new(WarningCode::RoundedPositions, "positions", message).with_remedy(Remedy::Center)
}

impl Scene {
    /// Warns if moving the meshes to their places rounds their vertices visibly. It concerns the
    /// formats that have no hierarchy.
    pub(crate) fn rounding_of_placed_meshes(&self) -> Option<Warning> {
        let world = self.world_frames();
        let mut instances = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let Some(mesh) = node.mesh else { continue };
            // A skinned mesh lies about where its first joint puts it.
            let placement = match node.skin.map(|skin| &self.skins[skin]) {
                Some(skin) => world[*skin.joints.first()?] * frame(&skin.inverse_bind_matrices[0]),
                None => world[index],
            };
            instances.push((mesh, placement));
        }
        let is_still = |placement: DAffine3| placement.abs_diff_eq(DAffine3::IDENTITY, 1e-6);
        if instances.iter().all(|&(_, placement)| is_still(placement)) {
            return None;
        }

        let mut mesh_bounds = Vec::new();
        for mesh in &self.meshes {
            mesh_bounds.push(Bounds::around(mesh.levels[0].positions.iter().copied()));
        }
        let (mut low, mut high) = (DVec3::MAX, DVec3::MIN);
        for (mesh, placement) in instances {
            let Some(bounds) = mesh_bounds[mesh] else { continue };
            let [min, max] = [bounds.min(), bounds.max()].map(|end| Vec3::from(end).as_dvec3());
            let centre = placement.transform_point3((min + max) / 2.0);
            let reach = placement.matrix3.abs() * (max - min) / 2.0;
            low = low.min(centre - reach);
            high = high.max(centre + reach);
        }
        let size = (high - low).max_element();
        let error = low.abs().max(high.abs()).max_element() * f64::from(f32::EPSILON) / 2.0;
        (size > 0.0 && error > size * TOLERANCE).then(|| warning(error))
    }
}
