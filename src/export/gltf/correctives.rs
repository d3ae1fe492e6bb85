//! A head's correctives, which glTF has no form for, as extras. docs/exports.md has the format.

use crate::scene::{Scene, Transform};
use base64::prelude::*;

/// Whether the scene has correctives that a glTF can hold. They go into the extras of a skinned mesh's
/// node, and the names of their controls stand there between the marks `;`, `:` and `+`.
pub(super) fn are_written(scene: &Scene) -> bool {
    !scene.correctives().is_empty()
        && scene.nodes().iter().any(|node| node.skin.is_some())
        && !scene.poses().iter().any(|pose| pose.name.contains([';', ':', '+']))
}

pub(super) fn build(scene: &Scene) -> Option<String> {
    if !are_written(scene) {
        return None;
    }
    let mut is_moved = vec![false; scene.nodes().len()];
    let mut moves = 0;
    for (node, _) in scene.expressions().flat_map(|(_, moved)| moved) {
        is_moved[*node] = true;
        moves += 1;
    }
    let bones = Vec::from_iter((0..is_moved.len()).filter(|&node| is_moved[node]));
    let names = bones.iter().map(|&bone| BASE64_STANDARD.encode(&scene.nodes()[bone].name));
    let mut text = format!("1;{}", Vec::from_iter(names).join(","));
    text.reserve(48 * (moves + bones.len() + scene.poses().len() + scene.correctives().len()));
    let rest = Vec::from_iter(bones.iter().map(|&bone| (bone, scene.nodes()[bone].transform)));
    let mut records = Vec::new();
    for (controls, moved) in [(Vec::new(), &rest[..])].into_iter().chain(scene.expressions()) {
        let of = Vec::from_iter(controls.iter().map(|&control| &*scene.poses()[control].name));
        text.extend([";", &of.join("+"), ":"]);
        records.clear();
        records.extend(moved.iter().map(|(node, Transform { translation, rotation, .. })| {
            let bone = bones.partition_point(|bone| bone < node) as f32;
            let ([x, y, z], [i, j, k, w]) = (*translation, *rotation);
            [bone, x, y, z, i, j, k, w].map(f32::to_le_bytes)
        }));
        BASE64_STANDARD.encode_string(records.as_flattened().as_flattened(), &mut text);
    }
    Some(text)
}
