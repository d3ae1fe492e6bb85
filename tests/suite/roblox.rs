//! Binary versions, against bytes written out here from the format's description.

use crate::common::*;
use crate::counting::measure;
use crate::makers::{floats, integers};
use zeromesh::ErrorKind::*;
use zeromesh::roblox::{Face, Mesh, PlainVertex, Version, Vertex, Vertices};

fn vertex(x: f32, tangent: [u8; 4], color: &[u8]) -> Vec<u8> {
    [&floats(&[x, 2.0, -3.0, 0.0, 1.0, 0.0, 0.25, 0.75])[..], &tangent, color].concat()
}

fn vertices(color: &[u8]) -> Vec<u8> {
    let tangents = [[0x7F, 0x7F, 0, 0xFE], [255, 127, 127, 0], [0; 4], [0x7F, 0x7F, 0x7F, 0xFE]];
    [1.0, 5.0, -4.0, 99.0]
        .into_iter()
        .zip(tangents)
        .flat_map(|(x, tangent)| vertex(x, tangent, color))
        .collect()
}

/// Two levels of one face each; the last vertex belongs to the second.
fn v3(lod_offsets: &[usize]) -> Vec<u8> {
    let header = [
        &b"version 3.00\n\x10\0\x28\x0c\x04\0"[..],
        &integers([lod_offsets.len()], 2),
        &integers([4, 2], 4),
    ]
    .concat();
    [
        header,
        vertices(&[1, 2, 3, 4]),
        integers([0, 1, 2, 1, 2, 3], 4),
        integers(lod_offsets.iter().copied(), 4),
    ]
    .concat()
}

fn chunk(name: &[u8; 8], version: usize, data: &[u8]) -> Vec<u8> {
    [name, &integers([version, data.len()], 4)[..], data].concat()
}

fn core_chunk() -> Vec<u8> {
    chunk(
        b"COREMESH",
        1,
        &[integers([4], 4), vertices(&[9; 4]), integers([2, 0, 1, 2, 1, 2, 3], 4)].concat(),
    )
}

fn offset_of<T>(part: &[T], whole: &[u8]) -> usize {
    part.as_ptr().addr() - whole.as_ptr().addr()
}

#[test]
fn short_vertices_after_a_longer_header() {
    let file = [
        &b"version 2.00\n\x0e\0\x24\x0c\x04\0\0\0\x01\0\0\0??"[..],
        &vertices(&[]),
        &integers([2, 1, 0], 4),
    ]
    .concat();
    let mesh = Mesh::parse(&file).unwrap();
    assert!(
        mesh.validate().unwrap().is_empty()
            && matches!(mesh.vertices(), Vertices::Plain([_, _, _, _]))
    );
    let first = mesh.vertices().get(0).unwrap();
    assert_eq!(
        (first.position(), first.normal(), first.uv(), first.color()),
        ([1.0, 2.0, -3.0], [0.0, 1.0, 0.0], [0.25, 0.75], [255; 4])
    );
    let tangents: Vec<_> = mesh.vertices().iter().map(|vertex| vertex.tangent()).collect();
    assert_eq!(tangents, [Some([0.0, 0.0, -1.0, 1.0]), Some([1.0, 0.0, 0.0, -1.0]), None, None]);
    assert_eq!((mesh.vertices().stride(), offset_of(mesh.vertices().as_bytes(), &file)), (36, 27));
    assert_eq!(
        (mesh.faces()[0].indices(), offset_of(Face::slice_as_bytes(mesh.faces()), &file)),
        ([2, 1, 0], 171)
    );
    assert_eq!(
        [
            PlainVertex::NORMAL_OFFSET,
            PlainVertex::UV_OFFSET,
            PlainVertex::TANGENT_OFFSET,
            Vertex::COLOR_OFFSET
        ],
        [12, 24, 32, 36]
    );
}

#[test]
fn levels_and_bounds() {
    let file = v3(&[0, 1, 2]);
    let mesh = Mesh::parse(&file).unwrap();
    assert_eq!(
        (mesh.level_count(), mesh.level_faces(1).unwrap()[0].indices(), mesh.level_faces(2)),
        (2, [1, 2, 3], None)
    );
    assert_eq!(
        (mesh.level_vertex_range(1), mesh.vertices().get(3).unwrap().color()),
        (Some(1..4), [1, 2, 3, 4])
    );
    let bounds = mesh.bounds().unwrap();
    assert_eq!((bounds.min(), bounds.max()), ([-4.0, 2.0, -3.0], [5.0, 2.0, -3.0]));
    for table in [&[][..], &[0], &[0, 0]] {
        let file = v3(table);
        let mesh = Mesh::parse(&file).unwrap();
        assert_eq!(
            (
                mesh.level_count(),
                mesh.level_faces(0).unwrap().len(),
                mesh.validate().unwrap().len()
            ),
            (1, 2, 0)
        );
    }
    assert_mentions(
        &Mesh::parse(&v3(&[0, 1])).unwrap().validate().unwrap(),
        "1 face belongs to no level",
    );
    let old = Mesh::parse(&v3(&[0, 1])).unwrap().write(Version::V2_00).unwrap().bytes;
    assert_eq!(
        Mesh::parse(&old).unwrap().faces().len(),
        1,
        "faces of no level must not join level 0"
    );
    let with_infinity = patched(&file, 29 + 40, &floats(&[f32::INFINITY]));
    assert_eq!(Mesh::parse(&with_infinity).unwrap().bounds().unwrap().max()[0], 1.0);
}

#[test]
fn filled_buffers_are_native_and_relative() {
    let file = v3(&[0, 1, 2]);
    let (mut vertices, mut indices) = (Vec::new(), Vec::new());
    let mut fill = |level| {
        zeromesh::scene::fill_buffers(
            &Mesh::parse(&file).unwrap(),
            level,
            &mut vertices,
            &mut indices,
        )
    };
    fill(0).unwrap();
    assert_eq!(measure(|| fill(1).unwrap()).allocations, 0);
    assert_eq!(fill(2).unwrap_err().kind(), Invalid);
    assert_eq!(
        (indices, vertices[0].position, vertices[0].color),
        (vec![0, 1, 2], [5.0, 2.0, -3.0], [1, 2, 3, 4])
    );
    assert_eq!(
        vertices.iter().map(|vertex| vertex.tangent).collect::<Vec<_>>(),
        [[127, 0, 0, -127], [0; 4], [0; 4]]
    );
}

#[test]
fn chunks_in_any_order_with_unknown_ones() {
    let levels = chunk(b"LODS\0\0\0\0", 1, &[&[7, 0, 1][..], &integers([3, 0, 1, 2], 4)].concat());
    let file = [
        b"version 7.00\n".to_vec(),
        chunk(b"NEW\0\0\0\0\0", 9, b"abc"),
        levels,
        core_chunk(),
        chunk(b"HSRAVIS\0", 1, &[2, 0, 0, 0, 0b10]),
    ]
    .concat();
    let mesh = Mesh::parse(&file).unwrap();
    assert_mentions(
        &mesh.validate().unwrap(),
        "chunks at byte 13: skipped the unknown chunk NEW version 9",
    );
    assert_eq!((mesh.level_count(), mesh.lod_type(), mesh.high_quality_lods()), (2, 7, 1));
    assert_eq!(
        [0, 1, 2].map(|face| mesh.always_visible().unwrap().get(face)),
        [Some(false), Some(true), None]
    );
    assert_eq!(mesh.chunks().find(|chunk| !chunk.is_known()).unwrap().data(), b"abc");
    let rewritten = mesh.write(Version::V6_00).unwrap().bytes;
    assert_eq!(
        Mesh::parse(&rewritten).unwrap().chunks().map(|chunk| chunk.name()).collect::<Vec<_>>(),
        ["COREMESH", "LODS", "HSRAVIS", "NEW"]
    );

    assert_fails(&[&file[..], &core_chunk()].concat(), Invalid, "a second COREMESH");
    let endless =
        chunk(b"LODS\0\0\0\0", 1, &[&[0; 3][..], &integers([1 << 16], 4), &[0; 4 << 16]].concat());
    assert_fails(
        &[&file[..13], &core_chunk(), &endless].concat(),
        Invalid,
        "at most 65535, found 65536",
    );
    assert_fails(&file[..32], Truncated, "without a COREMESH");
    assert_fails(
        &[&b"version 7.00\n"[..], &chunk(b"COREMESH", 3, b"")].concat(),
        Unsupported,
        "COREMESH version 3",
    );
}

#[test]
fn influences_go_through_the_palette() {
    let file = sample("roblox/head-5.00.mesh");
    let mesh = Mesh::parse(&file).unwrap();
    let skin = mesh.skin().unwrap();
    let jaw = skin.subsets()[1].vertices().start;
    assert_eq!(skin.weights()[jaw].slots()[0], 1);
    let last = skin.subsets()[1].vertices().end - 1;
    assert_eq!(
        (skin.weights()[last].slots()[0], skin.influences(last).unwrap().bones()[0]),
        (0, 3)
    );
    assert_eq!(
        (skin.bone_name(3).unwrap(), skin.bones()[3].parent(), skin.bones()[0].parent()),
        ("RightLid".into(), Some(0), None)
    );
    assert_eq!(skin.influences(jaw).unwrap().weights(), [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn faults_name_their_section_and_byte() {
    let head = sample("roblox/head-5.00.mesh");
    let mesh = Mesh::parse(&head).unwrap();
    let (skin, facs) = (mesh.skin().unwrap(), mesh.facs().unwrap());
    let (bones, subsets, weights) = (
        offset_of(skin.bones(), &head),
        offset_of(skin.subsets(), &head),
        offset_of(skin.weights(), &head),
    );
    let (faces, lods, pairs) = (
        offset_of(mesh.faces(), &head),
        offset_of(mesh.lod_offsets(), &head),
        offset_of(facs.two_pose_correctives(), &head),
    );
    let cases: [(usize, &[u8], &str, usize); 11] = [
        (13, &[31], "header", 13),
        (faces + 16, &[0xFF; 4], "faces", faces + 16),
        (lods + 4, &[0xFF; 4], "LOD offsets", lods + 4),
        (lods + 8, &[1, 0, 0, 0], "LOD offsets", lods + 8),
        (bones + 60, &[200], "bones", bones + 60),
        (bones + 64, &[4], "bones", bones + 64),
        (bones + 4, &[1, 0], "bones", bones + 4),
        (subsets + 12, &[0xFF; 4], "subsets", subsets),
        (subsets + 16, &[27], "subsets", subsets),
        (subsets + 20, &[4], "subsets", subsets),
        (pairs, &[4], "FACS correctives", pairs),
    ];
    for (at, patch, section, offset) in cases {
        let error = failure(&patched(&head, at, patch));
        assert_eq!(
            (error.kind(), error.section(), error.offset()),
            (Invalid, Some(section), Some(offset as u64)),
            "{error}"
        );
    }
    let stray = Mesh::parse(&patched(&head, weights + 8, &[1])).unwrap().validate().unwrap();
    assert_eq!((stray[0].section(), stray[0].offset()), ("skin weights", Some(weights as u64 + 8)));
    let controls = head.windows(5).position(|name| name == b"c_JD\0").unwrap();
    assert_fails(&patched(&head, controls + 4, b"_"), Invalid, "4 bones by 5 poses, found 4 by 6");
    assert_fails(&patched(&head, 17, &[0xFF; 4]), Truncated, "vertices at byte 45");
    // A slot without weight, and the unused header byte, may hold anything.
    assert!(
        Mesh::parse(&patched(&patched(&head, weights + 1, &[99]), 36, &[0x3F]))
            .unwrap()
            .validate()
            .unwrap()
            .is_empty()
    );
    assert_mentions(
        &Mesh::parse(&patched(&head, 37, &[2])).unwrap().validate().unwrap(),
        "its format is 2",
    );
}

#[test]
fn other_files_are_named() {
    assert_fails(b"version 8.00\n", Unsupported, "8.00");
    assert_fails(b"version 2.", Truncated, "version line");
    assert_fails(b"version 2.00\r\n\x0c\0", Invalid, "text mode");
    let foreign: [(&[u8], &str); 9] = [
        (b"", "empty"),
        (b"<roblox!\x89\xff", "model"),
        (b"<roblox xmlns", "model"),
        (b"CSGK0", "union"),
        (b"\x89PNG\r\n", "PNG"),
        (br#"{"errors":[{"code":404}]}"#, "JSON error"),
        (b"\n<!DOCTYPE html>", "HTML"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (b"# cube\nv 0 0 0\n", "OBJ"),
    ];
    foreign.into_iter().for_each(|(bytes, name)| assert_fails(bytes, Unrecognised, name));
}

#[test]
fn raw_versions_parse_without_allocating() {
    let head = sample("roblox/head-5.00.mesh");
    for &version in &Version::ALL[2..9] {
        let file = crate::makers::roblox::in_version(&head, version);
        let usage = measure(|| {
            let mesh = zeromesh::Asset::parse(&file).unwrap();
            assert!(
                mesh.validate().unwrap().is_empty()
                    && Mesh::parse(&file).unwrap().bounds().is_some()
            );
        });
        assert_eq!(usage.allocations, 0, "{version}");
    }
    let draco = sample("roblox/head-7.00.mesh");
    assert!(measure(|| drop(Mesh::parse(&draco))).allocations > 0, "the counter counts");
    assert!(
        draco
            .as_ptr_range()
            .contains(&Mesh::parse(&draco).unwrap().skin().unwrap().bones().as_ptr().cast())
    );
}
