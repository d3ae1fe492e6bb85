//! Limits mean what they say.

use crate::common::*;
use crate::counting::measure;
use crate::gltf_files::*;
use crate::makers::integers;
use serde_json::{Value, json};
use std::fmt::Write;
use zeromesh::scene::Options;
use zeromesh::{ErrorKind, Limits, Result, Scene, export, import};

fn within(bytes: &[u8], limit: usize) -> Result<Scene> {
    import::parse(
        bytes,
        None,
        &Options::default().with_pixels(false),
        &Limits::default().with_max_decoded_bytes(limit),
    )
}

fn packed(file: &Value) -> Vec<u8> {
    export::glb(&read(file).unwrap()).unwrap()
}

/// A square of so many cells, each of two triangles with vertices of their own.
fn grid(side: usize) -> Value {
    let mut file = square();
    let points = Vec::from_iter(
        (0..(side + 1).pow(2)).map(|at| [(at % (side + 1)) as f32, (at / (side + 1)) as f32, 0.0]),
    );
    let corners = (0..side * side)
        .map(|cell| cell + cell / side)
        .flat_map(|at| [0, 1, side + 1, 1, side + 2, side + 1].map(|step| at + step));
    attribute(&mut file, "POSITION", &points);
    primitive(&mut file)["indices"] =
        add(&mut file, "SCALAR", 5125, 6 * side.pow(2), &integers(corners, 4)).into();
    primitive(&mut file)["mode"] = 4.into();
    file
}

fn nodes(count: usize) -> Value {
    let mut file = square();
    file["nodes"] = Value::from_iter(
        (0..count).map(|x| json!({"name": "Tree", "mesh": 0, "translation": [x, 0, 0]})),
    );
    file["scenes"] = json!([]);
    file
}

fn crowd(count: usize) -> Value {
    let mut file = square();
    rig(&mut file, &[0; 4], &[json!({})]);
    file["nodes"] =
        Value::from_iter((0..count).flat_map(|skin| [json!({"mesh": 0, "skin": skin}), json!({})]));
    file["skins"] = Value::from_iter((0..count).map(|skin| json!({"joints": [2 * skin + 1]})));
    file
}

/// Each target moves one vertex of many.
fn morphs(count: usize) -> Value {
    let mut file = grid(40);
    attribute(&mut file, "NORMAL", &[[0.0, 0.0, 1.0]; 41 * 41]);
    let sparse = json!({"count": 1, "indices": {"bufferView": 2, "componentType": 5125}, "values": {"bufferView": 3}});
    file["accessors"]
        .as_array_mut()
        .unwrap()
        .push(json!({"type": "VEC3", "componentType": FLOAT, "count": 41 * 41, "sparse": sparse}));
    primitive(&mut file)["targets"] = vec![json!({"POSITION": 4}); count].into();
    file
}

/// One polygon, of which every other corner is concave.
fn star(corners: usize) -> String {
    let mut text = String::new();
    for corner in 0..corners {
        let (sin, cos) = (corner as f64 / corners as f64 * std::f64::consts::TAU).sin_cos();
        let radius = 1000.0 + (corner % 2) as f64;
        writeln!(text, "v {} {} 0", radius * cos, radius * sin).unwrap();
    }
    (1..=corners).fold(text + "f", |text, corner| text + &format!(" {corner}"))
}

#[test]
fn what_is_charged_is_within_twice_the_peak_and_a_refusal_names_a_value_that_does() {
    let texts = [grid(150), nodes(10_000), crowd(3000), morphs(10_000)]
        .map(|file| file.to_string().into_bytes());
    let obj = export::obj(&read(&grid(100)).unwrap(), "a").unwrap().bytes;
    for (number, file) in texts.into_iter().chain([packed(&grid(150)), obj]).enumerate() {
        let peak = measure(|| drop(within(&file, usize::MAX / 16).unwrap())).peak as usize;
        assert!(within(&file, 2 * peak).is_ok(), "{number}: {peak}");
        let error = within(&file, peak / 4).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{number}");
        let needed = error.needed_bytes().unwrap() as usize;
        assert!(within(&file, needed).is_ok(), "{number}: {error}");
    }
}

#[test]
fn the_default_takes_two_million_triangles_and_a_hundred_thousand_nodes() {
    // A hundredth of the worst kind, which has no normals, in a hundredth of the limit.
    assert!(
        within(grid(100).to_string().as_bytes(), Limits::default().max_decoded_bytes() / 100)
            .is_ok()
    );
    assert!(within(star(100_000).as_bytes(), 256 << 20).unwrap().warnings().is_empty());
    assert_eq!(json_of(&packed(&nodes(100_000)))["meshes"].as_array().unwrap().len(), 1);
}

#[test]
fn memory_is_linear_in_skins_and_sparse_targets_stay_sparse() {
    for make in [crowd, morphs] {
        let [few, many] = [1000, 4000].map(|count| make(count).to_string()).map(|text| {
            measure(|| drop(export::glb(&within(text.as_bytes(), 256 << 20).unwrap()).unwrap()))
                .peak
        });
        assert!(many < 5 * few && many < 16 << 20, "{few}, {many}");
    }
}

#[test]
fn an_image_that_is_only_copied_is_never_decoded() {
    // No decoder would take this: the header says 16,384 pixels each way, and there is one.
    let mut image = patched(&png(1, 1, &[[0; 4]]), 16, &[0, 0, 64, 0, 0, 0, 64, 0]);
    let mut checksum = flate2::Crc::new();
    checksum.update(&image[12..29]);
    image[29..33].copy_from_slice(&checksum.sum().to_be_bytes());
    let sandbox = Sandbox::with(&[("a.gltf", textured(&image).to_string().as_bytes())]);
    assert_eq!(sandbox.run("convert a.gltf -o a.glb -q").exits(0, "").err, "");
    assert!(sandbox.get("a.glb").windows(image.len()).any(|part| part == image));
    let needed = read(&textured(&image)).unwrap().warnings()[0].needed_bytes().unwrap();
    assert!(needed >= 1 << 30);
}

#[test]
fn a_refusal_early_in_a_large_file_names_a_value_for_all_of_it() {
    let faces = 3_500_000;
    let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\n".to_owned() + &"f 1 2 3\n".repeat(faces);
    let refusal = within(text.as_bytes(), 1000).unwrap_err();
    let Some(zeromesh::Remedy::MaxDecodedBytes(value)) = refusal.remedy() else {
        panic!("{refusal}")
    };
    // Each face is flat, so it becomes three vertices with their indices.
    assert!(value as usize > faces * 3 * 28, "{value}");
}
