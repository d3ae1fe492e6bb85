//! An imported model keeps its shape.

use crate::common::*;
use crate::gltf_files::*;
use glam::{Mat4, Vec3};
use proptest::prelude::*;
use serde_json::json;
use std::collections::HashMap;
use std::fmt::Write;
use zeromesh::roblox::{Mesh, Version};
use zeromesh::scene::Options;
use zeromesh::{Limits, Scene, export, import};

fn obj(text: impl AsRef<[u8]>, options: &Options) -> Scene {
    import::parse(text.as_ref(), None, options, &Limits::default()).unwrap()
}

/// A prism whose two caps have these corners, however they lie.
fn prism(bottom: &[[i8; 3]], top: &[[i8; 3]]) -> String {
    let mut text = String::new();
    // The colours tell the vertices apart.
    for (number, [x, y, z]) in bottom.iter().chain(top).enumerate() {
        writeln!(text, "v {x} {y} {z} 0 0 {}", number as f32 / 64.0).unwrap();
    }
    let count = bottom.len();
    let list =
        |corners: Vec<usize>| String::from_iter(corners.iter().map(|corner| format!(" {corner}")));
    let caps = [(1..=count).rev().collect(), (count + 1..=2 * count).collect()];
    let walls = (1..=count).map(|at| vec![at, at % count + 1, at % count + 1 + count, at + count]);
    caps.into_iter().chain(walls).for_each(|face| writeln!(text, "f{}", list(face)).unwrap());
    text
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_closed_mesh_stays_closed(ends in prop::collection::vec([[-3i8..4, -3..4, -1..2], [-3i8..4, -3..4, 2..4]], 3..16)) {
        let (bottom, top): (Vec<_>, Vec<_>) = ends.iter().map(|&[low, high]| (low, high)).unzip();
        let scene = obj(prism(&bottom, &top), &Options::default());
        let level = &scene.meshes()[0].levels[0];
        let mut edges = HashMap::new();
        for triangle in level.primitives[0].triangles() {
            let [a, b, c] = triangle.map(|corner| level.colors[corner as usize][2].to_bits());
            prop_assert!(a != b && b != c && c != a);
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *edges.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
            }
        }
        prop_assert_eq!(level.primitives[0].triangles().len(), 4 * ends.len() - 4);
        prop_assert!(edges.values().all(|&balance| balance == 0));
    }

    #[test]
    fn any_matrix_is_applied(columns in prop::array::uniform12(-2i8..3)) {
        let [a, b, c, d, e, f, g, h, i, x, y, z] = columns.map(f32::from);
        let matrix = [a, b, c, 0., d, e, f, 0., g, h, i, 0., x, y, z, 1.];
        let mut file = square();
        file["nodes"][0]["matrix"] = json!(matrix);
        let glb = export::glb(&read(&file).unwrap()).unwrap();
        let again = obj(glb, &Options::default());
        let node = again.nodes().iter().position(|node| node.mesh.is_some()).unwrap();
        prop_assert!(again.warnings().is_empty());
        prop_assert!(Mat4::from_cols_array(&again.world_matrices()[node]).abs_diff_eq(Mat4::from_cols_array(&matrix), 1e-4));
    }
}

#[test]
fn corners_go_without_the_uvs_and_normals_that_are_missing() {
    for (corners, words) in [("1/1 2/2 3/3", "no UV 1"), ("1//1 2//1 3//9", "no normal 1")] {
        let scene = obj(format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nf {corners}"), &Options::default());
        assert_mentions(scene.warnings(), words);
        assert_eq!(scene.meshes()[0].levels[0].normals, [[0.0, 0.0, 1.0]; 3]);
    }
}

#[test]
fn a_surveyed_model_is_centred_before_it_is_rounded() {
    let text = "v 5000000.1 0 0\nv 5000000.3 0 0\nv 5000000.3 0.2 0\nf 1 2 3";
    let rounded = obj(text, &Options::default());
    assert_eq!(rounded.warnings()[0].remedy(), Some(zeromesh::Remedy::Center));
    let centred = obj(text, &Options::default().with_center(true));
    assert!(centred.warnings().is_empty());
    assert_near(&centred.meshes()[0].levels[0].positions[2], &[0.1, 0.1, 0.0], 1e-6);
}

#[test]
fn a_mesh_is_centred_on_its_faces_and_needs_some() {
    let points = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 90 0 0\nl 1 4\n";
    let sandbox = Sandbox::with(&[
        ("a.obj", format!("{points}f 1 2 3").as_bytes()),
        ("b.obj", points.as_bytes()),
    ]);
    sandbox.run("convert a.obj -o a.mesh --center").exits(0, "lines and points: dropped");
    assert_eq!(
        Mesh::parse(&sandbox.get("a.mesh")).unwrap().bounds().unwrap().max(),
        [1.0, 1.0, 0.0]
    );
    sandbox.run("convert b.obj -o b.mesh").exits(1, "only lines and points");
}

#[test]
fn names_and_bright_colours_survive() {
    let scene = obj(b"o Sword\nv 0 0 0 1.6 1 1\nv 1 0 0 1 0 0\nv 0 1 0 1 1 1\nusemtl \xe4\nf 1 2 3\nusemtl \xf6\nf 3 2 1", &Options::default());
    assert_eq!(scene.nodes()[0].name, "Sword");
    assert_ne!(scene.materials()[0].name, scene.materials()[1].name);
    assert_eq!(scene.meshes()[0].levels[0].colors[..2], [[1.0; 4], [1.0, 0.0, 0.0, 1.0]]);
    assert_mentions(scene.warnings(), "clamped");
}

#[test]
fn flat_normals_follow_a_morph() {
    let mut file = square();
    let offsets = numbers(&mut file, &[[0.0; 3], [0.0; 3], [0.0, -1.0, 1.0], [0.0, -1.0, 1.0]]);
    primitive(&mut file)["targets"] = json!([{"POSITION": offsets}]);
    file["meshes"][0]["weights"] = json!([1]);
    let text = String::from_utf8(export::obj(&read(&file).unwrap(), "a").unwrap().bytes).unwrap();
    let again = obj(text, &Options::default());
    again.meshes()[0].levels[0]
        .normals
        .iter()
        .for_each(|normal| assert_near(normal, &[0.0, -1.0, 0.0], 1e-6));
}

#[test]
fn each_face_of_a_mirrored_skin_keeps_its_front() {
    let mut file = square();
    attribute(&mut file, "POSITION", &[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]].repeat(2));
    primitive(&mut file)["mode"] = 4.into();
    for scale in [1, -1] {
        let mut file = file.clone();
        rig(
            &mut file,
            &[0, 0, 0, 1, 1, 1],
            &[json!({"scale": [scale, 1, 1]}), json!({"scale": [-1, 1, 1]})],
        );
        assert_eq!(shape(&file).2, 1.0);
    }
}

#[test]
fn a_pose_that_a_stretched_rig_changes_is_named() {
    let warnings = |stretch: f32| {
        let mut file = square();
        rig(
            &mut file,
            &[1; 4],
            &[
                json!({"name": "A", "children": [2], "scale": [stretch, 1, 1]}),
                json!({"name": "B"}),
            ],
        );
        let turned = glam::Quat::from_axis_angle(Vec3::Z, 0.5).to_array();
        let keys =
            [numbers(&mut file, &[[0.0], [1.0]]), numbers(&mut file, &[[0., 0., 0., 1.], turned])];
        file["animations"] = json!([{"name": "JawDrop", "samplers": [{"input": keys[0], "output": keys[1]}],
            "channels": [{"sampler": 0, "target": {"node": 2, "path": "rotation"}}]}]);
        export::roblox(&read(&file).unwrap(), Version::V5_00).unwrap().warnings
    };
    assert_mentions(&warnings(3.0), "cannot be stretched");
    assert!(warnings(1.0).is_empty());
}

#[test]
fn what_exporters_write_loosely_is_read() {
    let mut file = square();
    file["bufferViews"][0]["byteStride"] = 0.into();
    file["scenes"] = json!([{}, {"nodes": [0]}]);
    let wrapped = file["buffers"][0]["uri"].as_str().unwrap().replace("gD8A", "gD\n8A");
    assert!(wrapped.contains('\n'));
    file["buffers"][0]["uri"] = wrapped.into();
    file["extras"] = json!({"far": 777});
    let text = file
        .to_string()
        .replace("777", "NaN")
        .replace(r#""byteLength":48"#, r#""byteLength":4.8e1"#);
    assert!(text.contains("NaN") && text.contains("4.8e1"));
    let scene = obj(text, &Options::default());
    assert_eq!(scene.meshes()[0].levels[0].primitives[0].triangles().len(), 2);
    assert_mentions(scene.warnings(), "scenes[1] stands in");
}

#[test]
fn another_version_is_refused_as_such() {
    let old = json!({"asset": {"version": "1.0"}, "accessors": {"a": {"bufferView": "b"}}});
    assert_mentions(&[read(&old).unwrap_err()], "glTF 1.0");
    let mut later = square();
    later["asset"] = json!({"version": "2.1", "minVersion": "2.1"});
    assert_mentions(&[read(&later).unwrap_err()], "`minVersion` is 2.1");
}
