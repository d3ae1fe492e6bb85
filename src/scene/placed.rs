//! Meshes moved to where their nodes, joints and morph weights put them, for exporters that have
//! no hierarchy.

use super::node::frame;
use super::{Level, Node, Primitive, Scene, repair};
use crate::error::Result;
use crate::limits::Steps;
use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};
use std::borrow::Cow;
use std::ops::Range;

const SECTION: &str = "instances";

/// One level of one node's mesh, in scene space. What does not move is borrowed.
pub(crate) struct Placed<'s> {
    /// The node's position in the scene's list.
    pub index: usize,
    pub node: &'s Node,
    pub level: &'s Level,
    pub positions: Cow<'s, [[f32; 3]]>,
    pub normals: Cow<'s, [[f32; 3]]>,
    pub tangents: Cow<'s, [[f32; 4]]>,
    /// For each vertex; empty if nothing has moved.
    is_mirrored: Vec<bool>,
}

impl<'s> Placed<'s> {
    /// A primitive's triangles, each still counter-clockwise after a mirroring.
    pub fn triangles(&self, primitive: &Primitive) -> impl Iterator<Item = [u32; 3]> {
        primitive.triangles().iter().map(|&[a, b, c]| {
            let is_mirrored = |corner: &u32| self.is_mirrored[*corner as usize];
            if !self.is_mirrored.is_empty()
                && [a, b, c].into_iter().filter(is_mirrored).count() >= 2
            {
                [a, c, b]
            } else {
                [a, b, c]
            }
        })
    }

    #[cfg(feature = "preview")]
    pub fn without_tangents(self) -> Self {
        Self { tangents: Cow::default(), is_mirrored: Vec::new(), ..self }
    }

    /// The UVs to keep where only one set can be: for each primitive, those of its base colour.
    pub fn main_uvs(&self, scene: &Scene) -> Cow<'s, [[f32; 2]]> {
        let mut uvs = Cow::from(self.level.uv_sets.first().map_or(&[][..], Vec::as_slice));
        for primitive in &self.level.primitives {
            let material = self.node.material(primitive.slot);
            if let Some(set @ 1..) =
                material.map(|material| scene.materials[material].main_uv_set())
            {
                let all = uvs.to_mut();
                primitive.indices.iter().for_each(|&vertex| {
                    all[vertex as usize] = self.level.uv_sets[set][vertex as usize]
                });
            }
        }
        uvs
    }
}

/// What a copy of a mesh takes for each of its parts.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub vertex: usize,
    pub index: usize,
    pub primitive: usize,
}

impl Scene {
    /// The cost of all instances but the first of each mesh, which is in proportion to the scene.
    fn cost_of_copies(&self, levels: Range<usize>, cost: Cost) -> u64 {
        let of_level = |level: &Level| {
            let indices: usize =
                level.primitives.iter().map(|primitive| primitive.indices.len()).sum();
            [
                (level.positions.len(), cost.vertex),
                (indices, cost.index),
                (level.primitives.len(), cost.primitive),
            ]
            .iter()
            .map(|&(count, size)| count as u64 * size as u64)
            .sum::<u64>()
        };
        let mut uses = vec![0u64; self.meshes.len()];
        self.nodes.iter().filter_map(|node| node.mesh).for_each(|mesh| uses[mesh] += 1);
        let copies = self.meshes.iter().zip(uses).map(|(mesh, uses)| {
            let own: u64 =
                mesh.levels.iter().take(levels.end).skip(levels.start).map(of_level).sum();
            own.saturating_mul(uses.saturating_sub(1))
        });
        copies.fold(0, u64::saturating_add)
    }

    /// Places entry `level` of every node's mesh, for a caller that holds one at a time.
    pub(crate) fn visit(&self, level: usize) -> Result<impl Iterator<Item = Placed<'_>>> {
        const STEPS: Cost = Cost { vertex: 32, index: 1, primitive: 1 };
        const JOINT_STEPS: usize = 32;
        let changes = Vec::from_iter(self.meshes.iter().map(|mesh| {
            mesh.levels.get(level).map_or(0, |level| {
                level.morph_targets.iter().map(|target| target.vertices.len()).sum()
            })
        }));
        let of_node = |node: &Node| {
            node.mesh.map_or(0, |mesh| changes[mesh])
                + node.skin.map_or(0, |skin| JOINT_STEPS * self.skins[skin].joints.len())
        };
        let steps = self
            .nodes
            .iter()
            .map(|node| of_node(node) as u64)
            .fold(self.cost_of_copies(level..level + 1, STEPS), u64::saturating_add);
        if steps > self.limits.steps().left {
            return Err(self.limits.too_small_for(
                SECTION,
                "the time for placing all of them",
                Some(steps.div_ceil(Steps::PER_BYTE)),
            ));
        }
        let world = self.world_frames();
        Ok(self.nodes.iter().enumerate().filter_map(move |(index, node)| {
            let level = self.meshes[node.mesh?].levels.get(level)?;
            let binds = node.skin.iter().flat_map(|&skin| {
                self.skins[skin].joints.iter().zip(&self.skins[skin].inverse_bind_matrices)
            });
            let joints =
                Vec::from_iter(binds.map(|(&joint, bind)| DMat4::from(world[joint] * frame(bind))));
            Some(place(index, node, level, world[index], &joints))
        }))
    }

    /// Like [`visit`](Self::visit) for each of `levels`, for a caller that keeps so many bytes of all.
    #[cfg(feature = "export")]
    pub(crate) fn place(
        &self,
        levels: Range<usize>,
        cost: Cost,
    ) -> Result<impl Iterator<Item = impl Iterator<Item = Placed<'_>>>> {
        self.limits.require(
            self.cost_of_copies(levels.clone(), cost),
            SECTION,
            "making a copy of the mesh for each",
        )?;
        Ok(levels.map(|level| self.visit(level)).collect::<Result<Vec<_>>>()?.into_iter())
    }
}

fn morph(placed: &mut Placed<'_>) {
    let Placed { node, level, .. } = *placed;
    let [positions, normals] = [&mut placed.positions, &mut placed.normals].map(Cow::to_mut);
    for (target, &weight) in
        level.morph_targets.iter().zip(&node.morph_weights).filter(|(_, weight)| **weight != 0.0)
    {
        for (array, offsets) in
            [(&mut *positions, &target.positions), (&mut *normals, &target.normals)]
        {
            for (&vertex, &offset) in target.vertices.iter().zip(offsets) {
                array[vertex as usize] =
                    (Vec3::from(array[vertex as usize]) + Vec3::from(offset) * weight).into();
            }
        }
    }
    for triangle in
        level.primitives.iter().filter(|primitive| primitive.is_flat).flat_map(Primitive::triangles)
    {
        let normal = repair::face_normal(triangle.map(|corner| positions[corner as usize]));
        triangle.iter().for_each(|&corner| normals[corner as usize] = normal);
    }
}

fn place<'s>(
    index: usize,
    node: &'s Node,
    level: &'s Level,
    rigid: DAffine3,
    joints: &[DMat4],
) -> Placed<'s> {
    let [positions, normals] = [&level.positions, &level.normals].map(Cow::from);
    let mut placed = Placed {
        index,
        node,
        level,
        positions,
        normals,
        tangents: Cow::from(&level.tangents),
        is_mirrored: Vec::new(),
    };
    // Inverse bind matrices are rounded, so a skin at rest only comes near the identity.
    let is_still = if level.joints.is_empty() {
        rigid == DAffine3::IDENTITY
    } else {
        joints.iter().all(|joint| joint.abs_diff_eq(DMat4::IDENTITY, 1e-6))
    };
    if node.morph_weights.iter().any(|&weight| weight != 0.0) {
        morph(&mut placed);
    } else if is_still {
        return placed;
    }
    let tangents = placed.tangents.to_mut();
    for (vertex, (position, normal)) in
        placed.positions.to_mut().iter_mut().zip(placed.normals.to_mut()).enumerate()
    {
        let matrix = if level.joints.is_empty() {
            DMat4::from(rigid)
        } else {
            level
                .influences(vertex)
                .map(|(joint, weight)| joints[usize::from(joint)] * f64::from(weight))
                .sum()
        };
        let linear = DMat3::from_mat4(matrix);
        let widen = |vector: &[f32]| Vec3::from_slice(vector).as_dvec3();
        let is_mirrored = linear.determinant() < 0.0;
        placed.is_mirrored.push(is_mirrored);
        *position = (linear * widen(position) + matrix.w_axis.truncate()).as_vec3().into();
        repair::zero_non_finite(position);
        // The cofactors turn normals as the inverse transpose does, and exist for flat frames too.
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = linear;
        let turned = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * widen(normal);
        *normal =
            (if is_mirrored { -turned } else { turned }).normalize_or(DVec3::Y).as_vec3().into();
        if let Some(tangent) = tangents.get_mut(vertex) {
            let sign = if is_mirrored { -tangent[3] } else { tangent[3] };
            *tangent =
                (linear * widen(tangent)).normalize_or(DVec3::X).as_vec3().extend(sign).into();
        }
    }
    placed
}
