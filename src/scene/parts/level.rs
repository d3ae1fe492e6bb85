//! Checks and repairs one level of detail that a program has built or changed.

use super::{is_only_rounded, require_index, require_length, require_length_or_none, wrong};
use crate::error::Result;
use crate::geometry::compact::compact;
use crate::scene::influences::{self, Influences};
use crate::scene::repair::{self, Repairs, face_normal};
use crate::scene::{Level, MorphTarget, Primitive};
use glam::Vec3;

/// Checks every length and index that concerns only this level.
pub(super) fn check(level: &Level, path: &str) -> Result<()> {
    let count = level.positions.len();
    if u32::try_from(count).is_err() {
        return Err(wrong(
            format_args!("{path}.positions"),
            "32-bit indices cannot reach them all",
        ));
    }
    let optional = [
        ("normals", level.normals.len()),
        ("tangents", level.tangents.len()),
        ("colors", level.colors.len()),
        ("joints", level.joints.len()),
    ];
    for (field, length) in optional {
        require_length_or_none(format_args!("{path}.{field}"), length, count)?;
    }
    require_length(format_args!("{path}.weights"), level.weights.len(), level.joints.len())?;
    for (set, uvs) in level.uv_sets.iter().enumerate() {
        require_length(format_args!("{path}.uv_sets[{set}]"), uvs.len(), count)?;
    }
    for (index, set) in level.all_influences.iter().enumerate() {
        for (field, length) in [("joints", set.joints.len()), ("weights", set.weights.len())] {
            require_length(format_args!("{path}.all_influences[{index}].{field}"), length, count)?;
        }
    }
    if !first_influences_agree(level) {
        let message =
            "they differ from the first set of `all_influences`; change both, or clear one";
        return Err(wrong(format_args!("{path}.joints and weights"), message));
    }
    for (index, target) in level.morph_targets.iter().enumerate() {
        check_morph_target(target, &format!("{path}.morph_targets[{index}]"), count)?;
    }
    for (index, Primitive { topology, indices, .. }) in level.primitives.iter().enumerate() {
        let path = format_args!("{path}.primitives[{index}].indices");
        if !indices.len().is_multiple_of(topology.corners()) {
            let (corners, length) = (topology.corners(), indices.len());
            return Err(wrong(
                path,
                format_args!("expected a multiple of {corners}, found {length}"),
            ));
        }
        if let Some(&highest) = indices.iter().max() {
            require_index(path, highest as usize, count, "positions")?;
        }
    }
    Ok(())
}

fn check_morph_target(target: &MorphTarget, path: &str, vertex_count: usize) -> Result<()> {
    let count = target.vertices.len();
    require_length(format_args!("{path}.positions"), target.positions.len(), count)?;
    require_length_or_none(format_args!("{path}.normals"), target.normals.len(), count)?;
    let path = format_args!("{path}.vertices");
    if !target.vertices.is_sorted_by(|a, b| a < b) {
        return Err(wrong(path, "expected them in ascending order, each once"));
    }
    match target.vertices.last() {
        Some(&highest) => require_index(path, highest as usize, vertex_count, "positions"),
        None => Ok(()),
    }
}

/// A level with more than four joints for a vertex holds the heaviest four twice. If only one of the
/// copies has been changed, taking the other would lose that change.
fn first_influences_agree(level: &Level) -> bool {
    const TOLERANCE: f32 = 1e-3;
    let Some(first) = level.all_influences.first() else { return true };
    for vertex in 0..level.joints.len() {
        let total: f32 = level.weights[vertex].iter().sum();
        let first_total: f32 = first.weights[vertex].iter().sum();
        for place in 0..4 {
            let share = level.weights[vertex][place] / total;
            let first_share = first.weights[vertex][place] / first_total;
            let is_other_joint = level.joints[vertex][place] != first.joints[vertex][place];
            if (share - first_share).abs() > TOLERANCE || (is_other_joint && share > TOLERANCE) {
                return false;
            }
        }
    }
    true
}

/// Repairs everything in a checked level but its weights, and fills in what was left empty.
pub(super) fn repair(level: &mut Level, repairs: &mut Repairs) {
    if let Some(first) = level.all_influences.first()
        && level.joints.is_empty()
    {
        level.joints.clone_from(&first.joints);
        level.weights.clone_from(&first.weights);
    }
    for target in &mut level.morph_targets {
        target.normals.resize(target.vertices.len(), [0.0; 3]);
    }
    level.primitives.retain(|primitive| !primitive.indices.is_empty());
    drop_unused_vertices(level, repairs);

    let has_normals = !level.normals.is_empty();
    let normals_repaired_before = repairs.normals;
    repair::geometry(level, repairs);
    // Normals that were never given are no fault, so working them out is no repair.
    if !has_normals {
        repairs.normals = normals_repaired_before;
    }

    for primitive in level.primitives.iter_mut().filter(|primitive| primitive.is_flat) {
        primitive.is_flat = has_face_normals(primitive, &level.positions, &level.normals);
    }
}

fn has_face_normals(primitive: &Primitive, positions: &[[f32; 3]], normals: &[[f32; 3]]) -> bool {
    primitive.triangles().iter().all(|triangle| {
        let normal = Vec3::from(face_normal(triangle.map(|corner| positions[corner as usize])));
        triangle.iter().all(|&corner| normal.abs_diff_eq(normals[corner as usize].into(), 1e-3))
    })
}

fn drop_unused_vertices(level: &mut Level, repairs: &mut Repairs) {
    let count = level.positions.len();
    let mut lists = Vec::from_iter(level.primitives.iter_mut().map(|all| &mut all.indices[..]));
    let kept = compact(&mut lists, count);
    if kept.len() == count {
        return;
    }
    repairs.unused_vertices += count - kept.len();
    keep(&mut level.positions, &kept);
    keep(&mut level.normals, &kept);
    keep(&mut level.tangents, &kept);
    keep(&mut level.colors, &kept);
    keep(&mut level.joints, &kept);
    keep(&mut level.weights, &kept);
    for uvs in &mut level.uv_sets {
        keep(uvs, &kept);
    }
    if kept.is_empty() {
        level.all_influences.clear();
    }
    for set in &mut level.all_influences {
        keep(&mut set.joints, &kept);
        keep(&mut set.weights, &kept);
    }
    for target in &mut level.morph_targets {
        let mut kept_entries = Vec::new();
        for (entry, vertex) in (0..).zip(&mut target.vertices) {
            if let Ok(renumbered) = kept.binary_search(vertex) {
                *vertex = renumbered as u32;
                kept_entries.push(entry);
            }
        }
        keep(&mut target.vertices, &kept_entries);
        keep(&mut target.positions, &kept_entries);
        keep(&mut target.normals, &kept_entries);
    }
}

/// Leaves only the `kept` entries of an array. One that is empty stays so.
fn keep<T: Copy>(array: &mut Vec<T>, kept: &[u32]) {
    if !array.is_empty() {
        *array = kept.iter().map(|&entry| array[entry as usize]).collect();
    }
}

fn is_usable(weight: f32) -> bool {
    weight.is_finite() && weight > 0.0
}

/// The highest joint that moves a vertex. It is `None` if the level has no joints.
pub(super) fn highest_joint(level: &Level) -> Option<usize> {
    let influences = (0..level.joints.len()).flat_map(|vertex| level.influences(vertex));
    influences.map(|(joint, weight)| if is_usable(weight) { joint.into() } else { 0 }).max()
}

pub(super) fn has_unweighted_vertices(level: &Level) -> bool {
    let is_weighted = |vertex| level.influences(vertex).any(|(_, weight)| is_usable(weight));
    !(0..level.joints.len()).all(is_weighted)
}

/// Merges, orders and scales the weights of each vertex. One without any goes to the joint `root`.
pub(super) fn repair_weights(level: &mut Level, root: u16, repairs: &mut Repairs) {
    let mut sound = Level::default();
    let mut merger = Influences::default();
    for vertex in 0..level.joints.len() {
        let is_odd = |&(_, weight): &(u16, f32)| weight != 0.0 && !is_usable(weight);
        repairs.odd_weights += level.influences(vertex).filter(is_odd).count();
        merger.push(&mut sound, level.influences(vertex), repairs);
    }
    influences::complete(&mut sound, root, repairs);
    if !has_same_influences(level, &sound) {
        level.joints = sound.joints;
        level.weights = sound.weights;
        level.all_influences = sound.all_influences;
    }
}

fn has_same_influences(given: &Level, sound: &Level) -> bool {
    let is_same =
        |a: &[[f32; 4]], b: &[[f32; 4]]| is_only_rounded(a.as_flattened(), b.as_flattened());
    let mut sets = given.all_influences.iter().zip(&sound.all_influences);
    given.joints == sound.joints
        && is_same(&given.weights, &sound.weights)
        && given.all_influences.len() == sound.all_influences.len()
        && sets.all(|(a, b)| a.joints == b.joints && is_same(&a.weights, &b.weights))
}
