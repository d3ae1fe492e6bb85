//! The JSON of a whole scene.

use super::buffer::{Buffer, push};
use super::materials;
use super::meshes::Meshes;
use crate::error::Result;
use crate::scene::{Scene, Transform};
use serde_json::{Value, json};

/// Returns the document and the content of its one buffer.
pub(super) fn build(scene: &Scene) -> Result<(Value, Vec<u8>)> {
    let mut buffer = Buffer::default();
    let mut meshes = Meshes::new(scene, &mut buffer);
    let (nodes, roots) = nodes(scene, &mut meshes);
    let skins = scene.skins().iter().map(|skin| {
        json!({"joints": skin.joints, "skeleton": skin.root, "inverseBindMatrices": buffer.accessor(&skin.inverse_bind_matrices, None)})
    });
    let skins = skins.collect();
    let animations = animations(scene, &mut buffer);
    let surfaces = materials::build(scene, &mut buffer)?;

    let generator = concat!("zeromesh ", env!("CARGO_PKG_VERSION"));
    let mut document =
        json!({"asset": {"version": "2.0", "generator": generator}, "scene": 0, "scenes": [{}]});
    if !roots.is_empty() {
        document["scenes"][0]["nodes"] = json!(roots);
    }
    let buffers = (!buffer.bytes.is_empty()).then(|| json!({"byteLength": buffer.bytes.len()}));
    let lists = [
        ("nodes", nodes),
        ("meshes", meshes.list),
        ("skins", skins),
        ("animations", animations),
        ("accessors", buffer.accessors),
        ("bufferViews", buffer.views),
        ("buffers", Vec::from_iter(buffers)),
    ];
    // glTF forbids empty lists.
    for (key, list) in lists.into_iter().chain(surfaces).filter(|(_, list)| !list.is_empty()) {
        document[key] = list.into();
    }
    Ok((document, buffer.bytes))
}

/// The nodes, and the indices of those without a parent.
fn nodes<'s>(scene: &'s Scene, meshes: &mut Meshes<'s>) -> (Vec<Value>, Vec<usize>) {
    let (mut children, mut roots) = (vec![Vec::new(); scene.nodes().len()], Vec::new());
    for (index, node) in scene.nodes().iter().enumerate() {
        node.parent.map_or(&mut roots, |parent| &mut children[parent]).push(index);
    }
    let nodes = scene.nodes().iter().zip(children).map(|(node, children)| {
        let mut object = json!({"name": node.name});
        if node.transform != Transform::default() {
            object["translation"] = json!(node.transform.translation);
            object["rotation"] = json!(node.transform.rotation);
            object["scale"] = json!(node.transform.scale);
        }
        if !children.is_empty() {
            object["children"] = json!(children);
        }
        if let Some(mesh) = meshes.of(node) {
            object["mesh"] = json!(mesh);
            if let Some(skin) = node.skin {
                object["skin"] = json!(skin);
            }
            if !node.morph_weights.is_empty() {
                object["weights"] = json!(node.morph_weights);
            }
        }
        object
    });
    (nodes.collect(), roots)
}

/// Each pose goes from rest to full in one second, so that the time is the control's weight.
fn animations(scene: &Scene, buffer: &mut Buffer) -> Vec<Value> {
    if scene.poses().is_empty() {
        return Vec::new();
    }
    let times = buffer.accessor(&[[0.0f32], [1.0]], None);
    (buffer.accessors[times]["min"], buffer.accessors[times]["max"]) = (json!([0.0]), json!([1.0]));
    let animations = scene.poses().iter().map(|pose| {
        let (mut samplers, mut channels) = (Vec::new(), Vec::new());
        for &(node, posed) in &pose.transforms {
            let rest = scene.nodes()[node].transform;
            // Of the two quaternions for one rotation, the nearer avoids a turn the long way round.
            let far = glam::Vec4::from(rest.rotation).dot(posed.rotation.into()) < 0.0;
            let rotation = posed.rotation.map(|x| if far { -x } else { x });
            let outputs = [
                ("translation", buffer.accessor(&[rest.translation, posed.translation], None)),
                ("rotation", buffer.accessor(&[rest.rotation, rotation], None)),
            ];
            for (path, output) in outputs {
                let sampler = push(&mut samplers, json!({"input": times, "output": output}));
                channels.push(json!({"sampler": sampler, "target": {"node": node, "path": path}}));
            }
        }
        json!({"name": pose.name, "samplers": samplers, "channels": channels})
    });
    animations.collect()
}
