//! A rigged mesh on the viewer's skeleton.
//!
//! The viewer puts a vertex at the weighted sum of `joint * inverse_bind * bind_shape * position`.
//! The vertices here take the whole product for one joint, so that they stand upright in metres
//! even without their skin, and the inverse bind matrices make up the difference for each other.

use crate::error::Result;
use crate::import::assembly::Assembly;
use crate::scene::angles::from_euler;
use crate::scene::node::{Ancestry, columns, frame};
use crate::scene::{Node, Skin, Transform};
use crate::second_life as sl;
use crate::second_life::skeleton::SKELETON;
use glam::{DAffine3, DMat3, DVec3, EulerRot, Vec3};

/// This turn takes (x, y, z) to (x, z, -y).
pub(super) const Z_UP_TO_Y_UP: DMat3 = DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y);

/// Weights cannot name a joint past this.
const MOST_JOINTS: usize = 255;
const PELVIS: usize = 0;

// Some assets hold garbage in place of a matrix. These bounds lie far from all real
// values, and tell the two apart.
const LARGEST_ENTRY: f32 = 1e9;
const LARGEST_INVERSE_BIND_ENTRY: f32 = 1e12;
const LARGEST_POSITION: f32 = 1e6;
const LEAST_DETERMINANT: f64 = 1e-24;
/// A joint that is moved by at most this many metres stays where it is.
const LEAST_OVERRIDE: f32 = 1e-4;

struct Joint {
    name: String,
    /// The joint's place in the viewer's skeleton, if its name is known there.
    known: Option<usize>,
    /// The matrix from the space of the placed vertices, or `None` if the stored one is garbage.
    inverse_bind: Option<DAffine3>,
}

pub(super) struct Rig {
    /// The matrix from the unit cube, in which vertices are stored, to the scene.
    pub placement: DAffine3,
    joints: Vec<Joint>,
    /// For each joint of the viewer's skeleton, its transform relative to its parent.
    local_transforms: Vec<Transform>,
    /// For each joint of the viewer's skeleton, its matrix in the scene.
    frames: Vec<DAffine3>,
}

/// A matrix as a frame, unless it is garbage.
fn checked_frame(matrix: [f32; 16]) -> Option<DAffine3> {
    let bottom_row_errors = [matrix[3], matrix[7], matrix[11], matrix[15] - 1.0];
    let is_affine = bottom_row_errors.iter().all(|error| error.abs() < 1e-3);
    let is_in_range = matrix.iter().all(|x| x.abs() < LARGEST_ENTRY);
    let frame = frame(&matrix);
    let is_invertible = frame.matrix3.determinant().abs() > LEAST_DETERMINANT;
    (is_affine && is_in_range && is_invertible).then_some(frame)
}

fn y_up([x, y, z]: [f32; 3]) -> [f32; 3] {
    [x, z, -y]
}

/// The skeleton with Y up, and with the positions that the file overrides.
fn local_transforms(
    skin: &sl::Skin<'_>,
    joints: &[Joint],
    assembly: &mut Assembly<'_>,
) -> Vec<Transform> {
    let mut positions =
        Vec::from_iter(SKELETON.joints.iter().map(|joint| Vec3::from(joint.position)));
    let is_sane = |x: f32| x.abs() < LARGEST_POSITION;
    let mut has_overrides = false;
    for (joint, matrix) in joints.iter().zip(skin.alternate_matrices()) {
        let position = Vec3::from_slice(&matrix[12..]);
        has_overrides = true;
        if !position.to_array().into_iter().all(is_sane) {
            assembly.repairs.matrices += 1;
        } else if let Some(known) = joint.known
            && position.distance(SKELETON.joints[known].position.into()) > LEAST_OVERRIDE
        {
            positions[known] = position;
        }
    }
    if has_overrides && is_sane(skin.pelvis_offset()) {
        positions[PELVIS].z += skin.pelvis_offset();
    }
    let local_transforms = SKELETON.joints.iter().zip(positions).map(|(joint, position)| {
        let [x, y, z] = joint.rotation.map(f32::to_radians);
        let turn = from_euler(EulerRot::ZYX, [z, y, x]);
        let [sx, sy, sz] = joint.scale;
        Transform {
            translation: y_up(position.into()),
            rotation: Vec3::from(y_up(turn.xyz().into())).extend(turn.w).into(),
            scale: [sx, sz, sy],
        }
    });
    local_transforms.collect()
}

impl Rig {
    pub fn new(skin: &sl::Skin<'_>, assembly: &mut Assembly<'_>) -> Self {
        let to_y_up = DAffine3::from_mat3(Z_UP_TO_Y_UP);
        let mut matrices = skin.inverse_bind_matrices();
        let joints = skin.joint_names().take(MOST_JOINTS).map(|name| Joint {
            known: SKELETON.numbers.get(&*name).copied(),
            name: name.into_owned(),
            inverse_bind: matrices.next().and_then(checked_frame).map(|matrix| to_y_up * matrix),
        });
        let mut joints = Vec::from_iter(joints);
        let local_transforms = local_transforms(skin, &joints, assembly);
        let mut frames = Vec::<DAffine3>::with_capacity(local_transforms.len());
        for (joint, local) in SKELETON.joints.iter().zip(&local_transforms) {
            frames.push(
                joint.parent.map_or(DAffine3::IDENTITY, |parent| frames[parent]) * local.frame(),
            );
        }

        // One joint decides how the vertices stand. The earliest in the skeleton is taken, since
        // the trunk comes first and is the least likely to be bent for binding.
        let is_volume = |known: usize| SKELETON.joints[known].scale != [1.0; 3];
        let usable = joints.iter().filter_map(|joint| Some((joint.known, joint.inverse_bind?)));
        let best = usable
            .min_by_key(|&(known, _)| (known.is_none_or(is_volume), known.unwrap_or(usize::MAX)));
        let upright =
            best.map_or(to_y_up, |(known, matrix)| frames[known.unwrap_or(PELVIS)] * matrix);
        for joint in &mut joints {
            let matrix = joint.inverse_bind.map(|matrix| matrix * upright.inverse());
            joint.inverse_bind = matrix.filter(|&matrix| {
                columns(matrix).iter().all(|x| x.abs() < LARGEST_INVERSE_BIND_ENTRY)
            });
            assembly.repairs.matrices += usize::from(joint.inverse_bind.is_none());
        }
        let bind_shape = skin.bind_shape_matrix().map_or(Some(DAffine3::IDENTITY), checked_frame);
        assembly.repairs.matrices += usize::from(bind_shape.is_none());
        Self {
            placement: upright * bind_shape.unwrap_or(DAffine3::IDENTITY),
            joints,
            local_transforms,
            frames,
        }
    }

    pub fn joint_count(&self) -> usize {
        self.joints.len()
    }

    /// Adds the joints in the file's order, with nodes for the ancestors that it leaves out.
    pub fn add_skin(self, assembly: &mut Assembly<'_>) -> Result<usize> {
        let root = assembly.add_node(Node { name: "Armature".into(), ..Node::default() })?;
        let above =
            |known: usize| std::iter::successors(Some(known), |&at| SKELETON.joints[at].parent);
        let mut is_needed = vec![false; self.local_transforms.len()];
        for joint in &self.joints {
            for known in above(joint.known.unwrap_or(PELVIS)) {
                is_needed[known] = true;
            }
        }
        let mut nodes = vec![root; is_needed.len()];
        for (known, joint) in
            SKELETON.joints.iter().enumerate().filter(|(known, _)| is_needed[*known])
        {
            nodes[known] = assembly.add_node(Node {
                name: joint.name.into(),
                parent: Some(joint.parent.map_or(root, |parent| nodes[parent])),
                transform: self.local_transforms[known],
                ..Node::default()
            })?;
        }

        let mut joints = Vec::new();
        let mut inverse_bind_matrices = Vec::new();
        for Joint { name, known, inverse_bind } in self.joints {
            let holder = known.unwrap_or(PELVIS);
            // A node can be a joint only once, so a repeated name hangs from the first.
            let mut node = nodes[holder];
            if known.is_none() || joints.contains(&node) {
                node = assembly.add_node(Node { name, parent: Some(node), ..Node::default() })?;
            }
            joints.push(node);
            let inverse_bind = inverse_bind.unwrap_or(self.frames[holder].inverse());
            inverse_bind_matrices.push(columns(inverse_bind));
        }
        let scene = &mut assembly.scene;
        let parents = Ancestry::new(&scene.nodes, root).joint_parents(&joints);
        scene.skins.push(Skin { root, joints, parents, inverse_bind_matrices });
        Ok(scene.skins.len() - 1)
    }
}
