//! Fills a scene from Second Life assets.

mod collision;
mod convex;
mod rig;

use crate::error::{Result, WarningCode, counted};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::import::asset::FillScene;
use crate::scene::node::frame;
use crate::scene::{Level, Material, Node, Primitive, Transform, repair};
use crate::second_life::{self as sl, Block, BlockBuffer, Mesh};
use glam::{DAffine3, DMat3, DVec3, Vec3};
use rig::{Rig, Z_UP_TO_Y_UP};

impl FillScene for Mesh<'_> {
    fn fill(&self, assembly: &mut Assembly<'_>) -> Result<()> {
        add_all(std::slice::from_ref(self), std::iter::empty(), assembly)
    }
}

impl FillScene for sl::Container<'_> {
    fn fill(&self, assembly: &mut Assembly<'_>) -> Result<()> {
        add_all(self.meshes(), self.instances(), assembly)
    }
}

fn add_all<'a>(
    meshes: &[Mesh<'_>],
    instances: impl Iterator<Item = sl::Instance<'a>>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    assembly.refuse_pose()?;
    assembly.scene.front = [1.0, 0.0, 0.0];
    let mut by_mesh: Vec<_> = meshes.iter().map(|_| Vec::new()).collect();
    let mut strays = 0;
    for instance in instances {
        assembly.charge(1, OBJECT_SIZE)?;
        match instance.mesh.and_then(|mesh| by_mesh.get_mut(mesh)) {
            Some(instances) => instances.push(instance),
            None => strays += 1,
        }
    }
    let message =
        format_args!("dropped {} none of the meshes", counted(strays, "that names", "that name"));
    assembly.warn_of_count(WarningCode::DroppedObjects, "instance", strays, message);
    let mut buffer = BlockBuffer::new();
    for (mesh, instances) in meshes.iter().zip(by_mesh) {
        add_asset(mesh, &instances, &mut buffer, assembly)?;
    }
    Ok(())
}

/// The geometry that is taken from an asset: either what is drawn, or its physics shape.
struct Shape {
    levels: Vec<Level>,
    /// The material of each slot.
    materials: Vec<Option<usize>>,
    /// The size that the model had when it was uploaded, if the asset says.
    scale: Option<[f32; 3]>,
}

/// Adds one mesh, with a node for each of its instances.
fn add_asset(
    mesh: &Mesh<'_>,
    instances: &[sl::Instance<'_>],
    buffer: &mut BlockBuffer,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let skin = mesh.decode(Block::Skin, buffer, &mut assembly.budget, sl::Skin::read);
    let skin = mesh.optional(Block::Skin, skin, &mut assembly.scene.warnings)?;
    let mut rig = skin.filter(|skin| skin.joint_count() > 0).map(|skin| Rig::new(&skin, assembly));
    let is_rigged = rig.is_some();
    // An archive marks a mirrored object by a size whose X is below 0.
    let side = assembly.options.size.map_or(1.0, |[x, ..]| x.signum().into());
    let upright =
        DAffine3::from_mat3(Z_UP_TO_Y_UP * DMat3::from_diagonal(DVec3::new(side, 1.0, 1.0)));
    let placement = rig.as_ref().map_or(upright, |rig| rig.placement);
    // A physics shape has no weights.
    if assembly.options.collision {
        rig = None;
    }
    let joints = rig.as_ref().map_or(0, Rig::joint_count);
    let shape = if assembly.options.collision {
        let mut shape = collision::shape(mesh, placement, buffer, assembly)?;
        let scale_of =
            |level: sl::Level<'_>| level.submeshes().iter().find_map(sl::Submesh::normalised_scale);
        shape.scale = shape.scale.or_else(|| scale_of(mesh.level(0, buffer).ok()?));
        shape
    } else {
        drawn(mesh, placement, joints, buffer, assembly)?
    };

    let label = if assembly.options.collision { "Collision" } else { "" };
    let node = Node {
        name: assembly.default_name(),
        mesh: Some(assembly.add_mesh(label.into(), shape.levels, joints)?),
        materials: shape.materials,
        skin: rig.map(|rig| rig.add_skin(assembly)).transpose()?,
        ..Node::default()
    };
    add_nodes(node, instances, is_rigged, shape.scale, assembly)
}

/// Adds a copy of `node` for each instance, or `node` itself if there is none. `stored_size` is the
/// size that the asset gives itself.
fn add_nodes(
    mut node: Node,
    instances: &[sl::Instance<'_>],
    is_rigged: bool,
    stored_size: Option<[f32; 3]>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let name_of = |instance: &sl::Instance<'_>| {
        Some(instance.label.to_string()).filter(|label| !label.is_empty())
    };
    // A rigged mesh is worn, so neither a size nor a place applies.
    if is_rigged {
        node.name = instances.first().and_then(name_of).unwrap_or(node.name);
        assembly.add_node(node)?;
        return Ok(());
    }
    for instance in instances {
        let to_y_up = DAffine3::from_mat3(Z_UP_TO_Y_UP);
        let placed = instance.transform.map(|matrix| to_y_up * frame(&matrix) * to_y_up.inverse());
        let transform = assembly.or_identity(placed.and_then(Transform::from_frame));
        let name = name_of(instance).unwrap_or_else(|| node.name.clone());
        assembly.add_node(Node { name, transform, ..node.clone() })?;
    }
    if instances.is_empty() {
        let is_size = |size: &[f32; 3]| size.iter().all(|side| side.is_normal() && *side > 0.0);
        match assembly.options.size.or(stored_size.filter(is_size)) {
            Some([x, y, z]) => node.transform.scale = [x.abs(), z, y],
            None => assembly.warn(
                WarningCode::UnknownSize,
                "size",
                "unknown, so the mesh fills a unit cube; its .oar or .iar may have it",
            ),
        }
        assembly.add_node(node)?;
    }
    Ok(())
}

/// Reads the levels that are asked for. `placement` moves a vertex into the scene, and `joints` is
/// the size of the skin.
fn drawn(
    mesh: &Mesh<'_>,
    placement: DAffine3,
    joints: usize,
    buffer: &mut BlockBuffer,
    assembly: &mut Assembly<'_>,
) -> Result<Shape> {
    let wanted = assembly.levels(mesh.level_count())?;
    let mut levels = Vec::<Level>::new();
    let mut slots = 0;
    let mut scale = None;
    let mut last_level_bytes = 0;
    for index in wanted.clone() {
        let block = mesh.level_block(index)?;
        if block != Block::ALL[index] {
            let stand_in = block.as_str();
            assembly.warn(
                WarningCode::MissingLevel,
                Block::ALL[index].as_str(),
                format_args!("is absent; {stand_in} stands in"),
            );
        }
        let outcome = mesh.decode(block, buffer, &mut assembly.budget, sl::Level::read);
        // The first level asked for must be sound. A damaged coarser one repeats the one before.
        let source = if index == wanted.start {
            outcome?
        } else {
            mesh.optional(block, outcome, &mut assembly.scene.warnings)?
        };
        let Some(source) = source else {
            assembly.charge(1, last_level_bytes)?;
            levels.push(levels.last().cloned().unwrap_or_default());
            continue;
        };
        assembly.scene.warnings.extend(mesh.note_weights(block, &source, joints));
        let before = assembly.budget.left;
        levels.push(level(&source, placement, joints, assembly)?);
        last_level_bytes = before - assembly.budget.left;
        slots = slots.max(source.submeshes().len());
        scale = scale.or(source.submeshes().iter().find_map(sl::Submesh::normalised_scale));
    }

    assembly.charge(slots, OBJECT_SIZE)?;
    let mut names = mesh.material_names();
    let first = assembly.scene.materials.len();
    for slot in 0..slots {
        let name = names.next().map_or_else(|| format!("Face {slot}"), Into::into);
        assembly.scene.materials.push(Material { name, ..Material::default() });
    }
    Ok(Shape { levels, materials: (first..first + slots).map(Some).collect(), scale })
}

/// Makes a primitive of each submesh, and numbers their vertices in one run. Also returns how many
/// vertices that is.
fn primitives(submeshes: &[sl::Submesh<'_>], is_mirrored: bool) -> (Vec<Primitive>, usize) {
    let mut count = 0;
    let mut primitives = Vec::new();
    for (slot, submesh) in submeshes.iter().enumerate() {
        let first = count as u32;
        count += submesh.vertex_count();
        let indices = submesh.triangles().iter().flat_map(|triangle| {
            let [a, b, c] = triangle.map(|index| first + u32::from(index.get()));
            if is_mirrored { [a, c, b] } else { [a, b, c] }
        });
        primitives.push(Primitive::of_triangles(indices.collect(), slot));
    }
    (primitives, count)
}

/// Joins the submeshes of one level, each as a primitive.
fn level(
    source: &sl::Level<'_>,
    placement: DAffine3,
    joints: usize,
    assembly: &mut Assembly<'_>,
) -> Result<Level> {
    assembly.budget.afford(source.triangle_count(), size_of::<[u32; 3]>(), "submeshes")?;
    let submeshes = source.submeshes();
    let (primitives, count) = primitives(submeshes, placement.matrix3.determinant() < 0.0);
    let has_uvs = submeshes.iter().any(|submesh| submesh.uvs().len() > 0);
    let (mut level, kept) = assembly.start_level(primitives, count, has_uvs.into())?;

    let normal_matrix = placement.matrix3.inverse().transpose();
    let last_joint = joints.saturating_sub(1) as u16;
    level.reserve(kept.len(), joints > 0, assembly.scratch);
    let mut uvs = assembly.scratch.array(kept.len());
    let mut kept = kept.into_iter().peekable();
    let mut vertex = 0;
    for submesh in submeshes {
        let mut stored_normals = submesh.normals();
        let mut stored_uvs = submesh.uvs();
        let mut stored_influences = submesh.influences();
        for position in submesh.positions() {
            let normal = stored_normals.next();
            let uv = stored_uvs.next();
            let influences = stored_influences.next().unwrap_or_default();
            let is_kept = kept.next_if_eq(&vertex).is_some();
            vertex += 1;
            if !is_kept {
                continue;
            }
            let position = placement.transform_point3(Vec3::from(position).as_dvec3());
            level.positions.push(position.as_vec3().into());
            let normal = normal.and_then(repair::unit).unwrap_or_default().as_dvec3();
            level.normals.push((normal_matrix * normal).normalize_or_zero().as_vec3().into());
            uvs.push(uv.map_or([0.0, 1.0], |[u, v]| [u, 1.0 - v]));
            if joints > 0 {
                // As in the viewer, no weight means the first joint, and a joint out of range the
                // last.
                let weights = if influences.weights() == [0.0; 4] {
                    [1.0, 0.0, 0.0, 0.0]
                } else {
                    influences.weights()
                };
                let joints = influences.joints().map(|joint| u16::from(joint).min(last_joint));
                assembly.push_influences(&mut level, joints.into_iter().zip(weights))?;
            }
        }
    }
    if has_uvs {
        level.uv_sets.push(uvs);
    }
    Ok(level)
}
