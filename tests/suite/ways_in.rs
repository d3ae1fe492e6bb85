//! The short ways into and out of the library.

use crate::common::*;
use std::io::ErrorKind::NotFound;
use zeromesh::convert::{Converter, Destination, Guard, OutputChoices, Target};
use zeromesh::dump::Assets;
use zeromesh::scene::Options;
use zeromesh::{Asset, ErrorKind, Format, Limits, MeshFile, OwnedAsset, Scene};

#[test]
fn an_owned_asset_points_into_its_file_and_goes_to_other_threads() {
    fn shared<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    let file = MeshFile::read("corpus/roblox/head-5.00.mesh").unwrap();
    let addresses = file.bytes().as_ptr_range();
    let addresses = addresses.start.addr()..addresses.end.addr();
    let owned = shared(OwnedAsset::new(file).unwrap());
    let kept = owned.clone();
    drop(owned);
    let faces = std::thread::spawn(move || match kept.asset() {
        Asset::Roblox(mesh) => mesh.faces().as_ptr().addr(),
        _ => 0,
    });
    assert!(addresses.contains(&faces.join().unwrap()));

    let cut = MeshFile::from_vec(b"version 2.00\n".into(), &Limits::default()).unwrap();
    assert_eq!(OwnedAsset::new(cut).unwrap_err().kind(), ErrorKind::Truncated);
}

#[test]
fn one_call_opens_every_kind_of_file() {
    let sandbox = Sandbox::with(&[
        ("a/hat.obj", &textured_triangle("paint.mtl")),
        ("a/paint.mtl", b"newmtl m\nKd 1 0 0\n"),
        ("gem", &gzip(&sample("roblox/gem-2.00.mesh"))),
        ("model", &model_of_meshes(["rbxassetid://7".into()])),
        ("all.tar", &tar(&[("7", &sample("roblox/gem-2.00.mesh"))])),
    ]);
    let open = |name| Scene::open(sandbox.path(name));
    assert_eq!(open("a/hat.obj").unwrap().materials()[0].color, [1.0, 0.0, 0.0, 1.0]);
    let gem = open("gem").unwrap();
    assert_eq!((&*gem.nodes()[0].name, gem.triangles().unwrap().count()), ("gem", 32));
    let model = open("model").unwrap();
    assert_eq!((model.format(), model.missing()), (Some(Format::RobloxModel), &["7".into()][..]));
    assert_eq!(open("absent").unwrap_err().io_kind(), Some(NotFound));

    let limits = Limits::default();
    let assets = Assets::new([sandbox.path("all.tar")], &limits).unwrap();
    let open =
        |name| Scene::open_with_assets(sandbox.path(name), &assets, &Options::default(), &limits);
    for name in ["model", "all.tar!7"] {
        assert_eq!(open(name).unwrap().triangles().unwrap().count(), 32);
    }
    assert_eq!(open("all.tar!8").unwrap_err().io_kind(), Some(NotFound));
    assert_eq!(open("a").unwrap_err().kind(), ErrorKind::Unrecognised);
}

#[test]
fn a_scene_is_saved_in_the_format_of_its_name() {
    let sandbox = Sandbox::with(&[("torus.mesh", &sample("roblox/torus-3.00.mesh"))]);
    let scene = Scene::open(sandbox.path("torus.mesh")).unwrap();
    assert_mentions(&scene.save(sandbox.path("a.glb")).unwrap(), "further levels");
    assert!(sandbox.get("a.glb").starts_with(b"glTF"));
    assert_eq!(scene.save(sandbox.path("a.fbx")).unwrap_err().section(), Some("output"));

    let coarse = Converter::new(Target::Mesh).with_level(2);
    let guard = Guard::new([sandbox.path("torus.mesh")]);
    assert_mentions(
        &[coarse.save(&scene, &sandbox.path("torus.mesh"), &guard).unwrap_err()],
        "inputs",
    );
    coarse.save(&scene, &sandbox.path("b.mesh"), &guard).unwrap();
    assert_eq!(
        Asset::parse(&sandbox.get("b.mesh")).unwrap().report().unwrap().meshes[0].triangles,
        [36]
    );
    assert_mentions(&[coarse.with_level(3).export_scene(&scene, "").unwrap_err()], "no level 3");
}

#[test]
fn choices_of_output_mean_what_the_tool_means_by_them() {
    let decide = |to, vertex_size, output: &str, inputs: &[&str]| {
        let mut choices = OutputChoices::default();
        (choices.to, choices.vertex_size) = (to, vertex_size);
        match choices.destination(output.as_ref(), inputs) {
            Ok(Destination::File(_)) => "file".to_owned(),
            Ok(Destination::Folder(_)) => "folder".to_owned(),
            Err(error) => error.section().unwrap().to_owned(),
        }
    };
    let glb = Some(Target::Glb);
    assert_eq!(decide(glb, None, "a.glb", &["a"]), "file");
    assert_eq!(decide(glb, None, "a.glb", &["a", "b"]), "folder");
    assert_eq!(decide(glb, None, "a.glb", &["corpus"]), "folder");
    assert_eq!(decide(None, None, "a.glb/", &["a"]), "folder");
    assert_eq!(decide(glb, None, "a.obj", &["a"]), "to");
    assert_eq!(decide(None, None, "a.fbx", &["a"]), "output");
    assert_eq!(decide(None, Some(40), "a.mesh", &["a"]), "file");
    assert_eq!(decide(None, Some(40), "a.glb", &["a"]), "vertex-size");
    assert_eq!(decide(None, Some(38), "a.mesh", &["a"]), "vertex-size");
}
