//! Union blobs, bare.

use crate::common::*;
use crate::counting::measure;
use crate::makers::unions::*;
use zeromesh::roblox_csg::{Arrays, Collision, Union, Vertices};
use zeromesh::{Asset, ErrorKind, Format};

fn corners(collision: &Collision<'_>) -> Vec<[f32; 3]> {
    let hulls = collision.hulls().flat_map(|hull| {
        let indices = hull.triangles().as_flattened().iter();
        indices.map(move |index| hull.positions()[index.get() as usize].map(|x| x.get()))
    });
    hulls.collect()
}

#[test]
fn the_mask_gives_the_published_signature() {
    assert_eq!(
        masked(b"CSGMDL\x02\0\0\0"),
        [0x15, 0x7D, 0x29, 0x15, 0x75, 0x6C, 0x32, 0x04, 0x34, 0x69]
    );
}

#[test]
fn levels_stay_apart_and_version_5_is_borrowed() {
    let levels = [steps(8), steps(4)];
    for (file, version) in [(csgmdl_masked(&levels), "CSGMDL 4"), (csgmdl_5(&levels), "CSGMDL 5")] {
        let report = Asset::parse(&file).unwrap().report().unwrap();
        assert_eq!((report.format, &*report.version), (Format::RobloxUnion, version));
        assert_eq!(
            report.meshes[0].triangles,
            levels.each_ref().map(|level| level.triangles.len())
        );
        assert_eq!(report.meshes[0].bounds.unwrap().max(), [1.5, 0.75, 1.5]);
        let scene = scene(&file);
        assert!(scene.warnings().is_empty(), "{:?}", scene.warnings());
        // 200, 70 and 60 in sRGB.
        assert_near(&scene.meshes()[0].levels[1].colors[0], &[0.5776, 0.0612, 0.0452, 1.0], 1e-3);
    }
    let file = csgmdl_5(&levels);
    let union = Union::parse(&file).unwrap();
    let Vertices::Arrays(arrays) = union.vertices() else { panic!() };
    assert_eq!(arrays.positions.as_ptr().cast(), file[12..].as_ptr());
    assert_near(
        &Arrays::direction(&arrays.normals[0]),
        &levels[0].points[0].normal.to_array(),
        1e-4,
    );
}

#[test]
fn a_solid_mesh_takes_each_attribute_by_its_own_index() {
    let scene = scene(&solid_mesh(&steps(4), [1.0, 0.5, 0.0]));
    let level = &scene.meshes()[0].levels[0];
    assert_eq!(level.colors.len(), level.positions.len());
    assert_near(level.colors.last().unwrap(), &[1.0, 0.214, 0.0, 1.0], 1e-3);
    assert!(level.uv_sets.is_empty());
}

#[test]
fn every_collision_version_gives_the_same_outward_hulls() {
    let coded = csgphs_8(&step_content());
    let wanted = corners(&Collision::parse(&coded).unwrap());
    let volume = wanted
        .as_chunks()
        .0
        .iter()
        .map(|abc: &[_; 3]| glam::Mat3::from_cols_array_2d(abc).determinant() / 6.0);
    // An octahedron has four thirds of the product of its half axes.
    assert_near(&[volume.sum()], &[(2.25 + 1.0 + 0.25) / 3.0], 1e-5);
    for version in [3, 5, 6, 7] {
        let file = csgphs(version);
        let usage =
            measure(|| assert!(Collision::parse(&file).unwrap().validate().unwrap().is_empty()));
        assert_eq!(usage.peak, 0);
        let collision = Collision::parse(&file).unwrap();
        assert_eq!((collision.hulls().len(), corners(&collision)), (3, wanted.clone()));
        assert_eq!(collision.mass().map(|mass| mass.volume), (version > 5).then_some(5.5));
    }
    let scene = scene(&coded);
    assert_eq!(scene.meshes()[0].name, "Collision shape");
    assert_eq!(scene.materials().len(), 3);
    assert_ne!(scene.materials()[0].color, scene.materials()[1].color);
}

#[test]
fn faults_are_named_and_blobs_without_geometry_are_skipped() {
    assert_fails(&masked(b"CSGMDL\x03\0\0\0"), ErrorKind::Unsupported, "found 3");
    assert_fails(b"CSGPHS\x04\0\0\0", ErrorKind::Unsupported, "found 4");
    for blob in [&b"CSGPHS\0\0\0\0BLOCK"[..], b"CSGPHS\0\0\0\0", b"CSGK0123", b"CSGPHS\x03\0\0\0"] {
        assert_fails(blob, ErrorKind::Unrecognised, "Roblox");
    }
    assert_fails(
        &patched(&csgphs(3), 134, &[6]),
        ErrorKind::Invalid,
        "at byte 134: expected an index below 6",
    );
    let levels = csgmdl_5(&[steps(4), steps(3)]);
    assert_fails(&patched(&levels, levels.len() - 8, &[1]), ErrorKind::Invalid, "level 0");
    for (symbols, words) in [
        ("CCE", "does not close"),
        ("CCRCRR", "more triangles"),
        ("RCE", "fewer than three"),
        ("CSEE", ""),
    ] {
        assert_fails(
            &csgphs_8(&coded_hulls(&[], 1, symbols, &[0.0; 15])),
            ErrorKind::Invalid,
            words,
        );
    }
    // A frame that declares 4 GiB.
    let bomb = b"CSGPHS\x08\0\0\0\x02\0\x28\xb5\x2f\xfd\xa0\xff\xff\xff\xff\x01\0\0";
    assert!(measure(|| assert_fails(bomb, ErrorKind::Limit, "zstd at byte 12")).peak < 1 << 20);
}

/// Copying the long side of each split would move 10^11 numbers here.
#[test]
fn long_chains_of_splits_decode_to_closed_surfaces() {
    let count = 200_000;
    let grow = "C".repeat(2 * count + 2);
    for tail in [
        "SRE".repeat(count / 2) + &"R".repeat(count / 2 + 2) + "E",
        "S".repeat(count + 1) + &"E".repeat(count + 2),
    ] {
        let file = csgphs_8(&coded_hulls(
            &[],
            1,
            &(grow.clone() + &tail),
            &vec![0.0; 3 * (grow.len() + 3)],
        ));
        let collision = Collision::parse(&file).unwrap();
        let triangles = collision.hulls().next().unwrap().triangles();
        let edges =
            triangles.iter().flat_map(|t| [0, 1, 2].map(|i| (t[i].get(), t[(i + 1) % 3].get())));
        let edges = std::collections::HashSet::<_>::from_iter(edges);
        assert_eq!(triangles.len(), 2 * (grow.len() + 3) - 4);
        assert!(edges.iter().all(|&(a, b)| edges.contains(&(b, a))));
    }
}

#[test]
fn sample_blobs_read_as_rbx_mesh_reads_them() {
    assert!(compare_with_rbx_mesh("corpus/roblox-unions") >= 9);
}

#[test]
#[ignore = "needs the real files in ../shared/unions"]
fn real_blobs_read_as_rbx_mesh_reads_them() {
    assert!(compare_with_rbx_mesh("../shared/unions") >= 40);
}

/// Returns how many of the folder's blobs both crates read.
fn compare_with_rbx_mesh(folder: &str) -> usize {
    use rbx_mesh::union_graphics::UnionGraphics as Drawn;
    use rbx_mesh::union_physics::UnionPhysics as Hulls;
    let mut compared = 0;
    for entry in zeromesh::dump::Dump::new([folder]) {
        let input = || std::io::Cursor::new(entry.bytes().unwrap());
        let (ours, theirs): (Vec<[f32; 3]>, Vec<[f32; 3]>) = match entry.asset() {
            Ok(Asset::RobloxUnion(union)) if union.version() != "SolidMesh 0" => {
                let all = |mesh: rbx_mesh::union_graphics::Mesh2| {
                    mesh.faces
                        .as_flattened()
                        .iter()
                        .map(|id| mesh.vertices[id.0 as usize].pos)
                        .collect()
                };
                let (levels, theirs) = match rbx_mesh::read_union_graphics_versioned(input())
                    .unwrap()
                {
                    Drawn::V2(file) => (1, all(file.mesh)),
                    // It merges the levels of version 4.
                    Drawn::V4(file) => (union.level_count(), all(file.mesh)),
                    Drawn::V5(file) => (
                        1,
                        file.faces.indices.iter().map(|&i| file.positions[i as usize]).collect(),
                    ),
                    Drawn::CSGK(_) => unreachable!(),
                };
                let indices =
                    (0..levels).flat_map(|level| union.level_indices(level).unwrap().into_owned());
                (indices.map(|index| union.position(index as usize).unwrap()).collect(), theirs)
            }
            Ok(Asset::RobloxCollision(collision)) => {
                let mut ours = corners(&collision);
                let all = |meshes: &[rbx_mesh::union_physics::Mesh]| {
                    let corners = meshes.iter().map(|mesh| {
                        mesh.faces.as_flattened().iter().map(|id| mesh.positions[id.0 as usize])
                    });
                    corners.flatten().collect()
                };
                let theirs = match rbx_mesh::read_union_physics_versioned(input()).unwrap() {
                    Hulls::V3(file) => all(&file.meshes),
                    Hulls::V5(file) => all(&file.meshes),
                    Hulls::V7(file) => all(&file.meshes),
                    // It drops all but the first hull of version 6.
                    Hulls::V6(file) => {
                        ours.truncate(3 * collision.hulls().next().unwrap().triangles().len());
                        all(&[file.mesh])
                    }
                    Hulls::V8(file) => {
                        let hulls = file.mesh.hulls.iter_hulls();
                        hulls
                            .flat_map(|hull| {
                                hull.faces
                                    .as_flattened()
                                    .iter()
                                    .map(move |&i| hull.positions[i as usize])
                            })
                            .collect()
                    }
                    _ => unreachable!(),
                };
                (ours, theirs)
            }
            _ => continue,
        };
        assert!(ours == theirs, "{}", entry.path());
        compared += 1;
    }
    compared
}
