//! Takes any bytes through every accessor, validation, the scene and every export, and asserts
//! what must hold whatever the input. The damage sweeps and the fuzz targets share it.

#[path = "shape.rs"]
pub mod shape;

use std::hint::black_box as keep;
use zeromesh::roblox::{self, BonePose, FaceRig, Version};
use zeromesh::scene::{self, Scene};
use zeromesh::second_life::{self, Block, BlockBuffer, llsd::Value};
use zeromesh::{Asset, ErrorKind, Limits, export, freelancer, stf};

/// Evaluates every item, which `last` and `count` need not do.
trait Run: Iterator + Sized {
    fn run(self) -> usize {
        self.fold(0, |items, item| (keep(item), items + 1).1)
    }
}

impl<I: Iterator> Run for I {}

pub fn limits() -> Limits {
    Limits::default().with_max_decoded_bytes(16 << 20)
}

/// Returns whether the bytes are a valid asset.
pub fn everything(bytes: &[u8]) -> bool {
    let Ok(bytes) = zeromesh::unwrap(bytes, &limits()) else { return false };
    let asset = match Asset::parse_with(&bytes, &limits()) {
        Ok(asset) => asset,
        Err(error) => {
            assert!(!error.to_string().contains(char::is_control));
            assert!(
                error.kind() == ErrorKind::Unrecognised || error.section().is_some(),
                "{error}"
            );
            return false;
        }
    };
    match &asset {
        Asset::Roblox(mesh) => of_roblox(mesh, bytes.len()),
        Asset::SecondLife(mesh) => of_second_life(mesh),
        Asset::SecondLifeContainer(container) => {
            container.meshes().iter().take(4).for_each(of_second_life)
        }
        Asset::Stf(document) => document.meshes().iter().for_each(of_stf),
        Asset::Freelancer(mesh) => of_freelancer(mesh),
        Asset::RobloxUnion(union) => {
            keep((union.bounds(), union.position(union.vertex_count().wrapping_sub(1))));
            keep((0..=union.level_count().min(4)).map(|level| union.level_indices(level)).run());
        }
        Asset::RobloxCollision(collision) => {
            _ = keep((collision.bounds(), collision.mass(), collision.hulls().run()))
        }
        _ => unreachable!("a format is not exercised"),
    }
    let mut buffers = scene::Buffers::default();
    for [mesh, level] in [[0, 0], [0, 1], [1, 0]] {
        keep(asset.fill_buffers(mesh, level, &mut buffers).is_ok());
        assert!(buffers.indices.iter().all(|&index| (index as usize) < buffers.vertices.len()));
        assert_eq!(buffers.draws.last().map_or(0, |draw| draw.indices.end), buffers.indices.len());
    }
    keep(asset.geometry_hash().is_ok());
    let plain = scene::Options::default();
    let is_physical = asset.format() == zeromesh::Format::SecondLife;
    for options in
        [plain.clone()].into_iter().chain(is_physical.then(|| plain.with_collision(true)))
    {
        if let Ok(scene) = Scene::from_asset_with(&asset, &options) {
            of_scene(&scene, bytes.len());
        }
    }
    asset.report().is_ok()
}

/// Returns whether the bytes can be read into a scene. Whatever they name is found.
pub fn imported(bytes: &[u8]) -> bool {
    let find = |request: &zeromesh::import::Request| {
        assert!(
            request.path().split('/').all(|name| name != "..") && !request.path().starts_with('/')
        );
        let file: &[u8] = match request.id().map(|id| id % 8) {
            _ if request.path().ends_with(".mtl") => bytes,
            Some(0) => return Ok(None),
            Some(1 | 5) => include_bytes!("../../corpus/roblox/gem-2.00.mesh"),
            Some(7) => include_bytes!("../../corpus/roblox-unions/yard.rbxm"),
            _ => b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\x06\0\0\0\x1f\x15\xc4\x89\0\0\0\rIDATx\x9cc```\xf8\x0f\0\x01\x04\x01\0_\xe5\xc3K\0\0\0\0IEND\xaeB`\x82",
        };
        Ok(Some(file.into()))
    };
    match zeromesh::import::with_files(bytes, find, &scene::Options::default(), &limits()) {
        Ok(scene) => {
            of_scene(&scene, bytes.len());
            true
        }
        Err(error) => {
            assert!(!error.to_string().contains(char::is_control));
            false
        }
    }
}

/// `choice` picks one of several costly variants.
fn of_roblox(mesh: &roblox::Mesh<'_>, choice: usize) {
    keep((
        mesh.bounds(),
        mesh.lod_offsets(),
        mesh.chunks().map(|chunk| (chunk.name(), chunk.offset())).run(),
    ));
    keep(mesh.vertices().iter().map(|vertex| (vertex.position(), vertex.tangent())).run());
    keep(mesh.always_visible().map(|bits| bits.get(bits.face_count().wrapping_sub(1))));
    for level in 0..=mesh.level_count().min(4) {
        keep(scene::fill_buffers(mesh, level, &mut Vec::new(), &mut Vec::new()).is_ok());
    }
    if let Some(skin) = mesh.skin() {
        let all = skin.all_influences();
        let vertex = choice % all.len().max(1);
        assert_eq!(skin.influences(vertex), all.get(vertex).copied());
        keep(
            (0..skin.bones().len())
                .map(|bone| keep((skin.bone_name(bone), skin.bones()[bone].bind_matrix())))
                .run(),
        );
    }
    if let Some(facs) = mesh.facs() {
        facs.evaluate(&[0.5; 8], &mut [BonePose::default(); 8]);
        keep((facs.control_names().run(), facs.bone_names().run(), facs.control_index("JawDrop")));
    }
    if let Ok(mut rig) = FaceRig::new(mesh) {
        rig.weights_mut().fill(1.0);
        rig.pose_vertices(&mut [[0.0; 3]; 64], &mut [[0.0; 3]; 32]);
    }
    let version = Version::ALL[choice % Version::ALL.len()];
    for written in [mesh.write(version), mesh.write_level(0, version)].into_iter().flatten() {
        let again = roblox::Mesh::parse(&written.bytes).expect("what we write, we read");
        again.validate().expect("what we write is valid");
        assert!(shape::departure(mesh).is_some() || shape::departure(&again).is_none());
        assert_eq!(again.level_faces(0).map(<[_]>::len), mesh.level_faces(0).map(<[_]>::len));
    }
}

pub fn of_llsd(value: Value<'_>) {
    keep((value.as_text().map(|text| text.to_str()), value.as_floats::<3>(), value.as_integer()));
    value.as_array().unwrap_or_default().iter().for_each(of_llsd);
    value
        .as_map()
        .unwrap_or_default()
        .iter()
        .for_each(|(key, value)| (keep(key.to_str()), of_llsd(value)).1);
}

fn of_second_life(mesh: &second_life::Mesh<'_>) {
    let buffer = &mut BlockBuffer::new();
    of_llsd(Value::Map(mesh.header()));
    keep((
        mesh.creator(),
        mesh.date(),
        mesh.material_names().run(),
        mesh.physics_cost_data(),
        mesh.bounds(buffer).ok(),
    ));
    keep((mesh.inflate(Block::PhysicsHavok, buffer).is_ok(), mesh.physics_mesh(buffer).is_ok()));
    for submesh in mesh.level(3, buffer).unwrap_or_default().submeshes() {
        keep((
            submesh.positions().run(),
            submesh.normals().run(),
            submesh.uvs().run(),
            submesh.influences().run(),
        ));
    }
    if let Ok(Some(skin)) = mesh.skin(buffer) {
        keep((
            skin.joint_names().run(),
            skin.inverse_bind_matrices().run(),
            skin.alternate_matrices().run(),
        ));
    }
    if let Ok(Some(hulls)) = mesh.hulls(buffer) {
        keep(
            hulls
                .parts()
                .flatten()
                .chain(hulls.bounding())
                .map(|point| hulls.domain().decode(point))
                .run(),
        );
    }
}

fn of_stf(mesh: &stf::Mesh<'_>) {
    keep((
        mesh.bounds(),
        mesh.polygons().run(),
        mesh.triangle_slots().run(),
        mesh.split_of(mesh.corner_count().wrapping_sub(1)),
    ));
    keep((
        mesh.uv_sets.iter().map(|set| keep(set.uvs.iter().run())).run(),
        mesh.colors.iter().map(|layer| layer.values.iter().run()).run(),
    ));
    keep(
        mesh.vertex_groups
            .iter()
            .map(|group| keep((group.weights.iter().run(), group.vertices.map(|v| v.iter().run()))))
            .run(),
    );
    keep(mesh.skin.as_ref().map(|skin| skin.influences().run()));
}

fn of_freelancer(mesh: &freelancer::Mesh<'_>) {
    keep((
        mesh.bounds(),
        mesh.chain_pose(),
        mesh.materials().iter().map(|m| keep((m.name.to_str(), m.is_two_sided()))).run(),
    ));
    keep(
        mesh.joints()
            .iter()
            .map(|joint| keep((joint.names(), joint.rest_matrix(), joint.axis(), joint.limits())))
            .run(),
    );
    for level in mesh.levels() {
        keep((
            level.triangle_count(),
            level.uv_bones.iter().map(|eye| eye.offset([0.3, 0.1, -1.0])).run(),
        ));
        keep(
            (0..=level.vertex_count())
                .map(|v| keep((level.position(v), level.normal(v), level.influences(v).next())))
                .run(),
        );
    }
}

pub fn of_scene(scene: &Scene, choice: usize) {
    let is_unit = |vector: &[f32]| (vector.iter().map(|x| x * x).sum::<f32>() - 1.0).abs() < 1e-4;
    for level in scene.meshes().iter().flat_map(|mesh| &mesh.levels) {
        let count = level.positions.len();
        assert!(
            level
                .positions
                .as_flattened()
                .iter()
                .chain(level.uv_sets.iter().flatten().flatten())
                .all(|x| x.is_finite())
        );
        assert!(level.normals.len() == count && level.normals.iter().all(|normal| is_unit(normal)));
        assert!(
            level.tangents.iter().all(|tangent| is_unit(&tangent[..3]) && tangent[3].abs() == 1.0)
        );
        assert!(
            level.weights.iter().all(|weights| (weights.iter().sum::<f32>() - 1.0).abs() < 1e-6)
        );
        assert!(
            level
                .primitives
                .iter()
                .flat_map(|primitive| &primitive.indices)
                .all(|&index| (index as usize) < count)
        );
    }
    for node in scene.nodes() {
        assert!(is_unit(&node.transform.rotation));
        let joints = node.skin.map_or(0, |skin| scene.skins()[skin].joints.len());
        let levels = node.mesh.iter().flat_map(|&mesh| &scene.meshes()[mesh].levels);
        assert!(
            levels
                .flat_map(|level| level.joints.as_flattened())
                .all(|&joint| usize::from(joint) < joints)
        );
    }
    assert!(
        scene
            .skins()
            .iter()
            .flat_map(|skin| skin.inverse_bind_matrices.as_flattened())
            .all(|x| x.is_finite())
    );

    // Whatever a file gives must pass the checks that a program's own parts get.
    Scene::from_parts(scene.clone().into_parts()).expect("a scene's own parts are sound");

    // A number that is not finite would come out as `null`.
    let glb = match export::glb(scene) {
        Ok(glb) => glb,
        Err(error) => return assert_eq!(error.kind(), ErrorKind::Limit),
    };
    let text = &glb[20..][..u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize];
    assert!(!has_null(&serde_json::from_slice(text).unwrap()));
    match choice % 3 {
        0 => drop(keep(export::obj(scene, "x.obj"))),
        1 => drop(keep(export::preview(scene, 8))),
        _ => match export::roblox(scene, Version::V4_01) {
            Ok(written) => shape::assert_like_real(&written.bytes),
            Err(error) => assert!(
                error.kind() != ErrorKind::Invalid || error.section() == Some("faces"),
                "{error}"
            ),
        },
    }
}

fn has_null(value: &serde_json::Value) -> bool {
    value.is_null()
        || value
            .as_array()
            .into_iter()
            .flatten()
            .chain(value.as_object().into_iter().flat_map(|map| map.values()))
            .any(has_null)
}
