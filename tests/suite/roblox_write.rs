use crate::common::*;
use crate::makers::roblox::{in_version, plain};
use crate::makers::shape::{Point, Shape};
use proptest::prelude::*;
use rbx_mesh::mesh::{Mesh as Peer, Vertices2};
use zeromesh::roblox::{Face, Mesh, Version, Vertex};

/// The vertex at each corner of level 0.
pub fn corners(mesh: &Mesh<'_>, level: usize) -> Vec<Vertex> {
    mesh.level_faces(level)
        .unwrap()
        .iter()
        .flat_map(Face::indices)
        .map(|index| mesh.vertices().get(index as usize).unwrap())
        .collect()
}

/// Writes every version and checks what must survive, by our reader and by the peer's.
pub fn assert_survives_every_version(file: &[u8]) {
    let original = Mesh::parse(file).unwrap();
    let before = corners(&original, 0);
    for &version in Version::ALL {
        let written = original.write(version).unwrap().bytes;
        let mesh = Mesh::parse(&written).unwrap();
        mesh.validate().unwrap();
        let after = corners(&mesh, 0);
        assert_eq!((mesh.version(), after.len()), (version, before.len()));
        for (a, b) in before.iter().zip(&after) {
            assert_eq!(
                (a.position().map(f32::to_bits), a.uv()[0].to_bits()),
                (b.position().map(f32::to_bits), b.uv()[0].to_bits()),
                "{version}"
            );
            // Version 1 stores 1 - v, and not every float is 1 minus another.
            assert_eq!(
                b.uv()[1],
                if version < Version::V2_00 { 1.0 - (1.0 - a.uv()[1]) } else { a.uv()[1] },
                "{version}"
            );
        }
        if version == original.version() && version >= Version::V2_00 {
            assert!(written == file);
        } else if version <= Version::V5_00 {
            let ours = mesh.vertices().iter().map(|vertex| (vertex.position(), vertex.uv()));
            assert_eq!(
                format!("{:?}", by_peer(&written)),
                format!(
                    "{:?}",
                    (
                        ours.collect::<Vec<_>>(),
                        mesh.faces().iter().map(Face::indices).collect::<Vec<_>>()
                    )
                )
            );
        }
    }
}

type Geometry = (Vec<([f32; 3], [f32; 2])>, Vec<[u32; 3]>);

fn by_peer(file: &[u8]) -> Geometry {
    let (vertices, faces) = match rbx_mesh::read_mesh_versioned(std::io::Cursor::new(file)).unwrap()
    {
        Peer::V1(mesh) => {
            let faces = (0..mesh.vertices.len() as u32 / 3)
                .map(|face| [3 * face, 3 * face + 1, 3 * face + 2]);
            return (
                mesh.vertices.iter().map(|v| (v.pos, [v.tex[0], v.tex[1]])).collect(),
                faces.collect(),
            );
        }
        Peer::V2(mesh) => (mesh.vertices, mesh.faces),
        Peer::V3(mesh) => (mesh.vertices, mesh.faces),
        Peer::V4(mesh) => (Vertices2::Full(mesh.vertices), mesh.faces),
        Peer::V5(mesh) => (Vertices2::Full(mesh.vertices), mesh.faces),
    };
    let vertices = match vertices {
        Vertices2::Full(vertices) => vertices.iter().map(|v| (v.pos, v.tex)).collect(),
        Vertices2::Truncated(vertices) => vertices.iter().map(|v| (v.pos, v.tex)).collect(),
    };
    (vertices, faces.iter().map(|face| face.0.each_ref().map(|index| index.0)).collect())
}

#[test]
fn samples_survive_every_version() {
    samples()
        .iter()
        .filter(|(name, _)| name.ends_with(".mesh"))
        .for_each(|(_, file)| assert_survives_every_version(file));
}

#[test]
fn a_mesh_without_faces_survives_every_version() {
    assert_survives_every_version(&plain(&[]));
}

#[test]
fn a_trip_through_another_version_gives_the_same_bytes() {
    let head = sample("roblox/head-5.00.mesh");
    assert!(in_version(&in_version(&head, Version::V6_00), Version::V5_00) == head);
}

#[test]
fn what_is_dropped_is_said() {
    let head = sample("roblox/head-7.00.mesh");
    let sections = |version| {
        Mesh::parse(&head)
            .unwrap()
            .write(version)
            .unwrap()
            .warnings
            .iter()
            .map(|w| w.section().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(sections(Version::V5_00), [""; 0]);
    assert_eq!(sections(Version::V4_01), ["FACS poses"]);
    assert_eq!(sections(Version::V2_00), ["coarser levels of detail", "skin", "FACS poses"]);
    assert_eq!(sections(Version::V1_01)[..2], ["tangents", "vertex colours"]);
    let (original, old) = (Mesh::parse(&head).unwrap(), in_version(&head, Version::V2_00));
    assert!(
        Mesh::parse(&old).unwrap().vertices().len()
            <= original.level_vertex_range(0).unwrap().len()
    );
}

#[test]
fn one_level_keeps_its_skin_and_poses() {
    let head = sample("roblox/head-5.00.mesh");
    let original = Mesh::parse(&head).unwrap();
    for version in [Version::V2_00, Version::V5_00] {
        let written = original.write_level(1, version).unwrap().bytes;
        let mesh = Mesh::parse(&written).unwrap();
        assert_eq!(
            (mesh.validate().unwrap(), mesh.level_count(), mesh.facs().is_some()),
            (vec![], 1, version == Version::V5_00)
        );
        assert_eq!(corners(&mesh, 0), corners(&original, 1));
    }
}

#[test]
fn text_uses_the_shortest_decimals() {
    let text = b"version 1.01\n1\n[0.1,-0,1e-7][0,0,1][0.3,0.1,0][100,2.5,3][0,0,1][0,0.9,0][0,0,0][0,0,1][1,0.333333,0]";
    assert_eq!(String::from_utf8(in_version(text, Version::V1_01)).unwrap().as_bytes(), text);
}

proptest! {
    #![proptest_config(seeded(40))]
    #[test]
    fn any_mesh_survives_every_version(
        numbers in prop::collection::vec(prop::array::uniform8(prop_oneof![-1f32..1.0, -1e9f32..1e9, -1e-9f32..1e-9]), 1..40),
        triangles in prop::collection::vec(prop::array::uniform3(0..1000usize), 0..30),
    ) {
        let point = |n: &[f32; 8]| Point { position: [n[0], n[1], n[2]].into(), normal: [n[3], n[4], n[5]].into(), tangent: glam::Vec3::X, uv: [n[6], n[7]], color: [7; 4], bone: 0 };
        let triangles = triangles.iter().map(|triangle| triangle.map(|index| index % numbers.len())).collect();
        assert_survives_every_version(&plain(&[Shape { points: numbers.iter().map(point).collect(), triangles }]));
    }
}
