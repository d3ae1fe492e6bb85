//! Scaling, turning and centring a whole scene.

use super::node::{columns, frame};
use super::options::Movement;
use super::{Level, Scene, Transform};
use crate::error::Result;
use glam::{DAffine3, DQuat, Quat, Vec3};

impl Scene {
    /// The scale goes into every length. The rest goes into the top nodes, and into the vertices
    /// where that keeps a mesh in the scene's space.
    pub(crate) fn apply(&mut self, movement: &Movement) -> Result<()> {
        if movement.is_none() {
            return Ok(());
        }
        movement.check()?;
        self.scale(movement.scale);
        let placed = movement.center.then(|| self.visit(0)).transpose()?;
        let points = placed.into_iter().flatten().flat_map(|placed| {
            let mut is_used = vec![!movement.has_only_faces; placed.positions.len()];
            let corners = placed
                .level
                .primitives
                .iter()
                .flat_map(|primitive| primitive.triangles().as_flattened());
            corners.for_each(|&corner| is_used[corner as usize] = true);
            placed
                .positions
                .into_owned()
                .into_iter()
                .zip(is_used)
                .filter_map(|(point, is_used)| is_used.then_some(point))
        });
        let rigid = movement.rigid(points);
        self.shift(rigid);
        let mut is_finite = true;
        self.each_length(|length| is_finite &= length.iter().all(|x| x.is_finite()));
        is_finite.then_some(()).ok_or_else(Movement::too_far)
    }

    fn each_length(&mut self, mut visit: impl FnMut(&mut [f32])) {
        for level in self.meshes.iter_mut().flat_map(|mesh| &mut mesh.levels) {
            visit(level.positions.as_flattened_mut());
            level
                .morph_targets
                .iter_mut()
                .for_each(|target| visit(target.positions.as_flattened_mut()));
        }
        self.nodes.iter_mut().for_each(|node| visit(&mut node.transform.translation));
        let posed = self.poses.iter_mut().flat_map(|pose| &mut pose.transforms);
        let posed = posed.chain(self.correctives.iter_mut().flat_map(|own| &mut own.transforms));
        posed.for_each(|(_, transform)| visit(&mut transform.translation));
        let binds = self.skins.iter_mut().flat_map(|skin| &mut skin.inverse_bind_matrices);
        binds.for_each(|matrix| visit(&mut matrix[12..15]));
    }

    fn scale(&mut self, factor: f32) {
        self.each_length(|length| length.iter_mut().for_each(|x| *x *= factor));
    }

    fn shift(&mut self, rigid: DAffine3) {
        let mut has_children = vec![false; self.nodes.len()];
        self.nodes.iter().filter_map(|node| node.parent).for_each(|node| has_children[node] = true);
        self.skins
            .iter()
            .flat_map(|skin| &skin.joints)
            .for_each(|&joint| has_children[joint] = true);
        let is_bare =
            Vec::from_iter(self.nodes.iter().zip(has_children).map(|(node, has_children)| {
                node.parent.is_none() && !has_children && node.transform == Transform::default()
            }));
        let mut is_baked = vec![true; self.meshes.len()];
        for (node, &is_bare) in self.nodes.iter().zip(&is_bare) {
            node.mesh.inspect(|&mesh| is_baked[mesh] &= is_bare || node.skin.is_some());
        }
        for (mesh, _) in self.meshes.iter_mut().zip(&is_baked).filter(|(_, is_baked)| **is_baked) {
            mesh.levels.iter_mut().for_each(|level| level.shift(rigid));
        }
        for matrix in self.skins.iter_mut().flat_map(|skin| &mut skin.inverse_bind_matrices) {
            *matrix = columns(frame(matrix) * rigid.inverse());
        }
        let turn = DQuat::from_mat3(&rigid.matrix3).as_quat();
        let shift = |transform: &mut Transform| {
            let origin = Vec3::from(transform.translation).as_dvec3();
            transform.translation = rigid.transform_point3(origin).as_vec3().into();
            transform.rotation = (turn * Quat::from_array(transform.rotation)).normalize().into();
        };
        for (node, is_bare) in self.nodes.iter_mut().zip(is_bare) {
            if node.parent.is_none() && !(is_bare && node.mesh.is_some_and(|mesh| is_baked[mesh])) {
                shift(&mut node.transform);
            }
        }
        let posed = self.poses.iter_mut().flat_map(|pose| &mut pose.transforms);
        let posed = posed.chain(self.correctives.iter_mut().flat_map(|own| &mut own.transforms));
        posed
            .filter(|(node, _)| self.nodes[*node].parent.is_none())
            .for_each(|(_, posed)| shift(posed));
    }
}

impl Level {
    fn shift(&mut self, rigid: DAffine3) {
        for position in &mut self.positions {
            *position = rigid.transform_point3(Vec3::from(*position).as_dvec3()).as_vec3().into();
        }
        let offsets = self.morph_targets.iter_mut();
        let offsets =
            offsets.flat_map(|target| target.positions.iter_mut().chain(&mut target.normals));
        let tangents = self.tangents.iter_mut().map(|tangent| &mut tangent[..3]);
        for vector in
            self.normals.iter_mut().chain(offsets).map(|vector| &mut vector[..]).chain(tangents)
        {
            rigid
                .transform_vector3(Vec3::from_slice(vector).as_dvec3())
                .as_vec3()
                .write_to_slice(vector);
        }
    }
}
