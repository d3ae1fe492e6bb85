//! What a scan adds on request, and the filters that go with it.

use crate::common::*;
use crate::image_work::{address, item, model};
use proptest::prelude::*;
use serde_json::{Value, json};
use zeromesh::dump::{Detail, Details, Dump};
use zeromesh::roblox::{Mesh, Version};
use zeromesh::{Asset, export};

const TETRAHEDRON: ([[f32; 3]; 4], [[u32; 3]; 4]) = (
    [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
    [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]],
);

/// A version 2.00 file, laid out by hand.
fn mesh(positions: &[[f32; 3]], faces: &[[u32; 3]]) -> Vec<u8> {
    let mut file = b"version 2.00\n\x0c\0\x24\x0c".to_vec();
    file.extend([positions.len(), faces.len()].map(|count| (count as u32).to_le_bytes()).concat());
    for position in positions {
        file.extend(
            position.iter().chain(&[0.0, 1.0, 0.0, 0.0, 0.0, 0.0]).flat_map(|x| x.to_le_bytes()),
        );
    }
    file.extend(faces.as_flattened().iter().flat_map(|index| index.to_le_bytes()));
    file
}

fn details(bytes: &[u8]) -> Details {
    let entry = Dump::from_bytes("a", bytes.into()).with_named_imports().into_single().unwrap();
    entry.details([Detail::Geometry, Detail::Quality]).unwrap()
}

fn counts(bytes: &[u8]) -> Value {
    let quality = details(bytes).quality.unwrap();
    json!([
        quality.degenerate_faces,
        quality.open_edges,
        quality.unused_vertices,
        quality.bad_numbers
    ])
}

#[test]
fn the_hashes_are_those_that_the_manual_defines() {
    let file = mesh(&TETRAHEDRON.0, &TETRAHEDRON.1);
    let sandbox = Sandbox::with(&[("a", &gzip(&file))]);
    let rows = sandbox.run("scan a --json --with hash,geometry").exits(0, "").json();
    // Python's hashlib has given both, from the bytes above and from the words of the manual.
    assert_eq!(rows[0]["hash"], "e47b21450214b05a85480d8945fa01940980441e57747052c7a8233a7ec53a55");
    assert_eq!(
        rows[0]["geometry"],
        "14b9e2dad31eea054e449545b9b4ffbb7fb018317dd97c99c7409c49ca223a40"
    );
    assert!(rows[0].get("quality").is_none());
    assert!(sandbox.run("scan a --with geometry,quality").out.contains("0 open edges, 0 unused"));
    let plain = sandbox.run("scan a --json").json();
    assert!(
        ["hash", "geometry", "quality", "references"].iter().all(|key| plain[0].get(key).is_none())
    );
    sandbox.run("scan a --with colour").exits(2, "expected hash, geometry, quality or references");
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_order_of_vertices_faces_and_corners_is_no_part_of_a_shape(
        order in Just(vec![0u32, 1, 2, 3]).prop_shuffle(),
        faces in Just(TETRAHEDRON.1.to_vec()).prop_shuffle(),
        turn in 0..3usize,
    ) {
        let mut positions = vec![[7.0; 3]; 5];
        for (old, &new) in order.iter().enumerate() {
            positions[new as usize] = TETRAHEDRON.0[old].map(|x| if x == 0.0 { -0.0 } else { x });
        }
        let mut faces = Vec::from_iter(faces.iter().map(|face| face.map(|old| order[old as usize])));
        faces[0].rotate_left(turn);
        let expected = details(&mesh(&TETRAHEDRON.0, &TETRAHEDRON.1)).geometry;
        prop_assert_eq!(&details(&mesh(&positions, &faces)).geometry, &expected);
        faces[1].swap(0, 1);
        prop_assert_ne!(&details(&mesh(&positions, &faces)).geometry, &expected);
    }
}

#[test]
fn a_shape_survives_every_lossless_conversion() {
    for (name, bytes) in samples() {
        let expected = details(&bytes).geometry.unwrap();
        assert_eq!(Asset::parse(&bytes).unwrap().geometry_hash().unwrap().unwrap(), expected);
        let mut copies = vec![export::obj(&scene(&bytes), "a").unwrap().bytes];
        if let Ok(mesh) = Mesh::parse(&bytes) {
            copies.extend(Version::ALL.iter().map(|&version| mesh.write(version).unwrap().bytes));
            copies.push(export::glb(&scene(&bytes)).unwrap());
        }
        for (number, copy) in copies.iter().enumerate() {
            assert_eq!(details(copy).geometry.unwrap(), expected, "copy {number} of {name}");
        }
    }
}

#[test]
fn faults_of_the_geometry_are_counted() {
    let (corners, faces) = TETRAHEDRON;
    assert_eq!(counts(&mesh(&corners, &faces)), json!([0, 0, 0, 0]));
    assert_eq!(counts(&mesh(&corners, &faces[..3])), json!([0, 3, 0, 0]));
    assert_eq!(counts(&mesh(&corners, &faces[..1])), json!([0, 3, 1, 0]));
    // Each face has vertices of its own, as at a seam.
    let apart = Vec::from_iter(faces.as_flattened().iter().map(|&corner| corners[corner as usize]));
    let own = [[0, 1, 2], [3, 4, 5], [6, 7, 8], [9, 10, 11]];
    assert_eq!(counts(&mesh(&apart, &own)), json!([0, 0, 0, 0]));
    // One face names a vertex twice, and one lies on a line.
    let more = [&corners[..], &[[2.0, 0.0, 0.0], [f32::NAN, f32::INFINITY, 0.0]]].concat();
    let flat = [&faces[..], &[[0, 0, 1], [0, 1, 4]]].concat();
    assert_eq!(counts(&mesh(&more, &flat)), json!([2, 2, 1, 2]));
    assert_eq!(counts(b"v 0 0 0\nv 1 0 0\nv 0 1 0\nvt nan 0\nf 1/1 2 3\n"), json!([0, 3, null, 1]));
    assert_eq!(details(&mesh(&corners, &[])).geometry, None);
}

#[test]
fn the_first_of_each_shape_is_taken() {
    let (corners, faces) = TETRAHEDRON;
    let whole = mesh(&corners, &faces);
    let text = Mesh::parse(&whole).unwrap().write(Version::V1_00).unwrap().bytes;
    let sandbox = Sandbox::with(&[
        ("in/1", &mesh(&corners, &[&faces[..], &[[0, 1, 9]]].concat())),
        ("in/2", &whole),
        ("in/3", &text),
        ("in/4", &mesh(&corners, &faces[..3])),
        ("in/5", &mesh(&corners, &[])),
        ("in/6", &mesh(&corners[..1], &[])),
    ]);
    let run = sandbox.run("scan in --json --unique=geometry");
    let expected = ["in/1 error", "in/2 ok", "in/3 skipped", "in/4 ok", "in/5 ok", "in/6 ok"];
    assert_eq!(run.statuses(), expected);
    assert!(run.json()[2]["reason"].as_str().unwrap().starts_with("the same shape as in"));
    // Without its sign, the flag does not take the path for its value.
    assert_eq!(sandbox.run("scan --json --unique in").statuses()[2], "in/3 ok");
    sandbox.run("scan in --unique geometry").exits(2, "--unique=geometry");
    sandbox.run("convert in -o out --unique=geometry").exits(1, "");
    assert_eq!(sandbox.list("out"), ["2.glb", "4.glb", "5.glb", "6.glb"]);
}

#[test]
fn models_whose_assets_are_missing_are_not_taken_for_each_other() {
    let of_mesh = |id: &str| model_of_meshes([format!("rbxassetid://{id}")]);
    let sandbox = Sandbox::with(&[("in/a", &of_mesh("1")), ("in/b", &of_mesh("2"))]);
    sandbox.run("convert in --scene -o out --unique=geometry").exits(0, "2 converted");
}

#[test]
fn a_model_names_each_of_its_assets_once() {
    let part = address("MeshId", "rbxassetid://20")
        + &address("TextureID", "http://www.roblox.com/asset/?id=3");
    let xml = model([
        item(
            "MeshPart",
            &part,
            &item("Decal", &address("Texture", "rbxasset://textures/face.png"), ""),
        ),
        item("Shirt", &address("ShirtTemplate", "rbxassetid://100"), ""),
        item("Script", &address("LinkedSource", "rbxassetid://101"), ""),
        item("Tool", r#"<Content name="TextureId"><hash>Big Sword</hash></Content>"#, ""),
        item("Sound", &address("SoundId", "rbxassetid://20"), ""),
        item("Decal", &address("Texture", "http://www.roblox.com/asset/?id="), ""),
    ]);
    let sandbox = Sandbox::with(&[
        ("in/a.rbxmx", xml.as_bytes()),
        ("in/b.rbxm", &sample("roblox-unions/yard.rbxm")),
        ("in/c", &sample("roblox/gem-2.00.mesh")),
        ("cut", &xml.as_bytes()[..200]),
    ]);
    let rows = sandbox.run("scan in --json --with references,geometry").exits(0, "").json();
    assert_eq!(
        rows[0]["references"],
        json!(["3", "20", "100", "101", "rbxasset://textures/face.png"])
    );
    assert_eq!(
        (&rows[0]["format"], rows[0].get("geometry")),
        (&json!("roblox-model"), Some(&Value::Null))
    );
    // The unions of a model keep their rows, and its own comes after them.
    let [.., union, yard, gem] = &rows[..] else { panic!() };
    assert_eq!(rows.len(), sandbox.run("scan in --json").json().len() + 1);
    assert!(union["path"].as_str().unwrap().contains("b.rbxm!"));
    assert_eq!((&yard["references"][0], &gem["references"]), (&json!("1001"), &json!([])));
    sandbox.run("scan in/a.rbxmx --with references").exits(0, "1 read");
    assert_eq!(sandbox.run("scan cut --json --with references").statuses(), ["cut error"]);
}

#[test]
fn every_format_that_is_reported_can_be_asked_for() {
    let place = model_of_meshes(["rbxassetid://1".into()]);
    let archive = tar(&[
        ("a.rbxlx", &place),
        ("b", &sample("roblox-unions/yard.rbxm")),
        ("c", &sample("roblox/gem-2.00.mesh")),
        ("d.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
    ]);
    let sandbox = Sandbox::with(&[("t", &archive)]);
    let kept = |only: &str| {
        let run = sandbox.run(&format!("scan t --json --only {only} --deny all")).exits(0, "");
        Vec::from_iter(run.statuses().into_iter().filter(|row| row.ends_with("ok")))
    };
    assert_eq!(kept("roblox-model"), ["t!a.rbxlx ok", "t!b ok"]);
    assert_eq!(kept("roblox-model:binary"), ["t!b ok"]);
    assert_eq!(
        kept("roblox-model --only roblox-union"),
        ["t!a.rbxlx ok", "t!b!Yard/Steps.MeshData2 ok", "t!b ok"]
    );
    sandbox
        .run("extract t --only roblox-model --only roblox-union -o both")
        .exits(0, "3 extracted");
    sandbox.run("extract t!b --only roblox-model -o yard.rbxm").exits(0, "");
    assert_eq!(sandbox.get("yard.rbxm"), sample("roblox-unions/yard.rbxm"));
    assert_eq!(kept("obj"), ["t!d.obj ok"]);
    sandbox.run("extract t --only roblox-model -o models").exits(0, "2 extracted");
    assert_eq!(sandbox.get("models/a.rbxlx"), place);
    sandbox.run("convert t --only roblox-model -o drawn").exits(0, "--assets");
    assert_eq!(sandbox.list("drawn"), ["a.glb", "b.glb"]);
}
