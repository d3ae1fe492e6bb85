//! Buffers for a GPU, from every format.

use crate::common::*;
use crate::counting::measure;
use zeromesh::dump::Dump;
use zeromesh::roblox::{Mesh, Version};
use zeromesh::scene::Buffers;
use zeromesh::{Asset, Format, Scene};

/// Each triangle's slot, and the bits of its positions, UVs and colours.
fn triangles(buffers: &Buffers) -> Vec<(usize, Vec<u32>)> {
    let mut triangles = Vec::new();
    for draw in &buffers.draws {
        for corners in buffers.indices[draw.indices.clone()].chunks(3) {
            let mut numbers = Vec::new();
            for vertex in corners.iter().map(|&corner| buffers.vertices[corner as usize]) {
                numbers.extend(vertex.position.iter().chain(&vertex.uv).map(|x| x.to_bits()));
                numbers.push(u32::from_le_bytes(vertex.color));
            }
            triangles.push((draw.slot, numbers));
        }
    }
    triangles
}

/// Returns the formats that were compared.
fn compare_with_scenes(folder: &str) -> Vec<Format> {
    let mut formats = Vec::new();
    let (mut straight, mut of_scene) = (Buffers::default(), Buffers::default());
    for entry in Dump::new([folder]) {
        let Ok(asset) = entry.asset() else { continue };
        let scene = Scene::from_asset(&asset).unwrap();
        let is_changed = |code: &str| {
            ["repaired-positions", "repaired-uvs", "dropped-colors", "dropped-objects"]
                .contains(&code)
        };
        if scene.warnings().iter().any(|warning| is_changed(warning.code().as_str())) {
            continue;
        }
        for (mesh, levels) in scene.meshes().iter().map(|mesh| &mesh.levels).enumerate() {
            for (number, level) in levels.iter().enumerate() {
                asset.fill_buffers(mesh, number, &mut straight).unwrap();
                level.fill_buffers(&mut of_scene);
                assert!(triangles(&straight) == triangles(&of_scene), "{}", entry.path());
            }
            assert!(asset.fill_buffers(mesh, levels.len(), &mut straight).is_err());
            assert!(straight.vertices.is_empty());
        }
        assert!(asset.fill_buffers(scene.meshes().len(), 0, &mut straight).is_err());
        formats.push(asset.format());
    }
    formats.sort();
    formats.dedup();
    formats
}

#[test]
fn every_format_gives_the_triangles_of_its_scene() {
    assert_eq!(compare_with_scenes("corpus").len(), 6);
}

#[test]
#[ignore = "needs ../shared"]
fn every_real_file_gives_the_triangles_of_its_scene() {
    assert_eq!(compare_with_scenes("../shared/corpus").len(), 4);
    assert_eq!(compare_with_scenes("../shared/unions").len(), 2);
}

#[test]
fn buffers_that_have_grown_are_filled_without_allocating() {
    for name in ["roblox/torus-3.00.mesh", "roblox-unions/steps-5.csgmdl"] {
        let bytes = sample(name);
        let asset = Asset::parse(&bytes).unwrap();
        let mut buffers = Buffers::default();
        asset.fill_buffers(0, 0, &mut buffers).unwrap();
        assert_eq!(measure(|| asset.fill_buffers(0, 0, &mut buffers).unwrap()).allocations, 0);
    }
}

#[test]
fn a_roblox_mesh_tells_its_tangents_and_where_its_levels_lie() {
    let bytes = sample("roblox/torus-3.00.mesh");
    let mesh = Mesh::parse(&bytes).unwrap();
    let ranges = [0, 1, 2, 3].map(|level| mesh.level_face_range(level));
    assert_eq!(ranges, [Some(0..576), Some(576..720), Some(720..756), None]);
    // The table of levels ends the file, and its last entry is now past the faces.
    let damaged = patched(&bytes, bytes.len() - 4, &757u32.to_le_bytes());
    assert_eq!(Mesh::parse(&damaged).unwrap().level_face_range(2), None);

    assert!(mesh.has_tangents());
    let text = mesh.write(Version::V1_01).unwrap().bytes;
    assert!(!Mesh::parse(&text).unwrap().has_tangents());
}
