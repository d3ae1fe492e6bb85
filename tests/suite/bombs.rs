//! Small inputs that ask for a great deal, given to the tool under a cap of 1 GiB.
#![cfg(target_os = "linux")]

use crate::common::*;
use crate::makers::freelancer::{ENTRY, HEADER, folder, leaf, snowman};
use crate::makers::second_life::{array, asset, counted, integer, map};
use crate::makers::{integers, stf};
use serde_json::json;

#[track_caller]
fn assert_refused(command: &str, file: &[u8], flag: &str) {
    let run = Sandbox::with(&[("bomb", file)]).run_after("ulimit -v 1048576;", command);
    run.exits(1, "limit: ").exits(1, &format!("raise it with {flag}"));
}

/// A zlib stream of 300 MiB of zeros. Flushed pieces of deflate can be repeated.
fn zlib_zeros() -> Vec<u8> {
    let mut piece = Vec::with_capacity(1 << 16);
    flate2::Compress::new(flate2::Compression::best(), false)
        .compress_vec(&vec![0; 1 << 20], &mut piece, flate2::FlushCompress::Full)
        .unwrap();
    [&[0x78, 0xDA], &piece.repeat(300)[..]].concat()
}

#[test]
fn compression() {
    assert_refused("scan bomb", &gzip(&vec![0; 1 << 20]).repeat(2000), "--max-decoded-bytes");
    assert_refused("scan bomb --jobs 64", &zstd_zeros(10_000), "--max-decoded-bytes");
    assert_refused("scan bomb", b"\x28\xb5\x2f\xfd\0\xb0\x01\0\0", "--max-decoded-bytes");
    let stream = zlib_zeros();
    let header = map(&[(
        "high_lod",
        map(&[("offset", integer(0)), ("size", integer(stream.len() as i32))]),
    )]);
    assert_refused("scan bomb", &[header, stream].concat(), "--max-decoded-bytes");
}

#[test]
fn archives() {
    let mut header = tar::Header::new_gnu();
    header.set_size(100 << 30);
    header.set_cksum();
    assert_refused(
        "scan bomb",
        &[zstd(header.as_bytes()), zstd_zeros(100 << 10)].concat(),
        "--max-decoded-bytes",
    );
    let options = zip::write::SimpleFileOptions::default();
    assert_refused(
        "scan bomb",
        &(0..5).fold(b"x".to_vec(), |inner, _| zip(&[("a", &inner)], options)),
        "--max-wrappers",
    );
    let names: Vec<_> = (0..16).map(|n| n.to_string()).collect();
    let fan = |inner: Vec<u8>, _| {
        zip(&names.iter().map(|name| (name.as_str(), &inner[..])).collect::<Vec<_>>(), options)
    };
    assert_refused(
        "scan bomb --max-decoded-bytes 1M",
        &(0..4).fold(vec![0; 1 << 19], fan),
        "--max-decoded-bytes",
    );
}

#[test]
fn draco_counts() {
    let huge = [0xFF, 0xFF, 0xFF, 0x7F];
    let sequential = [
        &b"DRACO\x02\x02\x01\0\0\0\x01"[..],
        &huge,
        &[1],
        &integers([0, 1, 2], 4),
        &[1, 1, 0, 9, 3, 0, 0, 0],
    ]
    .concat();
    let edgebreaker =
        [&b"DRACO\x02\x02\x01\x01\0\0\0"[..], &huge, &huge, &[0], &huge, &[0; 64]].concat();
    for stream in [sequential, edgebreaker] {
        let file = [
            &b"version 7.00\nCOREMESH"[..],
            &integers([2, stream.len() + 4, stream.len()], 4),
            &stream,
        ]
        .concat();
        assert_refused("scan bomb", &file, "--max-decoded-bytes");
    }
}

#[test]
fn nesting_and_llsd_counts() {
    let deep = counted(b'[', 1, &[]).repeat(100_000);
    assert_refused("scan bomb", &map(&[("high_lod", deep.clone())]), "--max-depth");
    assert_refused(
        "scan bomb --max-depth 99999",
        &asset(&[], &[("high_lod", deep)]),
        "--max-depth",
    );
    assert_refused(
        "scan bomb",
        &asset(&[], &[("high_lod", array(&vec![map(&[]); 3_000_000]))]),
        "--max-decoded-bytes",
    );
    assert_refused(
        "scan bomb --max-depth 99999",
        &stf::Stf::default().with_text(&vec![b'['; 100_000]),
        "--max-depth",
    );
    assert_refused(
        "scan bomb",
        &(0..100).fold(leaf("x", vec![]), |inner, _| folder("x", [inner])).to_bytes(),
        "--max-depth",
    );
}

#[test]
fn one_payload_many_times() {
    let mut file = folder(
        "\\",
        [leaf("big", vec![0; 1 << 20])].into_iter().chain(vec![leaf("x", vec![]); 2000]),
    )
    .to_bytes();
    for entry in 2..2002 {
        file[HEADER + entry * ENTRY + 16..][..12].copy_from_slice(&integers([0, 0, 1 << 20], 4));
    }
    assert_refused("scan bomb", &file, "--max-decoded-bytes");

    let mut shared = stf::Stf::default();
    let buffer = shared.buffer(vec![0; 12 << 16]);
    (0..2000).for_each(|mesh| {
        *shared.resource(&mesh.to_string()) = json!({"type": "stf.mesh", "vertices": buffer})
    });
    assert_refused("scan bomb", &shared.to_bytes(), "--max-decoded-bytes");

    let mut crowd = stf::worm(2000);
    (0..5000).for_each(|node| {
        *crowd.resource(&node.to_string()) = json!({"type": "stf.node", "instance": "shown"})
    });
    for command in ["convert bomb -o x.obj", "convert bomb -o x.mesh", "preview bomb -o x.png"] {
        assert_refused(command, &crowd.to_bytes(), "--max-decoded-bytes");
    }
}

#[test]
fn indices_and_offsets_that_grow_when_they_are_copied() {
    let mut model = snowman(4);
    model.at("MultiLevel/Mesh0/Face_groups/Group1/Tristrip_indices").bytes =
        Some(integers(0..3, 2).repeat(8 << 20));
    assert_refused("convert bomb -o x.glb", &model.to_bytes(), "--max-decoded-bytes");

    // Every split is of vertex 0, and the shape lists that vertex again and again.
    let mut stf = stf::worm(1000);
    stf.resource("mesh")["splits"] = json!(stf.buffer(vec![0; 2 * 13 * 1001]));
    let (indices, offsets) = (stf.buffer(vec![0; 2 * 9000]), stf.buffer(vec![0; 12 * 9000]));
    stf.resource("mesh")["blendshapes"] =
        json!([{"indices": indices, "position_offsets": offsets}]);
    assert_refused("convert bomb -o x.glb", &stf.to_bytes(), "--max-decoded-bytes");
}

#[test]
fn a_huge_texture() {
    let mut model = snowman(4);
    model.at("Texture library/scarf.tga/MIP0").bytes.as_mut().unwrap()[12..16].fill(0xFF);
    assert_refused("convert bomb -o x.glb", &model.to_bytes(), "--max-decoded-bytes");
}

#[test]
fn the_named_flag_does_raise_the_limit() {
    let sandbox = Sandbox::with(&[("mesh", &gzip(&sample("roblox/gem-2.00.mesh")))]);
    sandbox.run("scan mesh --max-decoded-bytes 4248").exits(1, "limit of 4248 bytes");
    sandbox.run("scan mesh --max-decoded-bytes 4249").exits(0, "1 read");
}
