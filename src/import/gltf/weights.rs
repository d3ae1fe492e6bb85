//! The joints and weights of a primitive's vertices.

use super::primitive::Geometry;
use super::source::Source;
use crate::error::Result;
use crate::scene::Level;
use crate::scene::assembly::Assembly;
use glam::{DMat4, Vec3};

fn blend(influences: impl Iterator<Item = (u16, f32)> + Clone, joints: &[DMat4]) -> DMat4 {
    let total: f64 = influences.clone().map(|(_, weight)| f64::from(weight)).sum();
    influences.map(|(joint, weight)| joints[usize::from(joint)] * (f64::from(weight) / total)).sum()
}

/// For the `kept` vertices, which are the level's last. `joints` are the skin's matrices at rest.
pub(super) fn add(
    geometry: &Geometry<'_>,
    kept: &[u32],
    joints: &[DMat4],
    level: &mut Level,
    source: &mut Source<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let mut sets = Vec::new();
    while let Some(used) = geometry.attribute(&format!("JOINTS_{}", sets.len()), 4, source)?
        && let Some(weights) = geometry.attribute(&format!("WEIGHTS_{}", sets.len()), 4, source)?
    {
        assembly.charge(kept.len(), 4)?;
        sets.push((used, weights));
    }
    let mut influences = Vec::new();
    for &old in kept {
        influences.clear();
        for (used, weights) in &sets {
            let weights = weights.get::<4>(old as usize).into_iter().enumerate();
            for (place, weight) in weights.filter(|(_, weight)| weight.is_finite() && *weight > 0.0)
            {
                let joint = used.whole(old as usize * used.width + place);
                if joint as usize >= joints.len() {
                    let message = format_args!(
                        "vertex {old} has joint {joint} of a skin of {}",
                        joints.len()
                    );
                    return Err(geometry.primitive.fault(message));
                }
                influences.push((joint as u16, weight));
            }
        }
        let vertex = level.joints.len();
        level.push_influences(influences.iter().copied(), &mut assembly.repairs);
        if influences.len() > 4 {
            // Moves the vertex so that its four largest influences put it where all of them did.
            let largest = level.joints[vertex].into_iter().zip(level.weights[vertex]);
            let change =
                blend(largest, joints).inverse() * blend(influences.iter().copied(), joints);
            let position = &mut level.positions[vertex];
            let moved =
                (change * Vec3::from(*position).as_dvec3().extend(1.0)).truncate().as_vec3();
            if moved.is_finite() {
                *position = moved.into();
            }
        }
    }
    Ok(())
}
