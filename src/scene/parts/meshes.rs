//! Holds the meshes of a scene's parts to the nodes that draw them. The nodes and the skins have
//! been checked.

use super::skins::root_joint;
use super::{Parts, level, require_index, require_length, wrong};
use crate::error::{Result, Warning, WarningCode};
use crate::scene::node::world_frames;
use crate::scene::repair::{Repairs, zero_non_finite};
use crate::scene::{Material, Mesh, MorphTarget, Node, Skin};
use glam::DAffine3;
use std::collections::{BTreeSet, HashMap};

pub(super) fn make_sound(parts: &mut Parts, repairs: &mut Repairs) -> Result<()> {
    let Parts { meshes, nodes, skins, materials, .. } = parts;
    let mut users = vec![Vec::new(); meshes.len()];
    for (index, node) in nodes.iter_mut().enumerate() {
        match node.mesh {
            Some(mesh) => users[mesh].push(index),
            // These three say how a mesh is drawn, and mean nothing without one.
            None => {
                (node.skin, node.materials, node.morph_weights) = (None, Vec::new(), Vec::new())
            }
        }
    }
    let mut frames = None;
    for (index, mesh) in meshes.iter_mut().enumerate() {
        let path = format!("meshes[{index}]");
        check_levels(mesh, &path, repairs)?;
        let needs = Needs::of(mesh);
        for &user in &users[index] {
            needs.check(&mut nodes[user], user, skins, materials, repairs)?;
        }
        if needs.highest_joint.is_some() && !users[index].is_empty() {
            let used_skins = users[index].iter().filter_map(|&user| nodes[user].skin);
            let needs_root = mesh.levels.iter().any(level::has_unweighted_vertices);
            let mut root = 0;
            if needs_root {
                let frames = frames.get_or_insert_with(|| world_frames(nodes));
                root = common_root_joint(used_skins.collect(), skins, frames, &path)?;
            }
            for level in &mut mesh.levels {
                level::repair_weights(level, root, repairs);
            }
        }
    }
    drop_unused(parts, &users);
    Ok(())
}

/// Checks and repairs each level, but for its weights, and checks that the levels agree.
fn check_levels(mesh: &mut Mesh, path: &str, repairs: &mut Repairs) -> Result<()> {
    if mesh.levels.is_empty() {
        return Err(wrong(format_args!("{path}.levels"), "expected at least one level"));
    }
    let mut first_drawn = None;
    for (index, level) in mesh.levels.iter_mut().enumerate() {
        let path = format!("{path}.levels[{index}]");
        level::check(level, &path)?;
        level::repair(level, repairs);
        if level.positions.is_empty() {
            continue;
        }
        let is_skinned = !level.joints.is_empty();
        let targets = level.morph_targets.len();
        let &mut (is_first_skinned, first_targets) =
            first_drawn.get_or_insert((is_skinned, targets));
        if is_skinned != is_first_skinned {
            return Err(wrong(format_args!("{path}.joints"), "all levels need joints, or none"));
        }
        require_length(format_args!("{path}.morph_targets"), targets, first_targets)?;
    }
    // A level that draws nothing gets as many morph targets as the others, all of them empty.
    let targets = first_drawn.map_or(mesh.levels[0].morph_targets.len(), |(_, targets)| targets);
    for level in &mut mesh.levels {
        level.morph_targets.resize_with(targets, MorphTarget::default);
    }
    Ok(())
}

/// What a mesh asks of each node that draws it. It is found once, since there may be very many.
struct Needs {
    is_empty: bool,
    highest_joint: Option<usize>,
    morph_targets: usize,
    /// For each material slot that is in use, the fewest UV sets of a level that uses it.
    uv_sets: HashMap<usize, usize>,
}

impl Needs {
    fn of(mesh: &Mesh) -> Self {
        let mut needs =
            Self { is_empty: true, highest_joint: None, morph_targets: 0, uv_sets: HashMap::new() };
        for level in &mesh.levels {
            needs.is_empty &= level.positions.is_empty();
            needs.highest_joint = needs.highest_joint.max(level::highest_joint(level));
            needs.morph_targets = needs.morph_targets.max(level.morph_targets.len());
            for primitive in &level.primitives {
                let fewest = needs.uv_sets.entry(primitive.slot).or_insert(usize::MAX);
                *fewest = level.uv_sets.len().min(*fewest);
            }
        }
        needs
    }

    fn check(
        &self,
        node: &mut Node,
        index: usize,
        skins: &[Skin],
        materials: &[Material],
        repairs: &mut Repairs,
    ) -> Result<()> {
        let path = format_args!("nodes[{index}].skin");
        match (self.highest_joint, node.skin) {
            (Some(joint), Some(skin)) => {
                let path = format_args!("the joints of the mesh of nodes[{index}]");
                require_index(path, joint, skins[skin].joints.len(), "joints of its skin")?;
            }
            (Some(_), None) => return Err(wrong(path, "the mesh has joints, and needs a skin")),
            (None, Some(_)) if !self.is_empty => {
                return Err(wrong(path, "the mesh has no joints for a skin to move"));
            }
            (None, _) => {}
        }

        if node.morph_weights.is_empty() {
            node.morph_weights = vec![0.0; self.morph_targets];
        }
        let path = format_args!("nodes[{index}].morph_weights");
        require_length(path, node.morph_weights.len(), self.morph_targets)?;
        for weight in node.morph_weights.chunks_mut(1) {
            repairs.morph_values += usize::from(zero_non_finite(weight));
        }

        for (slot, &material) in node.materials.iter().enumerate() {
            let (Some(material), Some(&sets)) = (material, self.uv_sets.get(&slot)) else {
                continue;
            };
            for texture in materials[material].textures() {
                let path = format_args!("the `uv_set` of materials[{material}] on nodes[{index}]");
                require_index(path, texture.uv_set, sets, "UV sets of the mesh")?;
            }
        }
        Ok(())
    }
}

/// The one joint that all the `used` skins of a mesh have for vertices without weights.
fn common_root_joint(
    used: BTreeSet<usize>,
    skins: &mut [Skin],
    frames: &[DAffine3],
    path: &str,
) -> Result<u16> {
    let places =
        BTreeSet::from_iter(used.into_iter().map(|skin| root_joint(&mut skins[skin], frames)));
    let common = places.first().filter(|_| places.len() == 1);
    common.and_then(|&place| u16::try_from(place).ok()).ok_or_else(|| {
        wrong(path, "some vertices have no weights, and its skins have no one joint for them")
    })
}

/// Drops the meshes that have no `users`, and renumbers the others.
fn drop_unused(parts: &mut Parts, users: &[Vec<usize>]) {
    let mut dropped = Vec::new();
    for (index, mesh) in std::mem::take(&mut parts.meshes).into_iter().enumerate() {
        if users[index].is_empty() {
            dropped.push(format!("meshes[{index}]"));
            continue;
        }
        for &user in &users[index] {
            parts.nodes[user].mesh = Some(parts.meshes.len());
        }
        parts.meshes.push(mesh);
    }
    if !dropped.is_empty() {
        let message = "left out, because no node draws them";
        let warning = Warning::new(WarningCode::DroppedObjects, "meshes", message);
        parts.warnings.push(warning.with_items(dropped));
    }
}
