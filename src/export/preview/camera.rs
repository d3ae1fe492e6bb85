//! An orthographic camera that fits whatever it is shown.

use crate::scene::placed::Placed;
use glam::{DMat3, DVec3, Vec3};

/// The share of the picture that the longer side of the subject takes.
const FILL: f64 = 0.88;

pub(super) struct Camera {
    /// From the scene to right, up and towards the viewer.
    view: DMat3,
    centre: DVec3,
    scale: f64,
    side: f64,
}

impl Camera {
    pub fn framing(placed: &[Placed<'_>], front: [f32; 3], side: usize) -> Self {
        let front = Vec3::from(front).as_dvec3();
        let towards = (front + 0.42 * DVec3::Y.cross(front) + 0.3 * DVec3::Y).normalize();
        let right = DVec3::Y.cross(towards).normalize();
        let view = DMat3::from_cols(right, towards.cross(right), towards).transpose();
        let points = placed
            .iter()
            .flat_map(|placed| &*placed.positions)
            .map(|&point| view * Vec3::from(point).as_dvec3());
        let (min, max) = points
            .fold((DVec3::MAX, DVec3::MIN), |(min, max), point| (min.min(point), max.max(point)));
        let extent = (max - min).truncate().max_element();
        let side = side as f64;
        Self {
            view,
            centre: (min + max) / 2.0,
            scale: if extent > 0.0 { FILL * side / extent } else { 1.0 },
            side,
        }
    }

    /// Turns positions into samples from the top left with a depth that grows towards the viewer,
    /// and normals into the camera's frame.
    pub fn project(&self, placed: &mut [Placed<'_>]) {
        for placed in placed {
            for position in placed.positions.to_mut() {
                let point =
                    (self.view * Vec3::from(*position).as_dvec3() - self.centre) * self.scale;
                *position =
                    DVec3::new(self.side / 2.0 + point.x, self.side / 2.0 - point.y, point.z)
                        .as_vec3()
                        .into();
            }
            for normal in placed.normals.to_mut() {
                *normal = (self.view * Vec3::from(*normal).as_dvec3()).as_vec3().into();
            }
        }
    }
}
