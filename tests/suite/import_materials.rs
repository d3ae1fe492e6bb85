//! Materials of OBJ and glTF files arrive as their authors saw them.

use crate::common::*;
use crate::gltf_files::*;
use serde_json::{Value, json};
use zeromesh::scene::Options;
use zeromesh::{Limits, Scene, Warning, WarningCode, export, import};

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\n";
const FACE: &str = "f 1/1 2/2 3/3\n";
const RED: [u8; 4] = [200, 30, 30, 255];

/// Reads `hat.obj`, beside `hat.mtl` and some images.
fn obj_with(statements: &str, library: &str) -> Scene {
    let sandbox = Sandbox::with(&[
        ("hat.obj", format!("{CORNERS}{statements}").as_bytes()),
        ("hat.mtl", library.as_bytes()),
        ("red.png", &png(1, 1, &[RED])),
        ("grey.png", &png(1, 1, &[[60, 60, 60, 255]])),
        ("blue.png", &png(2, 1, &[[128, 128, 255, 255], [90, 150, 240, 255]])),
    ]);
    import::open(sandbox.path("hat.obj"), &Options::default(), &Limits::default()).unwrap()
}

fn obj(library: &str) -> Scene {
    obj_with(&format!("mtllib hat.mtl\nusemtl m\n{FACE}"), library)
}

pub fn codes(warnings: &[Warning]) -> Vec<WarningCode> {
    warnings.iter().map(Warning::code).collect()
}

#[test]
fn a_colour_is_read_as_its_writer_meant_it() {
    // Each library has its writer's number for the sRGB byte 128, which is 0.21586 in linear light.
    let libraries = [
        "# Blender 4.2.0 MTL File: 'None'\nnewmtl m\nKd 0.21586\nKe 0.21586\n",
        "newmtl m\nMaterial Color\nKd 0.21952\nKe 0.21952\n",
        "newmtl Part1Mtl\nKd 1\nnewmtl m\nKd 0.21952\nKe 0.21952\n",
        "# Another program\nnewmtl m\nKd 0.50196\nKe 0.50196\n",
    ];
    for library in libraries {
        let scene = obj(library);
        assert_near(&scene.materials()[0].color[..3], &[0.21586; 3], 1e-4);
        assert_near(&scene.materials()[0].emission, &[0.21586; 3], 1e-4);
        assert_eq!(scene.warnings(), []);
    }
}

#[test]
fn a_texture_replaces_the_colour_unless_it_is_missing_or_we_wrote_the_file() {
    assert_eq!(obj("newmtl m\nKd 0 0 0.5\nmap_Kd red.png").materials()[0].color, [1.0; 4]);
    let missing = obj("newmtl m\nKd 0 0 1\nmap_Kd lost.png");
    assert_eq!(missing.materials()[0].color, [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(codes(missing.warnings()), [WarningCode::MissingTexture]);

    let mut tinted = textured(&png(1, 1, &[RED]));
    set(&mut tinted, "/materials/0/pbrMetallicRoughness/baseColorFactor", json!([0, 1, 0, 1]));
    let sandbox = Sandbox::with(&[("a.gltf", tinted.to_string().as_bytes())]);
    sandbox.run("convert a.gltf -o b.obj").exits(0, "");
    let again = import::open(sandbox.path("b.obj"), &Options::default(), &Limits::default());
    assert_eq!(again.unwrap().materials()[0].color, [0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn a_bump_map_is_a_normal_map_only_if_it_looks_like_one() {
    let heights = obj("# Blender\nnewmtl m\nmap_Bump grey.png");
    assert!(heights.materials()[0].normal_texture.is_none() && heights.images().is_empty());
    assert_mentions(heights.warnings(), "the height map `grey.png`");
    let normals = obj("newmtl m\nbump -bm 0.5 blue.png");
    let material = &normals.materials()[0];
    assert!(material.normal_texture.is_some() && normals.warnings().is_empty());
    assert_eq!(material.normal_scale, 0.5);
}

#[test]
fn scale_and_offset_go_into_the_uvs_of_their_material_alone() {
    let scene = obj_with(
        &format!("mtllib hat.mtl\nusemtl tiled\n{FACE}usemtl plain\n{FACE}"),
        "newmtl tiled\nmap_Kd -o 0.5 0 0 -s 4 2 1 red.png\nnewmtl plain\nmap_Kd red.png",
    );
    let level = &scene.meshes()[0].levels[0];
    let uvs_of = |primitive: usize| {
        level.primitives[primitive].triangles()[0].map(|vertex| level.uv_sets[0][vertex as usize])
    };
    assert_eq!(uvs_of(0), [[0.5, 1.0], [4.5, 1.0], [0.5, -1.0]]);
    assert_eq!(uvs_of(1), [[0.0, 1.0], [1.0, 1.0], [0.0, 0.0]]);
    assert_eq!(scene.warnings(), []);
    let apart = obj("newmtl m\nmap_Kd -s 2 2 red.png\nnorm blue.png");
    assert_mentions(apart.warnings(), "differs between the maps");
}

#[test]
fn the_library_of_the_models_own_name_is_tried_and_what_it_lacks_is_named() {
    let scene =
        obj_with(&format!("usemtl Steel\n{FACE}usemtl Leather\n{FACE}"), "newmtl Steel\nKd 0 0 1");
    assert_eq!(scene.materials()[0].color, [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(codes(scene.warnings()), [WarningCode::MissingMaterial]);
    assert_eq!(scene.warnings()[0].items(), ["`Leather`"]);
    let sandbox = Sandbox::with(&[
        ("d/a.obj", format!("{CORNERS}usemtl m\n{FACE}").as_bytes()),
        ("d/a.mtl", b"newmtl m\nKd 0 0 1"),
    ]);
    assert_eq!(sandbox.run("convert d/a.obj -o a.glb -q").exits(0, "").err, "");
}

fn with_extension(name: &str, content: Value) -> Value {
    let mut file = textured(&png(1, 1, &[RED]));
    file["materials"][0] = json!({"extensions": {name: content}});
    file
}

#[test]
fn specular_glossiness_gives_its_diffuse_colour_and_is_no_metal() {
    let content = json!({
        "diffuseFactor": [0.5, 0.25, 1, 1], "diffuseTexture": {"index": 0},
        "specularFactor": [0.04, 0.04, 0.04], "glossinessFactor": 0.75,
    });
    let scene = read(&with_extension("KHR_materials_pbrSpecularGlossiness", content)).unwrap();
    let material = &scene.materials()[0];
    assert_eq!(
        (material.color, material.metallic, material.roughness),
        ([0.5, 0.25, 1.0, 1.0], 0.0, 0.25)
    );
    assert_eq!(scene.images()[material.color_texture.unwrap().image].pixels, [RED]);
    assert_eq!(scene.warnings(), []);
    let gold = json!({"specularFactor": [1, 0.77, 0.34]});
    let gold = read(&with_extension("KHR_materials_pbrSpecularGlossiness", gold)).unwrap();
    assert_mentions(gold.warnings(), "specular colours");
}

#[test]
fn an_unlit_material_stays_unlit() {
    let scene = read(&with_extension("KHR_materials_unlit", json!({}))).unwrap();
    let again = json_of(&export::glb(&scene).unwrap());
    assert_eq!(again["extensionsUsed"], json!(["KHR_materials_unlit"]));
    assert_eq!(again["materials"][0]["extensions"], json!({"KHR_materials_unlit": {}}));
    assert_eq!(again["materials"][0]["pbrMetallicRoughness"]["metallicFactor"], 0.0);
    assert_mentions(&export::obj(&scene, "a").unwrap().warnings, "unlit");
}

#[test]
fn emissive_strength_keeps_the_hue() {
    let mut file =
        with_extension("KHR_materials_emissive_strength", json!({"emissiveStrength": 8}));
    file["materials"][0]["emissiveFactor"] = json!([0.5, 0.25, 0]);
    let scene = read(&file).unwrap();
    assert_eq!(scene.materials()[0].emission, [1.0, 0.5, 0.0]);
    assert_mentions(scene.warnings(), "above full brightness");
}

#[test]
fn a_webp_texture_is_kept() {
    let mut webp = Vec::new();
    image_webp::WebPEncoder::new(&mut webp)
        .encode(&[1, 2, 3, 4, 5, 6], 2, 1, image_webp::ColorType::Rgb8)
        .unwrap();
    let with_image = |image: &[u8]| {
        let mut file = textured(image);
        file["textures"][0] = json!({"extensions": {"EXT_texture_webp": {"source": 0}}});
        file["extensionsRequired"] = json!(["EXT_texture_webp"]);
        read(&file).unwrap()
    };
    let scene = with_image(&webp);
    assert_eq!(scene.warnings(), []);
    let glb = export::glb(&scene).unwrap();
    let again = import::parse(&glb, None, &Options::default(), &Limits::default()).unwrap();
    assert_eq!(again.images()[0].pixels, [[1, 2, 3, 255], [4, 5, 6, 255]]);
    assert_eq!(codes(with_image(&webp[..22]).warnings()), [WarningCode::UnreadableTexture]);

    // Both of these have a canvas of one pixel, and a lossy picture that says it is far larger.
    let chunk =
        |name: &[u8], data: &[u8]| [name, &(data.len() as u32).to_le_bytes(), data].concat();
    let extended = |flags: u8, rest: &[u8]| {
        let canvas = chunk(b"VP8X", &[flags, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
        chunk(b"RIFF", &[b"WEBP", &canvas[..], rest].concat())
    };
    let picture = chunk(b"VP8 ", &[0x10, 0, 0, 0x9D, 0x01, 0x2A, 0xFF, 0x3F, 0xFF, 0x3F]);
    assert_mentions(with_image(&extended(0, &picture)).warnings(), "two different sizes");
    let frames = [chunk(b"ANIM", &[0; 6]), chunk(b"ANMF", &[&[0; 16], &picture[..]].concat())];
    assert_mentions(with_image(&extended(2, &frames.concat())).warnings(), "it is an animation");
}

#[test]
fn a_hidden_node_and_all_below_it_are_left_out() {
    let mut file = square();
    let hidden = json!({"KHR_node_visibility": {"visible": false}});
    let visible = json!({"KHR_node_visibility": {"visible": true}});
    file["nodes"] = json!([
        {"name": "Shown", "mesh": 0, "extensions": visible},
        {"children": [2], "extensions": hidden},
        {"name": "Below", "mesh": 0, "extensions": visible},
    ]);
    file["scenes"] = json!([{"nodes": [0, 1]}]);
    file["extensionsRequired"] = json!(["KHR_node_visibility"]);
    let scene = read(&file).unwrap();
    let drawn: Vec<_> = scene.nodes().iter().filter(|node| node.mesh.is_some()).collect();
    assert_eq!((drawn.len(), &*drawn[0].name), (1, "Shown"));
    assert_eq!(scene.warnings()[0].items(), ["`Below`"]);
}

#[test]
fn a_clamped_factor_and_a_zeroed_morph_offset_are_said() {
    let mut file = textured(&png(1, 1, &[RED]));
    set(&mut file, "/materials/0/pbrMetallicRoughness/baseColorFactor", json!([2, 0.5, 0.5, 1]));
    let offsets = numbers(&mut file, &[[f32::NAN, 0.0, 0.0], [0.0; 3], [0.0; 3], [0.0, 0.0, 1.0]]);
    primitive(&mut file)["targets"] = json!([{"POSITION": offsets}]);
    let scene = read(&file).unwrap();
    let expected = [WarningCode::RepairedMorphTargets, WarningCode::RepairedMaterials];
    assert_eq!(codes(scene.warnings()), expected);
    assert_eq!((scene.warnings()[0].count(), scene.materials()[0].color[0]), (1, 1.0));
}

#[test]
fn blenders_metal_is_read_and_another_programs_mirror_is_named() {
    let metallic = |library: &str| obj(library).materials()[0].metallic;
    assert_eq!(metallic("# Blender\nnewmtl m\nKa 0.25 0.25 0.25\nillum 3"), 0.25);
    assert_eq!(metallic("# Blender\nnewmtl m\nKa 1 1 1\nillum 2"), 0.0);
    assert_eq!(metallic("# Blender\nnewmtl m\nPm 0.5\nKa 1 1 1\nillum 6"), 0.5);
    let mirror = obj("newmtl m\nKa 1 1 1\nillum 3");
    assert_eq!(mirror.materials()[0].metallic, 0.0);
    assert_eq!(codes(mirror.warnings()), [WarningCode::DroppedMaterialDetails]);
}

#[test]
fn a_shininess_out_of_range_is_said() {
    let scene = obj("newmtl m\nNs 4000");
    assert_eq!(scene.materials()[0].roughness, 0.0);
    assert_eq!(codes(scene.warnings()), [WarningCode::RepairedMaterials]);
}

#[test]
fn a_normal_map_goes_to_obj_as_blender_reads_it_and_comes_back() {
    let written = export::obj(&obj("newmtl m\nnorm -bm 0.5 red.png"), "a").unwrap();
    assert_eq!(written.warnings, []);
    let library = String::from_utf8_lossy(&written.companions[0].1);
    assert!(library.contains("norm a.0.png\nmap_Bump -bm 0.5 a.0.png\n"), "{library}");
    let again = obj(&library.replace("m_0", "m").replace("a.0.png", "red.png"));
    let material = &again.materials()[0];
    assert!(material.normal_texture.is_some() && again.warnings().is_empty());
    assert_eq!(material.normal_scale, 0.5);
}

#[test]
fn textures_that_are_missing_for_one_reason_are_listed_together() {
    let scene = obj("newmtl m\nmap_Kd a.png\nmap_Ke b.png");
    assert_eq!(codes(scene.warnings()), [WarningCode::MissingTexture]);
    assert_eq!(scene.warnings()[0].items(), ["`a.png`", "`b.png`"]);
}

#[test]
fn extras_have_one_code_wherever_they_are() {
    let mut file = textured(&png(1, 1, &[RED]));
    file["materials"][0]["extras"] = json!({"a": 1});
    file["nodes"][0]["extras"] = json!({"a": 1});
    assert_eq!(codes(read(&file).unwrap().warnings()), [WarningCode::DroppedData]);
}
