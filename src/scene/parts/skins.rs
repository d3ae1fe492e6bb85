//! Checks the skins of a scene's parts, whose nodes have been checked.

use super::{Parts, require_index, require_length_or_none, wrong};
use crate::error::Result;
use crate::scene::Skin;
use crate::scene::node::{Ancestry, columns, frame, world_frames};
use crate::scene::repair::Repairs;
use glam::DAffine3;

/// A vertex names its joints with 16 bits.
pub(super) const MOST_JOINTS: usize = 1 << 16;

pub(super) fn check(parts: &mut Parts, repairs: &mut Repairs) -> Result<()> {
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
    skin.parents = ancestry.joint_parents(&skin.joints);
    // A root that is the last joint only holds the vertices that have no bone, and is no bone's parent.
    let last = skin.joints.len() - 1;
    if skin.joints[last] == skin.root {
        for parent in &mut skin.parents {
            parent.take_if(|parent| *parent == last);
        }
    }
}

/// Inverting a matrix can leave a little noise in its bottom row, which is no fault.
fn is_near(given: &[f32; 16], affine: &[f32; 16]) -> bool {
    given.iter().zip(affine).all(|(a, b)| (a - b).abs() < 1e-4)
}
