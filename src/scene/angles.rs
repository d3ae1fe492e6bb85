//! Angles go through double precision, because each system's single-precision sine has last bits of
//! its own. So a file converts to the same bytes everywhere.

use glam::{DQuat, EulerRot, Quat};

pub(crate) fn sin_cos(angle: f32) -> (f32, f32) {
    let (sin, cos) = f64::from(angle).sin_cos();
    (sin as f32, cos as f32)
}

pub(crate) fn from_euler(order: EulerRot, angles: [f32; 3]) -> Quat {
    let [first, second, third] = angles.map(f64::from);
    DQuat::from_euler(order, first, second, third).as_quat()
}

pub(crate) fn to_euler(order: EulerRot, turn: Quat) -> [f32; 3] {
    <[f64; 3]>::from(turn.as_dquat().to_euler(order)).map(|angle| angle as f32)
}
