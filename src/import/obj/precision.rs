//! Models that lie so far from the origin that single precision blurs their shape.

use super::lines::Lines;
use crate::error::{Remedy, Warning, WarningCode};
use crate::geometry::bounds::Bounds;
use crate::import::assembly::Assembly;
use glam::{DVec3, Vec3};

/// The share of a model's size by which rounding may move a vertex.
const TOLERANCE: f64 = 1e-4;

/// Reads the positions again in double precision.
fn exact(mut lines: Lines<'_>) -> Vec<DVec3> {
    let mut positions = Vec::new();
    while lines.start_line() {
        if lines.word() == b"v" {
            positions.push(DVec3::from_array([(); 3].map(|()| {
                lines.has_word();
                str::from_utf8(lines.word())
                    .ok()
                    .and_then(|word| word.parse().ok())
                    .unwrap_or(f64::NAN)
            })));
        }
        lines.rest_of_line();
    }
    positions
}

/// A model that is to be centred anyway is moved there before it is rounded. Of any other, the
/// damage is told.
pub(super) fn mend(positions: &mut [[f32; 3]], lines: Lines<'_>, assembly: &mut Assembly<'_>) {
    let Some(bounds) = Bounds::around(positions.iter().copied()) else { return };
    let [low, high] = [bounds.min(), bounds.max()].map(|corner| Vec3::from(corner).as_dvec3());
    let size = (high - low).max_element();
    if low.abs().max(high.abs()).max_element() * f64::from(f32::EPSILON) <= size * TOLERANCE {
        return;
    }
    let exact = exact(lines);
    let moved = positions
        .iter()
        .zip(&exact)
        .map(|(&rounded, exact)| (Vec3::from(rounded).as_dvec3() - exact).abs().max_element());
    let furthest = moved.filter(|distance| distance.is_finite()).fold(0.0, f64::max);
    if assembly.options.movement.center && exact.len() == positions.len() {
        positions
            .iter_mut()
            .zip(exact)
            .for_each(|(position, exact)| *position = (exact - low).as_vec3().into());
    } else if furthest > size * TOLERANCE {
        let message =
            format_args!("so far from the origin, rounding moves them by up to {furthest:.1e}");
        let warning = Warning::new(WarningCode::RoundedPositions, "positions", message);
        assembly.scene.warnings.push(warning.with_remedy(Remedy::Center));
    }
}
