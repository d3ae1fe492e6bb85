//! From a warm file to its vertices: beside the peer, and mapping beside reading.

mod harness;

use harness::{against_floor, against_peer, makers, race, size_of_all, wanted};
use rbx_mesh::mesh::{Mesh as Peer, Vertices2};
use std::fs;
use std::hint::black_box;
use std::io::Cursor;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use zeromesh::MeshFile;
use zeromesh::dump::{Dump, Io};
use zeromesh::roblox::{Mesh, Version};

fn main() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    harness::heading();
    if wanted("end-to-end") {
        end_to_end(folder.path());
    }
    if wanted("crossover") {
        [16, 128, 256, 512, 1 << 10, 4 << 10, 64 << 10]
            .into_iter()
            .for_each(|kib| crossover(folder.path(), kib));
    }
}

fn write_all(folder: &Path, files: &[&[u8]]) -> Vec<PathBuf> {
    let paths: Vec<_> = (0..files.len()).map(|index| folder.join(index.to_string())).collect();
    paths.iter().zip(files).for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
    paths
}

fn touch(positions: impl Iterator<Item = [f32; 3]>) {
    black_box(positions.fold(0, |all, [x, y, z]| all ^ x.to_bits() ^ y.to_bits() ^ z.to_bits()));
}

fn touch_ours(file: &MeshFile) {
    touch(Mesh::parse(file.bytes()).unwrap().vertices().iter().map(|vertex| vertex.position()));
}

fn touch_peer(path: &PathBuf) {
    match rbx_mesh::read_mesh_versioned(Cursor::new(fs::read(path).unwrap())).unwrap() {
        Peer::V1(mesh) => touch(mesh.vertices.iter().map(|vertex| vertex.pos)),
        Peer::V2(rbx_mesh::mesh::Mesh2 { vertices, .. })
        | Peer::V3(rbx_mesh::mesh::Mesh3 { vertices, .. }) => match vertices {
            Vertices2::Full(vertices) => touch(vertices.iter().map(|vertex| vertex.pos)),
            Vertices2::Truncated(vertices) => touch(vertices.iter().map(|vertex| vertex.pos)),
        },
        Peer::V4(mesh) => touch(mesh.vertices.iter().map(|vertex| vertex.pos)),
        Peer::V5(mesh) => touch(mesh.vertices.iter().map(|vertex| vertex.pos)),
    }
}

#[allow(unsafe_code, reason = "mapping is what is measured")]
fn end_to_end(folder: &Path) {
    let samples = harness::samples();
    for (name, first, last) in
        [("v2-v5", Version::V2_00, Version::V5_00), ("v1", Version::V1_00, Version::V1_01)]
    {
        let files = samples
            .iter()
            .filter(|sample| sample.is_between(first, last))
            .map(|sample| &sample.bytes[..]);
        let files: Vec<_> =
            files.filter(|file| rbx_mesh::read_mesh_versioned(Cursor::new(file)).is_ok()).collect();
        if files.is_empty() {
            continue;
        }
        let paths = write_all(folder, &files);
        let mut read = || paths.iter().for_each(|path| touch_ours(&MeshFile::read(path).unwrap()));
        // SAFETY: nothing else knows of these files.
        let mut map =
            || paths.iter().for_each(|path| touch_ours(&unsafe { MeshFile::map(path) }.unwrap()));
        let [read, map, peer] =
            race(31, [&mut read, &mut map, &mut || paths.iter().for_each(touch_peer)]);
        for (how, ours) in [("read", read), ("map", map)] {
            against_peer(
                &format!("{name} {how}, parse, touch every vertex"),
                &size_of_all(&files),
                "rbx_mesh",
                [ours, peer],
            );
        }
    }
}

/// Scans 256 MiB of meshes of one size.
#[allow(unsafe_code, reason = "mapping is what is measured")]
fn crossover(folder: &Path, kib: usize) {
    let piece = makers::models::torus(16);
    let copies = kib * 1024 / makers::roblox::plain(std::slice::from_ref(&piece)).len();
    let file = makers::roblox::plain(&[makers::shape::Shape::joined(vec![piece; copies])]);
    let files = vec![&file[..]; (256 << 10) / kib];
    let dump = Dump::new(write_all(folder, &files)).with_jobs(1);
    let scan = |io| {
        dump.clone()
            .with_io(io)
            .for_each(|entry| entry.record().outcome.unwrap(), |_| ControlFlow::<()>::Continue(()))
    };
    // SAFETY: nothing else knows of these files.
    let times = race(9, [&mut || _ = scan(unsafe { Io::map() }), &mut || _ = scan(Io::read())]);
    against_floor(
        &format!("scan mapped files of {} KiB", file.len() >> 10),
        &size_of_all(&files),
        "reading them",
        times,
    );
}
