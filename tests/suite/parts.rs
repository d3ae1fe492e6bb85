//! Building scenes from arrays, and changing loaded ones.

use crate::common::*;
use crate::gltf_files::{json_of, png};
use crate::import_materials::codes;
use zeromesh::dump::{Assets, Dump};
use zeromesh::roblox::{self, Version};
use zeromesh::scene::{
    Corrective, Image, InfluenceSet, Level, Material, Mesh, MorphTarget, Node, Parts, Pose, Skin,
    Texture, Transform,
};
use zeromesh::{ErrorKind, Format, Scene, WarningCode, export};

const CORNERS: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0]];

pub fn triangle() -> Level {
    Level::new(CORNERS.into(), vec![[0, 1, 2]])
}

fn moved_by(translation: [f32; 3]) -> Transform {
    let mut transform = Transform::default();
    transform.translation = translation;
    transform
}

/// A textured triangle with a morph target, on a root and two bones, the second of which poses move.
pub fn rigged() -> Parts {
    let mut level = triangle();
    level.uv_sets = vec![vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]];
    level.joints = vec![[0; 4], [0; 4], [1, 0, 0, 0]];
    level.weights = vec![[1.0, 0.0, 0.0, 0.0]; 3];
    let mut target = MorphTarget::default();
    (target.vertices, target.positions) = (vec![1], vec![[1.0, 0.0, 0.0]]);
    level.morph_targets.push(target);

    let mut parts = Parts::default();
    parts.meshes.push(Mesh::new("sail", vec![level]));
    parts.nodes = vec![Node::default(); 4];
    for (node, name) in parts.nodes.iter_mut().zip(["Armature", "Foot", "Top", "Sail"]) {
        node.name = name.into();
    }
    (parts.nodes[1].parent, parts.nodes[2].parent) = (Some(0), Some(1));
    parts.nodes[2].transform = moved_by([0.0, 2.0, 0.0]);
    (parts.nodes[3].mesh, parts.nodes[3].skin) = (Some(0), Some(0));
    parts.nodes[3].materials = vec![Some(0)];
    parts.skins.push(Skin::new(0, vec![1, 2]));
    let mut material = Material::default();
    material.color_texture = Some(Texture::new(0));
    parts.materials.push(material);
    parts.images.push(Image::new(2, 1, vec![[255, 0, 0, 255], [0, 0, 255, 255]]));
    let lifted = |height| vec![(2, moved_by([0.0, height, 0.0]))];
    parts.poses = vec![Pose::new("JawDrop", lifted(3.0)), Pose::new("Pucker", lifted(1.0))];
    parts.correctives.push(Corrective::new(vec![0, 1], lifted(2.5)));
    parts
}

#[test]
fn two_vectors_make_a_mesh_without_a_warning() {
    let scene = Scene::from_level(triangle()).unwrap();
    assert_eq!((scene.warnings(), scene.format()), (&[][..], None));
    assert_eq!(Vec::from_iter(scene.triangles().unwrap()), [CORNERS]);
    let written = export::roblox(&scene, Version::V2_00).unwrap().bytes;
    let mesh = roblox::Mesh::parse(&written).unwrap();
    let second = mesh.vertices().get(1).unwrap();
    assert_eq!((second.position(), second.normal()), (CORNERS[1], [0.0, 0.0, 1.0]));
}

#[test]
fn what_is_left_empty_is_filled_in() {
    let scene = Scene::from_parts(rigged()).unwrap();
    assert_eq!(scene.warnings(), []);
    let skin = &scene.skins()[0];
    assert_eq!(skin.parents, [None, Some(0)]);
    assert_eq!(skin.inverse_bind_matrices[1][12..], [0.0, -2.0, 0.0, 1.0]);
    assert_eq!(scene.nodes()[3].morph_weights, [0.0]);
    assert_eq!(scene.meshes()[0].levels[0].morph_targets[0].normals, [[0.0; 3]]);
    assert_eq!(Vec::from_iter(scene.triangles().unwrap()), [CORNERS]);

    // Both controls together give 2 + 1 - 1, and the corrective half a unit more.
    let world = scene.posed_world_matrices(scene.face().pose(&[1.0, 1.0]));
    let matrices = Vec::from_iter(skin.skinning_matrices(&world));
    assert_eq!((matrices[0][13], matrices[1][13]), (0.0, 0.5));
}

#[test]
fn a_wrong_index_or_length_is_an_error_that_names_the_part() {
    fn level(parts: &mut Parts) -> &mut Level {
        &mut parts.meshes[0].levels[0]
    }
    type Change = fn(&mut Parts);
    let cases: [(Change, &str); 22] = [
        (|parts| level(parts).primitives[0].indices[2] = 3, "levels[0].primitives[0].indices"),
        (|parts| level(parts).primitives[0].indices.push(0), "a multiple of 3, found 4"),
        (|parts| level(parts).normals = vec![[0.0; 3]], "normals: expected 3 entries, found 1"),
        (|parts| level(parts).uv_sets.push(Vec::new()), "uv_sets[1]"),
        (|parts| level(parts).uv_sets.clear(), "the `uv_set` of materials[0] on nodes[3]"),
        (|parts| level(parts).weights.clear(), "weights: expected 3"),
        (|parts| level(parts).joints[0][0] = 2, "below the 2 joints of its skin, found 2"),
        (|parts| level(parts).morph_targets[0].vertices[0] = 3, "morph_targets[0].vertices"),
        (|parts| parts.meshes[0].levels.push(triangle()), "levels[1].joints"),
        (|parts| parts.meshes[0].levels.clear(), "meshes[0].levels"),
        (|parts| parts.nodes[0].parent = Some(2), "its own ancestor"),
        (|parts| parts.nodes[3].mesh = Some(1), "nodes[3].mesh"),
        (|parts| parts.nodes[3].skin = None, "needs a skin"),
        (|parts| parts.nodes[3].materials.push(Some(1)), "nodes[3].materials"),
        (|parts| parts.nodes[3].morph_weights = vec![0.0; 2], "nodes[3].morph_weights"),
        (|parts| parts.skins[0].root = 2, "node 1 does not lie below"),
        (|parts| parts.skins[0].inverse_bind_matrices.push([0.0; 16]), "inverse_bind_matrices"),
        (|parts| parts.images.clear(), "a texture of materials[0]"),
        (|parts| parts.images[0].height = 2, "images[0].pixels: expected 4"),
        (|parts| parts.poses[1].transforms[0].0 = 4, "poses[1].transforms"),
        (|parts| parts.poses[0].transforms.clear(), "poses[0].transforms"),
        (|parts| parts.correctives[0].controls[1] = 2, "correctives[0].controls"),
    ];
    for (change, words) in cases {
        let mut parts = rigged();
        change(&mut parts);
        let error = Scene::from_parts(parts).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert_mentions(&[error], words);
    }
}

#[test]
fn wrong_values_are_repaired_and_said() {
    let mut parts = rigged();
    let level = &mut parts.meshes[0].levels[0];
    level.positions[0][0] = f32::NAN;
    level.normals = vec![[0.0, 0.0, 5.0], [0.0; 3], [0.0, 0.0, 1.0]];
    level.joints = vec![[0, 1, 1, 0], [0; 4], [0, 1, 0, 0]];
    level.weights = vec![[2.0, 3.0, 3.0, 0.0], [0.0; 4], [-1.0, 1.0, 0.0, 0.0]];
    parts.nodes[1].transform.rotation = [0.0; 4];
    parts.materials[0].roughness = 7.0;
    parts.poses[0].transforms[0].1.scale = [2.0; 3];
    let scene = Scene::from_parts(parts).unwrap();
    let expected = "changed-poses odd-weights repaired-materials repaired-matrices \
                    repaired-normals repaired-positions unweighted-vertices";
    let mut found = Vec::from_iter(scene.warnings().iter().map(|warning| warning.code().as_str()));
    found.sort_unstable();
    assert_eq!(found.join(" "), expected);
    let level = &scene.meshes()[0].levels[0];
    assert_eq!(level.joints, [[1, 0, 0, 0], [2, 0, 0, 0], [1, 0, 0, 0]]);
    assert_eq!(level.weights[0], [0.75, 0.25, 0.0, 0.0]);
    assert_eq!(scene.skins()[0].joints, [1, 2, 0]);
}

#[test]
fn vertices_and_meshes_that_nothing_uses_are_dropped_and_said() {
    let mut spare = Level::new([&[[9.0; 3]], &CORNERS[..]].concat(), vec![[1, 2, 3]]);
    let mut target = MorphTarget::default();
    (target.vertices, target.positions) = (vec![0, 3], vec![[1.0; 3], [2.0; 3]]);
    spare.morph_targets.push(target);
    let mut parts = Parts::default();
    parts.meshes = vec![Mesh::new("unused", vec![triangle()]), Mesh::new("used", vec![spare])];
    parts.nodes.push(Node::default());
    parts.nodes[0].mesh = Some(1);
    let scene = Scene::from_parts(parts).unwrap();
    assert_eq!(
        codes(scene.warnings()),
        [WarningCode::DroppedObjects, WarningCode::DroppedVertices]
    );
    assert_eq!((&*scene.meshes()[0].name, scene.nodes()[0].mesh), ("used", Some(0)));
    let level = &scene.meshes()[0].levels[0];
    assert_eq!(level.positions, CORNERS);
    let target = &level.morph_targets[0];
    assert_eq!((&*target.vertices, &*target.positions), (&[2][..], &[[2.0; 3]][..]));
}

#[test]
fn an_edit_of_one_copy_of_the_weights_is_not_lost() {
    let mut parts = rigged();
    let level = &mut parts.meshes[0].levels[0];
    let mut set = InfluenceSet::default();
    (set.joints, set.weights) = (level.joints.clone(), level.weights.clone());
    level.all_influences.push(set);
    level.all_influences[0].joints[0][0] = 1;
    assert_mentions(&[Scene::from_parts(parts.clone()).unwrap_err()], "change both, or clear one");
    parts.meshes[0].levels[0].joints.clear();
    parts.meshes[0].levels[0].weights.clear();
    assert_eq!(Scene::from_parts(parts).unwrap().meshes()[0].levels[0].joints[0][0], 1);
}

#[test]
fn changed_pixels_reach_the_export_and_unchanged_ones_keep_their_file() {
    let file = png(1, 1, &[[10, 20, 30, 255]]);
    let pixels_after = |pixels: Vec<[u8; 4]>| {
        let mut parts = rigged();
        parts.images[0] = Image::from_file(&file).unwrap();
        parts.images[0].pixels = pixels;
        let scene = Scene::from_parts(parts).unwrap();
        let glb = export::glb(&scene).unwrap();
        let back = zeromesh::import::parse(&glb, None, &Default::default(), &Default::default());
        (scene.images()[0].file().is_some(), back.unwrap().images()[0].pixels[0])
    };
    assert_eq!(pixels_after(Vec::new()), (true, [10, 20, 30, 255]));
    assert_eq!(pixels_after(vec![[10, 20, 30, 255]]), (true, [10, 20, 30, 255]));
    assert_eq!(pixels_after(vec![[1, 2, 3, 255]]), (false, [1, 2, 3, 255]));

    let mut parts = scene(&sample("freelancer/snowman.dfm")).into_parts();
    parts.images[0].pixels.fill([1, 2, 3, 255]);
    let glb = export::glb(&Scene::from_parts(parts).unwrap()).unwrap();
    let back = zeromesh::import::parse(&glb, None, &Default::default(), &Default::default());
    assert_eq!(back.unwrap().images()[0].pixels[0], [1, 2, 3, 255]);
}

#[test]
fn a_pose_of_a_node_that_is_no_bone_is_said_to_be_lost_in_a_roblox_mesh() {
    let mut parts = Scene::from_level(triangle()).unwrap().into_parts();
    parts.poses.push(Pose::new("JawDrop", vec![(0, moved_by([1.0; 3]))]));
    let scene = Scene::from_parts(parts).unwrap();
    assert_eq!(json_of(&export::glb(&scene).unwrap())["animations"][0]["name"], "JawDrop");
    assert_mentions(
        &export::roblox(&scene, Version::V5_00).unwrap().warnings,
        "anything but bones",
    );
}

#[test]
fn no_skin_lists_a_node_twice_and_a_vertex_without_weights_stays_in_place() {
    for (joints, expected) in [(vec![1, 1], vec![1, 4, 0]), (vec![0, 2], vec![0, 2])] {
        let mut parts = rigged();
        parts.nodes[0].transform = moved_by([0.0, 5.0, 0.0]);
        parts.skins[0].joints = joints;
        parts.meshes[0].levels[0].weights[0] = [0.0; 4];
        let scene = Scene::from_parts(parts).unwrap();
        assert_eq!(scene.skins()[0].joints, expected);
        assert_eq!(Vec::from_iter(scene.triangles().unwrap()), [CORNERS]);
    }
    let mut parts = rigged();
    parts.skins[0] = Skin::new(1, vec![2, 1]);
    assert_eq!(Scene::from_parts(parts).unwrap().skins()[0].parents, [Some(1), None]);
}

#[test]
fn transforms_that_overflow_together_are_repaired() {
    let mut parts = rigged();
    parts.poses.clear();
    parts.correctives.clear();
    for node in &mut parts.nodes[..2] {
        node.transform.scale = [1e20; 3];
    }
    let scene = Scene::from_parts(parts).unwrap();
    assert_eq!(codes(scene.warnings()), [WarningCode::RepairedMatrices]);
    assert!(scene.world_matrices().as_flattened().iter().all(|x| x.is_finite()));
}

#[test]
fn appended_parts_keep_their_links_and_a_mesh_with_few_levels_is_in_all() {
    let mut parts = Scene::open("corpus/roblox/torus-3.00.mesh").unwrap().into_parts();
    parts.append(rigged());
    parts.append(rigged());
    let scene = Scene::from_parts(parts).unwrap();
    assert_eq!(codes(scene.warnings()), [WarningCode::DuplicateName]);
    let last = scene.nodes().last().unwrap();
    assert_eq!((last.mesh, last.skin, last.material(0)), (Some(2), Some(1), Some(1)));
    assert_eq!(scene.materials()[1].color_texture.unwrap().image, 1);
    assert_eq!((&*scene.skins()[1].joints, scene.poses()[2].transforms[0].0), (&[6, 7][..], 7));
    assert_eq!(scene.correctives()[1].controls, [2, 3]);
    let written = export::roblox(&scene, Version::V5_00).unwrap().bytes;
    let report = zeromesh::Asset::parse(&written).unwrap().report().unwrap();
    assert_eq!(report.meshes[0].triangles, [578, 146, 38]);
}

#[test]
fn only_what_an_export_really_loses_is_said() {
    let mut parts = rigged();
    parts.poses[0].name = "a;b\0".into();
    let scene = Scene::from_parts(parts).unwrap();
    assert_eq!(codes(&export::gltf_losses(&scene)), [WarningCode::DroppedCorrectives]);
    assert_mentions(&export::roblox(&scene, Version::V5_00).unwrap().warnings, "changed 1 name");
    let plain = Scene::from_level(triangle()).unwrap();
    assert_eq!(export::roblox(&plain, Version::V1_01).unwrap().warnings, []);
}

fn assert_scenes_survive(folder: &str, assets: &str) {
    let dump = Dump::new([folder]).with_import(Format::Gltf).with_import(Format::Obj);
    let mut count = 0;
    for entry in dump.with_scenes(Assets::new([assets], &Default::default()).unwrap()) {
        let Ok(scene) = entry.scene(&Default::default()) else { continue };
        let path = entry.path();
        let again = Scene::from_parts(scene.clone().into_parts()).expect(path);
        assert_eq!(again.warnings(), scene.warnings(), "{path}");
        let parents =
            |scene: &Scene| Vec::from_iter(scene.skins().iter().map(|skin| skin.parents.clone()));
        assert_eq!(parents(&again), parents(&scene), "{path}");
        assert!(export::glb(&again).unwrap() == export::glb(&scene).unwrap(), "{path}");
        count += 1;
    }
    assert!(count > 20, "{count}");
}

#[test]
fn unchanged_parts_give_the_same_scene() {
    assert_scenes_survive("corpus", "corpus");
}

#[test]
#[ignore = "needs ../shared"]
fn unchanged_parts_of_real_files_give_the_same_scene() {
    for folder in ["corpus", "import", "scenes"] {
        assert_scenes_survive(&format!("../shared/{folder}"), "../shared/scenes/assets");
    }
}
