//! Finds an OBJ that lies so far from the origin that single precision blurs its shape.

use super::lines::Lines;
use crate::geometry::bounds::Bounds;
use crate::import::assembly::Assembly;
use crate::scene::rounding::{self, TOLERANCE};
use glam::{DVec3, Vec3};

/// Reads the positions again in double precision.
fn exact_positions(mut lines: Lines<'_>) -> Vec<DVec3> {
    let mut positions = Vec::new();
    while lines.start_line() {
        if lines.word() == b"v" {
            let mut position = [f64::NAN; 3];
            for number in &mut position {
                lines.has_word();
                let word = str::from_utf8(lines.word()).unwrap_or_default();
                *number = word.parse().unwrap_or(f64::NAN);
            }
            positions.push(position.into());
        }
        lines.rest_of_line();
    }
    positions
}

/// Warns if rounding has moved the positions visibly. A model that is to be centred anyway is
/// instead read again, and moved to the origin before it is rounded.
pub(super) fn check(positions: &mut [[f32; 3]], lines: Lines<'_>, assembly: &mut Assembly<'_>) {
    let Some(bounds) = Bounds::around(positions.iter().copied()) else { return };
    let [low, high] = [bounds.min(), bounds.max()].map(|corner| Vec3::from(corner).as_dvec3());
    let tolerated = (high - low).max_element() * TOLERANCE;
    if low.abs().max(high.abs()).max_element() * f64::from(f32::EPSILON) <= tolerated {
        return;
    }
    let exact = exact_positions(lines);
    if assembly.options.movement.center && exact.len() == positions.len() {
        for (position, exact) in positions.iter_mut().zip(exact) {
            *position = (exact - low).as_vec3().into();
        }
        return;
    }
    let mut furthest = 0f64;
    for (&rounded, exact) in positions.iter().zip(exact) {
        let distance = (Vec3::from(rounded).as_dvec3() - exact).abs().max_element();
        if distance.is_finite() {
            furthest = furthest.max(distance);
        }
    }
    if furthest > tolerated {
        assembly.scene.warnings.push(rounding::warning(furthest));
    }
}
