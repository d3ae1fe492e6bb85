//! A head's correctives, which glTF has no form for, as extras. docs/exports.md has the format.

use super::schema::{Correctives, Expression};
use crate::scene::{Scene, Transform};
use base64::prelude::*;
use std::collections::BTreeSet;

pub(super) fn build(scene: &Scene) -> Option<Correctives<'_>> {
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
        Expression { of, moves: BASE64_STANDARD.encode(numbers.as_flattened()) }
    };
    let rest = Vec::from_iter(bones.iter().map(|&bone| (bone, scene.nodes()[bone].transform)));
    Some(Correctives {
        version: 1,
        poses: [(Vec::new(), &rest[..])]
            .into_iter()
            .chain(scene.expressions())
            .map(expression)
            .collect(),
        bones: bones.iter().map(|&bone| &*scene.nodes()[bone].name).collect(),
    })
}
