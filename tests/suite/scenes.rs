//! Roblox models drawn whole: shapes, colours and images.

use crate::common::*;
use crate::counting::measure;
use crate::makers::lighthouse::{self, png};
use crate::makers::place::{Instance, Packing, Value, binary, xml};
use crate::makers::unions;
use glam::{Affine3A, Mat4, Vec3};
use zeromesh::scene::{AlphaMode, Material, Options};
use zeromesh::{ErrorKind, Limits, Result, Scene, export, import};

fn read(file: &[u8], assets: &[(u64, Vec<u8>)]) -> Result<Scene> {
    let find = |request: &import::Request| {
        Ok(assets.iter().find(|own| Some(own.0) == request.id()).map(|own| own.1.clone()))
    };
    import::with_files(file, find, &Options::default(), &Limits::default())
}

/// Binary and XML give the same.
fn drawn(instances: &[Instance], assets: &[(u64, Vec<u8>)]) -> Scene {
    let [one, other] = [binary(instances, Packing::Lz4), xml(instances).into()]
        .map(|file| read(&file, assets).unwrap());
    assert!(export::glb(&one).unwrap() == export::glb(&other).unwrap());
    one
}

fn part(class: &'static str) -> Instance {
    Instance::new(class, "Part", None)
        .with("size", Value::Vector([2.0, 4.0, 6.0]))
        .with("Color3uint8", Value::Color([255, 0, 0]))
}

fn child(class: &'static str) -> Instance {
    Instance::new(class, class, Some(0))
}

fn id(property: &'static str, instance: Instance) -> Instance {
    instance.with(property, Value::Address("rbxassetid://1"))
}

/// The highest corner, the volume and the centre of mass of the last node.
fn measured(scene: &Scene) -> ([f32; 3], f32, [f32; 3]) {
    let matrix = Mat4::from_cols_array(scene.world_matrices().last().unwrap());
    let level = &scene.meshes()[scene.nodes().last().unwrap().mesh.unwrap()].levels[0];
    let at = |vertex: u32| matrix.transform_point3(level.positions[vertex as usize].into());
    let cones = level.primitives[0].triangles().iter().map(|triangle| {
        let [a, b, c] = triangle.map(at);
        ((a + b + c) / 4.0).extend(1.0) * a.dot(b.cross(c)) / 6.0
    });
    let sum: glam::Vec4 = cones.sum();
    let highest = (0..level.positions.len() as u32).map(at).fold(Vec3::MIN, Vec3::max);
    (highest.into(), sum.w, (sum.truncate() / sum.w).into())
}

fn material(scene: &Scene) -> &Material {
    &scene.materials()[scene.nodes().last().unwrap().material(0).unwrap()]
}

fn gem() -> (u64, Vec<u8>) {
    (1, sample("roblox/gem-2.00.mesh"))
}

#[test]
fn each_shape_has_the_size_and_the_volume_of_its_rule() {
    use std::f32::consts::PI;
    let shaped = |shape| vec![part("Part").with("shape", Value::Token(shape))];
    let typed =
        |kind| vec![part("Part"), child("SpecialMesh").with("MeshType", Value::Token(kind))];
    let scaled = child("BlockMesh")
        .with("Scale", Value::Vector([2.0, 1.0, 0.5]))
        .with("Offset", Value::Vector([0.0, 3.0, 0.0]));
    let whole = [1.0, 2.0, 3.0];
    let rows = [
        (shaped(1), whole, 48.0, [0.0; 3]),
        (shaped(0), [1.0; 3], 4.0 / 3.0 * PI, [0.0; 3]),
        (shaped(2), [1.0, 2.0, 2.0], 8.0 * PI, [0.0; 3]),
        (vec![part("WedgePart")], whole, 24.0, [0.0, -2.0 / 3.0, 1.0]),
        (shaped(4), whole, 16.0, [0.25, -1.0, -0.75]),
        (vec![part("Seat"), child("CylinderMesh")], [1.0, 2.0, 1.0], 4.0 * PI, [0.0; 3]),
        (typed(3), whole, 8.0 * PI, [0.0; 3]),
        (vec![part("Part"), scaled], [2.0, 5.0, 1.5], 48.0, [0.0, 3.0, 0.0]),
    ];
    for (instances, highest, volume, centre) in rows {
        let found = measured(&drawn(&instances, &[]));
        assert_near(&[found.0, found.2].concat(), &[highest, centre].concat(), 1e-4);
        assert_near(&[found.1 / volume], &[1.0], 0.03);
    }
}

#[test]
fn a_frame_is_in_the_worlds_space_and_the_tree_is_kept() {
    let frame = Affine3A::from_translation(Vec3::X * 10.0)
        * Affine3A::from_rotation_z(std::f32::consts::FRAC_PI_2);
    let inner = Instance { parent: Some(1), name: "Inner".into(), ..part("Part") }
        .with("CFrame", Value::Frame(frame));
    let instances = [
        Instance::new("Workspace", "World", None),
        Instance { parent: Some(0), ..part("Part") },
        inner,
        part("Part"),
    ];
    let scene = drawn(&instances, &[]);
    assert_near(&measured(&scene).0, &[12.0, 1.0, 3.0], 1e-5);
    let above =
        std::iter::successors(scene.nodes().last(), |node| Some(&scene.nodes()[node.parent?]));
    assert_eq!(Vec::from_iter(above.map(|node| &*node.name)), ["Inner", "Part", "World"]);
    assert_mentions(scene.warnings(), "not drawn: 1 part outside the Workspace");
}

#[test]
fn meshes_and_unions_are_sized_as_their_class_says() {
    let scale = Value::Vector([3.0; 3]);
    let under = [
        part("Part"),
        id("MeshId", child("SpecialMesh")).with("MeshType", Value::Token(5)).with("Scale", scale),
    ];
    assert_near(&measured(&drawn(&under, &[gem()])).0, &[3.0, 1.2, 3.0], 1e-5);
    assert_near(
        &measured(&drawn(&[id("MeshContent", part("MeshPart"))], &[gem()])).0,
        &[1.0, 2.0, 3.0],
        1e-5,
    );

    let blob = unions::csgmdl_5(&[unions::steps(4)]);
    let stored =
        Vec3::from(zeromesh::roblox_csg::Union::parse(&blob).unwrap().bounds().unwrap().max());
    let asset = binary(
        &[Instance::new("PartOperationAsset", "Instance", None)
            .with("MeshData", Value::Inline(blob))],
        Packing::Zstd,
    );
    let union =
        id("AssetId", part("UnionOperation")).with("InitialSize", Value::Vector([1.0, 1.0, 2.0]));
    let scene = drawn(&[union.with("UsePartColor", Value::Flag(true))], &[(1, gzip(&asset))]);
    assert_near(&measured(&scene).0, &(stored * Vec3::new(2.0, 4.0, 3.0)).to_array(), 1e-5);
    assert!(
        scene.meshes()[0].levels[0].colors.is_empty()
            && material(&scene).color == [1.0, 0.0, 0.0, 1.0]
    );
}

#[test]
fn what_is_missing_or_damaged_is_named_and_gets_a_stand_in() {
    let mesh_part = id("MeshId", part("MeshPart"))
        .with("TextureID", Value::Address(" rbxasset://textures\\a.png "));
    let boxed = drawn(std::slice::from_ref(&mesh_part), &[]);
    assert_eq!(
        (boxed.missing(), measured(&boxed).1),
        (&["1".to_owned(), "rbxasset://textures\\a.png".into()][..], 48.0)
    );
    let hulls = drawn(
        &[mesh_part.with("PhysicsData", Value::Inline(unions::csgphs(7)))],
        &[(1, gem().1[..99].into())],
    );
    assert_eq!(hulls.meshes()[0].name, "Collision hulls");
    assert_mentions(hulls.warnings(), "1: vertices at byte 25");

    let many = Vec::from_iter((1..2000).map(|id| {
        part("MeshPart").with("MeshId", Value::Inline(format!("rbxassetid://{id}").into()))
    }));
    assert_mentions(read(&binary(&many, Packing::Lz4), &[]).unwrap().warnings(), "1998, 1999");
}

#[test]
fn colours_and_material_hints() {
    let of = |instance| material(&drawn(&[instance], &[])).clone();
    let brick = of(Instance::new("Part", "", None)
        .with("BrickColor", Value::Token(1))
        .with("Transparency", Value::Number(0.25)));
    assert_near(&brick.color, &[0.8879, 0.8963, 0.8963, 0.75], 1e-3);
    assert_eq!((brick.alpha_mode, brick.roughness), (AlphaMode::Blend, 0.8));
    let [metal, neon, glass] =
        [1088, 288, 1568].map(|number| of(part("Part").with("Material", Value::Token(number))));
    assert_eq!(
        (metal.metallic, metal.roughness, neon.emission, glass.roughness),
        (1.0, 0.4, [1.0, 0.0, 0.0], 0.2)
    );
}

#[test]
fn a_surface_is_laid_over_its_part_and_its_grey_maps_are_packed() {
    let assets = [
        gem(),
        (2, png(2, 1, &[[0, 0, 255, 255], [0, 255, 0, 0]])),
        (3, png(1, 1, &[[70; 4]])),
        (4, png(1, 1, &[[90; 4]])),
    ];
    let texels = |mode| {
        let maps = [("ColorMap", "2"), ("RoughnessMapContent", "3"), ("MetalnessMap", "4")];
        let surface = maps
            .iter()
            .fold(child("SurfaceAppearance"), |own, map| own.with(map.0, Value::Address(map.1)));
        let scene = drawn(
            &[id("MeshId", part("MeshPart")), surface.with("AlphaMode", Value::Token(mode))],
            &assets,
        );
        let own = material(&scene);
        assert_eq!((own.color, own.metallic, own.roughness), ([1.0; 4], 1.0, 1.0));
        (
            own.alpha_mode,
            Vec::from_iter(
                own.textures().flat_map(|texture| scene.images()[texture.image].pixels.clone()),
            ),
        )
    };
    assert_eq!(
        texels(0),
        (AlphaMode::Opaque, vec![[0, 0, 255, 255], [255, 0, 0, 255], [255, 70, 90, 255]])
    );
    assert_eq!(
        texels(1),
        (AlphaMode::Blend, vec![[0, 0, 255, 255], [0, 255, 0, 0], [255, 70, 90, 255]])
    );
}

#[test]
fn a_texture_repeats_on_its_side_of_an_invisible_part_and_may_come_by_way_of_a_decal() {
    let tiles = id("Texture", child("Texture"))
        .with("Face", Value::Token(0))
        .with("OffsetStudsU", Value::Number(1.0));
    let decal =
        xml(&[Instance::new("Decal", "", None).with("Texture", Value::Address("rbxassetid://2"))]);
    let scene = drawn(
        &[part("Part").with("Transparency", Value::Number(1.0)), tiles],
        &[(1, decal.into()), (2, png(1, 1, &[[9; 4]]))],
    );
    assert_near(&measured(&scene).0, &[1.01, 2.0, 3.0], 1e-5);
    let [side] = scene.meshes() else { panic!("the part is drawn") };
    let uv_at = |corner| {
        side.levels[0].uv_sets[0]
            [side.levels[0].positions.iter().position(|own| *own == corner).unwrap()]
    };
    assert_eq!([[0.5; 3], [0.5, -0.5, -0.5]].map(uv_at), [[0.5, 0.0], [3.5, 2.0]]);
    assert_eq!(material(&scene).alpha_mode, AlphaMode::Blend);
}

#[test]
fn two_hundred_thousand_blocks_fit_and_are_one_mesh() {
    let [few, many] = [50_000, 200_000].map(|count| {
        let file = binary(&vec![part("Part"); count], Packing::Lz4);
        let convert = || {
            let scene = read(&file, &[]).unwrap();
            assert_eq!(
                (scene.nodes().len(), scene.meshes().len(), scene.materials().len()),
                (count, 1, 1)
            );
            assert!(export::glb(&scene).unwrap().len() < 100 * count);
        };
        measure(convert).peak
    });
    assert!(many < 5 * few && many < 256 << 20, "{few}, {many}");
}

#[test]
fn a_damaged_model_is_an_error_and_damage_keeps_every_invariant() {
    let instances = &lighthouse::model();
    assert_eq!(read(b"<roblox></roblox>", &[]).unwrap_err().kind(), ErrorKind::Unrecognised);
    for (file, step) in [(binary(instances, Packing::Stored), 23), (xml(instances).into(), 97)] {
        let outcomes = (8..file.len() - 9).step_by(step).map(|at| {
            assert!(read(&file[..at], &[]).unwrap_err().offset().is_some(), "{at}");
            let mut is_read = false;
            let usage = measure(|| {
                is_read =
                    crate::exercise::imported(&patched(&file, at, &[0x7F, 0xFF][..1 + at % 2]))
            });
            assert!(usage.peak < 32 << 20);
            is_read
        });
        assert_eq!(std::collections::HashSet::<_>::from_iter(outcomes).len(), 2);
    }
}
