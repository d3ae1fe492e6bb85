//! The build without any feature: `cargo test --no-default-features --test smallest`.

use zeromesh::roblox::Mesh;
use zeromesh::{Asset, ErrorKind, Limits, Remedy, WarningCode};

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("corpus/{name}")).unwrap()
}

#[test]
fn a_mesh_written_out_from_the_specification_is_read_in_place() {
    let mut file = b"version 2.00\n".to_vec();
    // The sizes of the header, a vertex and a face, and then the two counts.
    file.extend([12, 0, 36, 12, 3, 0, 0, 0, 1, 0, 0, 0]);
    for position in [[0.0f32, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 3.0, -1.0]] {
        let normal_and_uv = [0.0, 0.0, 1.0, 0.5, 0.5];
        file.extend(position.iter().chain(&normal_and_uv).flat_map(|number| number.to_le_bytes()));
        file.extend([0; 4]);
    }
    let faces_start = file.len();
    file.extend([0u32, 1, 2].iter().flat_map(|index| index.to_le_bytes()));

    let mesh = Mesh::parse(&file).unwrap();
    assert!(mesh.validate().unwrap().is_empty());
    assert_eq!(mesh.faces().as_ptr().cast(), file[faces_start..].as_ptr());
    let bounds = mesh.bounds().unwrap();
    assert_eq!((bounds.min(), bounds.max()), ([0.0, 0.0, -1.0], [2.0, 3.0, 0.0]));

    file.push(0);
    let warnings = Mesh::parse(&file).unwrap().validate().unwrap();
    assert_eq!(warnings[0].code(), WarningCode::TrailingBytes);
}

#[test]
fn every_version_without_draco_is_read_and_no_cut_of_it_passes() {
    let names = [
        "pawn-1.00",
        "goblet-1.01",
        "gem-2.00",
        "torus-3.00",
        "top-3.01",
        "tree-4.00",
        "rocket-4.01",
        "head-5.00",
        "dumbbell-6.00",
    ];
    for name in names {
        let file = sample(&format!("roblox/{name}.mesh"));
        let report = Asset::parse(&file).unwrap().report().unwrap();
        assert!(name.ends_with(&report.version), "{name} is called {}", report.version);
        assert!(report.meshes[0].triangles[0] > 0, "{name}");
        let half = &file[..file.len() / 2];
        assert_eq!(Asset::parse(half).unwrap_err().kind(), ErrorKind::Truncated, "{name}");
    }
}

#[test]
fn what_is_not_built_in_names_its_feature() {
    let files = [
        ("roblox/head-7.00.mesh", "draco"),
        ("stf/worm.stf", "stf"),
        ("freelancer/snowman.dfm", "freelancer"),
    ];
    for (name, feature) in files {
        let error = Asset::parse(&sample(name)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{name}");
        assert_eq!(error.remedy(), Some(Remedy::Feature(feature)), "{name}");
    }
    for (signature, feature) in [(b"\x1f\x8b\x08\0", "gzip"), (b"\x28\xb5\x2f\xfd", "zstd")] {
        let error = zeromesh::unwrap(signature, &Limits::default()).unwrap_err();
        assert_eq!(error.remedy(), Some(Remedy::Feature(feature)));
    }
}
