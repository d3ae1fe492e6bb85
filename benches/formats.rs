//! Each format in memory, beside a peer or a floor. One pass goes once through all files.

mod harness;

use binrw::BinReaderExt;
use harness::{Sample, against_floor, against_peer, makers, race, size_of_all, wanted};
use std::hint::black_box;
use std::io::Cursor;
use zeromesh::roblox::{Mesh, Version};
use zeromesh::{Format, freelancer, second_life, stf};

/// Measures some files and prints its rows.
type Group = fn(&[&[u8]]);

const ROUNDS: usize = 31;

fn main() {
    let samples = harness::samples();
    let select = |keep: &dyn Fn(&Sample) -> bool| {
        samples.iter().filter(|s| keep(s)).map(|s| &s.bytes[..]).collect::<Vec<_>>()
    };
    let for_peer = |first, last| {
        select(&|sample| {
            sample.is_between(first, last)
                && rbx_mesh::read_mesh_versioned(Cursor::new(&sample.bytes)).is_ok()
        })
    };
    let groups: [(&str, Group, _); 7] = [
        ("binary", binary, for_peer(Version::V2_00, Version::V5_00)),
        ("text", text, for_peer(Version::V1_00, Version::V1_01)),
        ("draco", draco, select(&|sample| draco_stream(&sample.bytes).is_some())),
        ("fill", fill, select(&|sample| sample.is_between(Version::V2_00, Version::V6_00))),
        (
            "second-life",
            second_life,
            select(&|sample| second_life::Mesh::parse(&sample.bytes).is_ok()),
        ),
        (
            "stf",
            stf,
            select(&|sample| {
                sample.format == Format::Stf
                    && serde_json::from_slice::<serde_json::Value>(stf_json(&sample.bytes)).is_ok()
            }),
        ),
        ("freelancer", freelancer, select(&|sample| sample.format == Format::Freelancer)),
    ];
    harness::heading();
    for (_, run, files) in
        groups.iter().filter(|(name, _, files)| wanted(name) && !files.is_empty())
    {
        run(files);
    }
}

/// One pass of `work` over `inputs`.
fn pass<I, T>(inputs: &[I], mut work: impl FnMut(&I) -> T) -> impl FnMut() {
    move || inputs.iter().for_each(|input| drop(black_box(work(black_box(input)))))
}

fn peer(file: &&[u8]) -> rbx_mesh::mesh::Mesh {
    rbx_mesh::read_mesh_versioned(Cursor::new(file)).unwrap()
}

/// The peer at its best: its entry point tries each version in turn, which this skips.
fn peer_told_the_version(file: &&[u8]) -> rbx_mesh::mesh::Mesh {
    use rbx_mesh::mesh::Mesh::{V2, V3, V4, V5};
    let mut reader = Cursor::new(file);
    match file[8] {
        b'2' => V2(reader.read_le().unwrap()),
        b'3' => V3(reader.read_le().unwrap()),
        b'4' => V4(reader.read_le().unwrap()),
        _ => V5(reader.read_le().unwrap()),
    }
}

fn parse<'a>(file: &&'a [u8]) -> Mesh<'a> {
    Mesh::parse(file).unwrap()
}

fn binary(files: &[&[u8]]) {
    let check = |file: &&[u8]| {
        let mesh = parse(file);
        (mesh.validate().unwrap(), mesh.bounds())
    };
    let works: [&mut dyn FnMut(); _] = [
        &mut pass(files, parse),
        &mut pass(files, check),
        &mut pass(files, peer),
        &mut pass(files, peer_told_the_version),
    ];
    let ([parsed, checked, theirs, their_best], input) = (race(ROUNDS, works), size_of_all(files));
    for (work, ours) in [("v2-v5 parse", parsed), ("v2-v5 parse + validate + bounds", checked)] {
        against_peer(work, &input, "rbx_mesh", [ours, theirs]);
        against_peer(work, &input, "rbx_mesh, told the version", [ours, their_best]);
    }

    let read = |file: &&[u8]| fearless_simd::dispatch!(fearless_simd::Level::new(), _simd => file.iter().fold(0, |all, byte| all ^ byte));
    against_floor(
        "v2-v5 parse + validate + bounds",
        &input,
        "one vector pass over the bytes",
        race(ROUNDS, [&mut pass(files, check), &mut pass(files, read)]),
    );

    let [small, large] = [1, 10].map(|copies| {
        makers::roblox::plain(&[makers::shape::Shape::joined(vec![
            makers::models::torus(64);
            copies
        ])])
    });
    let times = race(ROUNDS, [&mut pass(&[&large[..]], parse), &mut pass(&[&small[..]], parse)]);
    against_floor(
        "v5 parse, ten times the mesh",
        &size_of_all(&[&large]),
        "the mesh itself",
        times,
    );
}

fn text(files: &[&[u8]]) {
    against_peer(
        "v1 parse",
        &size_of_all(files),
        "rbx_mesh",
        race(ROUNDS, [&mut pass(files, parse), &mut pass(files, peer)]),
    );
}

fn draco_stream(file: &[u8]) -> Option<&[u8]> {
    let chunk = Mesh::parse(file)
        .ok()?
        .chunks()
        .find(|chunk| chunk.name() == "COREMESH" && chunk.version() == 2)?;
    Some(&chunk.data()[4..])
}

fn draco(files: &[&[u8]]) {
    let (streams, input): (Vec<_>, _) =
        (files.iter().filter_map(|file| draco_stream(file)).collect(), size_of_all(files));
    let alone = |stream: &&[u8]| {
        let mut mesh = draco_core::Mesh::new();
        draco_core::MeshDecoder::new()
            .decode(&mut draco_core::DecoderBuffer::new(stream), &mut mesh)
            .unwrap();
        mesh
    };
    let general = |file: &&[u8]| {
        Mesh::parse_with_decoder(file, &Default::default(), zeromesh::roblox::DracoDecoder::Core)
            .unwrap()
            .faces()
            .len()
    };
    let scratch = zeromesh::Scratch::default();
    let reusing = |file: &&[u8]| {
        black_box(zeromesh::Asset::parse_in(file, &Default::default(), &scratch).unwrap())
            .recycle(&scratch)
    };
    let [ours, reused, through_core, core] = race(
        ROUNDS,
        [
            &mut pass(files, parse),
            &mut pass(files, reusing),
            &mut pass(files, general),
            &mut pass(&streams, alone),
        ],
    );
    against_peer("v7 parse", &input, "draco-core", [ours, core]);
    against_peer("v7 parse, with a Scratch", &input, "draco-core", [reused, core]);
    // The processor learns a single file's branches, which helps the peer more.
    let each = files
        .iter()
        .filter_map(|file| Some((file, draco_stream(file)?)))
        .map(|(file, stream)| race(5, [&mut pass(&[*file], parse), &mut pass(&[stream], alone)]));
    let sums = each.fold([0.0; 2], |sums, times| [sums[0] + times[0], sums[1] + times[1]]);
    against_peer("v7 parse, each file over and over", &input, "draco-core", sums);
    against_floor("v7 parse through draco-core", &input, "draco-core", [through_core, core]);

    #[cfg(feature = "draco-rs")]
    {
        use autocxx::prelude::*;
        use draco_rs::prelude::{DecoderBuffer, GetDracoInner, StatusOr, ffi};
        #[allow(
            unsafe_code,
            reason = "the peer's mesh decoder is only reachable through raw bindings"
        )]
        let google = |stream: &&[u8]| {
            let (mut buffer, mut decoder) = (
                DecoderBuffer::from_buffer(stream),
                ffi::draco::Decoder::new().within_unique_ptr(),
            );
            let buffer = buffer.get_inner_mut().as_mut_ptr();
            // SAFETY: the buffer and its stream outlive the call.
            let outcome = unsafe { decoder.pin_mut().DecodeMeshFromBuffer(buffer) };
            assert!(outcome.ok());
        };
        against_peer(
            "v7 parse",
            &input,
            "Google's C++ Draco",
            race(ROUNDS, [&mut pass(files, parse), &mut pass(&streams, google)]),
        );
    }
}

fn fill(files: &[&[u8]]) {
    let meshes: Vec<_> = files.iter().map(parse).collect();
    let (mut vertices, mut indices, mut copy) = (Vec::new(), Vec::new(), Vec::new());
    let ours = |mesh: &Mesh<'_>| {
        zeromesh::scene::fill_buffers(mesh, 0, &mut vertices, &mut indices).unwrap();
        black_box((&vertices, &indices));
    };
    let sections = meshes.iter().map(|mesh| {
        let (used, all) = (mesh.level_vertex_range(0).unwrap(), mesh.vertices());
        [
            &all.as_bytes()[used.start * all.stride()..used.end * all.stride()],
            zeromesh::roblox::Face::slice_as_bytes(mesh.level_faces(0).unwrap()),
        ]
    });
    let sections: Vec<_> = sections.collect();
    let floor = |sections: &[&[u8]; 2]| memcpy(sections, &mut copy);
    against_floor(
        "v2-v6 fill reused buffers",
        &size_of_all(files),
        "memcpy",
        race(ROUNDS, [&mut pass(&meshes, ours), &mut pass(&sections, floor)]),
    );
}

fn memcpy(parts: &[&[u8]], into: &mut Vec<u8>) {
    into.clear();
    parts.iter().for_each(|part| into.extend_from_slice(part));
    black_box(into);
}

fn second_life(files: &[&[u8]]) {
    let (mut buffer, mut positions, mut normals, mut uvs, mut indices) =
        (second_life::BlockBuffer::new(), Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let ours = |file: &&[u8]| {
        for submesh in
            second_life::Mesh::parse(file).unwrap().level(0, &mut buffer).unwrap().submeshes()
        {
            positions.splice(.., submesh.positions());
            normals.splice(.., submesh.normals());
            uvs.splice(.., submesh.uvs());
            indices.splice(.., submesh.triangles().as_flattened().iter().map(|index| index.get()));
            black_box((&positions, &normals, &uvs, &indices));
        }
    };
    let meshes = files.iter().map(|file| second_life::Mesh::parse(file).unwrap());
    let blocks: Vec<_> = meshes
        .map(|mesh| mesh.compressed(mesh.level_block(0).unwrap()).unwrap().unwrap())
        .collect();
    let (mut inflater, mut room) = (flate2::Decompress::new(true), vec![0; 256 << 20]);
    let floor = |block: &&[u8]| {
        inflater.reset(true);
        assert_eq!(
            inflater.decompress(block, &mut room, flate2::FlushDecompress::Finish).unwrap(),
            flate2::Status::StreamEnd
        );
    };
    let times = race(ROUNDS, [&mut pass(files, ours), &mut pass(&blocks, floor)]);
    against_floor(
        "Second Life parse + high level to floats",
        &size_of_all(files),
        "inflating that block",
        times,
    );
}

fn stf_json(file: &[u8]) -> &[u8] {
    stf::Document::parse(file).unwrap().json()
}

fn stf(files: &[&[u8]]) {
    let texts: Vec<_> = files.iter().map(|file| stf_json(file)).collect();
    let mut ours = pass(files, |file| stf::Document::parse(file).unwrap().meshes().len());
    let mut floor = pass(&texts, |text| serde_json::from_slice::<serde_json::Value>(text).unwrap());
    against_floor(
        "STF parse",
        &size_of_all(files),
        "serde_json::Value of its JSON",
        race(ROUNDS, [&mut ours, &mut floor]),
    );
}

fn freelancer(files: &[&[u8]]) {
    let mut copy = Vec::new();
    let mut ours = pass(files, |file| freelancer::Mesh::parse(file).unwrap().validate().unwrap());
    let mut floor = pass(files, |file| memcpy(&[file], &mut copy));
    against_floor(
        "Freelancer parse + validate",
        &size_of_all(files),
        "memcpy",
        race(ROUNDS, [&mut ours, &mut floor]),
    );
}
