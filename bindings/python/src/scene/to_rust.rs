//! Makes a Rust scene again of one that has been unpickled. It gets only what decides where the
//! triangles of level 0 lie, since that is all that the methods of a scene ask about.

use super::Scene;
use super::parts::{Array, Level, Node, Skin, Transform};
use crate::error::raise;
use crate::view::rows;
use pyo3::prelude::*;
use std::collections::BTreeMap;
use zeromesh::scene::{
    self, Corrective, InfluenceSet, MorphTarget, Parts, Pose, Primitive, Topology,
};

pub(super) fn geometry(py: Python<'_>, source: &Scene) -> PyResult<zeromesh::Scene> {
    let mut parts = Parts::default();
    parts.limits = source.limits;
    for mesh in &source.meshes {
        let finest = mesh.get().levels.iter().take(1).map(|finest| level(py, finest.get()));
        parts.meshes.push(scene::Mesh::new("", finest.collect::<PyResult<_>>()?));
    }
    parts.nodes = source.nodes.iter().map(|source| node(source.get())).collect();
    parts.skins =
        source.skins.iter().map(|source| skin(py, source.get())).collect::<PyResult<_>>()?;
    for pose in source.poses.iter().map(Py::get) {
        parts.poses.push(Pose::new(&pose.name, transforms(&pose.transforms)));
    }
    for corrective in source.correctives.iter().map(Py::get) {
        let transforms = transforms(&corrective.transforms);
        parts.correctives.push(Corrective::new(corrective.controls.clone(), transforms));
    }
    zeromesh::Scene::from_parts(parts).map_err(raise)
}

/// All numbers of an array of indices, whatever its shape.
fn indices(py: Python<'_>, array: &Array) -> PyResult<Vec<u32>> {
    let column = array.bind(py).call_method1("reshape", (-1, 1))?;
    Ok(rows::<u32, 1>(&column, "indices")?.into_flattened())
}

fn level(py: Python<'_>, source: &Level) -> PyResult<scene::Level> {
    let mut level = scene::Level::default();
    level.positions = rows(source.positions.bind(py), "positions")?;
    level.normals = rows(source.normals.bind(py), "normals")?;
    if let (Some(joints), Some(weights)) = (&source.joints, &source.weights) {
        level.joints = rows(joints.bind(py), "joints")?;
        level.weights = rows(weights.bind(py), "weights")?;
    }
    for (joints, weights) in &source.all_influences {
        let mut set = InfluenceSet::default();
        set.joints = rows(joints.bind(py), "joints")?;
        set.weights = rows(weights.bind(py), "weights")?;
        level.all_influences.push(set);
    }
    for source in source.morph_targets.iter().map(Py::get) {
        let mut target = MorphTarget::default();
        target.vertices = indices(py, &source.vertices)?;
        target.positions = rows(source.positions.bind(py), "positions")?;
        level.morph_targets.push(target);
    }
    for source in source.primitives.iter().map(Py::get) {
        let topology = match &*source.topology {
            "triangles" => Topology::Triangles,
            "lines" => Topology::Lines,
            _ => Topology::Points,
        };
        level.primitives.push(Primitive::new(topology, indices(py, &source.indices)?, source.slot));
    }
    Ok(level)
}

fn transform(source: &Transform) -> scene::Transform {
    let mut transform = scene::Transform::default();
    transform.translation = source.translation;
    transform.rotation = source.rotation;
    transform.scale = source.scale;
    transform
}

fn transforms(source: &BTreeMap<usize, Py<Transform>>) -> Vec<(usize, scene::Transform)> {
    source.iter().map(|(&node, posed)| (node, transform(posed.get()))).collect()
}

fn node(source: &Node) -> scene::Node {
    let mut node = scene::Node::default();
    node.parent = source.parent;
    node.transform = transform(source.transform.get());
    node.mesh = source.mesh;
    node.skin = source.skin;
    node.morph_weights.clone_from(&source.morph_weights);
    node
}

fn skin(py: Python<'_>, source: &Skin) -> PyResult<scene::Skin> {
    let mut skin = scene::Skin::new(source.root, source.joints.clone());
    // Python has matrices by rows, and Rust by columns.
    let by_columns = source.inverse_bind_matrices.bind(py).call_method1("transpose", (0, 2, 1))?;
    let flat = by_columns.call_method1("reshape", (-1, 16))?;
    skin.inverse_bind_matrices = rows(&flat, "inverse_bind_matrices")?;
    Ok(skin)
}
