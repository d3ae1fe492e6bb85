//! Checks the skins of a scene's parts, whose nodes have been checked.

use super::{Parts, require_index, require_length_or_none, wrong};
use crate::error::Result;
use crate::scene::node::{Ancestry, columns, frame, world_frames};
use crate::scene::repair::Repairs;
use crate::scene::{Node, Skin};
use glam::DAffine3;
use std::collections::HashMap;

/// A vertex names its joints with 16 bits.
const MOST_JOINTS: usize = 1 << 16;

pub(super) fn make_sound(parts: &mut Parts, repairs: &mut Repairs) -> Result<()> {
    if parts.skins.is_empty() {
        return Ok(());
    }
    let ancestry = Ancestry::new(&parts.nodes, 0);
    let frames = world_frames(&parts.nodes);
    for (index, skin) in parts.skins.iter_mut().enumerate() {
        check_lists(skin, &format!("skins[{index}]"), parts.nodes.len(), &ancestry)?;
        set_parents(skin, &ancestry);
        if skin.inverse_bind_matrices.is_empty() {
            let at_rest = skin.joints.iter().map(|&joint| columns(frames[joint].inverse()));
            skin.inverse_bind_matrices = at_rest.collect();
        }
        for matrix in &mut skin.inverse_bind_matrices {
            let is_finite = matrix.iter().all(|x| x.is_finite());
            let affine = columns(if is_finite { frame(matrix) } else { DAffine3::IDENTITY });
            repairs.matrices += usize::from(!is_near(matrix, &affine));
            *matrix = affine;
        }
    }
    for skin in &mut parts.skins {
        separate_repeated_joints(skin, &mut parts.nodes);
    }
    Ok(())
}

fn check_lists(skin: &Skin, path: &str, node_count: usize, ancestry: &Ancestry) -> Result<()> {
    let count = skin.joints.len();
    require_index(format_args!("{path}.root"), skin.root, node_count, "nodes")?;
    if !(1..=MOST_JOINTS).contains(&count) {
        let message = format_args!("expected 1 to {MOST_JOINTS} joints, found {count}");
        return Err(wrong(format_args!("{path}.joints"), message));
    }
    for &joint in &skin.joints {
        require_index(format_args!("{path}.joints"), joint, node_count, "nodes")?;
        if !ancestry.is_at_or_below(joint, skin.root) {
            let message = format_args!("node {joint} does not lie below the skin's root");
            return Err(wrong(format_args!("{path}.joints"), message));
        }
    }
    require_length_or_none(format_args!("{path}.parents"), skin.parents.len(), count)?;
    for &parent in skin.parents.iter().flatten() {
        require_index(format_args!("{path}.parents"), parent, count, "joints")?;
    }
    let matrices = skin.inverse_bind_matrices.len();
    require_length_or_none(format_args!("{path}.inverse_bind_matrices"), matrices, count)
}

/// Takes the parents from the nodes, which may have been changed.
fn set_parents(skin: &mut Skin, ancestry: &Ancestry) {
    let last = skin.joints.len() - 1;
    // An import makes the root the last joint for the vertices that have no bone, and no bone's parent.
    let is_root_apart = skin.joints[last] == skin.root
        && !skin.parents.is_empty()
        && !skin.parents.contains(&Some(last));
    skin.parents = ancestry.joint_parents(&skin.joints);
    if is_root_apart {
        for parent in &mut skin.parents {
            parent.take_if(|parent| *parent == last);
        }
    }
}

/// glTF lets a skin list a node only once. A child that stays where its parent is does the same job.
fn separate_repeated_joints(skin: &mut Skin, nodes: &mut Vec<Node>) {
    let mut first_places = HashMap::new();
    for (place, joint) in skin.joints.iter_mut().enumerate() {
        let first_place = *first_places.entry(*joint).or_insert(place);
        if first_place != place {
            let name = format!("{} ({place})", nodes[*joint].name);
            nodes.push(Node { name, parent: Some(*joint), ..Node::default() });
            *joint = nodes.len() - 1;
            skin.parents[place] = Some(first_place);
        }
    }
}

/// Returns the joint for the vertices that have no weights. It is the skin's root, which is added
/// if need be, so that they stay where they are. `frames` are those of the nodes.
pub(super) fn root_joint(skin: &mut Skin, frames: &[DAffine3]) -> usize {
    if let Some(place) = skin.joints.iter().position(|&joint| joint == skin.root) {
        return place;
    }
    let inverse = columns(frames[skin.root].inverse());
    let is_finite = inverse.iter().all(|x| x.is_finite());
    skin.joints.push(skin.root);
    skin.parents.push(None);
    skin.inverse_bind_matrices.push(if is_finite { inverse } else { columns(DAffine3::IDENTITY) });
    skin.joints.len() - 1
}

/// Inverting a matrix can leave a little noise in its bottom row, which is no fault.
fn is_near(given: &[f32; 16], affine: &[f32; 16]) -> bool {
    given.iter().zip(affine).all(|(a, b)| (a - b).abs() < 1e-4)
}
