//! Meshes and their accessors.

use super::buffer::{Buffer, VERTICES};
use super::schema::{Attributes, Mesh, MeshExtras, Primitive, Semantic, push};
use crate::error::Result;
use crate::geometry::bounds::Bounds;
use crate::kernels;
use crate::scene::{self, Level, MorphTarget, Node, Scene, Topology};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// Morph targets are written in full, which every importer reads, while that takes less than this.
const DENSE_MORPH_BYTES: usize = 16 << 20;
/// Importers read a primitive's arrays whole, so beyond this many they are not shared if they
/// need not be.
const MOST_SHARING: usize = 8;

/// In glTF a mesh names its materials, so a scene's mesh becomes one for each set of materials
/// that it is used with. They share their accessors.
pub(super) struct Meshes<'s> {
    pub list: Vec<Mesh<'s>>,
    scene: &'s Scene,
    /// For each mesh of the scene, its primitives without materials.
    primitives: Vec<Vec<Primitive>>,
    variants: HashMap<(usize, &'s [Option<usize>]), usize>,
}

impl<'s> Meshes<'s> {
    pub fn new(scene: &'s Scene, buffer: &mut Buffer<'s>) -> Self {
        let levels = scene.meshes().iter().map(|mesh| &mesh.levels[0]);
        let morphed =
            |level: &Level| level.positions.len().saturating_mul(level.morph_targets.len());
        let is_dense = levels.clone().map(morphed).sum::<usize>()
            <= DENSE_MORPH_BYTES / (2 * size_of::<[f32; 3]>());
        let primitives = levels.map(|level| primitives(level, is_dense, buffer)).collect();
        Self { list: Vec::new(), scene, primitives, variants: HashMap::new() }
    }

    /// The mesh for a node; `None` if it draws nothing, since glTF has no empty meshes.
    pub fn of(&mut self, node: &'s Node) -> Option<usize> {
        let index = node.mesh.filter(|&mesh| !self.primitives[mesh].is_empty())?;
        Some(*self.variants.entry((index, &node.materials)).or_insert_with(|| {
            let mesh = &self.scene.meshes()[index];
            let level = &mesh.levels[0];
            let mut primitives = self.primitives[index].clone();
            for (primitive, source) in primitives.iter_mut().zip(&level.primitives) {
                primitive.material =
                    node.material(source.slot).unwrap_or(self.scene.materials().len());
            }
            let target_names = level.morph_targets.iter().map(|target| &*target.name).collect();
            let name = if mesh.name.is_empty() { &node.name } else { &mesh.name };
            let extras = MeshExtras { target_names };
            push(&mut self.list, Mesh { name, primitives, weights: &node.morph_weights, extras })
        }))
    }
}

/// Each primitive lists all attributes and targets, and each variant of a mesh all primitives, so
/// the JSON can be far larger than the scene.
pub(super) fn require_room(scene: &Scene) -> Result<()> {
    /// The bytes that an attribute takes as a structure and as text.
    const ATTRIBUTE: u64 = 48;
    /// The same for a primitive, with the eight attributes that it may have besides its UVs.
    const PRIMITIVE: u64 = 128 + 8 * ATTRIBUTE;
    /// The bytes that a morph target's name takes besides its letters.
    const NAME: usize = 16;
    let variants = HashSet::<_>::from_iter(
        scene.nodes().iter().filter_map(|node| Some((node.mesh?, &node.materials))),
    );
    let size = |(mesh, _): (usize, _)| {
        let scene::Mesh { name, levels } = &scene.meshes()[mesh];
        let Level { primitives, uv_sets, morph_targets, .. } = &levels[0];
        let names =
            name.len() + morph_targets.iter().map(|target| NAME + target.name.len()).sum::<usize>();
        let attributes = (uv_sets.len() + 3 * morph_targets.len()) as u64;
        (primitives.len() as u64)
            .saturating_mul(PRIMITIVE + attributes * ATTRIBUTE)
            .saturating_add(names as u64)
    };
    scene.limits.require(
        variants.into_iter().map(size).fold(0, u64::saturating_add),
        "glTF",
        "the lists of its meshes",
    )
}

/// The vertices of each primitive, if there are many and each has a run to itself.
fn separate_runs(level: &Level) -> Option<Vec<Range<usize>>> {
    if level.primitives.len() <= MOST_SHARING || !level.morph_targets.is_empty() {
        return None;
    }
    let mut end = 0;
    let runs = level.primitives.iter().map(|primitive| {
        let first =
            Some(*primitive.indices.iter().min()? as usize).filter(|&first| first >= end)?;
        end = *primitive.indices.iter().max()? as usize + 1;
        Some(first..end)
    });
    runs.collect()
}

fn primitives<'s>(level: &'s Level, is_dense: bool, buffer: &mut Buffer<'s>) -> Vec<Primitive> {
    if level.primitives.is_empty() {
        return Vec::new();
    }
    if let Some(runs) = separate_runs(level) {
        let mut primitives = Vec::new();
        for (source, run) in level.primitives.iter().zip(runs) {
            primitives.push(primitive(source, attributes(level, &run, buffer), &run, buffer));
        }
        return primitives;
    }
    let all = 0..level.positions.len();
    let attributes = attributes(level, &all, buffer);
    let targets =
        level.morph_targets.iter().map(|target| morph_target(target, all.end, is_dense, buffer));
    let targets = Vec::from_iter(targets);
    let sharing = level.primitives.iter().map(|source| Primitive {
        targets: targets.clone(),
        ..primitive(source, attributes.clone(), &all, buffer)
    });
    sharing.collect()
}

fn primitive<'s>(
    source: &'s scene::Primitive,
    attributes: Attributes,
    vertices: &Range<usize>,
    buffer: &mut Buffer<'s>,
) -> Primitive {
    let mode = match source.topology {
        Topology::Points => 0,
        Topology::Lines => 1,
        Topology::Triangles => 4,
    };
    Primitive {
        attributes,
        indices: buffer.indices(&source.indices, vertices),
        mode,
        ..Primitive::default()
    }
}

fn bounds(points: &[[f32; 3]]) -> Option<Bounds> {
    if cfg!(target_endian = "big") {
        return Bounds::around(points.iter().copied());
    }
    kernels::position_bounds(bytemuck::cast_slice(points), size_of::<[f32; 3]>())
}

fn attributes<'s>(level: &'s Level, run: &Range<usize>, buffer: &mut Buffer<'s>) -> Attributes {
    let [positions, normals] = [&level.positions, &level.normals]
        .map(|all| buffer.array(all[run.clone()].into(), VERTICES));
    buffer.set_range(positions, bounds(&level.positions[run.clone()]));
    let mut list = Vec::with_capacity(8);
    list.extend([(Semantic::Named("POSITION"), positions), (Semantic::Named("NORMAL"), normals)]);
    for (set, uvs) in level.uv_sets.iter().enumerate() {
        list.push((
            Semantic::Numbered("TEXCOORD", set),
            buffer.array(uvs[run.clone()].into(), VERTICES),
        ));
    }
    let four = (&level.joints, &level.weights);
    let sets = level.all_influences.iter().map(|set| (&set.joints, &set.weights));
    for (name, values) in [("TANGENT", &level.tangents), ("COLOR_0", &level.colors)] {
        if let Some(values) = values.get(run.clone()) {
            list.push((Semantic::Named(name), buffer.array(values.into(), VERTICES)));
        }
    }
    for (set, (joints, weights)) in
        sets.chain(level.all_influences.is_empty().then_some(four)).enumerate()
    {
        if let Some((joints, weights)) = joints.get(run.clone()).zip(weights.get(run.clone())) {
            list.push((Semantic::Numbered("WEIGHTS", set), buffer.array(weights.into(), VERTICES)));
            list.push((Semantic::Numbered("JOINTS", set), buffer.array(joints.into(), VERTICES)));
        }
    }
    Attributes(list)
}

fn morph_target<'s>(
    target: &'s MorphTarget,
    count: usize,
    is_dense: bool,
    buffer: &mut Buffer<'s>,
) -> Attributes {
    let is_partial = target.vertices.len() < count;
    let [positions, normals] = [&target.positions, &target.normals].map(|offsets| {
        if !is_partial {
            return buffer.array(offsets.into(), VERTICES);
        }
        if !is_dense {
            return buffer.sparse(count, &target.vertices, offsets);
        }
        let mut all = vec![[0.0; 3]; count];
        for (&vertex, &offset) in target.vertices.iter().zip(offsets) {
            all[vertex as usize] = offset;
        }
        buffer.array(all.into(), VERTICES)
    });
    let offsets = target.positions.iter().copied().chain(is_partial.then_some([0.0; 3]));
    buffer.set_range(positions, Bounds::around(offsets));
    Attributes(vec![(Semantic::Named("POSITION"), positions), (Semantic::Named("NORMAL"), normals)])
}
