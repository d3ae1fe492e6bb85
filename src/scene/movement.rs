//! Scaling, turning and centring a whole scene.

use super::node::{columns, frame};
use super::options::Movement;
use super::placed::Placed;
use super::{Level, Scene, Transform};
use crate::error::Result;
use glam::{DAffine3, DQuat, Quat, Vec3};

impl Scene {
    /// Scales every length in the scene, and then turns and moves the whole.
    pub(crate) fn apply(&mut self, movement: &Movement) -> Result<()> {
        if movement.is_none() {
            return Ok(());
        }
        movement.check()?;
        self.for_each_length(|lengths| {
            for length in lengths {
                *length *= movement.scale;
            }
        });
        let rigid = if movement.center {
            let instances = self.visit(0)?;
            movement.rigid(instances.flat_map(|placed| points_to_centre(placed, movement)))
        } else {
            movement.rigid(std::iter::empty())
        };
        self.move_by(rigid);
        let mut is_finite = true;
        self.for_each_length(|lengths| is_finite &= lengths.iter().all(|x| x.is_finite()));
        if is_finite { Ok(()) } else { Err(Movement::too_far()) }
    }

    /// Calls `visit` with every run of numbers that are lengths: positions, offsets and
    /// translations.
    fn for_each_length(&mut self, mut visit: impl FnMut(&mut [f32])) {
        for level in self.meshes.iter_mut().flat_map(|mesh| &mut mesh.levels) {
            visit(level.positions.as_flattened_mut());
            for target in &mut level.morph_targets {
                visit(target.positions.as_flattened_mut());
            }
        }
        for node in &mut self.nodes {
            visit(&mut node.transform.translation);
        }
        for (_, transform) in self.posed_transforms() {
            visit(&mut transform.translation);
        }
        for matrix in self.skins.iter_mut().flat_map(|skin| &mut skin.inverse_bind_matrices) {
            visit(&mut matrix[12..15]);
        }
    }

    /// The transforms of all poses and correctives, each with its node.
    fn posed_transforms(&mut self) -> impl Iterator<Item = &mut (usize, Transform)> {
        let of_poses = self.poses.iter_mut().flat_map(|pose| &mut pose.transforms);
        of_poses
            .chain(self.correctives.iter_mut().flat_map(|corrective| &mut corrective.transforms))
    }

    /// Turns and moves the scene. A mesh whose vertices are in the scene's space has the movement
    /// baked into them, so that they stay in that space. All else moves with its top node.
    fn move_by(&mut self, rigid: DAffine3) {
        let is_lone = self.lone_nodes();
        let mut is_baked = vec![true; self.meshes.len()];
        for (node, &is_lone) in self.nodes.iter().zip(&is_lone) {
            if let Some(mesh) = node.mesh {
                is_baked[mesh] &= is_lone || node.skin.is_some();
            }
        }
        for (mesh, &is_baked) in self.meshes.iter_mut().zip(&is_baked) {
            if is_baked {
                for level in &mut mesh.levels {
                    level.move_by(rigid);
                }
            }
        }
        for matrix in self.skins.iter_mut().flat_map(|skin| &mut skin.inverse_bind_matrices) {
            *matrix = columns(frame(matrix) * rigid.inverse());
        }
        for (node, is_lone) in self.nodes.iter_mut().zip(is_lone) {
            let has_moved = is_lone && node.mesh.is_some_and(|mesh| is_baked[mesh]);
            if node.parent.is_none() && !has_moved {
                node.transform.move_by(rigid);
            }
        }
        let is_top: Vec<_> = self.nodes.iter().map(|node| node.parent.is_none()).collect();
        for (node, transform) in self.posed_transforms() {
            if is_top[*node] {
                transform.move_by(rigid);
            }
        }
    }

    /// For each node, whether it has no parent, no child and no transform, and is no joint.
    fn lone_nodes(&self) -> Vec<bool> {
        let mut is_lone = vec![true; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            is_lone[index] &= node.parent.is_none() && node.transform == Transform::default();
            if let Some(parent) = node.parent {
                is_lone[parent] = false;
            }
        }
        for &joint in self.skins.iter().flat_map(|skin| &skin.joints) {
            is_lone[joint] = false;
        }
        is_lone
    }
}

/// The positions of an instance that count for centring.
fn points_to_centre(placed: Placed<'_>, movement: &Movement) -> Vec<[f32; 3]> {
    let mut points = placed.positions.into_owned();
    if movement.has_only_faces {
        let mut is_in_face = vec![false; points.len()];
        for corner in placed.level.triangles().flatten() {
            is_in_face[corner as usize] = true;
        }
        let mut is_in_face = is_in_face.into_iter();
        points.retain(|_| is_in_face.next() == Some(true));
    }
    points
}

impl Transform {
    fn move_by(&mut self, rigid: DAffine3) {
        let turn = DQuat::from_mat3(&rigid.matrix3).as_quat();
        let origin = Vec3::from(self.translation).as_dvec3();
        self.translation = rigid.transform_point3(origin).as_vec3().into();
        self.rotation = (turn * Quat::from_array(self.rotation)).normalize().into();
    }
}

impl Level {
    fn move_by(&mut self, rigid: DAffine3) {
        let turn = |vector: &mut [f32]| {
            let turned = rigid.transform_vector3(Vec3::from_slice(vector).as_dvec3());
            turned.as_vec3().write_to_slice(vector);
        };
        for position in &mut self.positions {
            *position = rigid.transform_point3(Vec3::from(*position).as_dvec3()).as_vec3().into();
        }
        for normal in &mut self.normals {
            turn(normal);
        }
        for tangent in &mut self.tangents {
            turn(tangent);
        }
        for target in &mut self.morph_targets {
            for offset in target.positions.iter_mut().chain(&mut target.normals) {
                turn(offset);
            }
        }
    }
}
