//! A primitive's morph targets. What is sparse in the file is never spread out.

use super::primitive::Geometry;
use super::values::Values;
use crate::error::Result;
use crate::import::assembly::Assembly;
use crate::scene::Level;
use crate::scene::repair::face_normal;
use glam::Vec3;

pub(super) const CHANGE_SIZE: usize = size_of::<(u32, [[f32; 3]; 2])>();

/// The level's vertices from `first` on are the primitive's `kept` ones.
pub(super) fn add(
    geometry: &Geometry<'_>,
    kept: &[u32],
    first: usize,
    level: &mut Level,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    // Each old number with a new one, once a sparse target needs them.
    let mut by_old = Vec::new();
    for (set, target) in geometry.primitive.targets.iter().zip(&mut level.morph_targets) {
        let positions = geometry.stored(set, "POSITION", 3)?;
        let normals = geometry.stored(set, "NORMAL", 3)?;
        let offset = |values: &Option<Values<'_>>, own: usize| {
            values.as_ref().map_or([0.0; 3], |values| values.get(kept[own] as usize))
        };
        let listed = Option::<Vec<_>>::from_iter(
            [&positions, &normals].into_iter().flatten().map(Values::sparse_elements),
        );
        let mut candidates = match listed {
            None => Vec::from_iter(0..kept.len()),
            Some(listed) => {
                if by_old.is_empty() {
                    by_old.extend(kept.iter().copied().zip(0..));
                    by_old.sort_unstable();
                }
                let new_ones = |old: u32| {
                    by_old[by_old.partition_point(|own: &(u32, usize)| own.0 < old)..]
                        .iter()
                        .take_while(move |own| own.0 == old)
                };
                let mut olds = Vec::from_iter(listed.into_iter().flatten());
                olds.sort_unstable();
                olds.dedup();
                olds.into_iter().flat_map(new_ones).map(|own| own.1).collect()
            }
        };
        geometry.source.spend(16 * candidates.len())?;
        if geometry.is_flat() {
            // A corner that moves turns the normals of its whole triangle.
            candidates = candidates
                .into_iter()
                .flat_map(|own| (0..3).map(move |corner| own - own % 3 + corner))
                .collect();
        }
        candidates.sort_unstable();
        candidates.dedup();
        for own in candidates {
            let position = offset(&positions, own);
            let normal = if geometry.is_flat() {
                let moved = |corner: usize| {
                    (Vec3::from(level.positions[first + corner])
                        + Vec3::from(offset(&positions, corner)))
                    .into()
                };
                (Vec3::from(face_normal([0, 1, 2].map(|corner| moved(own - own % 3 + corner))))
                    - Vec3::from(level.normals[first + own]))
                .into()
            } else {
                offset(&normals, own)
            };
            if [position, normal] != [[0.0; 3]; 2] {
                assembly.charge(1, CHANGE_SIZE)?;
                target.vertices.push((first + own) as u32);
                target.positions.push(position);
                target.normals.push(normal);
            }
        }
    }
    Ok(())
}
