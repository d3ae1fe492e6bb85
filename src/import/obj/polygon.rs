//! Cutting a polygon into triangles that stay within its outline.

use super::lines::SECTION;
use crate::error::Result;
use crate::limits::Budget;
use earcut::Earcut;
use glam::DVec3;

#[derive(Default)]
pub(super) struct Cutter {
    earcut: Earcut<f64>,
    triangles: Vec<u32>,
    /// The polygons whose triangles do not add up to their area.
    pub crossed: usize,
}

/// Its length is twice the polygon's area.
pub(super) fn normal(points: &[DVec3]) -> DVec3 {
    points[1..].windows(2).map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0])).sum()
}

impl Cutter {
    /// Gives exactly two triangles fewer than there are points, as positions among them.
    pub fn cut(&mut self, points: &[DVec3], budget: &mut Budget) -> Result<&[u32]> {
        let count = points.len();
        let normal = normal(points);
        self.triangles.clear();
        // A fan is right if none of its triangles faces backwards.
        let at = |first: usize, step: usize| {
            if first + step < count { first + step } else { first + step - count }
        };
        let is_sound = |first| {
            let edge = |step| points[at(first, step)] - points[first];
            (2..count).all(|step| edge(step - 1).cross(edge(step)).dot(normal) > 0.0)
        };
        let is_flat = !(normal.is_finite() && normal != DVec3::ZERO);
        if let Some(first) = (0..2).find(|&first| is_flat || is_sound(first)) {
            let fan = (2..count).flat_map(|step| [first, at(first, step - 1), at(first, step)]);
            self.triangles.extend(fan.map(|point| point as u32));
            return Ok(&self.triangles);
        }
        // This pays for the time that an awkward outline takes.
        budget.charge(count, count.saturating_mul(1 + count / 512), SECTION)?;
        let (across, up) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
        let flat =
            points.iter().map(|&point| [across, up].map(|axis| (point - points[0]).dot(axis)));
        self.earcut.earcut(flat, &[], &mut self.triangles);
        let mut area = 0.0;
        for triangle in self.triangles.as_chunks_mut::<3>().0 {
            let facing = self::normal(&triangle.map(|point| points[point as usize])).dot(normal);
            if facing < 0.0 {
                triangle.swap(1, 2);
            }
            area += facing.abs();
        }
        self.crossed += usize::from((area / normal.length_squared() - 1.0).abs() > 0.01);
        // The clipper passes over points that lie on a line; they leave triangles without area.
        self.triangles.resize(3 * (count - 2), self.triangles.first().copied().unwrap_or(0));
        Ok(&self.triangles)
    }
}
