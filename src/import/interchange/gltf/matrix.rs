//! Turns a node's matrix into transforms, which cannot shear.

use crate::scene::Transform;
use glam::{DAffine3, DMat3, DQuat, DVec3};

/// Two axes count as square if the cosine between them is at most this. The rest is rounding.
const SQUARE: f64 = 1e-4;
/// Jacobi's method reaches double precision in far fewer rounds than this.
const ROUNDS: usize = 10;
const AXIS_PAIRS: [(usize, usize); 3] = [(0, 1), (1, 2), (2, 0)];

fn are_square(a: DVec3, b: DVec3, largest_cosine: f64) -> bool {
    a.dot(b).abs() <= largest_cosine * a.length() * b.length()
}

/// Returns the transform of a matrix. If the matrix shears, that is only its outer part, and the
/// second value is the turn that comes before it. Returns `None` if the matrix is not finite.
pub(super) fn split(frame: DAffine3) -> Option<(Transform, Option<Transform>)> {
    if !frame.is_finite() {
        return None;
    }
    let mut axes = [frame.matrix3.x_axis, frame.matrix3.y_axis, frame.matrix3.z_axis];
    if AXIS_PAIRS.iter().all(|&(i, j)| are_square(axes[i], axes[j], SQUARE)) {
        return Some((of_square_axes(axes, frame.translation)?, None));
    }
    // This is Jacobi's method: each step turns two axes within their plane until they are square.
    let mut turn = DQuat::IDENTITY;
    for _ in 0..ROUNDS {
        for (i, j) in AXIS_PAIRS {
            let [a, b] = [axes[i], axes[j]];
            if !are_square(a, b, 1e-14) {
                let angle =
                    (2.0 * a.dot(b) / (a.length_squared() - b.length_squared())).atan() / 2.0;
                let (sin, cos) = angle.sin_cos();
                axes[i] = a * cos + b * sin;
                axes[j] = b * cos - a * sin;
                turn *= DQuat::from_axis_angle(DVec3::AXES[3 - i - j], angle);
            }
        }
    }
    let inner = Transform::new([0.0; 3], turn.inverse().as_quat().into(), [1.0; 3]);
    Some((of_square_axes(axes, frame.translation)?, inner))
}

/// Makes a transform from three axes at right angles. An axis without length gets the direction
/// that the others leave.
fn of_square_axes(axes: [DVec3; 3], translation: DVec3) -> Option<Transform> {
    let longest = axes.iter().map(|axis| axis.length()).fold(0.0, f64::max);
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| axes[b].length().total_cmp(&axes[a].length()));
    let has_length = |axis: usize| axes[axis].length() > longest * 1e-12;
    let whole =
        DAffine3::from_mat3_translation(DMat3::from_cols(axes[0], axes[1], axes[2]), translation);
    if let Some(transform) = Transform::from_frame(whole).filter(|_| has_length(order[2])) {
        return Some(transform);
    }
    let [first, second, third] = order;
    let mut units = DVec3::AXES;
    if has_length(first) {
        units[first] = axes[first].normalize();
        units[second] = if has_length(second) {
            axes[second].normalize()
        } else {
            units[first].any_orthonormal_vector()
        };
        units[third] = units[(third + 1) % 3].cross(units[(third + 2) % 3]);
    }
    let rotation = DQuat::from_mat3(&DMat3::from_cols(units[0], units[1], units[2]));
    Transform::new(
        translation.as_vec3().into(),
        rotation.as_quat().into(),
        [0, 1, 2].map(|axis| axes[axis].dot(units[axis]) as f32),
    )
}
