use crate::common::*;
use crate::makers::shape::Shape;
use crate::makers::{models, roblox::plain, stf::worm};
use serde_json::{Value, json};
use zeromesh::roblox::{Mesh, Version};
use zeromesh::scene::{Options, Scene};
use zeromesh::{Asset, export};

fn glb(scene: &Scene) -> (Value, Vec<u8>) {
    glb_of(&export::glb(scene).unwrap())
}

pub fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

pub fn glb_of(file: &[u8]) -> (Value, Vec<u8>) {
    let [_, version, total, length] =
        [0, 4, 8, 12].map(|at| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize);
    assert_eq!((version, total, length % 4), (2, file.len(), 0));
    (
        serde_json::from_slice(&file[20..20 + length]).unwrap(),
        file[(28 + length).min(total)..].to_vec(),
    )
}

pub fn floats_of((document, binary): &(Value, Vec<u8>), accessor: &Value) -> Vec<f32> {
    let accessor = &document["accessors"][number(accessor)];
    let view = &document["bufferViews"][number(&accessor["bufferView"])];
    let width: usize =
        accessor["type"].as_str().unwrap().strip_prefix("VEC").unwrap().parse().unwrap();
    binary[number(&view["byteOffset"]) + number(&accessor["byteOffset"])..]
        [..4 * width * number(&accessor["count"])]
        .as_chunks()
        .0
        .iter()
        .map(|bytes| f32::from_le_bytes(*bytes))
        .collect()
}

#[test]
fn a_level_holds_only_its_own_vertices() {
    let torus = sample("roblox/torus-3.00.mesh");
    let at_level = |level| {
        Scene::from_asset_with(
            &Asset::parse(&torus).unwrap(),
            &Options::default().with_level(level),
        )
    };
    let file = glb(&at_level(2).unwrap());
    assert_eq!(
        floats_of(&file, &file.0["meshes"][0]["primitives"][0]["attributes"]["POSITION"]),
        models::torus(6).column(|point| point.position.into())
    );
    assert_mentions(&[at_level(3).unwrap_err()], "there is no level 3; the last is 2");
}

#[test]
fn each_control_is_a_named_animation() {
    let file = glb(&scene(&sample("roblox/head-5.00.mesh")));
    let (document, jaw_drop) = (&file.0, &file.0["animations"][0]);
    assert_eq!(
        (document["animations"].as_array().unwrap().len(), &jaw_drop["name"]),
        (4, &json!("JawDrop"))
    );
    assert_eq!(
        document["nodes"][jaw_drop["channels"][1]["target"]["node"].as_u64().unwrap() as usize]["name"],
        "Jaw"
    );
    let (sin, cos) = (-12.5f32).to_radians().sin_cos();
    assert_near(
        &floats_of(&file, &jaw_drop["samplers"][1]["output"]),
        &[0.0, 0.0, 0.0, 1.0, sin, 0.0, 0.0, cos],
        1e-4,
    );
    let attributes = document["meshes"][0]["primitives"][0]["attributes"].as_object().unwrap();
    assert_eq!(
        attributes.keys().collect::<Vec<_>>(),
        ["COLOR_0", "JOINTS_0", "NORMAL", "POSITION", "TANGENT", "TEXCOORD_0", "WEIGHTS_0"]
    );
}

#[test]
fn what_gltf_forbids_is_repaired() {
    let mut shape = models::gem();
    let sound = shape.points[0].normal.to_array();
    shape.points[0].normal = glam::Vec3::ZERO;
    shape.points[1].normal *= 8.0;
    shape.points[2].tangent = glam::Vec3::ONE;
    shape.points[3].position.x = f32::NAN;
    shape.points[4].uv[0] = f32::INFINITY;
    let file = plain(&[shape]);
    let repaired = scene(&file);
    let level = &repaired.meshes()[0].levels[0];
    assert_near(&[level.normals[0], level.normals[1]].concat(), &[sound, sound].concat(), 1e-6);
    assert_eq!(
        (level.positions[3], level.tangents.len(), repaired.warnings().len()),
        (level.positions[4], 96, 4)
    );
    let mut codes: Vec<_> =
        repaired.warnings().iter().map(|warning| warning.code().as_str()).collect();
    codes.sort();
    assert_eq!(
        codes,
        ["repaired-normals", "repaired-positions", "repaired-tangents", "repaired-uvs"]
    );
    assert!(crate::exercise::everything(&file));
    assert!(
        scene(&plain(&[models::gem().each(|point| point.tangent = glam::Vec3::ONE)])).meshes()[0]
            .levels[0]
            .tangents
            .is_empty()
    );
}

#[test]
fn missing_tangents_follow_the_uvs_and_sound_ones_stay() {
    let whole = models::torus(48);
    let mut partial = whole.clone();
    partial.points.iter_mut().skip(10).for_each(|point| point.tangent = glam::Vec3::ZERO);
    let [whole, partial] = [whole, partial]
        .map(|shape| scene(&plain(&[shape])).meshes()[0].levels[0].tangents.clone());
    assert_eq!(whole[..10], partial[..10]);
    assert_near(partial.as_flattened(), whole.as_flattened(), 0.1);
}

#[test]
fn many_morph_targets_are_written_sparsely() {
    let mut stf = worm(500);
    let shape = stf.resource("mesh")["blendshapes"][0].clone();
    let is_sparse = |stf: &crate::makers::stf::Stf| {
        glb(&scene(&stf.to_bytes())).0["accessors"]
            .as_array()
            .unwrap()
            .iter()
            .any(|accessor| accessor["sparse"].is_object())
    };
    assert!(!is_sparse(&stf));
    stf.resource("mesh")["blendshapes"] = json!(vec![shape; 120]);
    assert!(is_sparse(&stf));
}

#[test]
fn obj_flips_v_and_names_stay_on_their_line() {
    let mut stf = worm(4);
    stf.resource("body")["name"] = json!("a\nv 9 9 9\\");
    stf.resource("pink")["name"] = json!("b\r\u{1b}[2J\u{2028}map_Kd /etc/passwd");
    let scene = scene(&stf.to_bytes());
    let exported = export::obj(&scene, "../my worm.obj").unwrap();
    let (text, (library_name, library)) =
        (String::from_utf8(exported.bytes).unwrap(), &exported.companions[0]);
    assert!(
        text.starts_with("mtllib .._my_worm.obj.mtl\no a_v_9_9_9_\n")
            && library_name == ".._my_worm.obj.mtl"
    );
    assert_eq!(text.matches("\nv ").count(), scene.meshes()[0].levels[0].positions.len());
    let written_v = text
        .lines()
        .filter(|line| line.starts_with("vt "))
        .map(|line| line.rsplit(' ').next().unwrap().parse::<f32>().unwrap());
    let flipped_v: Vec<_> =
        scene.meshes()[0].levels[0].uv_sets[0].iter().map(|[_, v]| 1.0 - v).collect();
    assert!(flipped_v.iter().any(|&v| v != 0.5) && written_v.eq(flipped_v));
    assert!(
        String::from_utf8_lossy(library)
            .contains("\nnewmtl b__[2J_map_Kd__etc_passwd_0\nKd 1 0.6262")
    );
    assert_mentions(&exported.warnings, "skin: dropped");
}

#[test]
fn a_skin_of_many_bones_is_cut_into_subsets() {
    let mut stf = worm(10);
    let ids: Vec<_> = (0..60).map(|bone| format!("bone{bone}")).collect();
    ids.iter().for_each(|id| *stf.resource(id) = json!({"type": "stf.bone", "name": id}));
    (stf.resource("rig")["root_bones"], stf.resource("mesh")["bones"]) = (json!(ids), json!(ids));
    stf.resource("mesh")["bone_indices"] =
        json!(stf.buffer((0..143).map(|vertex| vertex % 60).collect()));
    let scene = scene(&stf.to_bytes());
    let written = export::roblox(&scene, Version::V4_01).unwrap().bytes;
    let (mesh, level) = (Mesh::parse(&written).unwrap(), &scene.meshes()[0].levels[0]);
    let skin = mesh.skin().unwrap();
    assert!(mesh.validate().unwrap().is_empty() && skin.subsets().len() > 2);
    for (ours, &source) in
        mesh.faces().iter().flat_map(|face| face.indices()).zip(&level.primitives[0].indices)
    {
        let bone = skin.influences(ours as usize).unwrap().bones()[0];
        assert_eq!(
            skin.bone_name(bone.into()).unwrap(),
            ids[usize::from(level.joints[source as usize][0])]
        );
        assert_near(
            &mesh.vertices().get(ours as usize).unwrap().position(),
            &level.positions[source as usize],
            1e-6,
        );
    }
}

#[test]
fn a_preview_shows_the_nearer_surface_with_soft_edges() {
    let ball = |z: f32, radius, color| Shape::ball(radius, 24).moved([0.0, 0.0, z]).painted(color);
    let picture = export::preview(
        &scene(&plain(&[Shape::joined([
            ball(-0.6, 0.9, [255, 0, 0]),
            ball(0.0, 1.0, [0, 0, 255]),
        ])])),
        300,
    )
    .unwrap();
    let (background, centre) = (picture.pixels()[0], picture.pixels()[150 * 300 + 140]);
    assert!(centre[0] > 120 && centre[2] < 80, "{centre:?}");
    let edges: std::collections::HashSet<_> = picture
        .pixels()
        .chunks(300)
        .filter_map(|row| row.iter().find(|&&pixel| pixel != background))
        .collect();
    assert!(edges.len() > 50);
    assert!(export::preview(&scene(&plain(&[])), 0).is_err());
}

#[test]
fn a_pose_opens_the_mouth() {
    let head = sample("roblox/head-5.00.mesh");
    let red_pixels = |weight| {
        let scene = Scene::from_asset_with(
            &Asset::parse(&head).unwrap(),
            &Options::default().with_pose("JawDrop", weight),
        )
        .unwrap();
        export::preview(&scene, 64)
            .unwrap()
            .pixels()
            .iter()
            .filter(|pixel| pixel[0] / 2 > pixel[1])
            .count()
    };
    assert!(red_pixels(1.0) > 200 && red_pixels(0.0) < 60);
}

#[test]
fn an_obj_that_is_larger_than_the_limit_is_streamed_to_its_file() {
    use crate::image_work::{item, model};
    let blocks = model((0..1500).map(|_| item("Part", "", "")));
    let sandbox = Sandbox::with(&[("place.rbxlx", blocks.as_bytes())]);
    sandbox.run("convert place.rbxlx --scene -o whole/place.obj").exits(0, "");
    let whole = sandbox.get("whole/place.obj");
    assert!(whole.len() > 1 << 20);
    // The second run finds its own output there, which it knows by comparing the stream with it.
    for _ in 0..2 {
        sandbox.run("convert place.rbxlx --scene --to obj --max-decoded-bytes 1M").exits(0, "");
        assert!(sandbox.get("place.obj") == whole);
    }
    sandbox.put("place.obj", &[&whole[..], b"# Edited by hand\n"].concat());
    sandbox
        .run("convert place.rbxlx --scene --to obj --max-decoded-bytes 1M")
        .exits(1, "it exists");

    let limits = zeromesh::Limits::default().with_max_decoded_bytes(1 << 20);
    let options = zeromesh::scene::Options::default();
    let scene = zeromesh::import::with_files(blocks.as_bytes(), |_| Ok(None), &options, &limits);
    assert_eq!(export::obj(&scene.unwrap(), "a").unwrap_err().kind(), zeromesh::ErrorKind::Limit);
}
