//! A head's correctives, which glTF has no form for, as extras. docs/exports.md has the format.

use crate::scene::{Scene, Transform};
use base64::prelude::*;
use std::collections::BTreeSet;

pub(super) fn build(scene: &Scene) -> Option<String> {
    scene.correctives().first()?;
    let bones = Vec::from_iter(BTreeSet::from_iter(
        scene.expressions().flat_map(|(_, moved)| moved).map(|moved| moved.0),
    ));
    let expression = |(controls, moved): (Vec<usize>, &[(usize, Transform)])| {
        let mut numbers = Vec::with_capacity(8 * moved.len());
        for (node, Transform { translation, rotation, .. }) in moved {
            let bone = bones.partition_point(|bone| bone < node) as f32;
            numbers.extend(
                [bone].iter().chain(translation).chain(rotation).map(|number| number.to_le_bytes()),
            );
        }
        let of =
            Vec::from_iter(controls.iter().map(|&control| &*scene.poses()[control].name)).join("+");
        format!("{of}:{}", BASE64_STANDARD.encode(numbers.as_flattened()))
    };
    let rest = Vec::from_iter(bones.iter().map(|&bone| (bone, scene.nodes()[bone].transform)));
    let names = bones.iter().map(|&bone| BASE64_STANDARD.encode(&scene.nodes()[bone].name));
    let poses = [(Vec::new(), &rest[..])].into_iter().chain(scene.expressions()).map(expression);
    Some(format!("1;{};{}", Vec::from_iter(names).join(","), Vec::from_iter(poses).join(";")))
}
