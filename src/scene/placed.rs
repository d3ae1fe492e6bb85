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
/// The steps that moving a mesh takes. A vertex is multiplied by matrices; an index is only read.
const PLACING_STEPS: Cost = Cost { vertex: 32, index: 1, primitive: 1 };
/// The steps that working out one joint's matrix takes.
const JOINT_STEPS: usize = 32;

/// One level of one node's mesh, in scene space. What does not move is borrowed.
pub(crate) struct Placed<'s> {
    /// The node's position in the scene's list.
    pub index: usize,
    pub node: &'s Node,
    pub level: &'s Level,
    pub positions: Cow<'s, [[f32; 3]]>,
    pub normals: Cow<'s, [[f32; 3]]>,
    pub tangents: Cow<'s, [[f32; 4]]>,
    /// For each vertex, whether its matrix mirrors it. This is empty if nothing has moved.
    is_mirrored: Vec<bool>,
}

/// What a copy of a mesh takes for each of its parts, in bytes or in steps.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub vertex: usize,
    pub index: usize,
    pub primitive: usize,
}

impl Cost {
    fn of(self, level: &Level) -> u64 {
        let indices: usize = level.primitives.iter().map(|primitive| primitive.indices.len()).sum();
        level.positions.len() as u64 * self.vertex as u64
            + indices as u64 * self.index as u64
            + level.primitives.len() as u64 * self.primitive as u64
    }
}

impl Scene {
    /// The cost of every instance but the first of each mesh. The first ones are free, because
    /// they are in proportion to the scene, which has been paid for.
    pub(crate) fn cost_of_copies(&self, levels: Range<usize>, cost: Cost) -> u64 {
        let mut uses = vec![0u64; self.meshes.len()];
        for mesh in self.nodes.iter().filter_map(|node| node.mesh) {
            uses[mesh] += 1;
        }
        let mut total = 0u64;
        for (mesh, uses) in self.meshes.iter().zip(uses) {
            for level in levels.clone() {
                // A level that stands in for a coarser one is a copy even in its first instance.
                let copies = if level < mesh.levels.len() { uses.saturating_sub(1) } else { uses };
                total =
                    total.saturating_add(cost.of(mesh.level_or_last(level)).saturating_mul(copies));
            }
        }
        total
    }

    /// Checks that the limits allow for so many steps of `work` on the instances.
    pub(crate) fn require_steps(&self, steps: u64, work: &str) -> Result<()> {
        if steps <= self.limits.steps().left {
            return Ok(());
        }
        let refusal =
            self.limits.too_small_for(SECTION, work, Some(steps.div_ceil(Steps::PER_BYTE)));
        Err(refusal.reworded(SECTION, self.limits.too_slow(work)))
    }

    /// The steps that placing one level of every instance takes.
    pub(crate) fn placing_steps(&self, level: usize) -> u64 {
        let mut morphed_vertices = vec![0; self.meshes.len()];
        for (mesh, count) in self.meshes.iter().zip(&mut morphed_vertices) {
            let targets = &mesh.level_or_last(level).morph_targets;
            *count = targets.iter().map(|target| target.vertices.len()).sum();
        }
        let mut steps = self.cost_of_copies(level..level + 1, PLACING_STEPS);
        for node in &self.nodes {
            let morphing = node.mesh.map_or(0, |mesh| morphed_vertices[mesh]);
            let joints = node.skin.map_or(0, |skin| self.skins[skin].joints.len());
            steps = steps.saturating_add((morphing + JOINT_STEPS * joints) as u64);
        }
        steps
    }

    /// Places one level of every node's mesh, for a caller that holds one instance at a time.
    pub(crate) fn visit(&self, level: usize) -> Result<impl Iterator<Item = Placed<'_>>> {
        self.require_steps(self.placing_steps(level), "placing all of them")?;
        let world = self.world_frames();
        Ok(self.nodes.iter().enumerate().filter_map(move |(index, node)| {
            let level = self.meshes[node.mesh?].level_or_last(level);
            let mut joints = Vec::new();
            if let Some(skin) = node.skin.map(|skin| &self.skins[skin]) {
                for (&joint, bind) in skin.joints.iter().zip(&skin.inverse_bind_matrices) {
                    joints.push(DMat4::from(world[joint] * frame(bind)));
                }
            }
            Some(Placed::new(index, node, level, world[index], &joints))
        }))
    }

    /// The corners of every triangle that the scene shows at its first level: moved by their nodes,
    /// joints and morph weights into the scene's space, and counter-clockwise.
    ///
    /// It fails only if there are so many instances that this would exceed the scene's limits.
    pub fn triangles(&self) -> Result<impl Iterator<Item = [[f32; 3]; 3]>> {
        Ok(self.visit(0)?.flat_map(|placed| {
            let mut triangles = Vec::new();
            for primitive in &placed.level.primitives {
                for corners in placed.triangles(primitive) {
                    triangles.push(corners.map(|corner| placed.positions[corner as usize]));
                }
            }
            triangles
        }))
    }

    /// Like [`visit`](Self::visit) for each of `levels`, for a caller that keeps all instances in
    /// memory. `cost` says how many bytes it keeps.
    pub(crate) fn place(
        &self,
        levels: Range<usize>,
        cost: Cost,
    ) -> Result<impl Iterator<Item = impl Iterator<Item = Placed<'_>>>> {
        let bytes = self.cost_of_copies(levels.clone(), cost);
        self.limits.require(bytes, SECTION, "making a copy of the mesh for each")?;
        Ok(levels.map(|level| self.visit(level)).collect::<Result<Vec<_>>>()?.into_iter())
    }
}

impl<'s> Placed<'s> {
    /// A skinned level follows its `joints`, and any other its node's `frame`.
    fn new(
        index: usize,
        node: &'s Node,
        level: &'s Level,
        frame: DAffine3,
        joints: &[DMat4],
    ) -> Self {
        let mut placed = Self {
            index,
            node,
            level,
            positions: Cow::from(&level.positions),
            normals: Cow::from(&level.normals),
            tangents: Cow::from(&level.tangents),
            is_mirrored: Vec::new(),
        };
        let is_morphed = node.morph_weights.iter().any(|&weight| weight != 0.0);
        if is_morphed {
            placed.morph();
        }
        if level.joints.is_empty() {
            if is_morphed || frame != DAffine3::IDENTITY {
                placed.transform(|_| DMat4::from(frame));
            }
            return placed;
        }
        // Inverse bind matrices are rounded, so a skin at rest only comes near the identity.
        let is_at_rest = joints.iter().all(|joint| joint.abs_diff_eq(DMat4::IDENTITY, 1e-6));
        if is_morphed || !is_at_rest {
            let weighted = |(joint, weight)| joints[usize::from(joint)] * f64::from(weight);
            placed.transform(|vertex| level.influences(vertex).map(weighted).sum());
        }
        placed
    }

    /// Adds the morph targets at the node's weights.
    fn morph(&mut self) {
        let positions = self.positions.to_mut();
        let normals = self.normals.to_mut();
        for (target, &weight) in self.level.morph_targets.iter().zip(&self.node.morph_weights) {
            if weight == 0.0 {
                continue;
            }
            let add = |value: &mut [f32; 3], offset: [f32; 3]| {
                *value = (Vec3::from(*value) + Vec3::from(offset) * weight).into();
            };
            for (entry, &vertex) in target.vertices.iter().enumerate() {
                add(&mut positions[vertex as usize], target.positions[entry]);
                add(&mut normals[vertex as usize], target.normals[entry]);
            }
        }
        for primitive in self.level.primitives.iter().filter(|primitive| primitive.is_flat) {
            for triangle in primitive.triangles() {
                let normal = repair::face_normal(triangle.map(|corner| positions[corner as usize]));
                for &corner in triangle {
                    normals[corner as usize] = normal;
                }
            }
        }
    }

    /// Multiplies each vertex by the matrix that `matrix_of` gives for its number.
    fn transform(&mut self, matrix_of: impl Fn(usize) -> DMat4) {
        let widen = |vector: &[f32]| Vec3::from_slice(vector).as_dvec3();
        let positions = self.positions.to_mut();
        let normals = self.normals.to_mut();
        let tangents = self.tangents.to_mut();
        for (vertex, (position, normal)) in positions.iter_mut().zip(normals).enumerate() {
            let matrix = matrix_of(vertex);
            let linear = DMat3::from_mat4(matrix);
            let is_mirrored = linear.determinant() < 0.0;
            self.is_mirrored.push(is_mirrored);
            *position = (linear * widen(position) + matrix.w_axis.truncate()).as_vec3().into();
            repair::zero_non_finite(position);
            // The cofactors turn normals as the inverse transpose does, and exist for a singular
            // matrix too.
            let DMat3 { x_axis: x, y_axis: y, z_axis: z } = linear;
            let turned = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * widen(normal);
            let outward = if is_mirrored { -turned } else { turned };
            *normal = outward.normalize_or(DVec3::Y).as_vec3().into();
            if let Some(tangent) = tangents.get_mut(vertex) {
                let sign = if is_mirrored { -tangent[3] } else { tangent[3] };
                let direction = (linear * widen(tangent)).normalize_or(DVec3::X);
                *tangent = direction.as_vec3().extend(sign).into();
            }
        }
    }

    /// A primitive's triangles, each still counter-clockwise after a mirroring.
    pub fn triangles(&self, primitive: &Primitive) -> impl Iterator<Item = [u32; 3]> {
        let is_mirrored = |corner: &u32| self.is_mirrored[*corner as usize];
        primitive.triangles().iter().map(move |&[a, b, c]| {
            let is_flipped = !self.is_mirrored.is_empty()
                && [a, b, c].into_iter().filter(is_mirrored).count() >= 2;
            if is_flipped { [a, c, b] } else { [a, b, c] }
        })
    }

    /// Frees what a picture has no use for.
    pub fn without_tangents(self) -> Self {
        Self { tangents: Cow::default(), is_mirrored: Vec::new(), ..self }
    }

    /// The UVs for a format that holds only one set. Each primitive has those of its base colour.
    pub fn main_uvs(&self, scene: &Scene) -> Cow<'s, [[f32; 2]]> {
        let mut uvs = Cow::from(self.level.uv_sets.first().map_or(&[][..], Vec::as_slice));
        for primitive in &self.level.primitives {
            let Some(material) = self.node.material(primitive.slot) else { continue };
            let set = scene.materials[material].main_uv_set();
            if set > 0 {
                let uvs = uvs.to_mut();
                for &vertex in &primitive.indices {
                    uvs[vertex as usize] = self.level.uv_sets[set][vertex as usize];
                }
            }
        }
        uvs
    }
}
