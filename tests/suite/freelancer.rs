use crate::common::*;
use crate::makers::freelancer::*;
use crate::makers::{floats, integers};
use zeromesh::ErrorKind::*;
use zeromesh::freelancer::{JointKind, Mesh};
use zeromesh::scene::Wrap;

const GEOMETRY: &str = "MultiLevel/Mesh0/Geometry";
/// A quarter turn about Z, row by row: X goes to Y.
const QUARTER_TURN: [f32; 9] = [0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0];

fn changed(path: &str, change: impl FnOnce(&mut Node)) -> Vec<u8> {
    let mut model = snowman(4);
    change(model.at(path));
    model.to_bytes()
}

fn with_leaf(path: &str, bytes: Vec<u8>) -> Vec<u8> {
    changed(path, |leaf| leaf.bytes = Some(bytes))
}

#[test]
fn strip_parity_counts_skipped_places() {
    let file = with_leaf(
        "MultiLevel/Mesh0/Face_groups/Group1/Tristrip_indices",
        integers([0, 1, 2, 3, 3, 4, 5, 6], 2),
    );
    let mesh = Mesh::parse(&file).unwrap();
    assert_eq!(
        mesh.levels()[0].groups[1].triangles().collect::<Vec<_>>(),
        [[0, 1, 2], [2, 1, 3], [3, 4, 5], [5, 4, 6]]
    );
}

#[test]
fn names_ignore_case_and_bones_come_from_folders() {
    fn shout(node: &mut Node) {
        node.name.make_ascii_uppercase();
        node.children.iter_mut().for_each(shout);
    }
    let mut model = snowman(4);
    model.at("Cmpnd/Part_Head/Index").bytes = Some(integers([7], 8));
    model.at("Cmpnd/Root/Object name").bytes = Some(b"ROOT".to_vec());
    model.children.push(text("Exporter Version", "x"));
    model.at("Exporter Version").bytes = Some(b"\x80\xfc\0junk".to_vec());
    shout(&mut model);
    let file = model.to_bytes();
    let mesh = Mesh::parse(&file).unwrap();
    let bones: Vec<_> = mesh
        .bones()
        .iter()
        .map(|bone| (bone.name.to_string(), bone.parent, bone.detached))
        .collect();
    assert_eq!(
        bones,
        [
            ("ROOT".into(), None, false),
            ("Head".into(), Some(0), false),
            ("NOSE".into(), None, true)
        ]
    );
    assert_eq!(
        (mesh.validate().unwrap(), mesh.exporter_version().unwrap().to_str()),
        (vec![], "€ü".into())
    );
    assert_eq!(mesh.bones()[1].hardpoints[0].matrix[13], 0.6);
}

#[test]
fn the_stored_matrix_is_the_inverse_bind() {
    let file = with_leaf(
        "Head000000000000.3db/Bone to root",
        floats(&[&QUARTER_TURN[..], &[1.0, 2.0, 3.0]].concat()),
    );
    let (mesh, scene) = (Mesh::parse(&file).unwrap(), scene(&file));
    let stored = [0.0, 1.0, 0.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 2.0, 3.0, 1.0];
    assert_eq!(mesh.bones()[1].inverse_bind_matrix(), stored);
    assert_eq!(mesh.bones()[1].bind_matrix()[12..15], [-2.0, 1.0, -3.0]);
    assert_near(&scene.skins()[0].inverse_bind_matrices[1], &stored, 1e-6);
    assert_eq!(mesh.chain_pose()[1][12..15], [0.0, 1.2, 0.0]);
}

#[test]
fn every_kind_of_joint() {
    let pivoted = [&[5.0, 0.0, 0.0, 1.0, 0.0, 0.0][..], &QUARTER_TURN].concat();
    let kinds = [
        ("Sphere", JointKind::Sphere, 6, 3),
        ("Rev", JointKind::Revolute, 5, 1),
        ("Pris", JointKind::Prismatic, 5, 1),
        ("Cyl", JointKind::Cylindrical, 7, 2),
    ];
    for (name, kind, extra, limits) in kinds {
        let file = changed("Cmpnd/Cons/Loose", |node| {
            *node = leaf(name, joint("Root", "Head", &[&pivoted[..], &vec![0.5; extra]].concat()))
        });
        let joint = Mesh::parse(&file).unwrap().joints()[0];
        assert_eq!(
            (joint.kind(), joint.bones(), joint.limits().len(), joint.axis().is_some()),
            (kind, Some([0, 1]), limits, name != "Sphere")
        );
        assert_eq!(joint.rest_matrix()[12..15], [5.0, -1.0, 0.0]);
    }
}

#[test]
fn the_eye_offset_is_scaled_and_clamped() {
    let numbers = [
        ("UV_plane_distance", 2.0),
        ("Bone_X_to_U_scale", 0.4),
        ("Bone_Y_to_V_scale", -0.4),
        ("Min_du", -0.2),
        ("Max_du", 0.2),
        ("Min_dv", -0.1),
        ("Max_dv", 0.1),
    ];
    let file = changed(GEOMETRY, |geometry| {
        geometry.children.extend(numbers.map(|(name, value)| leaf(name, floats(&[value]))));
        geometry.children.extend(
            ["UV_bone_id", "UV_vertex_count", "UV_vertex_id"]
                .map(|name| leaf(name, integers([1], 4))),
        );
    });
    let eye = Mesh::parse(&file).unwrap().levels()[0].uv_bones[0];
    assert_eq!((eye.bone, eye.entries.len(), eye.offset([0.0, 0.0, -1.0])), (1, 1, [0.0; 2]));
    assert_near(&eye.offset([0.1, 0.5, -0.8]), &[0.08, -0.1], 1e-6);
}

#[test]
fn textures_come_out_upright() {
    let tga = scene(&sample("freelancer/snowman.dfm"));
    let (scarf, image) = (&tga.materials()[1], &tga.images()[0]);
    assert_eq!((image.pixels[0], image.pixels[15]), ([220, 20, 30, 255], [255; 4]));
    assert!(scarf.double_sided && scarf.color_texture.unwrap().wrap == [Wrap::Clamp; 2]);
    // The top of the lowest ball is stored with v = 1.
    assert_eq!(tga.meshes()[0].levels[0].uv_sets[0][0][1], 0.0);

    // The flags are those of the game's files. One DXT1 block whose first stored row is red, and whose others are blue.
    let header = [
        b"DDS ",
        &integers([124, 0xA1006, 4, 4, 8], 4)[..],
        &[0; 52],
        &integers([32, 4], 4),
        b"DXT1",
        &[0; 40],
    ]
    .concat();
    let dds = [&header[..], &[0x00, 0xF8, 0x1F, 0x00, 0x00, 0x55, 0x55, 0x55]].concat();
    let dds = scene(&changed("Texture library/scarf.tga/MIP0", |node| *node = leaf("MIPS", dds)));
    assert_eq!(
        (dds.images()[0].pixels[0], dds.images()[0].pixels[15]),
        ([0, 0, 255, 255], [255, 0, 0, 255])
    );
    for (format, bits, masks, rows) in [
        (0x41, 32, [0xFF_0000, 0xFF00, 0xFF, 0xFF00_0000], &[0, 0, 255, 255, 255, 0, 0, 255][..]),
        (0x40, 24, [0xFF_0000, 0xFF00, 0xFF, 0], &[0, 0, 255, 255, 0, 0]),
        (0x40, 16, [0xF800, 0x7E0, 0x1F, 0], &[0, 0xF8, 0x1F, 0]),
    ] {
        let header = patched(
            &patched(&header, 12, &integers([2, 1], 4)),
            80,
            &integers([format, 0, bits].into_iter().chain(masks), 4),
        );
        let file = changed("Texture library/scarf.tga/MIP0", |node| {
            *node = leaf("MIPS", [&header[..], rows].concat())
        });
        assert_eq!(scene(&file).images()[0].pixels, [[0, 0, 255, 255], [255, 0, 0, 255]]);
    }
    // Two entries of a colour map, and the bottom row first.
    let indexed = [
        &[0, 1, 1, 0, 0, 2, 0, 24, 0, 0, 0, 0, 1, 0, 2, 0, 8, 0][..],
        &[1, 2, 3, 4, 5, 6],
        &[0, 1],
    ]
    .concat();
    let indexed = scene(&with_leaf("Texture library/scarf.tga/MIP0", indexed));
    assert_eq!(indexed.images()[0].pixels, [[6, 5, 4, 255], [3, 2, 1, 255]]);
    let exported = zeromesh::export::obj(&indexed, "x").unwrap().companions.remove(1).1;
    let mut decoder = png::Decoder::new(std::io::Cursor::new(exported));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut colors = [0; 6];
    decoder.read_info().unwrap().next_frame(&mut colors).unwrap();
    assert_eq!(colors, [6, 5, 4, 3, 2, 1]);
    assert_mentions(
        scene(&with_leaf("Texture library/scarf.tga/MIP0", vec![1, 2])).warnings(),
        "left out: `scarf.tga`",
    );
}

#[test]
fn levels_go_by_their_number() {
    let relinked = changed("MultiLevel", |node| node.children.reverse());
    let triangles = |file: &[u8]| {
        Vec::from_iter(
            Mesh::parse(file).unwrap().levels().iter().map(|level| level.triangle_count()),
        )
    };
    assert_eq!(triangles(&relinked), triangles(&changed("MultiLevel", |_| ())));
}

#[test]
fn a_material_may_ask_for_a_missing_uv_set() {
    let scene = scene(&with_leaf("Material library/scarf/Dt_flags", integers([0x50], 4)));
    let sets = &scene.meshes()[0].levels[0].uv_sets;
    assert!(sets.len() == 2 && sets[0] == sets[1]);
}

#[test]
fn faults() {
    let overwritten = |leaf: &str| {
        changed(&format!("{GEOMETRY}/{leaf}"), |node| node.bytes.as_mut().unwrap()[4..8].fill(0xFF))
    };
    for (leaf, section) in [
        ("Point_indices", "Point_indices"),
        ("UV0_indices", "UV0_indices"),
        ("Bone_id_chain", "Bone_id_chain"),
        ("Point_bone_count", "Point_bone_first"),
    ] {
        assert_fails(&overwritten(leaf), Invalid, &format!("{section} at byte"));
    }
    assert_fails(
        &changed("Cmpnd/Cons", |cons| {
            cons.children.push(leaf("Fix", joint("Head", "Root", &[0.0; 12])))
        }),
        Invalid,
        "its own ancestor",
    );
    let file = snowman(4).to_bytes();
    assert_fails(
        &patched(&file, HEADER + 2 * ENTRY, &integers([ENTRY], 4)),
        Invalid,
        "reached twice",
    );
    assert_fails(&patched(&file, HEADER + 16, &[0xFF; 4]), Invalid, "outside the tree");
    assert_fails(&file[..file.len() - 1], Truncated, "`Lod Bits`");
    assert_fails(
        &folder("\\", [folder("Cmpnd", [])]).to_bytes(),
        Unrecognised,
        "rigid Freelancer model (.cmp)",
    );
    assert_fails(
        &folder("\\", [folder("MultiLevel", [folder("Level0", [])])]).to_bytes(),
        Unrecognised,
        "rigid Freelancer model (.3db)",
    );
}
