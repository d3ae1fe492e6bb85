use crate::common::*;
use crate::makers::integers;
use crate::makers::second_life::*;
use zeromesh::ErrorKind::*;
use zeromesh::scene::{Options, Scene};
use zeromesh::second_life::llsd::Value;
use zeromesh::second_life::{Block, BlockBuffer, Mesh};
use zeromesh::{Asset, Limits};

fn shorts(values: &[usize]) -> Llsd {
    binary(&integers(values.iter().copied(), 2))
}

/// One submesh of `triangles` equal triangles. Earlier entries win over the defaults.
fn level(triangles: usize, entries: &[(&str, Llsd)]) -> Llsd {
    let plain = [
        ("Position", shorts(&[0, 0, 0, 65535, 0, 0, 0, 65535, 13107])),
        ("TriangleList", shorts(&[0, 1, 2].repeat(triangles))),
    ];
    array(&[map(&[entries, &plain].concat())])
}

fn triangles(file: &[u8]) -> Vec<usize> {
    Asset::parse(file).unwrap().report().unwrap().meshes[0].triangles.clone()
}

#[test]
fn every_llsd_type() {
    let date = [&b"d"[..], &1.5f64.to_le_bytes()].concat();
    let items = [
        b"!".to_vec(),
        b"0".to_vec(),
        integer(-2),
        real(0.5),
        date,
        [b"u", &[7; 16][..]].concat(),
        counted(b'l', 1, b"x"),
        br#""a\x41\n\"\q""#.to_vec(),
    ];
    let encoded = [b"<?llsd/binary?>\n", &array(&items)[..]].concat();
    let values: Vec<_> =
        Value::parse(&encoded, &Limits::default()).unwrap().as_array().unwrap().iter().collect();
    assert!(matches!(
        values[..7],
        [
            Value::Undefined,
            Value::Boolean(false),
            Value::Integer(-2),
            Value::Real(0.5),
            Value::Date(1.5),
            Value::Uuid([7, ..]),
            Value::Uri(_)
        ]
    ));
    assert_eq!(values[7].as_text().unwrap().to_str(), "aA\n\"q");
    for (bad, kind) in [
        (&b"[\0\0\0\x01!!]"[..], Invalid),
        (b"b\x80\0\0\0", Invalid),
        (b"?", Invalid),
        (b"'open\\", Truncated),
        (b"[\x7f\0\0\0!", Truncated),
    ] {
        assert_eq!(Value::parse(bad, &Limits::default()).unwrap_err().kind(), kind);
    }
}

#[test]
fn quantised_values_and_weight_records() {
    let weights =
        [&[0, 0xFF, 0xFF, 0xFF][..], &[1, 0, 0x40, 2, 0, 0x40, 3, 0, 0x40, 4, 0, 0x40], &[0xFF]]
            .concat();
    let file = asset(
        &[],
        &[(
            "high_lod",
            level(
                1,
                &[
                    (
                        "PositionDomain",
                        map(&[
                            ("Min", array(&[integer(-1), real(0.0), real(0.0)])),
                            ("Max", reals(&[1.0, 2.0, 10.0])),
                        ]),
                    ),
                    ("Normal", shorts(&[0, 65535, 32767].repeat(3))),
                    ("TexCoord0", shorts(&[0, 65535].repeat(3))),
                    (
                        "TexCoord0Domain",
                        map(&[("Min", reals(&[-3.0, 0.0])), ("Max", reals(&[0.0, 0.25]))]),
                    ),
                    ("TriangleList", shorts(&[0, 1, 2, 1])),
                    ("Weights", binary(&weights)),
                    ("NormalizedScale", reals(&[2.0, 3.0, 4.0])),
                ],
            ),
        )],
    );
    let mut buffer = BlockBuffer::new();
    let submesh = Mesh::parse(&file).unwrap().level(0, &mut buffer).unwrap().submeshes()[0];
    assert_near(
        submesh.positions().collect::<Vec<_>>().as_flattened(),
        &[-1.0, 0.0, 0.0, 1.0, 0.0, 0.0, -1.0, 2.0, 2.0],
        1e-6,
    );
    assert_near(&submesh.normals().next().unwrap(), &[-1.0, 1.0, 0.0], 1e-4);
    assert_eq!((submesh.uvs().next(), submesh.triangles().len()), (Some([-3.0, 0.25]), 1));
    let records: Vec<_> =
        submesh.influences().map(|record| (record.joints(), record.weights()[0])).collect();
    assert_eq!(records, [([0; 4], 1.0), ([1, 2, 3, 4], 16384.0 / 65535.0), ([0; 4], 0.0)]);

    let scene = scene(&file);
    let level = &scene.meshes()[0].levels[0];
    assert_near(&level.positions[2], &[-1.0, 2.0, -2.0], 1e-6);
    assert_eq!(
        (level.uv_sets[0][0], scene.nodes()[0].transform.scale),
        ([-3.0, 0.75], [2.0, 4.0, 3.0])
    );
}

#[test]
fn a_missing_level_falls_back_to_coarser_then_finer() {
    let unused = map(&[("offset", integer(-1)), ("size", integer(0))]);
    assert_eq!(
        triangles(&asset(
            &[("lowest_lod", unused.clone())],
            &[("low_lod", level(2, &[])), ("high_lod", level(5, &[]))]
        )),
        [5, 2, 2, 2]
    );
    assert_eq!(triangles(&asset(&[], &[("medium_lod", level(3, &[]))])), [3; 4]);
    assert_fails(&asset(&[("high_lod", unused)], &[]), Invalid, "no level of detail");
    assert_fails(&map(&[("name", string("x"))]), Unrecognised, "LLSD");
}

#[test]
fn a_bad_block_fails_only_itself() {
    let stray = level(1, &[("TriangleList", shorts(&[0, 1, 3]))]);
    let file = asset(
        &[],
        &[
            ("high_lod", level(5, &[])),
            ("medium_lod", stray.clone()),
            ("low_lod", level(2, &[])),
            ("skin", b"?".to_vec()),
        ],
    );
    let parsed = Asset::parse(&file).unwrap();
    assert_mentions(
        &parsed.validate().unwrap(),
        "triangle 0 uses vertex 3, but the submesh has 3 vertices",
    );
    assert_eq!((triangles(&file), scene(&file).meshes()[0].levels.len()), (vec![5, 2, 2, 2], 4));
    let one_level = |level| Scene::from_asset_with(&parsed, &Options::default().with_level(level));
    assert!(one_level(0).is_ok() && one_level(1).unwrap_err().section() == Some("medium_lod"));

    assert_fails(&asset(&[], &[("high_lod", stray)]), Invalid, "high_lod at byte");
    assert_fails(
        &asset(&[], &[("high_lod", level(1, &[("Normal", shorts(&[0; 3]))]))]),
        Invalid,
        "3 entries in Normal",
    );
    let whole = asset(&[], &[("high_lod", level(1, &[]))]);
    assert_fails(&whole[..whole.len() - 1], Truncated, "high_lod");
    assert_fails(&patched(&whole, whole.len() - 2, b"xx"), Invalid, "zlib");
}

#[test]
fn header_metadata_and_physics() {
    let hulls = map(&[
        ("HullList", binary(&[3, 0])),
        ("Positions", shorts(&[65535; 3 * 259])),
        ("Max", reals(&[0.7; 3])),
    ]);
    let blocks = [
        ("high_lod", level(1, &[])),
        ("physics_shape", level(4, &[])),
        ("physics_convex", hulls),
        ("physics_havok", string("opaque")),
    ];
    let extra = [
        ("version", integer(999)),
        ("creator", [b"u", &[9; 16][..]].concat()),
        ("date", [&b"d"[..], &2f64.to_le_bytes()].concat()),
        ("physics_cost_data", map(&[("hull", real(1.5))])),
        ("material_list", array(&[string("Bark")])),
    ];
    let (file, buffer) = (
        [b"<? LLSD/Binary ?>\n".to_vec(), asset(&extra, &blocks)].concat(),
        &mut BlockBuffer::new(),
    );
    let mesh = Mesh::parse(&file).unwrap();
    assert_eq!(
        (mesh.validate().unwrap(), mesh.version(), mesh.creator(), mesh.date()),
        (vec![], 999, Some([9; 16]), Some(2.0))
    );
    assert_eq!(mesh.physics_cost_data().unwrap().get("hull").unwrap().as_real(), Some(1.5));
    assert_eq!(mesh.physics_mesh(buffer).unwrap().unwrap().triangle_count(), 4);
    assert_eq!(mesh.inflate(Block::PhysicsHavok, buffer).unwrap().unwrap(), string("opaque"));
    let hulls = mesh.hulls(buffer).unwrap().unwrap();
    assert_eq!(hulls.parts().map(<[_]>::len).collect::<Vec<_>>(), [3, 256]);
    assert_near(&hulls.domain().decode(&hulls.parts().next().unwrap()[0]), &[0.7; 3], 1e-6);
    assert_eq!(scene(&file).materials()[0].name, "Bark");
    assert_fails(&asset(&[("version", integer(1000))], &blocks), Unsupported, "found 1000");

    let with_hulls = |block| {
        Mesh::parse(&asset(&[], &[("high_lod", level(1, &[])), ("physics_convex", block)]))
            .unwrap()
            .validate()
            .unwrap()
    };
    assert_eq!(with_hulls(b"!".to_vec()), []);
    assert_mentions(&with_hulls(map(&[("HullList", binary(&[3]))])), "expected 3 points");
}

#[test]
fn containers_and_cache_files() {
    let file = asset(&[], &[("low_lod", level(2, &[])), ("high_lod", level(5, &[]))]);
    let slm = map(&[
        ("version", integer(3)),
        ("mesh", array(&[string(&file), string(sample("second-life/horn.llmesh"))])),
    ]);
    let report = Asset::parse(&slm).unwrap().report().unwrap();
    assert_eq!(
        (report.meshes[0].triangles[0], report.meshes[1].bones, scene(&slm).meshes().len()),
        (5, 3, 2)
    );

    let high = zlib(&level(5, &[])).len();
    let zeroed = patched(&file, file.len() - high, &vec![0; high]);
    let flagged = [integers([1, 0, 0b10], 4), file[..file.len() - high].to_vec()].concat();
    for cache in [zeroed, flagged] {
        assert_eq!(triangles(&cache), [2; 4]);
        assert_mentions(&Mesh::parse(&cache).unwrap().validate().unwrap(), "never fetched");
    }
}

#[test]
fn a_rig_in_centimetres_comes_out_upright_in_metres() {
    let own = scene(&sample("second-life/horn.llmesh"));
    assert_near(&own.world_matrices()[own.skins()[0].joints[2]][12..15], &[0.0, 3.067, 0.0], 1e-4);
    let scene = scene(&crate::makers::second_life::horn(false));
    let (skin, world) = (&scene.skins()[0], scene.world_matrices());
    assert_eq!(scene.nodes()[skin.joints[2]].name, "mChest");
    assert_near(&world[skin.joints[2]][12..15], &[-0.015, 1.356, 0.0], 1e-4);
    assert_near(&scene.meshes()[0].levels[0].positions[0], &[1.35, 4.067, 0.0], 1e-3);
}

#[test]
fn a_garbage_rig_still_exports() {
    let identity = reals(&glam::Mat4::IDENTITY.to_cols_array());
    let skin = map(&[
        ("joint_names", array(&[string("a"), string("b")])),
        ("bind_shape_matrix", reals(&[0.0; 16])),
        ("inverse_bind_matrix", array(&[reals(&[f32::NAN; 16]), identity.clone()])),
        ("alt_inverse_bind_matrix", array(&[identity])),
        ("pelvis_offset", real(0.25)),
        ("lock_scale_if_joint_position", b"1".to_vec()),
    ]);
    let file = asset(
        &[],
        &[("skin", skin), ("high_lod", level(1, &[("Weights", binary(&[9, 1, 0, 0xFF, 0xFF]))]))],
    );
    let buffer = &mut BlockBuffer::new();
    let skin = Mesh::parse(&file).unwrap().skin(buffer).unwrap().unwrap();
    assert_eq!(
        (skin.pelvis_offset(), skin.locks_scale(), skin.alternate_matrices().count()),
        (0.25, true, 0)
    );
    assert_mentions(scene(&file).warnings(), "matrices: 2 were singular");
    assert_eq!(scene(&file).meshes()[0].levels[0].joints, [[1, 0, 0, 0], [0; 4], [0; 4]]);
    assert!(crate::exercise::everything(&file));
}
