//! Meshes moved to where their nodes, joints and morph weights put them, for exporters that have
//! no hierarchy.
#![cfg_attr(not(feature = "export"), allow(dead_code, reason = "centring needs only positions"))]

use super::node::frame;
use super::{Level, Node, Primitive, Scene, repair};
use crate::error::Result;
use crate::limits::Budget;
use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};
use std::borrow::Cow;

/// One level of one node's mesh, in scene space. What does not move is borrowed.
pub(crate) struct Placed<'s> {
    /// The node's position in the scene's list.
    pub index: usize,
    pub node: &'s Node,
    pub level: &'s Level,
    pub positions: Cow<'s, [[f32; 3]]>,
    pub normals: Cow<'s, [[f32; 3]]>,
    pub tangents: Cow<'s, [[f32; 4]]>,
    mirrored: bool,
}

impl Placed<'_> {
    /// A primitive's triangles, still counter-clockwise after a mirroring.
    pub fn triangles(&self, primitive: &Primitive) -> impl Iterator<Item = [u32; 3]> {
        primitive
            .triangles()
            .iter()
            .map(|&[a, b, c]| if self.mirrored { [a, c, b] } else { [a, b, c] })
    }
}

impl Scene {
    /// Places entry `level` of every node's mesh. Each instance is a copy, so each is paid for.
    pub(crate) fn place(&self, level: usize, budget: &mut Budget) -> Result<Vec<Placed<'_>>> {
        let world = self.world_frames();
        let instances =
            self.nodes.iter().zip(&world).enumerate().filter_map(|(index, (node, own))| {
                Some((index, node, own, self.meshes[node.mesh?].levels.get(level)?))
            });
        let placed = instances.map(|(index, node, own, level)| {
            let skin = node.skin.map(|skin| &self.skins[skin]);
            let indices = level.primitives.iter().map(|primitive| primitive.indices.len());
            let changes = level.morph_targets.iter().map(|target| target.vertices.len());
            budget.charge(level.positions.len(), 40, "instances")?;
            budget.charge(
                indices.chain(changes).sum::<usize>()
                    + skin.map_or(0, |skin| 4 * skin.joints.len()),
                4,
                "instances",
            )?;
            let joints: Vec<DMat4> = skin.map_or_else(Vec::new, |skin| {
                skin.joints
                    .iter()
                    .zip(&skin.inverse_bind_matrices)
                    .map(|(&joint, bind)| (world[joint] * frame(bind)).into())
                    .collect()
            });
            Ok(place(index, node, level, *own, &joints))
        });
        placed.collect()
    }
}

fn place<'s>(
    index: usize,
    node: &'s Node,
    level: &'s Level,
    rigid: DAffine3,
    joints: &[DMat4],
) -> Placed<'s> {
    // Inverse bind matrices are rounded, so a skin at rest only comes near the identity.
    let is_still = if level.joints.is_empty() {
        rigid == DAffine3::IDENTITY
    } else {
        joints.iter().all(|joint| joint.abs_diff_eq(DMat4::IDENTITY, 1e-6))
    };
    if is_still && node.morph_weights.iter().all(|&weight| weight == 0.0) {
        let [positions, normals] = [&level.positions, &level.normals].map(Cow::from);
        return Placed {
            index,
            node,
            level,
            positions,
            normals,
            tangents: Cow::from(&level.tangents),
            mirrored: false,
        };
    }
    let mut positions = level.positions.clone();
    let mut normals = level.normals.clone();
    let mut tangents = level.tangents.clone();
    for (target, &weight) in
        level.morph_targets.iter().zip(&node.morph_weights).filter(|(_, weight)| **weight != 0.0)
    {
        for (array, offsets) in
            [(&mut positions, &target.positions), (&mut normals, &target.normals)]
        {
            for (&vertex, &offset) in target.vertices.iter().zip(offsets) {
                array[vertex as usize] =
                    (Vec3::from(array[vertex as usize]) + Vec3::from(offset) * weight).into();
            }
        }
    }
    let mirrored = match level.joints.first() {
        Some(first) => joints[usize::from(first[0])].determinant() < 0.0,
        None => rigid.matrix3.determinant() < 0.0,
    };
    for (vertex, (position, normal)) in positions.iter_mut().zip(&mut normals).enumerate() {
        let matrix = match level.joints.get(vertex) {
            Some(used) => used
                .iter()
                .zip(level.weights[vertex])
                .map(|(&joint, weight)| joints[usize::from(joint)] * f64::from(weight))
                .sum(),
            None => DMat4::from(rigid),
        };
        let (linear, widen) =
            (DMat3::from_mat4(matrix), |v: &[f32]| Vec3::from_slice(v).as_dvec3());
        *position = (linear * widen(position) + matrix.w_axis.truncate()).as_vec3().into();
        repair::zero_non_finite(position);
        // The cofactors turn normals as the inverse transpose does, and exist for flat frames too.
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = linear;
        let turned = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * widen(normal);
        *normal = (if mirrored { -turned } else { turned }).normalize_or(DVec3::Y).as_vec3().into();
        if let Some(tangent) = tangents.get_mut(vertex) {
            let sign = if mirrored { -tangent[3] } else { tangent[3] };
            *tangent =
                (linear * widen(tangent)).normalize_or(DVec3::X).as_vec3().extend(sign).into();
        }
    }
    Placed {
        index,
        node,
        level,
        positions: positions.into(),
        normals: normals.into(),
        tangents: tangents.into(),
        mirrored,
    }
}
