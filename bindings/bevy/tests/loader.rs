//! The loader inside a headless app.

use bevy_app::{App, TaskPoolPlugin};
use bevy_asset::{Asset, AssetPath, AssetPlugin, AssetServer, Assets, Handle, LoadState};
use bevy_mesh::skinning::SkinnedMeshInverseBindposes;
use bevy_mesh::{Mesh, MeshPlugin};
use std::path::Path;
use std::sync::{Arc, Mutex};
use tracing::span::{Attributes, Id, Record};
use zeromesh_bevy::{Label, Limits, ZeromeshPlugin};

const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../corpus");

fn app(folder: impl AsRef<Path>, plugin: ZeromeshPlugin) -> App {
    let mut app = App::new();
    let assets =
        AssetPlugin { file_path: folder.as_ref().display().to_string(), ..Default::default() };
    app.add_plugins((TaskPoolPlugin::default(), assets, MeshPlugin, plugin));
    app
}

fn load<A: Asset>(app: &mut App, path: impl Into<AssetPath<'static>>) -> Result<A, String> {
    let server = app.world().resource::<AssetServer>().clone();
    let handle: Handle<A> = server.load(path);
    for _ in 0..60_000 {
        app.update();
        if let LoadState::Failed(error) = server.load_state(&handle) {
            return Err(error.to_string());
        }
        if let Some(asset) = app.world_mut().resource_mut::<Assets<A>>().remove(&handle) {
            return Ok(asset);
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    panic!("the load neither finished nor failed");
}

fn fresh<A: Asset>(path: impl Into<AssetPath<'static>>) -> A {
    load(&mut app(CORPUS, ZeromeshPlugin::default()), path).unwrap()
}

fn triangles(mesh: &Mesh) -> usize {
    assert!(mesh.indices().unwrap().iter().all(|index| index < mesh.count_vertices()));
    mesh.indices().unwrap().len() / 3
}

#[test]
fn each_format_gives_a_mesh() {
    assert_eq!(triangles(&fresh("roblox/torus-3.00.mesh")), 576);
    for path in [
        "roblox/head-7.00.mesh",
        "second-life/horn.llmesh",
        "roblox-unions/steps-5.csgmdl",
        "roblox-unions/steps-8.csgphs",
        "stf/worm.stf",
        "freelancer/snowman.dfm",
    ] {
        let (mesh, bytes): (Mesh, _) =
            (fresh(path), std::fs::read(Path::new(CORPUS).join(path)).unwrap());
        assert_eq!(
            triangles(&mesh),
            zeromesh::Asset::parse(&bytes).unwrap().report().unwrap().meshes[0].triangles[0]
        );
        let has = [Mesh::ATTRIBUTE_NORMAL, Mesh::ATTRIBUTE_UV_0, Mesh::ATTRIBUTE_JOINT_WEIGHT]
            .map(|attribute| mesh.contains_attribute(attribute));
        assert_eq!(has, [true, !path.ends_with(".csgphs"), !path.starts_with("roblox-unions")]);
    }
}

#[test]
fn levels_primitives_and_bind_poses_have_labels() {
    assert_eq!(
        triangles(&fresh(Label::Level { mesh: 0, level: 2 }.from_asset("roblox/torus-3.00.mesh"))),
        36
    );
    let stalk: Mesh = fresh("second-life/mushroom.llmesh#Mesh0/Level0/Primitive1");
    assert_eq!((triangles(&stalk), stalk.count_vertices() <= 4 * 17), (16 * 5, true));
    let poses: SkinnedMeshInverseBindposes =
        fresh(Label::InverseBindposes { mesh: 0 }.from_asset("stf/worm.stf"));
    assert_eq!(poses.iter().map(|matrix| matrix.w_axis.y).collect::<Vec<_>>(), [0.0, -1.0, -2.0]);
}

#[test]
fn a_corrupt_file_fails_alone() {
    let (folder, gem) = (
        tempfile::tempdir().unwrap(),
        std::fs::read(Path::new(CORPUS).join("roblox/gem-2.00.mesh")).unwrap(),
    );
    std::fs::write(folder.path().join("cut.mesh"), &gem[..99]).unwrap();
    std::fs::write(folder.path().join("12345"), &gem).unwrap();
    let app = &mut app(folder.path(), ZeromeshPlugin::default());
    assert!(load::<Mesh>(app, "cut.mesh").unwrap_err().contains("vertices at byte 25"));
    assert_eq!(triangles(&load(app, "12345").unwrap()), 32);
}

#[test]
fn limits_apply() {
    let strict =
        ZeromeshPlugin::default().with_limits(&Limits::default().with_max_decoded_bytes(100));
    assert!(
        load::<Mesh>(&mut app(CORPUS, strict), "roblox/head-7.00.mesh")
            .unwrap_err()
            .contains("limit of 100 bytes")
    );
}

/// Keeps the text of everything that is logged.
struct Log(Arc<Mutex<String>>);

impl tracing::Subscriber for Log {
    fn enabled(&self, metadata: &tracing::Metadata<'_>) -> bool {
        metadata.is_event() && *metadata.level() == tracing::Level::WARN
    }

    fn event(&self, event: &tracing::Event<'_>) {
        event.record(&mut |_: &tracing::field::Field, value: &dyn std::fmt::Debug| {
            *self.0.lock().unwrap() += &format!("{value:?}\n");
        });
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

/// A version 4.00 mesh without geometry, with so many bones that are all called "a".
fn skeleton(bones: u16) -> Vec<u8> {
    let mut file = b"version 4.00\n\x18\0\0\0\0\0\0\0\0\0\0\0\0\0".to_vec();
    file.extend(bones.to_le_bytes());
    file.extend(b"\x02\0\0\0\0\0\x01\0");
    for _ in 0..bones {
        file.extend(b"\0\0\0\0\xff\xff\xff\xff");
        let frame = [0f32, 1., 0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0.];
        file.extend(frame.map(f32::to_le_bytes).as_flattened());
    }
    file.extend(b"a\0");
    file
}

#[test]
fn more_joints_than_bevy_takes_get_a_warning() {
    let log = Arc::<Mutex<String>>::default();
    tracing::subscriber::set_global_default(Log(log.clone())).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let app = &mut app(folder.path(), ZeromeshPlugin::default());
    for bones in [256, 257] {
        std::fs::write(folder.path().join(format!("{bones}.mesh")), skeleton(bones)).unwrap();
        load::<Mesh>(app, format!("{bones}.mesh")).unwrap();
    }
    let log = log.lock().unwrap();
    assert!(
        log.contains("257.mesh: mesh 0 has 257 joints") && !log.contains("256 joints"),
        "{log}"
    );
}
