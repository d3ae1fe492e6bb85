//! The public interface as a downstream program uses it, with every type spelt out. Releases
//! promise that this file keeps compiling and passing: add to it, but never change it.
#![allow(clippy::type_complexity, reason = "spelling out types is the point")]

use crate::common::{Sandbox, sample};
use std::borrow::Cow;
use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use zeromesh::convert::{Converted, Converter, Guard, Target, write_file};
use zeromesh::dump::{Dump, Entries, Entry, Io, Record};
use zeromesh::*;

type Matrix = [f32; 16];

fn shareable<T: Send + Sync + Clone + std::fmt::Debug>(_: &T) {}

#[test]
fn opening_and_reporting() -> Result<()> {
    let limits: Limits =
        Limits::default().with_max_decoded_bytes(1 << 24).with_max_depth(9).with_max_wrappers(2);
    assert_eq!(
        [limits.max_decoded_bytes(), limits.max_depth(), limits.max_wrappers()],
        [1usize << 24, 9, 2]
    );
    let file: MeshFile = MeshFile::read_with("corpus/roblox/gem-2.00.mesh", &limits)?;
    let _: [MeshFile; 2] = [
        MeshFile::from_reader(file.bytes(), &limits)?,
        MeshFile::from_vec(file.bytes().to_vec(), &limits)?,
    ];
    let _: [unsafe fn(PathBuf) -> Result<MeshFile>; 2] = [MeshFile::map, MeshFile::read];
    let _: unsafe fn(PathBuf, &Limits) -> Result<MeshFile> = MeshFile::map_with;
    let bytes: Cow<'_, [u8]> = unwrap(file.bytes(), &limits)?;
    let asset: Asset<'_> = Asset::parse_with(&bytes, &limits)?;
    let Report { format, version, warnings, meshes, .. }: Report = asset.report()?;
    assert_eq!(
        (Format::detect(&bytes), asset.format(), version.as_str(), warnings),
        (Some(format), Format::Roblox, "2.00", asset.validate()?)
    );
    let MeshReport { name, vertices, triangles, bones, bounds, .. } = meshes[0].clone();
    let _: (Option<String>, usize, Vec<usize>, usize, Option<([f32; 3], [f32; 3])>) =
        (name, vertices, triangles, bones, bounds.map(|b: Bounds| (b.min(), b.max())));
    assert_eq!(
        [Format::Roblox, Format::SecondLife, Format::Stf, Format::Freelancer].map(Format::as_str),
        ["roblox", "second-life", "stf", "freelancer"]
    );

    let error: Error = Asset::parse(b"version 2.00\n").unwrap_err();
    assert_eq!(
        (error.kind(), error.section(), error.offset()),
        (ErrorKind::Truncated, Some("header"), Some(13u64))
    );
    let kinds = [
        ErrorKind::Unrecognised,
        ErrorKind::Unsupported,
        ErrorKind::Truncated,
        ErrorKind::Invalid,
        ErrorKind::Limit,
        ErrorKind::Io,
    ];
    assert_eq!(
        kinds.map(ErrorKind::as_str),
        ["unrecognised", "unsupported", "truncated", "invalid", "limit", "io"]
    );
    let warning = Warning::from(error.clone());
    assert_eq!(
        (warning.section(), warning.offset(), printable("\n")),
        ("header", Some(13), Cow::from("\\n"))
    );
    shareable(&(file.clone(), asset, warning));
    let _: Box<dyn std::error::Error + Send + Sync> = error.into();
    Ok(())
}

#[test]
fn roblox_views() -> Result<()> {
    use roblox::*;
    let bytes = sample("roblox/head-7.00.mesh");
    let mesh: Mesh<'_> = Mesh::parse_with_decoder(&bytes, &Limits::default(), DracoDecoder::Core)?;
    assert_eq!(
        (mesh.version(), Version::ALL.len(), "7.00".parse::<Version>()?.as_str()),
        (Version::V7_00, 10, "7.00")
    );
    let _: (&[Face], Option<&[Face]>, Option<Range<usize>>, Option<Bounds>) =
        (mesh.faces(), mesh.level_faces(0), mesh.level_vertex_range(0), mesh.bounds());
    let _: (usize, &[U32], u16, u8, Vec<Warning>) = (
        mesh.level_count(),
        mesh.lod_offsets(),
        mesh.lod_type(),
        mesh.high_quality_lods(),
        mesh.validate()?,
    );
    let all @ Vertices::Colored([vertex, ..]) = mesh.vertices() else {
        panic!("Draco vertices have colours")
    };
    let plain: &PlainVertex = vertex;
    let _: ([f32; 3], [f32; 3], [f32; 2], Option<[f32; 4]>, [u8; 4], [u8; 4]) = (
        plain.position(),
        plain.normal(),
        plain.uv(),
        plain.tangent(),
        plain.tangent_bytes(),
        vertex.color(),
    );
    let _: (usize, bool, Option<Vertex>, &[u8], usize, [u32; 3]) = (
        all.len(),
        all.is_empty(),
        all.get(0),
        all.as_bytes(),
        all.stride(),
        mesh.faces()[0].indices(),
    );
    let skin: &Skin<'_> = mesh.skin().unwrap();
    let (bone, subset, stored): (&Bone, &Subset, &SkinWeights) =
        (&skin.bones()[0], &skin.subsets()[0], &skin.weights()[0]);
    let _: (Option<usize>, Option<usize>, f32, [f32; 3], self::Matrix) =
        (bone.parent(), bone.lod_parent(), bone.culling(), bone.position(), bone.bind_matrix());
    let _: (Range<usize>, Range<usize>, &[U16], [u8; 4], [u8; 4]) =
        (subset.faces(), subset.vertices(), subset.palette(), stored.slots(), stored.weights());
    let influences: Influences = skin.all_influences()[0];
    let _: ([u16; 4], [f32; 4], Option<Cow<'_, str>>, &[u8], &[u8]) = (
        influences.bones(),
        influences.weights(),
        skin.bone_name(0),
        skin.name_bytes(),
        SkinWeights::slice_as_bytes(skin.weights()),
    );
    let facs: &Facs<'_> = mesh.facs().unwrap();
    let _: (&[[U16; 2]], &[[U16; 3]], usize, usize) = (
        facs.two_pose_correctives(),
        facs.three_pose_correctives(),
        facs.matrices()[0].rows(),
        facs.matrices()[0].columns(),
    );
    let chunk: Chunk<'_> = mesh.chunks().next().unwrap();
    let _: (Cow<'_, str>, u32, &[u8], usize, bool, Option<Visibility<'_>>) = (
        chunk.name(),
        chunk.version(),
        chunk.data(),
        chunk.offset(),
        chunk.is_known(),
        mesh.always_visible(),
    );
    let _: (&[self::Matrix], self::Matrix) =
        (FaceRig::new(&mesh)?.skinning_matrices(), BonePose::default().matrix());
    let Written { bytes: written, warnings, .. } = mesh.write_level(0, Version::V5_00)?;
    assert!(
        warnings.is_empty() && Mesh::parse_with(&written, &Limits::default())?.level_count() == 1
    );
    Ok(())
}

#[test]
fn other_views() -> Result<()> {
    let (horn, worm, snowman) = (
        sample("second-life/horn.llmesh"),
        sample("stf/worm.stf"),
        sample("freelancer/snowman.dfm"),
    );
    let (mesh, buffer) = (
        second_life::Mesh::parse_with(&horn, &Limits::default())?,
        &mut second_life::BlockBuffer::default(),
    );
    let _: (usize, second_life::Block, Option<&[u8]>, i32) = (
        mesh.level_count(),
        mesh.level_block(0)?,
        mesh.compressed(second_life::Block::Skin)?,
        mesh.version(),
    );
    let level: second_life::Level<'_> = mesh.level(0, buffer)?;
    let submesh: &second_life::Submesh<'_> = &level.submeshes()[0];
    let (positions, domain): (&[[U16; 3]], second_life::Domain<3>) = submesh.quantised_positions();
    assert_eq!(
        (Some(domain.decode(&positions[0])), domain.min(), domain.max()),
        (submesh.positions().next(), [-0.5; 3], [0.5; 3])
    );
    let _: (&[[U16; 3]], &[[U16; 2]], Option<[f32; 3]>) =
        (submesh.quantised_normals(), submesh.quantised_uvs().0, submesh.normalised_scale());
    let _: Option<Matrix> =
        mesh.skin(buffer)?.and_then(|skin: second_life::Skin<'_>| skin.bind_shape_matrix());
    assert_eq!(second_life::Container::parse(&horn).unwrap_err().kind(), ErrorKind::Unrecognised);

    let document = stf::Document::parse_with(&worm, &Limits::default())?;
    let (mesh, node, bone): (&stf::Mesh<'_>, &stf::Node, &stf::Bone) = (
        &document.meshes()[0],
        &document.nodes()[document.root_nodes()[0]],
        &document.armatures()[0].bones[0],
    );
    let _: (
        stf::Floats<'_, 3>,
        stf::Indices<'_>,
        Option<stf::Indices<'_>>,
        &[Option<usize>],
        usize,
    ) = (mesh.vertices, mesh.tris, mesh.face_corners, &mesh.material_slots, mesh.tris.stride());
    let _: (&stf::Info, &[stf::Material], &[u8], [f32; 2], bool, bool) = (
        document.info(),
        document.materials(),
        document.json(),
        mesh.blendshapes[0].limits,
        bone.connected,
        bone.deforms,
    );
    assert!(
        node.enabled
            && matches!(&node.instance, Some(stf::Instance::Armature(stf::ArmatureInstance { armature: 0, pose, .. })) if pose.len() == 2)
    );

    let mesh = freelancer::Mesh::parse_with(&snowman, &Limits::default())?;
    let (level, material, texture): (
        &freelancer::Level<'_>,
        &freelancer::Material<'_>,
        &freelancer::Texture<'_>,
    ) = (&mesh.levels()[0], &mesh.materials()[1], &mesh.textures()[0]);
    let _: (&[[F32; 3]], &[U32], &[U16], Option<freelancer::Name<'_>>, f32, u8) = (
        level.points,
        level.bone_ids,
        level.groups[0].strip,
        mesh.skeleton_name(),
        mesh.scale(),
        mesh.bones()[0].lod_bits,
    );
    assert_eq!(
        (
            material.diffuse_texture.unwrap().name,
            texture.format,
            texture.files.len(),
            mesh.level_count()
        ),
        (texture.name, freelancer::TextureFormat::Tga, 1, 2)
    );
    Ok(())
}

#[test]
fn scenes_exports_and_dumps() -> Result<()> {
    let bytes = sample("roblox/head-5.00.mesh");
    let asset = Asset::parse(&bytes)?;
    let scene: Scene = Scene::from_asset_with(
        &asset,
        &scene::Options::default().with_level(1).with_pose("JawDrop", 1.0),
    )?;
    let _: (&[scene::Node], &[scene::Skin], &[scene::Material], &[scene::Image], &[scene::Pose]) =
        (scene.nodes(), scene.skins(), scene.materials(), scene.images(), scene.poses());
    let _: (&[Warning], [f32; 3], Vec<Matrix>) =
        (scene.warnings(), scene.front(), scene.world_matrices());
    let level: &scene::Level = &scene.meshes()[0].levels[0];
    let _: (&[[f32; 3]], &[[f32; 4]], &[Vec<[f32; 2]>], &[[f32; 4]], &[[u16; 4]], &[[u32; 3]]) = (
        &level.normals,
        &level.tangents,
        &level.uv_sets,
        &level.colors,
        &level.joints,
        level.primitives[0].triangles(),
    );
    assert_eq!(
        bytemuck::bytes_of(&scene::Vertex {
            position: [0.0; 3],
            normal: [0.0; 3],
            uv: [0.0; 2],
            tangent: [0i8; 4],
            color: [0u8; 4]
        })
        .len(),
        40
    );
    let _: ([Vec<u8>; 2], [export::Exported; 2]) = (
        [export::glb(&scene)?, export::gltf(&scene)?],
        [export::obj(&scene, "a.obj")?, export::roblox(&scene, roblox::Version::V3_00)?],
    );
    let sheet: export::Picture =
        export::contact_sheet(&[("a".into(), export::preview(&scene, 16)?)], 4);
    assert_eq!((sheet.width() * sheet.height()) as usize, sheet.pixels().len());

    let sandbox = Sandbox::with(&[("list", b"")]);
    write_file(&sandbox.path("head"), &bytes)?;
    let _: [unsafe fn() -> Io; 2] = [Io::map, Io::by_size];
    let dump: Dump = Dump::new([sandbox.path("head")])
        .with_files_from(sandbox.path("list"))
        .with_jobs(2)
        .with_batch_size(4)
        .with_io(Io::read())
        .with_limits(&Limits::default());
    let mut entries: Entries = dump.clone().into_iter();
    let entry: Entry<'static> = entries.next().unwrap();
    let record: Record = entry.record();
    assert_eq!(
        (&*record.path, record.bytes, record.is_named, record.outcome.is_ok()),
        (entry.path(), entry.size(), entry.is_named(), true)
    );
    let converter = Converter::new("mesh".parse::<Target>()?)
        .with_level(0)
        .with_mesh_version(roblox::Version::V6_00)
        .with_resume(true);
    let _: Vec<Warning> =
        converter.convert(&asset, &sandbox.path("one"), &Guard::new([sandbox.path("head")]))?;
    let first: ControlFlow<Converted> =
        converter.convert_dump(&dump, &sandbox.path("out"), ControlFlow::Break)?;
    let status = first.break_value().unwrap().outcome?;
    assert_eq!(
        (Target::of_path(&status.output), status.resumed, status.warnings),
        (Some(Target::Mesh), false, vec![])
    );
    shareable(&(scene, dump, entry, converter));
    Ok(())
}

#[test]
fn unions() -> Result<()> {
    use roblox_csg::{
        Arrays, Collision, Hull, MaskedVertices, Mass, Pools, Union, Vertex, Vertices,
    };
    for name in ["steps-4.csgmdl", "steps-5.csgmdl", "gem.solidmesh"] {
        let bytes = sample(&format!("roblox-unions/{name}"));
        let union: Union<'_> =
            Union::parse_with(&bytes, &Limits::default()).and(Union::parse(&bytes))?;
        let _: (&'static str, usize, usize, Option<Bounds>, Vec<Warning>) = (
            union.version(),
            union.vertex_count(),
            union.level_count(),
            union.bounds(),
            union.validate()?,
        );
        let _: Option<Cow<'_, [u32]>> = union.level_indices(0);
        let first: [f32; 3] = match union.vertices().clone() {
            Vertices::Masked(all) => {
                let Vertex { position, normal, color, side, uv, tangent, .. } =
                    MaskedVertices::get(&all, 0).unwrap();
                let _: ([[f32; 3]; 2], [u8; 4], u8, [f32; 2]) =
                    ([normal, tangent], color, side, uv);
                position
            }
            Vertices::Arrays(Arrays {
                positions, normals, colors, sides, uvs, tangents, ..
            }) => {
                let _: (&[[U16; 3]], &[[u8; 4]], &[u8], &[[F32; 2]], [f32; 3]) =
                    (normals, colors, sides, uvs, Arrays::direction(&tangents[0]));
                positions[0].map(F32::get)
            }
            Vertices::Pools(Pools {
                positions,
                normals,
                uvs,
                colors,
                normal_indices,
                uv_indices,
                color_indices,
                ..
            }) => {
                let _: ([&[[F32; 3]]; 2], &[[F32; 2]], [Vec<u32>; 3]) =
                    ([normals, colors], uvs, [normal_indices, uv_indices, color_indices]);
                positions[0].map(F32::get)
            }
            _ => unreachable!(),
        };
        assert_eq!(
            (union.position(0), Asset::RobloxUnion(union).format()),
            (Some(first), Format::RobloxUnion)
        );
    }
    let bytes = sample("roblox-unions/steps-7.csgphs");
    let collision: Collision<'_> =
        Collision::parse_with(&bytes, &Limits::default()).and(Collision::parse(&bytes))?;
    let Mass { volume, center, inertia, .. } = collision.mass().unwrap();
    let _: (f32, [f32; 3], [f32; 6], Option<u8>, &'static str, Option<Bounds>, Vec<Warning>) = (
        volume,
        center,
        inertia,
        collision.method(),
        collision.version(),
        collision.bounds(),
        collision.validate()?,
    );
    let hull: Hull<'_> = collision.hulls().next().unwrap();
    let _: (&[[F32; 3]], &[[U32; 3]]) = (hull.positions(), hull.triangles());
    let report = Asset::RobloxCollision(collision.clone()).report()?;
    assert_eq!(
        (report.format, report.meshes[0].hulls),
        (Format::RobloxCollision, Some(collision.hulls().len()))
    );
    shareable(&collision);
    Ok(())
}

#[test]
fn models_filters_conversions_and_imports() -> Result<()> {
    use zeromesh::convert::{Conversion, default_output};
    use zeromesh::dump::{Model, Only, Reference};
    let _: fn() -> Result<Vec<PathBuf>> = dump::roblox_cache;
    let dump = Dump::new(["corpus/roblox-unions/yard.rbxm"])
        .with_base("corpus")
        .with_only("roblox-union".parse::<Only>()?)
        .with_unique(true)
        .with_small_results()
        .with_part_sizes();
    let entry: Entry<'static> = dump.clone().into_single().unwrap();
    let model: &Model = entry.model().unwrap();
    let Reference { instance, property, is_union, address, id, .. } = model.references()[0].clone();
    let _: ([String; 4], bool, Option<u64>, &str) =
        ([instance, property, address, model.to_json()], is_union, id, model.path());
    assert_eq!(model.members()[1].bytes().unwrap_err().skip(), Some(Skip::Filtered));
    let _: [Skip; 2] = [Skip::NoMesh, Skip::Unopened];
    assert_eq!(entry.lacking_controls(["JawDrop"])?, ["JawDrop"]);

    let options = scene::Options::default()
        .with_last_level()
        .with_collision(false)
        .with_scale(2f32)
        .with_turn(90f32)
        .with_center(true);
    let sandbox = Sandbox::with(&[]);
    let output: PathBuf = default_output(&sandbox.path("a.mesh"), "glb").unwrap();
    let converter = Converter::new(Target::Glb).with_vertex_colors(true);
    let conversion = Conversion::new(converter).with_options(options.clone()).with_resume(false);
    let converted: Converted = conversion.to_file(&entry, &output, &Guard::default());
    let _: (String, bool) = (converted.to_json(), converted.outcome?.replaced);
    let _: ControlFlow<Converted> =
        Conversion::extraction().to_folder(&dump, &sandbox.path("out"), ControlFlow::Break)?;

    let limits = Limits::default();
    let glb: export::Exported = conversion.export(&entry, "a.glb")?;
    let named =
        Dump::new([&output]).with_named_imports().with_import(Format::Obj).into_single().unwrap();
    assert!(named.is_imported() && named.record().outcome?.format == Format::Gltf);
    let scenes: [Scene; 3] = [
        named.scene(&options)?,
        import::open(&output, &options, &limits)?,
        import::parse(&glb.bytes, output.parent(), &options, &limits)?,
    ];
    let material = &scenes[0].materials()[0];
    let _: [Option<scene::Texture>; 2] =
        [material.normal_texture, material.metallic_roughness_texture];

    let bytes = sample("stf/worm.stf");
    let document = stf::Document::parse(&bytes)?;
    let _: Vec<(String, String, &[u8])> = document
        .images()
        .iter()
        .map(|image: &stf::Image<'_>| (image.name.clone(), image.format.clone(), image.bytes))
        .collect();
    let _: Vec<[Option<usize>; 4]> = document
        .materials()
        .iter()
        .map(|own| [own.color_image, own.normal_image, own.roughness_image, own.metallic_image])
        .collect();
    Ok(())
}
