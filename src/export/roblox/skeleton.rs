//! A scene's joints as Roblox bones: one root, parents first, and no scale.

use crate::error::Result;
use crate::geometry::hierarchy;
use crate::roblox::write::build::Builder;
use crate::roblox::write::poses::Column;
use crate::scene::Scene;
use glam::{DAffine3, DMat4, DQuat, EulerRot};

pub(super) struct Skeleton {
    /// For each node, its own bone or else the nearest above it.
    carriers: Vec<Option<u16>>,
    /// Whether some pose is no longer what it was, now that the bones have no scale.
    pub has_stretched_poses: bool,
    /// Whether some pose moves a node that is no bone.
    pub has_lost_moves: bool,
}

/// Without its scale and mirroring.
fn rigid(frame: DAffine3) -> DAffine3 {
    let (_, rotation, translation) = frame.to_scale_rotation_translation();
    let rotation = Some(rotation.normalize()).filter(|rotation| rotation.is_finite());
    DAffine3::from_rotation_translation(rotation.unwrap_or(DQuat::IDENTITY), translation)
}

impl Skeleton {
    /// The bone that moves a node.
    pub fn carrier(&self, node: usize) -> u16 {
        self.carriers[node].unwrap_or(0)
    }

    /// Makes a bone of every joint, and of the nodes that link them. Where that leaves several
    /// roots, or a rigid mesh that no bone carries, a new root goes above all.
    pub fn add(scene: &Scene, builder: &mut Builder) -> Result<Self> {
        let nodes = scene.nodes();
        let mut skeleton = Self {
            carriers: vec![None; nodes.len()],
            has_stretched_poses: false,
            has_lost_moves: false,
        };
        if scene.skins().is_empty() {
            skeleton.has_lost_moves = !scene.poses().is_empty();
            return Ok(skeleton);
        }
        let order = hierarchy::parents_first(nodes.len(), |node| nodes[node].parent);
        let mut is_joint = vec![false; nodes.len()];
        for &joint in scene.skins().iter().flat_map(|skin| &skin.joints) {
            is_joint[joint] = true;
        }
        // For each node, how many of its children have joints at or below them.
        let mut branches = vec![0; nodes.len()];
        for &node in order.iter().rev() {
            if let Some(parent) = nodes[node].parent {
                branches[parent] += usize::from(is_joint[node] || branches[node] > 0);
            }
        }
        let mut is_bone = vec![false; nodes.len()];
        let mut is_carried = vec![false; nodes.len()];
        let mut roots = 0;
        for &node in &order {
            let is_below = nodes[node].parent.is_some_and(|parent| is_carried[parent]);
            is_bone[node] = is_joint[node] || branches[node] > usize::from(!is_below);
            is_carried[node] = is_below || is_bone[node];
            let is_rigid = nodes[node].mesh.is_some() && nodes[node].skin.is_none();
            roots += usize::from(!is_below && (is_bone[node] || is_rigid));
        }
        let mut top = None;
        if roots > 1 {
            let is_taken =
                nodes.iter().zip(&is_bone).any(|(node, &is_bone)| is_bone && node.name == "Root");
            let name = if is_taken { "MeshRoot" } else { "Root" };
            top = Some(builder.add_bone(name, None, &glam::Mat4::IDENTITY.to_cols_array())?);
        }
        let frames = scene.world_frames();
        for node in order {
            let above = nodes[node].parent.map_or(top, |parent| skeleton.carriers[parent]);
            skeleton.carriers[node] = above;
            if is_bone[node] {
                let frame = DMat4::from(rigid(frames[node])).as_mat4().to_cols_array();
                skeleton.carriers[node] =
                    Some(builder.add_bone(&nodes[node].name, above, &frame)?);
            }
        }

        builder.controls = scene.poses().iter().map(|pose| pose.name.clone()).collect();
        for (controls, transforms) in scene.expressions() {
            let is_lost =
                |(node, posed): &(usize, _)| !is_bone[*node] && nodes[*node].transform != *posed;
            skeleton.has_lost_moves |= transforms.iter().any(is_lost);
            let moved =
                transforms.iter().filter(|(node, _)| is_bone[*node]).map(|&(node, posed)| {
                    let above =
                        nodes[node].parent.map_or(DAffine3::IDENTITY, |parent| frames[parent]);
                    let change = rigid(frames[node]).inverse() * rigid(above * posed.frame());
                    let exact = (above * posed.frame()).matrix3 * frames[node].matrix3.inverse();
                    let kept = rigid(above * posed.frame()).matrix3
                        * rigid(frames[node]).matrix3.inverse();
                    skeleton.has_stretched_poses |= !exact.abs_diff_eq(kept, 1e-3);
                    let (x, y, z) = change.matrix3.to_euler(EulerRot::XYZ);
                    let [x, y, z] = [x, y, z].map(f64::to_degrees);
                    let step = change.translation;
                    let finite =
                        |number: f64| Some(number as f32).filter(|x| x.is_finite()).unwrap_or(0.0);
                    (
                        skeleton.carriers[node].unwrap_or(0),
                        [step.x, step.y, step.z, x, y, z].map(finite),
                    )
                });
            builder.columns.push(Column { controls, bones: moved.collect() });
        }
        Ok(skeleton)
    }
}
