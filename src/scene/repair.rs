//! Mends what real files hold and glTF forbids.

use super::material::Material;
use super::mesh::{Level, Primitive};
use crate::error::{Warning, WarningCode};
use crate::geometry::tangents::Slopes;
use crate::kernels;
use glam::{DVec3, Vec3};

/// How many things of each kind had to change by more than a rescaling.
#[derive(Debug, Default)]
pub(crate) struct Repairs {
    positions: usize,
    normals: usize,
    tangents: usize,
    uvs: usize,
    pub colors: usize,
    pub unweighted: usize,
    pub overweighted: usize,
    pub matrices: usize,
}

impl Repairs {
    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        let rows = [
            (
                WarningCode::RepairedPositions,
                self.positions,
                "positions",
                "were not finite, and were moved onto a neighbour",
            ),
            (
                WarningCode::RepairedNormals,
                self.normals,
                "normals",
                "were missing, zero or not finite, and were worked out from the faces",
            ),
            (
                WarningCode::RepairedTangents,
                self.tangents,
                "tangents",
                "were missing or junk, and were worked out from the UVs or left out",
            ),
            (
                WarningCode::RepairedColors,
                self.colors,
                "colours",
                "lay outside 0 to 1, and were clamped",
            ),
            (WarningCode::RepairedUvs, self.uvs, "UVs", "were not finite, and were set to 0"),
            (
                WarningCode::UnweightedVertices,
                self.unweighted,
                "weights",
                "vertices have none, and were bound to the skeleton's root",
            ),
            (
                WarningCode::DroppedWeights,
                self.overweighted,
                "weights",
                "beyond the 32 largest of a vertex were dropped",
            ),
            (
                WarningCode::RepairedMatrices,
                self.matrices,
                "matrices",
                "were singular or not finite, and were replaced by the identity",
            ),
        ];
        rows.into_iter().filter(|row| row.1 > 0).map(|(code, count, section, what)| {
            Warning::new(code, section, format_args!("{count} {what}")).with_count(count)
        })
    }
}

/// Scales to unit length, unless too little is there to give a direction. Second Life stores a
/// zero normal as about 0.00003.
pub(crate) fn unit(vector: [f32; 3]) -> Option<Vec3> {
    let vector = Vec3::from(vector).as_dvec3();
    let length = vector.length();
    (length.is_finite() && length > 1e-4).then(|| (vector / length).as_vec3())
}

/// Looks at every value, since a loop that can leave early is not vectorised.
#[inline]
fn all<T>(values: &[T], test: impl Fn(&T) -> bool) -> bool {
    values.iter().fold(true, |all, value| all & test(value))
}

fn are_finite(values: &[f32]) -> bool {
    all(values, |x| x.abs() < f32::INFINITY)
}

/// Returns whether anything was replaced.
pub(crate) fn zero_non_finite(values: &mut [f32]) -> bool {
    values.iter_mut().filter(|x| !x.is_finite()).map(|x| *x = 0.0).count() > 0
}

fn clamp_to_unit_range(values: &mut [f32]) {
    values.iter_mut().for_each(|x| *x = if x.is_nan() { 1.0 } else { x.clamp(0.0, 1.0) });
}

pub(crate) fn material(material: &mut Material) {
    clamp_to_unit_range(&mut material.color);
    clamp_to_unit_range(&mut material.emission);
    clamp_to_unit_range(std::slice::from_mut(&mut material.metallic));
    clamp_to_unit_range(std::slice::from_mut(&mut material.roughness));
    clamp_to_unit_range(std::slice::from_mut(&mut material.occlusion_strength));
    material.alpha_cutoff =
        if material.alpha_cutoff.is_finite() { material.alpha_cutoff.max(0.0) } else { 0.5 };
    if !material.normal_scale.is_finite() {
        material.normal_scale = 1.0;
    }
}

pub(crate) fn geometry(level: &mut Level, repairs: &mut Repairs) {
    repairs.positions += positions(level);
    repairs.normals += normals(level);
    repairs.tangents += tangents(level);
    for uvs in level.uv_sets.iter_mut().filter(|uvs| !are_finite(uvs.as_flattened())) {
        repairs.uvs += uvs.iter_mut().map(|uv| usize::from(zero_non_finite(uv))).sum::<usize>();
    }
    if !all(level.colors.as_flattened(), |x| (*x >= 0.0) & (*x <= 1.0)) {
        let is_off = |color: &&[f32; 4]| !color.iter().all(|x| (-1e-3..=1.001).contains(x));
        repairs.colors += level.colors.iter().filter(is_off).count();
        clamp_to_unit_range(level.colors.as_flattened_mut());
    }
    if [[1.0; 4], [0.0; 4]].iter().any(|blank| level.colors.iter().all(|color| color == blank)) {
        level.colors = Vec::new();
    }
    for target in &mut level.morph_targets {
        zero_non_finite(target.positions.as_flattened_mut());
        zero_non_finite(target.normals.as_flattened_mut());
    }
}

/// A lost vertex goes onto a neighbour, where its triangles vanish instead of becoming spikes.
fn positions(level: &mut Level) -> usize {
    if are_finite(level.positions.as_flattened()) {
        return 0;
    }
    let is_sound = |position: &[f32; 3]| Vec3::from(*position).is_finite();
    let positions = &mut level.positions;
    let lost = positions.iter().filter(|position| !is_sound(position)).count();
    if lost > 0 {
        let last_resort = positions.iter().copied().find(is_sound).unwrap_or_default();
        for triangle in level.primitives.iter().flat_map(Primitive::triangles) {
            let corners = triangle.map(|vertex| positions[vertex as usize]);
            let Some(sound) = corners.into_iter().find(is_sound) else { continue };
            triangle
                .iter()
                .zip(corners)
                .filter(|(_, corner)| !is_sound(corner))
                .for_each(|(&vertex, _)| positions[vertex as usize] = sound);
        }
        positions
            .iter_mut()
            .filter(|position| !is_sound(position))
            .for_each(|position| *position = last_resort);
    }
    lost
}

fn normals(level: &mut Level) -> usize {
    level.normals.resize(level.positions.len(), [0.0; 3]);
    let mut lost = kernels::normalise(&mut level.normals, 1e-6..=1e12);
    lost.retain(|&vertex| {
        let normal = &mut level.normals[vertex];
        unit(*normal).inspect(|unit| *normal = unit.to_array()).is_none()
    });
    if !lost.is_empty() {
        let mut sums = vec![DVec3::ZERO; level.positions.len()];
        for triangle in level.primitives.iter().flat_map(Primitive::triangles) {
            let [a, b, c] =
                triangle.map(|vertex| Vec3::from(level.positions[vertex as usize]).as_dvec3());
            triangle.iter().for_each(|&vertex| sums[vertex as usize] += (b - a).cross(c - a));
        }
        lost.iter().for_each(|&vertex| {
            level.normals[vertex] = sums[vertex].normalize_or(DVec3::Y).as_vec3().into()
        });
    }
    lost.len()
}

/// Missing and junk tangents are worked out from the UVs. If most of those that the file has are
/// junk, none is trusted.
fn tangents(level: &mut Level) -> usize {
    let count = level.tangents.len();
    // Eight bits a component keep a true tangent's length well within a tenth of 1.
    let lost = kernels::normalise(&mut level.tangents, 0.81..=1.21);
    let junk = lost.iter().filter(|&&vertex| level.tangents[vertex] != [0.0; 4]).count();
    if count - lost.len() <= junk {
        level.tangents = Vec::new();
        return count;
    }
    if !lost.is_empty() {
        let mut is_lost = vec![false; count];
        lost.iter().for_each(|&vertex| is_lost[vertex] = true);
        let triangles = level.primitives.iter().flat_map(Primitive::triangles).copied();
        let around =
            triangles.filter(|corners| corners.iter().any(|&corner| is_lost[corner as usize]));
        let slopes = level.slopes(&level.positions, around);
        for &vertex in &lost {
            level.tangents[vertex] = slopes.tangent(vertex, level.normals[vertex]);
        }
    }
    lost.len()
}

impl Level {
    /// For this level's vertices at `positions`.
    pub(crate) fn slopes(
        &self,
        positions: &[[f32; 3]],
        triangles: impl Iterator<Item = [u32; 3]>,
    ) -> Slopes {
        let uv = |vertex: usize| self.uv_sets.first().map_or([0.0; 2], |uvs| uvs[vertex]);
        Slopes::new(positions.len(), triangles, |vertex| (positions[vertex], uv(vertex)))
    }
}

/// The unit normal of a triangle, or Y if it has no area.
pub(crate) fn face_normal(corners: [[f32; 3]; 3]) -> [f32; 3] {
    let [a, b, c] = corners.map(|corner| Vec3::from(corner).as_dvec3());
    (b - a).cross(c - a).normalize_or(DVec3::Y).as_vec3().into()
}
