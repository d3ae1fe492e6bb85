//! Fills a scene from Second Life assets.

use super::assembly::{Assembly, Joint, OBJECT_SIZE};
use super::node::frame;
use super::{Level, Material, Node, Primitive, Scene, Transform, repair};
use crate::error::{Result, Warning};
use crate::second_life::{self as sl, Block, BlockBuffer, Mesh};
use glam::{DAffine3, DMat3, DVec3, Vec3};

/// Takes (x, y, z) to (x, z, -y).
const Z_UP_TO_Y_UP: DMat3 = DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y);

pub(super) fn convert(meshes: &[Mesh<'_>], mut assembly: Assembly<'_>) -> Result<Scene> {
    assembly.refuse_pose()?;
    assembly.scene.front = [1.0, 0.0, 0.0];
    let mut buffer = BlockBuffer::new();
    for mesh in meshes {
        add_asset(mesh, &mut buffer, &mut assembly)?;
    }
    Ok(assembly.finish())
}

/// Where the vertices go, and the joints that are there.
struct Rig {
    placement: DAffine3,
    joints: Vec<Joint>,
}

fn add_asset(mesh: &Mesh<'_>, buffer: &mut BlockBuffer, assembly: &mut Assembly<'_>) -> Result<()> {
    let skin = mesh.decode(Block::Skin, buffer, &mut assembly.budget, sl::Skin::read);
    let rig = match mesh.optional(Block::Skin, skin, &mut assembly.scene.warnings)? {
        Some(skin) if skin.joint_count() > 0 => rig(&skin, assembly)?,
        _ => Rig { placement: DAffine3::from_mat3(Z_UP_TO_Y_UP), joints: Vec::new() },
    };

    let wanted = assembly.levels(mesh.level_count())?;
    let (mut levels, mut slots, mut scale, mut cost) = (Vec::<Level>::new(), 0, None, 0);
    for index in wanted.clone() {
        let block = mesh.level_block(index)?;
        if block != Block::ALL[index] {
            assembly.scene.warnings.push(Warning::new(
                Block::ALL[index].as_str(),
                format_args!("is absent; {} stands in", block.as_str()),
            ));
        }
        let outcome = mesh.decode(block, buffer, &mut assembly.budget, sl::Level::read);
        // The first level asked for must be sound. A damaged coarser one repeats the one before.
        let source = if index == wanted.start {
            outcome?
        } else {
            mesh.optional(block, outcome, &mut assembly.scene.warnings)?
        };
        levels.push(match source {
            Some(source) => {
                let before = assembly.budget.left;
                let level = level(&source, &rig, assembly)?;
                cost = before - assembly.budget.left;
                slots = slots.max(source.submeshes().len());
                scale = scale.or(source.submeshes().iter().find_map(sl::Submesh::normalised_scale));
                level
            }
            None => {
                assembly.charge(1, cost)?;
                levels.last().cloned().unwrap_or_default()
            }
        });
    }

    assembly.charge(slots, OBJECT_SIZE)?;
    let (mut names, first) = (mesh.material_names(), assembly.scene.materials.len());
    let materials = (0..slots).map(|slot| Material {
        name: names.next().map_or_else(|| format!("Face {slot}"), Into::into),
        ..Material::default()
    });
    assembly.scene.materials.extend(materials);

    let added = assembly.add_mesh(String::new(), levels, rig.joints.len());
    let mut node = Node {
        name: "Mesh".into(),
        mesh: Some(added),
        materials: (first..first + slots).map(Some).collect(),
        ..Node::default()
    };
    if !rig.joints.is_empty() {
        node.skin = Some(assembly.add_armature(rig.joints.into_iter())?);
    } else if let Some([x, y, z]) =
        scale.filter(|scale| scale.iter().all(|side| side.is_normal() && *side > 0.0))
    {
        node.transform = Transform { scale: [x, z, y], ..Transform::default() };
    }
    assembly.add_node(node).map(drop)
}

/// A matrix as a frame, unless it is garbage.
fn sound(matrix: [f32; 16]) -> Option<DAffine3> {
    let affine =
        [matrix[3], matrix[7], matrix[11], matrix[15] - 1.0].iter().all(|x| x.abs() < 1e-3);
    let frame = frame(&matrix);
    (affine && matrix.iter().all(|x| x.abs() < 1e9) && frame.matrix3.determinant().abs() > 1e-24)
        .then_some(frame)
}

fn rig(skin: &sl::Skin<'_>, assembly: &mut Assembly<'_>) -> Result<Rig> {
    // Weights cannot name a joint past this.
    const MOST_JOINTS: usize = 255;
    let mut matrices = skin.inverse_bind_matrices();
    let joints: Vec<_> = skin
        .joint_names()
        .take(MOST_JOINTS)
        .map(|name| (name, matrices.next().and_then(sound)))
        .collect();
    assembly.charge(joints.len(), OBJECT_SIZE)?;
    let to_scene = DAffine3::from_mat3(Z_UP_TO_Y_UP * bind_to_avatar(&joints));
    let bind_shape = skin.bind_shape_matrix().map_or(Some(DAffine3::IDENTITY), sound);
    assembly.repairs.matrices +=
        usize::from(bind_shape.is_none()) + joints.iter().filter(|joint| joint.1.is_none()).count();
    let joints = joints.into_iter().map(|(name, inverse_bind)| Joint {
        name: name.into_owned(),
        parent: None,
        frame: inverse_bind.map_or(DAffine3::IDENTITY, |matrix| to_scene * matrix.inverse()),
    });
    Ok(Rig {
        placement: to_scene * bind_shape.unwrap_or(DAffine3::IDENTITY),
        joints: joints.collect(),
    })
}

/// Bind space is whatever the authoring tool used: often Y up, or in centimetres. The avatar's
/// bones rest unrotated and unscaled, so the inverse bind matrix of one of them tells how bind
/// space lies. Rounding that to whole axes ignores a limb that was bent for binding.
fn bind_to_avatar(joints: &[(std::borrow::Cow<'_, str>, Option<DAffine3>)]) -> DMat3 {
    const UPRIGHT: [&str; 5] = ["mPelvis", "mTorso", "mChest", "mNeck", "mHead"];
    // Collision volumes, whose names are in capitals, have a scale of their own.
    let is_bone = |name: &str| name.starts_with('m');
    let rank = |name: &str| {
        UPRIGHT
            .iter()
            .position(|&bone| bone == name)
            .unwrap_or(UPRIGHT.len() + usize::from(!is_bone(name)))
    };
    let best = joints
        .iter()
        .filter_map(|(name, matrix)| Some((name, (*matrix)?.matrix3)))
        .min_by_key(|(name, _)| rank(name));
    let Some((name, matrix)) = best else { return DMat3::IDENTITY };

    let nearest_axis =
        |row: DVec3| DVec3::AXES[row.abs().max_position()] * row[row.abs().max_position()].signum();
    let axes = DMat3::from_cols(
        nearest_axis(matrix.row(0)),
        nearest_axis(matrix.row(1)),
        nearest_axis(matrix.row(2)),
    )
    .transpose();
    let scale = if is_bone(name) { matrix.determinant().abs().cbrt() } else { 1.0 };
    (if axes.determinant() > 0.5 { axes } else { DMat3::IDENTITY }) * scale
}

fn level(source: &sl::Level<'_>, rig: &Rig, assembly: &mut Assembly<'_>) -> Result<Level> {
    assembly.budget.afford(source.triangle_count(), size_of::<[u32; 3]>(), "submeshes")?;
    let submeshes = source.submeshes();
    let mirrored = rig.placement.matrix3.determinant() < 0.0;
    let mut count = 0;
    let primitives = submeshes.iter().enumerate().map(|(slot, submesh)| {
        let first = count as u32;
        count += submesh.vertex_count();
        let triangles = submesh
            .triangles()
            .iter()
            .map(|triangle| triangle.map(|index| first + u32::from(index.get())));
        Primitive::of_triangles(
            triangles.flat_map(|[a, b, c]| if mirrored { [a, c, b] } else { [a, b, c] }).collect(),
            slot,
        )
    });
    let has_uvs = submeshes.iter().any(|submesh| submesh.uvs().len() > 0);
    let (mut level, kept) = assembly.start_level(primitives.collect(), count, has_uvs.into())?;

    let normal_matrix = rig.placement.matrix3.inverse().transpose();
    let last_joint = rig.joints.len().saturating_sub(1) as u16;
    let (mut kept, mut vertex, mut uvs) = (kept.into_iter().peekable(), 0, Vec::new());
    for submesh in submeshes {
        let (mut normals, mut coordinates, mut influences) =
            (submesh.normals(), submesh.uvs(), submesh.influences());
        for position in submesh.positions() {
            let (normal, uv, influences) =
                (normals.next(), coordinates.next(), influences.next().unwrap_or_default());
            vertex += 1;
            if kept.next_if_eq(&(vertex - 1)).is_none() {
                continue;
            }
            level.positions.push(
                rig.placement.transform_point3(Vec3::from(position).as_dvec3()).as_vec3().into(),
            );
            let normal = normal.and_then(repair::unit).unwrap_or_default().as_dvec3();
            level.normals.push((normal_matrix * normal).normalize_or_zero().as_vec3().into());
            uvs.push(uv.map_or([0.0, 1.0], |[u, v]| [u, 1.0 - v]));
            if !rig.joints.is_empty() {
                // As the viewer does: no weight means the first joint, and a joint too far the last.
                let weights = if influences.weights() == [0.0; 4] {
                    [1.0, 0.0, 0.0, 0.0]
                } else {
                    influences.weights()
                };
                let joints = influences.joints().map(|joint| u16::from(joint).min(last_joint));
                level.push_influences(joints.into_iter().zip(weights), &mut assembly.repairs);
            }
        }
    }
    level.uv_sets.extend(has_uvs.then_some(uvs));
    Ok(level)
}
