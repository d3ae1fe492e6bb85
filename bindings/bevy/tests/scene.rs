//! `Scene0`, spawned in a headless app, against the library.
#![cfg(feature = "scene")]

use bevy_app::{App, TaskPoolPlugin};
use bevy_asset::{AssetPlugin, AssetServer, Assets};
use bevy_camera::primitives::Aabb;
use bevy_ecs::prelude::*;
use bevy_math::{Mat4, Vec3};
use bevy_mesh::morph::MorphWeights;
use bevy_mesh::skinning::{SkinnedMesh, SkinnedMeshInverseBindposes};
use bevy_mesh::{Mesh, Mesh3d, MeshPlugin, VertexAttributeValues as Values};
use bevy_pbr::{MeshMaterial3d, StandardMaterial};
use bevy_transform::prelude::*;
use bevy_world_serialization::{WorldAssetRoot, WorldSerializationPlugin};
use zeromesh::scene::Options;
use zeromesh::{Limits, Scene, import};
use zeromesh_bevy::{FaceControls, Label, ZeromeshPlugin};

const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../corpus");

fn spawn(path: &'static str, more: impl Bundle) -> (App, Entity) {
    let mut app = App::new();
    let assets = AssetPlugin { file_path: CORPUS.into(), ..Default::default() };
    app.add_plugins((TaskPoolPlugin::default(), assets, MeshPlugin, TransformPlugin));
    app.add_plugins((WorldSerializationPlugin, ZeromeshPlugin::default()));
    let handle = app.world().resource::<AssetServer>().load(Label::Scene.from_asset(path));
    let root = app.world_mut().spawn((WorldAssetRoot(handle), more)).id();
    for _ in 0..30_000 {
        app.update();
        if app.world().get::<Children>(root).is_some() {
            app.update();
            return (app, root);
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    panic!("{path} was not spawned");
}

fn library(path: &str, options: &Options) -> Scene {
    let find = |request: &import::Request| {
        let files = std::fs::read_dir(format!("{CORPUS}/roblox-scene/assets"))?
            .map(|file| file.unwrap().path());
        files
            .into_iter()
            .find(|file| file.file_stem().unwrap() == request.path())
            .map(std::fs::read)
            .transpose()
    };
    let bytes = std::fs::read(format!("{CORPUS}/{path}")).unwrap();
    import::with_files(&bytes, find, options, &Limits::default()).unwrap()
}

fn assert_nodes_match(app: &mut App, scene: &Scene) {
    let mut query = app.world_mut().query::<(&Name, &GlobalTransform)>();
    let spawned = Vec::from_iter(query.iter(app.world()));
    assert_eq!(spawned.len(), scene.nodes().len());
    for (node, matrix) in scene.nodes().iter().zip(scene.world_matrices()) {
        let is_it = |(name, place): &(&Name, &GlobalTransform)| {
            name.as_str() == node.name
                && place.to_matrix().abs_diff_eq(Mat4::from_cols_array(&matrix), 1e-4)
        };
        assert!(spawned.iter().any(is_it), "{} is elsewhere", node.name);
    }
}

fn bounds(points: impl IntoIterator<Item = Vec3>) -> [Vec3; 2] {
    points
        .into_iter()
        .fold([Vec3::MAX, Vec3::MIN], |[min, max], point| [min.min(point), max.max(point)])
}

/// Every vertex, moved as Bevy's shaders move it.
fn drawn(app: &mut App) -> Vec<Vec3> {
    let mut query =
        app.world_mut().query::<(&Mesh3d, &Aabb, &GlobalTransform, Option<&SkinnedMesh>)>();
    let world = app.world();
    let mut points = Vec::new();
    for (mesh, aabb, place, skin) in query.iter(world) {
        let mesh = world.resource::<Assets<Mesh>>().get(mesh).unwrap();
        let positions = mesh.attribute(Mesh::ATTRIBUTE_POSITION).unwrap().as_float3().unwrap();
        let [min, max] = bounds(positions.iter().map(|&position| position.into()));
        assert!(
            min.abs_diff_eq(aabb.min().into(), 1e-4) && max.abs_diff_eq(aabb.max().into(), 1e-4)
        );
        points.extend(positions.iter().enumerate().map(|(vertex, &position)| {
            let Some(skin) = skin else { return place.transform_point(position.into()) };
            let (Some(Values::Uint16x4(joints)), Some(Values::Float32x4(weights))) = (
                mesh.attribute(Mesh::ATTRIBUTE_JOINT_INDEX),
                mesh.attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT),
            ) else {
                panic!("a skinned mesh without joints")
            };
            let binds = world
                .resource::<Assets<SkinnedMeshInverseBindposes>>()
                .get(&skin.inverse_bindposes)
                .unwrap();
            let moved = joints[vertex].map(usize::from).into_iter().zip(weights[vertex]).map(
                |(joint, weight)| {
                    let place = world.get::<GlobalTransform>(skin.joints[joint]).unwrap();
                    (place.to_matrix() * binds[joint]).transform_point3(position.into()) * weight
                },
            );
            moved.sum()
        }));
    }
    points
}

/// The same from the library's arrays.
fn expected(scene: &Scene) -> Vec<Vec3> {
    let places = Vec::from_iter(scene.world_matrices().iter().map(Mat4::from_cols_array));
    let mut points = Vec::new();
    for (node, place) in scene.nodes().iter().zip(&places) {
        let Some(level) = node.mesh.map(|mesh| &scene.meshes()[mesh].levels[0]) else { continue };
        points.extend(level.positions.iter().enumerate().map(|(vertex, &position)| {
            let Some(skin) = node.skin.map(|skin| &scene.skins()[skin]) else {
                return place.transform_point3(position.into());
            };
            let moved =
                level.joints[vertex].map(usize::from).into_iter().zip(level.weights[vertex]);
            let bind = |joint: usize| Mat4::from_cols_array(&skin.inverse_bind_matrices[joint]);
            moved
                .map(|(joint, weight)| {
                    (places[skin.joints[joint]] * bind(joint)).transform_point3(position.into())
                        * weight
                })
                .sum()
        }));
    }
    points
}

#[test]
fn joints_and_bounds_end_where_the_library_puts_them() {
    for path in [
        "roblox/head-7.00.mesh",
        "second-life/horn.llmesh",
        "stf/worm.stf",
        "freelancer/snowman.dfm",
        "roblox-scene/lighthouse.rbxm",
    ] {
        let (mut app, scene) = (spawn(path, ()).0, library(path, &Options::default()));
        assert_nodes_match(&mut app, &scene);
        for (ours, theirs) in bounds(drawn(&mut app)).into_iter().zip(bounds(expected(&scene))) {
            assert!(ours.abs_diff_eq(theirs, 1e-3), "{path}: {ours} against {theirs}");
        }
    }
}

#[test]
fn controls_pose_a_head_with_its_correctives() {
    let path = "roblox/head-5.00.mesh";
    let rest = library(path, &Options::default());
    let pair = Vec::from_iter(
        rest.correctives()[0].controls.iter().map(|&control| &rest.poses()[control].name),
    );
    let (mut app, root) = spawn(path, FaceControls::default().with(pair[0], 0.8));
    let half = Options::default().with_pose(pair[0], 0.8);
    assert_nodes_match(&mut app, &library(path, &half));

    app.world_mut().get_mut::<FaceControls>(root).unwrap().set(pair[1].to_lowercase(), 0.7);
    app.update();
    let posed = library(path, &half.with_pose(pair[1], 0.7));
    assert_ne!(posed.world_matrices(), rest.world_matrices());
    assert_nodes_match(&mut app, &posed);

    app.world_mut().entity_mut(root).insert(FaceControls::default());
    app.update();
    assert_nodes_match(&mut app, &rest);
}

#[test]
fn a_model_has_its_textures_through_the_asset_server() {
    let path = "roblox-scene/lighthouse.rbxm";
    let (mut app, scene) = (spawn(path, ()).0, library(path, &Options::default()));
    let mut query = app.world_mut().query::<&MeshMaterial3d<StandardMaterial>>();
    let world = app.world();
    let materials =
        query.iter(world).map(|own| world.resource::<Assets<StandardMaterial>>().get(own).unwrap());
    let images = materials.filter_map(|own| {
        world.resource::<Assets<bevy_image::Image>>().get(own.base_color_texture.as_ref()?)
    });
    let pixels = Vec::from_iter(images.map(|image| image.data.as_deref().unwrap()));
    assert!(!scene.images().is_empty());
    assert!(scene.images().iter().all(|image| pixels.contains(&image.pixels.as_flattened())));
}

#[test]
fn blendshapes_are_morph_targets() {
    let (mut app, scene) =
        (spawn("stf/worm.stf", ()).0, library("stf/worm.stf", &Options::default()));
    let targets = &scene.meshes()[0].levels[0].morph_targets;
    let weights = app.world_mut().query::<&MorphWeights>().single(app.world()).unwrap();
    assert_eq!(weights.weights().len(), targets.len());
    let mesh = app.world().resource::<Assets<Mesh>>().get(weights.first_mesh().unwrap()).unwrap();
    assert_eq!(mesh.morph_target_names().unwrap()[0], targets[0].name);
    let offsets = mesh.get_morph_targets().unwrap();
    assert_eq!(offsets.len(), targets.len() * mesh.count_vertices());
    assert!(offsets.iter().any(
        |own| targets[0].positions.contains(&own.position.into()) && own.position != Vec3::ZERO
    ));
}

#[test]
fn the_scene_draws_the_meshes_of_the_labels_and_has_no_copies_of_them() {
    let (mut app, _) = spawn("second-life/mushroom.llmesh", ());
    let mut query = app.world_mut().query::<&Mesh3d>();
    let label = |mesh: &Mesh3d| mesh.path().unwrap().label().unwrap().to_owned();
    let labels = Vec::from_iter(query.iter(app.world()).map(label));
    assert_eq!(labels, ["Mesh0/Level0/Primitive0", "Mesh0/Level0/Primitive1"]);
}
