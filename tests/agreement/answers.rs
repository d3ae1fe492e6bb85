//! Prints what the Rust library says of each file, for `test_agreement.py`.

use serde_json::{Value, json};
use zeromesh::scene::{Level, Options};
use zeromesh::{Limits, Result, Scene};

fn level(level: &Level) -> Value {
    let indices: usize = level.primitives.iter().map(|primitive| primitive.indices.len()).sum();
    let influence_sets = level.all_influences.len().max((!level.joints.is_empty()).into());
    json!([level.positions.len(), indices, level.uv_sets.len(), influence_sets])
}

fn answers(path: &str) -> Result<Value> {
    let scene = Scene::open_with(path, &Options::default(), &Limits::default())?;
    let meshes = scene.meshes().iter().map(|mesh| Value::from_iter(mesh.levels.iter().map(level)));
    let nodes = scene.nodes().iter().zip(scene.world_matrices());
    Ok(json!({
        "codes": Value::from_iter(scene.warnings().iter().map(|warning| warning.code().as_str())),
        "missing": scene.missing().len(),
        "materials": scene.materials().len(),
        "meshes": Value::from_iter(meshes),
        "nodes": Value::from_iter(nodes.map(|(node, world)| {
            json!([node.parent, node.transform.translation, node.transform.rotation, world[12..15]])
        })),
        "controls": Value::from_iter(scene.poses().iter().map(|pose| pose.short_name())),
    }))
}

fn main() {
    for path in std::env::args().skip(1) {
        let failure = |error: zeromesh::Error| json!([error.kind().as_str(), error.offset()]);
        println!("{}", answers(&path).unwrap_or_else(failure));
    }
}
