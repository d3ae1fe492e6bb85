//! Mends what real files hold and glTF forbids.

use super::influences::MOST_INFLUENCES;
use super::material::Material;
use super::mesh::{Level, Primitive};
use crate::error::{Warning, WarningCode, counted};
use crate::geometry::tangents::Slopes;
use crate::kernels;
use glam::{DVec3, Vec3};

/// How many things of each kind had to change by more than a rescaling.
#[derive(Debug, Default)]
pub(crate) struct Repairs {
    positions: usize,
    pub normals: usize,
    tangents: usize,
    dropped_tangents: usize,
    uvs: usize,
    colors: usize,
    zero_colors: usize,
    pub morph_values: usize,
    pub unweighted: usize,
    pub dropped_weights: usize,
    pub odd_weights: usize,
    pub unused_vertices: usize,
    pub matrices: usize,
    /// The single numbers of positions, normals and UVs that were not finite.
    pub bad_numbers: usize,
    /// The names of the materials that had a value out of range.
    materials: Vec<String>,
}

impl Repairs {
    pub fn warnings(&self) -> Vec<Warning> {
        use WarningCode::*;
        let mut warnings = Vec::new();
        let mut add = |code, section, count: usize, [one, many]: [&str; 2], rest: &str| {
            if count > 0 {
                let message = format_args!("{} {rest}", counted(count, one, many));
                warnings.push(Warning::new(code, section, message).with_count(count));
            }
        };
        let was = ["was", "were"];
        let vertices_had = ["vertex had", "vertices had"];

        let rest = "not finite, and moved onto a neighbour";
        add(RepairedPositions, "positions", self.positions, was, rest);
        let rest = "missing, zero or not finite, and worked out from the faces";
        add(RepairedNormals, "normals", self.normals, was, rest);
        let rest = "missing or junk, and worked out from the UVs";
        add(RepairedTangents, "tangents", self.tangents, was, rest);
        let rest = "left out, because most of the mesh's tangents are junk";
        add(DroppedTangents, "tangents", self.dropped_tangents, was, rest);
        add(RepairedColors, "colours", self.colors, was, "outside 0 to 1, and clamped");
        let rest = "only zeros, which is invisible black, so the colours were left out";
        add(DroppedColors, "colours", self.zero_colors, vertices_had, rest);
        add(RepairedUvs, "UVs", self.uvs, was, "not finite, and set to 0");
        let values_were = ["offset or weight was", "offsets or weights were"];
        let rest = "not finite, and set to 0";
        add(RepairedMorphTargets, "morph targets", self.morph_values, values_were, rest);
        let rest = "none, and the skeleton's root took their place";
        add(UnweightedVertices, "weights", self.unweighted, vertices_had, rest);
        let rest = &format!("dropped, because a vertex keeps only its {MOST_INFLUENCES} largest");
        add(DroppedWeights, "weights", self.dropped_weights, was, rest);
        let rest = "negative or not finite, and left out";
        add(OddWeights, "weights", self.odd_weights, was, rest);
        let rest = "used by no primitive, and left out";
        add(DroppedVertices, "vertices", self.unused_vertices, was, rest);
        let rest = "singular or not finite, and replaced by the identity";
        add(RepairedMatrices, "matrices", self.matrices, was, rest);

        if !self.materials.is_empty() {
            let message = "values outside their range were clamped in";
            let warning = Warning::new(RepairedMaterials, "materials", message);
            warnings.push(warning.with_items(&self.materials));
        }
        warnings
    }
}

/// Scales a vector to unit length, unless it is too short to have a direction. Second Life stores
/// a zero normal with a length of about 0.00003.
pub(crate) fn unit(vector: [f32; 3]) -> Option<Vec3> {
    const SHORTEST: f64 = 1e-4;
    let vector = Vec3::from(vector).as_dvec3();
    let length = vector.length();
    (length.is_finite() && length > SHORTEST).then(|| (vector / length).as_vec3())
}

/// Like [`Iterator::all`], but it tests every value, since a loop that can leave early is not
/// vectorised.
#[inline]
fn all<T>(values: &[T], test: impl Fn(&T) -> bool) -> bool {
    values.iter().fold(true, |all, value| all & test(value))
}

fn are_finite(values: &[f32]) -> bool {
    all(values, |x| x.abs() < f32::INFINITY)
}

pub(crate) fn count_non_finite(values: &[f32]) -> usize {
    values.iter().filter(|value| !value.is_finite()).count()
}

/// Sets the values that are not finite to 0, and returns whether there were any.
pub(crate) fn zero_non_finite(values: &mut [f32]) -> bool {
    let mut has_changed = false;
    for value in values {
        if !value.is_finite() {
            *value = 0.0;
            has_changed = true;
        }
    }
    has_changed
}

/// Sets what is not finite to 0, and returns how many vectors that changed.
fn zero_non_finite_vectors<const N: usize>(vectors: &mut [[f32; N]]) -> usize {
    let mut count = 0;
    if !are_finite(vectors.as_flattened()) {
        for vector in vectors {
            count += usize::from(zero_non_finite(vector));
        }
    }
    count
}

/// Clamps values to the range from 0 to 1. Returns whether any was further out than an exporter's
/// rounding explains.
fn clamp_to_unit_range(values: &mut [f32]) -> bool {
    let mut was_far_out = false;
    for value in values {
        was_far_out |= !(-1e-3..=1.001).contains(value);
        *value = if value.is_nan() { 1.0 } else { value.clamp(0.0, 1.0) };
    }
    was_far_out
}

/// Brings the values of the scene's material number `index` into their ranges.
pub(crate) fn material(material: &mut Material, index: usize, repairs: &mut Repairs) {
    let mut has_changed = clamp_to_unit_range(&mut material.color);
    has_changed |= clamp_to_unit_range(&mut material.emission);
    for factor in
        [&mut material.metallic, &mut material.roughness, &mut material.occlusion_strength]
    {
        has_changed |= clamp_to_unit_range(std::slice::from_mut(factor));
    }
    let Material { alpha_cutoff, normal_scale, .. } = material;
    if !(0.0..f32::INFINITY).contains(alpha_cutoff) {
        *alpha_cutoff = if alpha_cutoff.is_finite() { 0.0 } else { 0.5 };
        has_changed = true;
    }
    if !normal_scale.is_finite() {
        *normal_scale = 1.0;
        has_changed = true;
    }
    if has_changed {
        repairs.materials.push(match &*material.name {
            "" => format!("material {index}"),
            name => format!("`{name}`"),
        });
    }
}

/// Repairs every vertex attribute of a level, except for its weights.
pub(crate) fn geometry(level: &mut Level, repairs: &mut Repairs) {
    positions(level, repairs);
    normals(level, repairs);
    tangents(level, repairs);
    for uvs in &mut level.uv_sets {
        if !are_finite(uvs.as_flattened()) {
            repairs.bad_numbers += count_non_finite(uvs.as_flattened());
            repairs.uvs += zero_non_finite_vectors(uvs);
        }
    }
    colors(level, repairs);
    for target in &mut level.morph_targets {
        repairs.morph_values += zero_non_finite_vectors(&mut target.positions);
        repairs.morph_values += zero_non_finite_vectors(&mut target.normals);
    }
}

/// Moves each position that is not finite onto a neighbour, where its triangles vanish instead of
/// becoming spikes.
fn positions(level: &mut Level, repairs: &mut Repairs) {
    let positions = &mut level.positions;
    if are_finite(positions.as_flattened()) {
        return;
    }
    repairs.bad_numbers += count_non_finite(positions.as_flattened());
    let is_finite = |position: &[f32; 3]| Vec3::from(*position).is_finite();
    repairs.positions += positions.iter().filter(|position| !is_finite(position)).count();
    let last_resort = positions.iter().copied().find(is_finite).unwrap_or_default();
    for triangle in level.primitives.iter().flat_map(Primitive::triangles) {
        let corners = triangle.map(|vertex| positions[vertex as usize]);
        let Some(neighbour) = corners.into_iter().find(is_finite) else { continue };
        for &vertex in triangle {
            if !is_finite(&positions[vertex as usize]) {
                positions[vertex as usize] = neighbour;
            }
        }
    }
    for position in positions {
        if !is_finite(position) {
            *position = last_resort;
        }
    }
}

/// Gives every normal unit length. Those that have no direction are worked out from the faces.
fn normals(level: &mut Level, repairs: &mut Repairs) {
    level.normals.resize(level.positions.len(), [0.0; 3]);
    // The kernel leaves very short and very long normals to the slower, more exact way.
    let mut unusable = Vec::new();
    for vertex in kernels::normalise(&mut level.normals, 1e-6..=1e12) {
        match unit(level.normals[vertex]) {
            Some(normal) => level.normals[vertex] = normal.into(),
            None => unusable.push(vertex),
        }
    }
    if unusable.is_empty() {
        return;
    }
    let mut sums = vec![DVec3::ZERO; level.positions.len()];
    for triangle in level.triangles() {
        let [a, b, c] =
            triangle.map(|vertex| Vec3::from(level.positions[vertex as usize]).as_dvec3());
        for vertex in triangle {
            sums[vertex as usize] += (b - a).cross(c - a);
        }
    }
    for &vertex in &unusable {
        repairs.bad_numbers += count_non_finite(&level.normals[vertex]);
        level.normals[vertex] = sums[vertex].normalize_or(DVec3::Y).as_vec3().into();
    }
    repairs.normals += unusable.len();
}

/// Works out missing and junk tangents from the UVs. If most of those that the file has are junk,
/// none is trusted, and all are dropped.
fn tangents(level: &mut Level, repairs: &mut Repairs) {
    let count = level.tangents.len();
    // Eight bits a component keep a true tangent's length well within a tenth of 1.
    let unusable = kernels::normalise(&mut level.tangents, 0.81..=1.21);
    let junk = unusable.iter().filter(|&&vertex| level.tangents[vertex] != [0.0; 4]).count();
    if count - unusable.len() <= junk {
        level.tangents = Vec::new();
        repairs.dropped_tangents += count;
        return;
    }
    if unusable.is_empty() {
        return;
    }
    let mut is_unusable = vec![false; count];
    for &vertex in &unusable {
        is_unusable[vertex] = true;
    }
    let is_near = |corners: &[u32; 3]| corners.iter().any(|&corner| is_unusable[corner as usize]);
    let slopes = level.slopes(level.triangles().filter(is_near));
    for &vertex in &unusable {
        level.tangents[vertex] = slopes.tangent(vertex, level.normals[vertex]);
    }
    repairs.tangents += unusable.len();
}

/// Clamps the colours, and drops them if all are white or all are zero. Files mean "unset" by both.
fn colors(level: &mut Level, repairs: &mut Repairs) {
    let colors = &mut level.colors;
    if !all(colors.as_flattened(), |x| (*x >= 0.0) & (*x <= 1.0)) {
        for color in colors.iter_mut() {
            repairs.colors += usize::from(clamp_to_unit_range(color));
        }
    }
    if colors.iter().all(|color| *color == [0.0; 4]) {
        repairs.zero_colors += colors.len();
        *colors = Vec::new();
    } else if colors.iter().all(|color| *color == [1.0; 4]) {
        *colors = Vec::new();
    }
}

impl Level {
    /// Measures how the first UV set runs across some of the level's `triangles`, for working out
    /// tangents.
    pub(crate) fn slopes(&self, triangles: impl Iterator<Item = [u32; 3]>) -> Slopes {
        let uv = |vertex: usize| self.uv_sets.first().map_or([0.0; 2], |uvs| uvs[vertex]);
        Slopes::new(self.positions.len(), triangles, |vertex| (self.positions[vertex], uv(vertex)))
    }
}

/// The unit normal of a triangle, or Y if it has no area.
pub(crate) fn face_normal(corners: [[f32; 3]; 3]) -> [f32; 3] {
    let [a, b, c] = corners.map(|corner| Vec3::from(corner).as_dvec3());
    (b - a).cross(c - a).normalize_or(DVec3::Y).as_vec3().into()
}
