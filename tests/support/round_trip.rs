//! A Roblox mesh must come back from GLB as it went.

use std::collections::{BTreeMap, BTreeSet};
use zeromesh::scene::Options;
use zeromesh::{Asset, Limits, Scene, export, import, roblox::Version};

type Corner = ([f32; 5], BTreeMap<String, f32>);

/// The position, UV and weights by bone name of each corner of level 0.
fn corners(scene: &Scene) -> Vec<Corner> {
    let level = &scene.meshes()[0].levels[0];
    let corner = |&index: &u32| {
        let index = index as usize;
        let ([x, y, z], [u, v]) = (level.positions[index], level.uv_sets[0][index]);
        let mut weights = BTreeMap::new();
        for (skin, place) in
            scene.skins().iter().flat_map(|skin| [0, 1, 2, 3].map(|place| (skin, place)))
        {
            let name = &scene.nodes()[skin.joints[usize::from(level.joints[index][place])]].name;
            *weights.entry(name.clone()).or_default() += level.weights[index][place];
        }
        ([x, y, z, u, v], weights)
    };
    level.primitives.iter().flat_map(|primitive| &primitive.indices).map(corner).collect()
}

#[track_caller]
pub fn check(name: &str, file: &[u8]) {
    let scene = |bytes| Scene::from_asset(&Asset::parse(bytes).unwrap()).unwrap();
    let before = scene(file);
    let glb = export::glb(&before).unwrap();
    let imported = import::parse(&glb, None, &Options::default(), &Limits::default()).unwrap();
    let written = export::roblox(&imported, Version::V5_00).unwrap();
    let after = scene(&written.bytes);
    let controls =
        |scene: &Scene| BTreeSet::from_iter(scene.poses().iter().map(|pose| pose.name.clone()));
    assert_eq!(controls(&before), controls(&after), "{name}");

    // Subsets may reorder the triangles.
    let sorted = |scene| {
        let mut triangles = corners(scene).as_chunks::<3>().0.to_vec();
        let key = |corner: &Corner| {
            (corner.0.map(f32::to_bits), Vec::from_iter(corner.1.keys().cloned()))
        };
        triangles.sort_by_cached_key(|triangle| triangle.each_ref().map(key));
        triangles.concat()
    };
    let [before, after] = [&before, &after].map(sorted);
    assert_eq!(before.len(), after.len(), "{name}");
    for (before, after) in before.iter().zip(&after) {
        let is_kept = |(bone, weight)| {
            (after.1.get(bone).unwrap_or(&0.0) - weight as &f32).abs() < 1.01 / 255.0
        };
        assert!(
            before.0 == after.0 && before.1.iter().all(is_kept),
            "{name}: {before:?} became {after:?}"
        );
    }
}
