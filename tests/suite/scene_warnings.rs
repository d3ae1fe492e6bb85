//! What building and exporting a scene changes is said, under the right code.

use crate::common::*;
use crate::gltf_files::*;
use crate::image_work::{address, item, model};
use crate::import_materials::codes;
use crate::makers::models;
use crate::makers::place::{Instance, Packing, binary};
use crate::makers::roblox::plain;
use base64::prelude::*;
use serde_json::json;
use zeromesh::roblox::{Mesh, Version};
use zeromesh::scene::Options;
use zeromesh::{Limits, Remedy, Result, Scene, WarningCode, export, import};

/// Every asset that the model names is `asset`.
fn draw(model: &[u8], asset: Option<&[u8]>) -> Result<Scene> {
    let find = |_: &import::Request| Ok(asset.map(Vec::from));
    import::with_files(model, find, &Options::default(), &Limits::default())
}

#[test]
fn tangents_are_either_repaired_or_dropped() {
    let with_junk = |junk: usize| {
        let mut file = textured(&png(1, 1, &[[0; 4]]));
        let mut tangents = [[1.0, 0.0, 0.0, 1.0]; 4];
        tangents[..junk].fill([9.0, 0.0, 0.0, 1.0]);
        attribute(&mut file, "TANGENT", &tangents);
        let scene = read(&file).unwrap();
        (codes(scene.warnings()), scene.warnings()[0].count())
    };
    assert_eq!(with_junk(1), (vec![WarningCode::RepairedTangents], 1));
    assert_eq!(with_junk(3), (vec![WarningCode::DroppedTangents], 4));
}

#[test]
fn colours_that_are_all_zero_are_said_to_be_dropped() {
    let scene = scene(&plain(&[models::gem().each(|point| point.color = [0; 4])]));
    assert_eq!(codes(scene.warnings()), [WarningCode::DroppedColors]);
}

#[test]
fn what_a_gltf_has_unread_is_told_apart_by_kind() {
    let mut file = textured(&png(1, 1, &[[0; 4]]));
    attribute(&mut file, "COLOR_2", &[[0.0; 3]; 4]);
    file["materials"][0]["extensions"] = json!({"KHR_materials_sheen": {}});
    file["cameras"] = json!([{"type": "perspective"}]);
    use WarningCode::{DroppedColors, DroppedData, DroppedMaterialDetails};
    assert_eq!(
        codes(read(&file).unwrap().warnings()),
        [DroppedMaterialDetails, DroppedColors, DroppedData]
    );
}

#[test]
fn a_model_far_from_the_origin_is_warned_of_and_centring_saves_it() {
    let mut file = square();
    file["nodes"][0] =
        json!({"mesh": 0, "translation": [4_500_000, 4_400_000, 0], "scale": [0.2, 0.2, 0.2]});
    let scene = read(&file).unwrap();
    for exported in [export::roblox(&scene, Version::V4_01), export::obj(&scene, "a")] {
        let warnings = exported.unwrap().warnings;
        assert_eq!(codes(&warnings), [WarningCode::RoundedPositions]);
        assert_eq!(warnings[0].remedy(), Some(Remedy::Center));
    }
    let centred = Options::default().with_center(true);
    let scene = import::parse(file.to_string().as_bytes(), None, &centred, &Limits::default());
    let written = export::roblox(&scene.unwrap(), Version::V4_01).unwrap();
    assert_eq!(written.warnings, []);
    let bounds = Mesh::parse(&written.bytes).unwrap().bounds().unwrap();
    assert_near(&[bounds.max()[0] - bounds.min()[0]], &[0.2], 1e-6);
}

#[test]
fn joined_models_are_both_read_and_other_bytes_after_one_are_said() {
    let named = |name| {
        let parts = [Instance::new("Model", name, None), Instance::new("Part", "Part", Some(0))];
        binary(&parts, Packing::Lz4)
    };
    let both = draw(&[named("A"), named("B")].concat(), None).unwrap();
    let nodes: Vec<_> = both.nodes().iter().map(|node| (&*node.name, node.parent)).collect();
    assert_eq!(nodes, [("A", None), ("Part", Some(0)), ("B", None), ("Part", Some(2))]);
    assert_eq!(both.warnings(), []);

    let scene = draw(&[&named("A")[..], b"junk"].concat(), None).unwrap();
    assert_eq!(codes(scene.warnings()), [WarningCode::TrailingBytes]);
    assert_eq!(scene.warnings()[0].count(), 4);
    let sandbox = Sandbox::with(&[
        ("none.rbxm", &[&named("A")[..], b"junk"].concat()),
        ("some.rbxm", &[&sample("roblox-unions/yard.rbxm")[..], b"junk"].concat()),
    ]);
    for name in ["none.rbxm", "some.rbxm"] {
        assert_mentions(&[sandbox.run(&format!("scan {name} --json")).out], "4 bytes follow");
    }
}

#[test]
fn an_embedded_mesh_is_drawn_and_a_part_without_any_is_said() {
    let gem = sample("roblox/gem-2.00.mesh");
    let content = format!(
        r#"<token name="MeshType">5</token><Content name="MeshId"><binary>{}</binary></Content>"#,
        BASE64_STANDARD.encode(&gem)
    );
    let embedded = model([item("Part", "", &item("SpecialMesh", &content, ""))]);
    let scene = draw(embedded.as_bytes(), None).unwrap();
    let triangles = scene.meshes()[0].levels[0].primitives[0].triangles().len();
    assert_eq!((triangles, scene.warnings()), (Mesh::parse(&gem).unwrap().faces().len(), &[][..]));

    let meshless = model([
        item("MeshPart", "", ""),
        item("UnionOperation", "", ""),
        item("Part", "", &item("FileMesh", "", "")),
        item("Shirt", "", ""),
    ]);
    let scene = draw(meshless.as_bytes(), None).unwrap();
    assert_eq!(codes(scene.warnings()), [WarningCode::StandIn, WarningCode::DroppedObjects]);
    assert_eq!(scene.warnings()[0].count(), 2);
    assert_mentions(scene.warnings(), "1 part whose mesh names no file, 1 piece of clothing");
}

#[test]
fn an_assets_warnings_keep_their_code_and_become_one() {
    let parts = model(["7", "8"].map(|id| item("MeshPart", &address("MeshId", id), "")));
    let asset = [&sample("roblox/gem-2.00.mesh")[..], b"junk"].concat();
    let scene = draw(parts.as_bytes(), Some(&asset)).unwrap();
    assert_eq!(codes(scene.warnings()), [WarningCode::TrailingBytes]);
    assert_eq!(scene.warnings()[0].count(), 2);
    let missing = draw(parts.as_bytes(), None).unwrap();
    assert_eq!(missing.warnings()[0].items(), ["7", "8"]);
    assert_eq!(missing.warnings()[0].remedy(), Some(Remedy::Assets));
}

#[test]
fn an_animation_is_called_one() {
    let animation = model([item("KeyframeSequence", "", &item("Keyframe", "", ""))]);
    assert_mentions(&[draw(animation.as_bytes(), None).unwrap_err()], "a Roblox animation");
    let sandbox = Sandbox::with(&[("walk", animation.as_bytes())]);
    let run = sandbox.run("convert walk -o a.glb").exits(1, "a Roblox animation");
    assert!(!run.err.contains("--scene"), "{}", run.err);
}
