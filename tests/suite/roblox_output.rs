//! Roblox meshes that are made from others, moved, or cut down to one level.

use crate::common::*;
use crate::exercise::shape::{assert_like_real, departure};
use crate::makers::roblox::{in_version, plain};
use crate::makers::{integers, models};
use crate::roblox_write::corners;
use glam::{Mat4, Vec3};
use zeromesh::export;
use zeromesh::roblox::{FaceRig, Mesh, Version};
use zeromesh::scene::{Options, Scene};

fn offset_in<T>(file: &[u8], part: &[T]) -> usize {
    part.as_ptr().addr() - file.as_ptr().addr()
}

#[test]
fn everything_made_from_a_scene_has_the_shape_of_a_real_file() {
    for (_, file) in samples() {
        for &version in Version::ALL {
            assert_like_real(&export::roblox(&scene(&file), version).unwrap().bytes);
        }
    }
    assert_like_real(&in_version(&sample("roblox/pawn-1.00.mesh"), Version::V4_01));
    assert_eq!(
        Mesh::parse(&in_version(&sample("roblox/torus-3.00.mesh"), Version::V4_01))
            .unwrap()
            .high_quality_lods(),
        1
    );
}

#[test]
fn the_check_itself_notices_a_second_root_and_unsorted_weights() {
    let head = sample("roblox/head-5.00.mesh");
    let skin = *Mesh::parse(&head).unwrap().skin().unwrap();
    let fault =
        |at: usize, patch: &[u8]| departure(&Mesh::parse(&patched(&head, at, patch)).unwrap());
    assert_eq!(
        fault(offset_in(&head, &skin.bones()[1..]) + 4, &[0xFF; 2]),
        Some("there is no single root")
    );
    assert_eq!(
        fault(offset_in(&head, skin.weights()) + 4, &[1, 254]),
        Some("weights are not sorted")
    );
}

#[test]
fn version_2_has_colours_only_if_they_are_needed_or_asked_for() {
    let sandbox = Sandbox::with(&[
        ("white", &plain(&[models::gem().painted([255; 3])])),
        ("red", &plain(&[models::gem().painted([255, 0, 0])])),
    ]);
    for (arguments, size, words) in [
        ("white --mesh-version 2", 36, ""),
        ("red --mesh-version 2", 40, ""),
        ("white --vertex-size 40", 40, ""),
        ("red --vertex-size 36", 36, "vertex colours: dropped"),
    ] {
        sandbox.run(&format!("convert -o x.mesh {arguments}")).exits(0, words);
        assert_eq!(sandbox.get("x.mesh")[15], size);
    }
    sandbox.run("convert red -o x.mesh --mesh-version 4 --vertex-size 36").exits(2, "only to");
}

#[test]
fn a_weight_past_the_palette_is_dropped_with_a_warning() {
    let head = sample("roblox/head-5.00.mesh");
    let weights = offset_in(&head, Mesh::parse(&head).unwrap().skin().unwrap().weights());
    let sandbox = Sandbox::with(&[("m", &patched(&head, weights, &[255, 0, 0, 0, 200, 55, 0, 0]))]);
    for output in ["x.obj", "x.mesh"] {
        sandbox.run(&format!("convert m -o {output}")).exits(0, "slot past the palette");
    }
    assert!(sandbox.get("x.mesh") == head);
}

#[test]
fn a_coarse_level_that_no_subset_covered_gets_its_own() {
    let mut head = sample("roblox/head-5.00.mesh");
    let subsets = offset_in(&head, Mesh::parse(&head).unwrap().skin().unwrap().subsets());
    for coarse in [2, 3] {
        head = patched(&head, subsets + 72 * coarse, &integers([0, 0], 4));
    }
    let original = Mesh::parse(&head).unwrap();
    let written = original.write_level(1, Version::V5_00).unwrap().bytes;
    let mesh = Mesh::parse(&written).unwrap();
    assert_eq!(departure(&mesh), None);
    let bones = |mesh: &Mesh<'_>, level| {
        let corners = mesh.level_faces(level).unwrap().iter().flat_map(|face| face.indices());
        Vec::from_iter(corners.map(|corner| mesh.skin().unwrap().influences(corner as usize)))
    };
    assert_eq!(bones(&mesh, 0), bones(&original, 1));
}

/// The corners of level 0 with the jaw dropped and to the left, which sets off a corrective.
fn grimace(file: &[u8]) -> Vec<Vec3> {
    let mesh = Mesh::parse(file).unwrap();
    let mut rig = FaceRig::new(&mesh).unwrap();
    rig.set("JawDrop", 1.0).unwrap();
    rig.set("JawLeft", 1.0).unwrap();
    let mut positions = vec![[0.0; 3]; mesh.vertices().len()];
    rig.pose_vertices(&mut positions, &mut []);
    mesh.level_faces(0)
        .unwrap()
        .iter()
        .flat_map(|face| face.indices())
        .map(|corner| positions[corner as usize].into())
        .collect()
}

#[test]
fn a_moved_head_keeps_its_bones_and_all_its_poses() {
    let head = sample("roblox/head-5.00.mesh");
    let sandbox = Sandbox::with(&[("m", &head)]);
    sandbox.run("convert m -o x.mesh --scale 2 --turn -90").exits(0, "");
    let wanted = grimace(&head).into_iter().flat_map(|p| [-2.0 * p.z, 2.0 * p.y, 2.0 * p.x]);
    let found = grimace(&sandbox.get("x.mesh")).into_iter().flat_map(|p| p.to_array());
    assert_near(&Vec::from_iter(found), &Vec::from_iter(wanted), 1e-4);

    sandbox.run("convert m -o x.mesh --turn 30 --center").exits(0, "");
    let bounds = Mesh::parse(&sandbox.get("x.mesh")).unwrap().bounds().unwrap();
    assert_near(&bounds.min().map(|x| -x), &bounds.max(), 1e-6);
    for wrong in ["--scale 0", "--scale nan", "--turn inf"] {
        sandbox.run(&format!("convert m -o x.mesh {wrong}")).exits(2, "expected");
    }
    sandbox.run("convert m -o x.mesh --pose JawDrop=1").exits(0, "");
    assert_ne!(
        corners(&Mesh::parse(&sandbox.get("x.mesh")).unwrap(), 0),
        corners(&Mesh::parse(&head).unwrap(), 0)
    );
}

#[test]
fn a_moved_scene_moves_its_meshes_and_bones_alike() {
    let movement = Mat4::from_rotation_y(0.7) * Mat4::from_scale(Vec3::splat(3.0));
    for (name, file) in samples() {
        let points = |options: Options| {
            let scene = Scene::from_asset_with(
                &zeromesh::Asset::parse(&file).unwrap(),
                &options.with_level(0),
            )
            .unwrap();
            let written = export::roblox(&scene, Version::V4_01).unwrap().bytes;
            let mesh = Mesh::parse(&written).unwrap();
            let bones = mesh
                .skin()
                .into_iter()
                .flat_map(|skin| skin.bones())
                .filter(|bone| bone.parent().is_some());
            let points = corners(&mesh, 0)
                .into_iter()
                .map(|v| v.position())
                .chain(bones.map(|bone| bone.position()));
            (Vec::from_iter(points.map(Vec3::from)), mesh.bounds().unwrap())
        };
        let (before, _) = points(Options::default());
        let (after, bounds) = points(
            Options::default().with_scale(3.0).with_turn(0.7f32.to_degrees()).with_center(true),
        );
        let shift = after[0] - movement.transform_point3(before[0]);
        assert!(
            before
                .iter()
                .zip(&after)
                .all(|(a, b)| (movement.transform_point3(*a) + shift).distance(*b) < 1e-4),
            "{name}"
        );
        assert_near(&bounds.min().map(|x| -x), &bounds.max(), 1e-4);
    }
}

fn assert_same_grimace(found: &[u8], wanted: &[u8]) {
    let flat = |file| Vec::from_iter(grimace(file).into_iter().flat_map(|p| p.to_array()));
    assert_near(&flat(found), &flat(wanted), 1e-4);
}

/// The stored file has version 1 of the extras, and stays as it is.
#[test]
fn correctives_survive_gltf_and_a_stored_one() {
    let head = sample("roblox/head-5.00.mesh");
    let sandbox = Sandbox::with(&[
        ("m", &head),
        ("old.glb", include_bytes!("../stored/head-correctives-1.glb")),
    ]);
    sandbox.run("convert m -o new.glb").exits(0, "");
    for name in ["old", "new"] {
        let run = sandbox.run(&format!("convert {name}.glb -o x.mesh --json")).exits(0, "");
        assert_eq!(run.json()[0]["warnings"], serde_json::json!([]));
        assert_same_grimace(&sandbox.get("x.mesh"), &head);
    }
}

#[test]
fn correctives_that_no_longer_fit_are_dropped_with_the_cause() {
    let sandbox = Sandbox::with(&[("m", &sample("roblox/head-5.00.mesh"))]);
    sandbox.run("convert m -o m.gltf").exits(0, "");
    let whole: serde_json::Value = serde_json::from_slice(&sandbox.get("m.gltf")).unwrap();
    let nodes = whole["nodes"].as_array().unwrap();
    let jaw = nodes.iter().position(|node| node["name"] == "Jaw").unwrap();
    let holder = nodes.iter().position(|node| node.get("extras").is_some()).unwrap();
    let extras = format!("/nodes/{holder}/extras/facsCorrectives");
    // assimp 5.2 aborts on an object there.
    let stored = whole.pointer(&extras).unwrap().as_str().unwrap();
    let channel = whole["animations"][1]["channels"][0]["target"]["node"].clone();
    for (pointer, value, cause) in [
        (format!("/nodes/{jaw}/name"), "Chin".into(), "no single bone `Jaw`"),
        (format!("/nodes/{jaw}/translation/0"), 9.into(), "the bone `Jaw` has been changed"),
        ("/animations/0/name".into(), "Walk".into(), "no control"),
        ("/animations/0/channels/0/target/node".into(), channel, "has been changed"),
        (extras.clone(), stored.replacen('1', "2", 1).into(), "of version 2"),
        (extras.clone(), format!("{stored};JawDrop:AAAA").into(), "damaged"),
    ] {
        let mut changed = whole.clone();
        *changed.pointer_mut(&pointer).unwrap() = value;
        sandbox.put("x.gltf", changed.to_string().as_bytes());
        sandbox.run("convert x.gltf -o x.mesh").exits(0, "correctives: dropped").exits(0, cause);
        let file = sandbox.get("x.mesh");
        assert!(Mesh::parse(&file).unwrap().facs().unwrap().two_pose_correctives().is_empty());
    }
}
