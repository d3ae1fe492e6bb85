//! What people see is kept, and all else is named.

use crate::common::*;
use crate::gltf_files::*;
use proptest::prelude::*;
use serde_json::{Value, json};
use zeromesh::roblox::{Mesh, Version};
use zeromesh::scene::Options;
use zeromesh::{Limits, Scene, export, import};

const RED: [u8; 4] = [255, 0, 0, 255];
const CLEAR: [u8; 4] = [0, 255, 0, 0];

fn red_square() -> Value {
    textured(&png(1, 1, &[RED]))
}

/// A place in a file and a value for it, with the word that names it if it is not kept.
fn changes() -> Vec<(&'static str, Value, &'static str)> {
    vec![
        ("/asset/copyright", json!("CC-BY Ann"), ""),
        ("/materials/0/alphaMode", json!("MASK"), ""),
        ("/materials/0/doubleSided", json!(true), ""),
        ("/materials/0/emissiveFactor", json!([0.5, 0.25, 0.0]), ""),
        ("/materials/0/name", json!("Paint \"é\""), ""),
        ("/materials/0/normalTexture/scale", json!(-0.5), ""),
        ("/materials/0/occlusionTexture/strength", json!(0.25), ""),
        ("/materials/0/pbrMetallicRoughness/roughnessFactor", json!(0.75), ""),
        ("/meshes/0/name", json!("Tile"), ""),
        ("/samplers/0/magFilter", json!(9728), ""),
        ("/samplers/0/minFilter", json!(9986), ""),
        ("/samplers/0/wrapT", json!(33648), ""),
        ("/cameras", json!([{"type": "perspective"}]), "cameras"),
        ("/externalAssets", json!([{"uri": "b.gltf"}]), "externalAssets"),
        ("/nodes/0/tomorrow", json!(1), "tomorrow"),
        ("/nodes/0/extras/owner", json!("Ann"), "extras"),
        ("/accessors/0/extensions/ACME_wobble", json!({}), "ACME_wobble"),
        ("/materials/0/extensions/KHR_materials_sheen", json!({}), "KHR_materials_sheen"),
        ("/materials/0/normalTexture/swizzle", json!("yx"), "swizzle"),
        ("/meshes/0/primitives/0/attributes/_HEAT", json!(0), "_HEAT"),
        ("/meshes/0/primitives/0/targets", json!([{"COLOR_0": 0}]), "morphs of COLOR_0"),
        ("/scenes", json!([{"nodes": [0]}, {"nodes": [0]}]), "scenes"),
        ("/skins", json!([{"joints": [0]}]), "skins"),
        ("/animations", json!([{"name": "Walk"}]), "animations"),
    ]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn gltf_to_gltf_changes_nothing_that_a_warning_does_not_name(chosen in prop::sample::subsequence(changes(), 0..12)) {
        let mut file = red_square();
        file["samplers"] = json!([{}]);
        set(&mut file, "/textures/0/sampler", json!(0));
        set(&mut file, "/materials/0/normalTexture/index", json!(0));
        set(&mut file, "/materials/0/occlusionTexture/index", json!(0));
        chosen.iter().for_each(|(pointer, value, _)| set(&mut file, pointer, value.clone()));
        let scene = read(&file).unwrap();
        let said = format!("{:?}{:?}", scene.warnings(), export::gltf_losses(&scene));
        let again = json_of(&export::glb(&scene).unwrap());
        for (pointer, value, word) in &chosen {
            prop_assert!(if word.is_empty() { again.pointer(pointer) == Some(value) } else { said.contains(word) }, "{pointer}: {said}");
        }
        prop_assert_eq!(said == "[][]", chosen.iter().all(|change| change.2.is_empty()), "{}", said);
    }
}

#[test]
fn the_uvs_of_the_base_colour_are_those_that_are_kept() {
    let mut file = red_square();
    attribute(&mut file, "TEXCOORD_1", &[[0.25, 0.5]; 4]);
    set(&mut file, "/materials/0/pbrMetallicRoughness/baseColorTexture/texCoord", json!(1));
    let bytes = written(&file);
    let uvs: Vec<_> =
        Mesh::parse(&bytes).unwrap().vertices().iter().map(|vertex| vertex.uv()).collect();
    assert_eq!(uvs, [[0.25, 0.5]; 4]);
    set(&mut file, "/materials/0/normalTexture/index", json!(0));
    let obj = export::obj(&read(&file).unwrap(), "a").unwrap();
    assert_eq!(String::from_utf8_lossy(&obj.bytes).matches("vt 0.25 0.5\n").count(), 4);
    assert_mentions(&obj.warnings, "textures on further UV sets");
}

#[test]
fn two_transforms_of_one_uv_set_are_both_kept() {
    let mut file = red_square();
    let transform = json!({"KHR_texture_transform": {"scale": [3, 3]}});
    file["materials"][0]["emissiveTexture"] = json!({"index": 0, "extensions": transform});
    let scene = read(&file).unwrap();
    let far_corners = scene.materials()[0]
        .textures()
        .map(|texture| scene.meshes()[0].levels[0].uv_sets[texture.uv_set][1]);
    assert_eq!(Vec::from_iter(far_corners), [[1.0; 2], [3.0; 2]]);
}

#[test]
fn the_second_colours_stand_in_for_white_ones() {
    let mut file = red_square();
    attribute(&mut file, "COLOR_0", &[[1.0; 3]; 4]);
    attribute(&mut file, "COLOR_1", &[[0.0, 0.5, 1.0]; 4]);
    let scene = read(&file).unwrap();
    assert_eq!(scene.meshes()[0].levels[0].colors[0], [0.0, 0.5, 1.0, 1.0]);
    assert_mentions(scene.warnings(), "COLOR_1 stands in");
}

#[test]
fn tangents_of_only_some_primitives_and_other_channels_of_a_pose_are_named() {
    let mut file = red_square();
    let plain = primitive(&mut file).clone();
    attribute(&mut file, "TANGENT", &[[0.0, 1.0, 0.0, 1.0]; 4]);
    file["meshes"][0]["primitives"].as_array_mut().unwrap().push(plain);
    let scene = read(&file).unwrap();
    assert_eq!(scene.meshes()[0].levels[0].tangents[0], [0.0, 1.0, 0.0, 1.0]);
    assert_mentions(scene.warnings(), "tangents: 4");

    let mut file = square();
    rig(&mut file, &[0; 4], &[json!({})]);
    let channels = ["translation", "scale", "weights"]
        .map(|path| json!({"sampler": 0, "target": {"node": 1, "path": path}}));
    file["animations"] =
        json!([{"name": "JawDrop", "samplers": [{"output": 0}], "channels": channels}]);
    assert_mentions(
        read(&file).unwrap().warnings(),
        "do to scale, what FACS animations do to weights",
    );
}

#[test]
fn each_exporter_names_what_it_cannot_hold() {
    let mut file = red_square();
    file["asset"]["copyright"] = "CC-BY\nAnn".into();
    file["materials"][0]["alphaMode"] = "MASK".into();
    file["samplers"] = json!([{"wrapS": 33071}]);
    file["textures"][0]["sampler"] = 0.into();
    let scene = read(&file).unwrap();
    let obj = export::obj(&scene, "a").unwrap();
    let sections = |warnings: &[zeromesh::Warning]| {
        Vec::from_iter(warnings.iter().map(|own| own.section().to_owned()))
    };
    assert_eq!(
        sections(&obj.warnings),
        ["sharp edges of cut-outs", "wrapping and filters of textures"]
    );
    assert!(String::from_utf8_lossy(&obj.bytes).contains("# Copyright: CC-BY\\nAnn\n"));
    assert_eq!(
        sections(&export::roblox(&scene, Version::V4_01).unwrap().warnings),
        ["copyright", "materials"]
    );
}

#[test]
fn nothing_is_said_when_nothing_is_lost() {
    let sandbox = Sandbox::with(&[("a.mesh", &sample("roblox/gem-2.00.mesh"))]);
    for arguments in
        ["convert a.mesh -o a.glb -q", "convert a.glb -o b.mesh -q", "convert a.glb -o b.gltf -q"]
    {
        assert_eq!(sandbox.run(arguments).exits(0, "").err, "");
    }
}

#[test]
fn a_picture_shows_what_alpha_does() {
    let colors = |mode: &str, texel: [u8; 4]| {
        let mut file = textured(&png(1, 1, &[texel]));
        file["materials"][0]["alphaMode"] = mode.into();
        let bare = Options::default().with_pixels(false);
        let scene: Scene =
            import::parse(file.to_string().as_bytes(), None, &bare, &Limits::default()).unwrap();
        let picture = export::preview(&scene, 32).unwrap();
        [picture.pixels()[0], picture.pixels()[16 * 32 + 16]]
    };
    let [background, solid] = colors("OPAQUE", CLEAR);
    assert!(solid[1] > 150 && colors("MASK", RED)[1][0] > 150);
    assert_eq!([colors("MASK", CLEAR)[1], colors("BLEND", CLEAR)[1]], [background; 2]);
    let half = colors("BLEND", [0, 255, 0, 128])[1];
    assert!(background[1] < half[1] && half[1] < solid[1]);
}

#[test]
fn bytes_after_a_glb_are_said() {
    let glb = zeromesh::export::glb(&read(&square()).unwrap()).unwrap();
    let codes_with = |tail: &[u8]| {
        let bytes = [&glb, tail].concat();
        let scene = zeromesh::import::parse(&bytes, None, &Default::default(), &Default::default());
        crate::import_materials::codes(scene.unwrap().warnings())
    };
    assert_eq!(codes_with(b"\0\0"), []);
    assert_eq!(codes_with(b"junk"), [zeromesh::WarningCode::TrailingBytes]);
}
