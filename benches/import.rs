//! OBJ beside `tobj`, and how the time for a skinned glTF grows with its size.

mod harness;

use harness::makers::{models, roblox, stf};
use harness::{against_floor, against_peer, race, size_of_all};
use std::hint::black_box;
use zeromesh::dump::Dump;
use zeromesh::roblox::Version;
use zeromesh::scene::Options;
use zeromesh::{Asset, Format, Limits, Scene, export, import};

fn read(file: &[u8]) -> Scene {
    import::parse(black_box(file), None, &Options::default(), &Limits::default()).unwrap()
}

fn scene(file: &[u8]) -> Scene {
    Scene::from_asset(&Asset::parse(file).unwrap()).unwrap()
}

/// Triangles with one index for each corner, as ours are.
fn peer(mut file: &[u8]) -> tobj::LoadResult {
    tobj::load_obj_buf(&mut file, &tobj::GPU_LOAD_OPTIONS, |_| Ok(Default::default()))
}

fn obj(name: &str, files: &[Vec<u8>]) {
    let files =
        Vec::from_iter(files.iter().map(|file| &file[..]).filter(|file| peer(file).is_ok()));
    let mut ours = || files.iter().for_each(|file| drop(black_box(read(file))));
    let mut theirs = || files.iter().for_each(|file| drop(black_box(peer(file))));
    against_peer(name, &size_of_all(&files), "`tobj`", race(21, [&mut ours, &mut theirs]));
}

fn main() {
    harness::heading();
    if let Some(folder) = std::env::var_os("ZEROMESH_BENCH_DIR") {
        let entries = Dump::new([folder])
            .with_import(Format::Obj)
            .into_iter()
            .filter(|entry| entry.is_imported());
        obj(
            "Real OBJ to a scene",
            &Vec::from_iter(entries.map(|entry| entry.bytes().unwrap().to_vec())),
        );
    }
    let torus = scene(&roblox::plain(&[models::torus(256)]));
    obj("Generated OBJ to a scene", &[export::obj(&torus, "torus.obj").unwrap().bytes]);

    let [small, large] =
        [60, 600].map(|size| export::glb(&scene(&stf::worm(size).to_bytes())).unwrap());
    let convert = |file| drop(black_box(export::roblox(&read(file), Version::V4_01).unwrap()));
    let size = |file: &[u8]| format!("{:.2} MB", file.len() as f64 / 1e6);
    let times = race(11, [&mut || convert(&large), &mut || convert(&small)]);
    against_floor(
        "Skinned GLB to 4.01",
        &size(&large),
        &format!("the same at {}", size(&small)),
        times,
    );
}
