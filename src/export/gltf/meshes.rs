//! Meshes and their accessors.

use super::buffer::{Buffer, INDICES, VERTICES, push};
use crate::scene::{Level, MorphTarget, Node, Scene, Topology};
use serde_json::{Value, json};
use std::collections::HashMap;

/// Morph targets are written in full, which every importer reads, while that takes less than this.
const DENSE_MORPH_BYTES: usize = 16 << 20;

/// In glTF a mesh names its materials, so a scene's mesh becomes one for each set of materials
/// that it is used with. They share their accessors.
pub(super) struct Meshes<'s> {
    pub list: Vec<Value>,
    scene: &'s Scene,
    /// For each mesh of the scene, its primitives without materials.
    primitives: Vec<Vec<Value>>,
    variants: HashMap<(usize, &'s [Option<usize>]), usize>,
}

impl<'s> Meshes<'s> {
    pub fn new(scene: &'s Scene, buffer: &mut Buffer) -> Self {
        let levels = scene.meshes().iter().map(|mesh| &mesh.levels[0]);
        let morphed: usize = levels
            .clone()
            .map(|level| level.positions.len().saturating_mul(level.morph_targets.len()))
            .sum();
        let dense = morphed <= DENSE_MORPH_BYTES / (2 * size_of::<[f32; 3]>());
        let primitives = levels.map(|level| primitives(level, dense, buffer)).collect();
        Self { list: Vec::new(), scene, primitives, variants: HashMap::new() }
    }

    /// The mesh for a node; `None` if it draws nothing, since glTF has no empty meshes.
    pub fn of(&mut self, node: &'s Node) -> Option<usize> {
        let index = node.mesh.filter(|&mesh| !self.primitives[mesh].is_empty())?;
        Some(*self.variants.entry((index, &node.materials)).or_insert_with(|| {
            let (mesh, mut primitives) =
                (&self.scene.meshes()[index], self.primitives[index].clone());
            let level = &mesh.levels[0];
            for (primitive, source) in primitives.iter_mut().zip(&level.primitives) {
                if let Some(material) = node.material(source.slot) {
                    primitive["material"] = json!(material);
                }
            }
            let mut object =
                json!({"name": if mesh.name.is_empty() { &node.name } else { &mesh.name }});
            object["primitives"] = primitives.into();
            if !level.morph_targets.is_empty() {
                object["weights"] = json!(node.morph_weights);
                object["extras"]["targetNames"] =
                    level.morph_targets.iter().map(|target| target.name.as_str()).collect();
            }
            push(&mut self.list, object)
        }))
    }
}

fn primitives(level: &Level, dense: bool, buffer: &mut Buffer) -> Vec<Value> {
    if level.primitives.is_empty() {
        return Vec::new();
    }
    let attributes = attributes(level, buffer);
    let targets: Vec<_> = level
        .morph_targets
        .iter()
        .map(|target| morph_target(target, level.positions.len(), dense, buffer))
        .collect();
    let primitives = level.primitives.iter().map(|primitive| {
        // 65535 is reserved in 16-bit indices.
        let indices = match level.positions.len() <= 65535 {
            true => buffer.accessor(
                &primitive.indices.iter().map(|&index| [index as u16]).collect::<Vec<_>>(),
                INDICES,
            ),
            false => buffer.accessor(primitive.indices.as_chunks::<1>().0, INDICES),
        };
        let mode = match primitive.topology {
            Topology::Points => 0,
            Topology::Lines => 1,
            Topology::Triangles => 4,
        };
        let mut object = json!({"attributes": attributes, "indices": indices, "mode": mode});
        if !targets.is_empty() {
            object["targets"] = json!(targets);
        }
        object
    });
    primitives.collect()
}

fn attributes(level: &Level, buffer: &mut Buffer) -> Value {
    let positions = buffer.accessor(&level.positions, VERTICES);
    buffer.set_range(positions, level.positions.iter().copied());
    let mut attributes =
        json!({"POSITION": positions, "NORMAL": buffer.accessor(&level.normals, VERTICES)});
    for (index, uvs) in level.uv_sets.iter().enumerate() {
        attributes[format!("TEXCOORD_{index}")] = json!(buffer.accessor(uvs, VERTICES));
    }
    for (name, values) in
        [("TANGENT", &level.tangents), ("COLOR_0", &level.colors), ("WEIGHTS_0", &level.weights)]
    {
        if !values.is_empty() {
            attributes[name] = json!(buffer.accessor(values, VERTICES));
        }
    }
    if !level.joints.is_empty() {
        attributes["JOINTS_0"] = json!(buffer.accessor(&level.joints, VERTICES));
    }
    attributes
}

fn morph_target(target: &MorphTarget, count: usize, dense: bool, buffer: &mut Buffer) -> Value {
    let [positions, normals] = [&target.positions, &target.normals].map(|offsets| {
        if !dense && target.vertices.len() < count {
            return buffer.sparse(count, &target.vertices, offsets);
        }
        let mut all = vec![[0.0; 3]; count];
        target
            .vertices
            .iter()
            .zip(offsets)
            .for_each(|(&vertex, &offset)| all[vertex as usize] = offset);
        buffer.accessor(&all, VERTICES)
    });
    let unmoved = (target.vertices.len() < count).then_some([0.0; 3]);
    buffer.set_range(positions, target.positions.iter().copied().chain(unmoved));
    json!({"POSITION": positions, "NORMAL": normals})
}
