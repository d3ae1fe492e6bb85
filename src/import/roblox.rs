//! Fills a scene from a Roblox mesh.

use crate::error::Result;
use crate::import::assembly::{Assembly, Joint, OBJECT_SIZE};
use crate::import::asset::FillScene;
use crate::roblox::{BonePose, Face, Facs, Influences, Mesh, PlainVertex, Vertex, Vertices};
use crate::scene::angles::from_euler;
use crate::scene::color::SRGB;
use crate::scene::node::frame;
use crate::scene::{Corrective, Level, Node, Pose, Primitive, Transform};
use crate::scratch::Scratch;
use glam::{EulerRot, Quat, Vec3};
use std::borrow::Cow;

const WHITE: [u8; 4] = [255; 4];

impl FillScene for Mesh<'_> {
    fn fill(&self, assembly: &mut Assembly<'_>) -> Result<()> {
        assembly.scene.warnings.extend(self.validate()?);
        assembly.scene.front = [0.0, 0.0, -1.0];
        let influences = self.skin().map(|skin| skin.all_influences()).unwrap_or_default();
        let mut levels = Vec::new();
        for index in assembly.levels(self.level_count())? {
            levels.push(level(self, index, &influences, assembly)?);
        }
        let bone_count = self.skin().map_or(0, |skin| skin.bones().len());
        let mesh = Some(assembly.add_mesh(String::new(), levels, bone_count)?);

        let mut skin = None;
        if let Some(stored) = self.skin() {
            let joints = stored.bones().iter().enumerate().map(|(index, bone)| Joint {
                name: stored.bone_name(index).unwrap_or_default().into_owned(),
                parent: bone.parent(),
                frame: frame(&bone.bind_matrix()),
            });
            skin = Some(assembly.add_armature(joints)?);
        }
        assembly.add_node(Node { name: assembly.default_name(), mesh, skin, ..Node::default() })?;

        let (Some(facs), Some(skin)) = (self.facs(), skin) else { return assembly.refuse_pose() };
        let joints = &assembly.scene.skins[skin].joints;
        let nodes: Vec<_> = self.face_bones().into_iter().map(|bone| Some(joints[bone?])).collect();
        add_poses(facs, &nodes, assembly)?;
        apply_pose(facs, &nodes, assembly)?;
        add_correctives(facs, &nodes, assembly)
    }
}

/// Copies one level. `influences` has those of every vertex, or is empty to leave out the skin.
pub(super) fn level(
    mesh: &Mesh<'_>,
    index: usize,
    influences: &[Influences],
    assembly: &mut Assembly<'_>,
) -> Result<Level> {
    let corners = Face::corners(mesh.level_faces(index).unwrap_or_default());
    let indices = assembly.scratch.collect(corners.iter().map(|index| index.get()));
    let all = mesh.vertices();
    let (mut level, kept) =
        assembly.start_level(vec![Primitive::of_triangles(indices, 0)], all.len(), 1)?;
    level.reserve(kept.len(), !influences.is_empty(), assembly.scratch);
    match all {
        Vertices::Plain(all) => copy_vertices(
            &mut level,
            &picked(all, &kept),
            |vertex| vertex,
            |_| WHITE,
            assembly.scratch,
        ),
        Vertices::Colored(all) => copy_vertices(
            &mut level,
            &picked(all, &kept),
            |vertex| vertex,
            Vertex::color,
            assembly.scratch,
        ),
    }
    for influences in kept.iter().map_while(|&vertex| influences.get(vertex as usize)) {
        assembly.push_influences(
            &mut level,
            influences.bones().into_iter().zip(influences.weights()),
        )?;
    }
    Ok(level)
}

/// The vertices with the numbers in `kept`. Those ascend and are nearly always one run, which is
/// borrowed.
fn picked<'v, V: Copy>(all: &'v [V], kept: &[u32]) -> Cow<'v, [V]> {
    match *kept {
        [first, .., last] if (last - first) as usize + 1 == kept.len() => {
            all[first as usize..=last as usize].into()
        }
        _ => kept.iter().map(|&vertex| all[vertex as usize]).collect(),
    }
}

/// What each byte of a tangent stands for.
const TANGENT_BYTES: [f32; 256] = {
    let mut values = [1.0; 256];
    let mut byte = 0;
    while byte < 255 {
        values[byte] = byte as f32 / 127.0 - 1.0;
        byte += 1;
    }
    values
};

/// Splits stored vertices into the level's arrays. It takes a few at a time, so that all but the
/// first pass over them find them in the cache.
fn copy_vertices<V>(
    level: &mut Level,
    vertices: &[V],
    plain: impl Fn(&V) -> &PlainVertex,
    color: impl Fn(&V) -> [u8; 4],
    scratch: &Scratch,
) {
    /// This many vertices fit the fastest cache, together with what is made of them.
    const BATCH: usize = 256;
    let has_tangents = vertices.iter().any(|vertex| plain(vertex).has_tangent());
    let mut uvs = scratch.array(vertices.len());
    if has_tangents {
        level.tangents = scratch.array(vertices.len());
    }
    let srgb = vertices.iter().any(|vertex| color(vertex) != WHITE).then(|| &*SRGB);
    if srgb.is_some() {
        level.colors = scratch.array(vertices.len());
    }
    for few in vertices.chunks(BATCH) {
        level.positions.extend(few.iter().map(|vertex| plain(vertex).position()));
        level.normals.extend(few.iter().map(|vertex| plain(vertex).normal()));
        uvs.extend(few.iter().map(|vertex| plain(vertex).uv()));
        if has_tangents {
            level.tangents.extend(few.iter().map(&plain).map(|vertex| {
                let bytes = if vertex.has_tangent() { vertex.tangent_bytes() } else { [127; 4] };
                bytes.map(|byte| TANGENT_BYTES[usize::from(byte)])
            }));
        }
        if let Some(srgb) = srgb {
            level.colors.extend(few.iter().map(|vertex| srgb.decode(color(vertex))));
        }
    }
    level.uv_sets.push(uvs);
}

/// Applies a bone's pose to its rest. Quantisation leaves a little noise where a control does not
/// move or turn a bone, and a part that is only noise stays exactly at rest.
fn posed(rest: Transform, pose: &BonePose) -> Transform {
    /// The noise stays below this many studs, and this many degrees.
    const STEP_NOISE: f32 = 5e-5;
    const TURN_NOISE: f32 = 5e-3;
    let mut posed = rest;
    let turn = Quat::from_array(rest.rotation);
    let step = Vec3::from(pose.translation());
    let degrees = Vec3::from(pose.rotation());
    if step.abs().max_element() > STEP_NOISE {
        let moved = Vec3::from(rest.translation) + turn * (Vec3::from(rest.scale) * step);
        posed.translation = if moved.is_finite() { moved.into() } else { rest.translation };
    }
    if degrees.is_finite() && degrees.abs().max_element() > TURN_NOISE {
        let local = from_euler(EulerRot::XYZ, degrees.to_array().map(f32::to_radians));
        // A turn inside a mirrored frame is mirrored as it comes out.
        let signs = Vec3::from(rest.scale).signum();
        let axis = local.xyz() * signs * signs.element_product();
        posed.rotation = (turn * Quat::from_vec4(axis.extend(local.w))).normalize().into();
    }
    posed
}

/// The nodes that one column of the matrices moves. `nodes` has the node of each face bone.
fn moved(
    facs: &Facs<'_>,
    column: usize,
    nodes: &[Option<usize>],
    assembly: &mut Assembly<'_>,
) -> Result<Vec<(usize, Transform)>> {
    let mut poses = vec![BonePose::default(); nodes.len()];
    facs.add_column(column, 1.0, &mut poses);
    let mut transforms = Vec::new();
    for (&node, pose) in nodes.iter().zip(&poses) {
        let Some(node) = node else { continue };
        let rest = assembly.scene.nodes[node].transform;
        let transform = posed(rest, pose);
        if transform != rest {
            transforms.push((node, transform));
        }
    }
    assembly.charge(1, OBJECT_SIZE + size_of_val(&*transforms))?;
    Ok(transforms)
}

/// Adds one pose for each control.
fn add_poses(facs: &Facs<'_>, nodes: &[Option<usize>], assembly: &mut Assembly<'_>) -> Result<()> {
    let Some(&any_node) = nodes.iter().flatten().next() else { return Ok(()) };
    for (control, name) in facs.control_names().enumerate() {
        let mut transforms = moved(facs, control, nodes, assembly)?;
        if transforms.is_empty() {
            transforms.push((any_node, assembly.scene.nodes[any_node].transform));
        }
        assembly.charge(name.len(), 1)?;
        assembly.scene.poses.push(Pose { name: name.into_owned(), transforms });
    }
    Ok(())
}

fn add_correctives(
    facs: &Facs<'_>,
    nodes: &[Option<usize>],
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let count = assembly.scene.poses.len();
    let pairs = facs.two_pose_correctives().iter().map(|pair| &pair[..]);
    let triples = facs.three_pose_correctives().iter().map(|triple| &triple[..]);
    // The correctives' columns follow those of the controls.
    for (column, controls) in (count..).zip(pairs.chain(triples)) {
        let controls: Vec<_> = controls.iter().map(|control| control.index()).collect();
        if controls.iter().all(|&control| control < count) {
            let transforms = moved(facs, column, nodes, assembly)?;
            assembly.scene.correctives.push(Corrective { controls, transforms });
        }
    }
    Ok(())
}

fn apply_pose(facs: &Facs<'_>, nodes: &[Option<usize>], assembly: &mut Assembly<'_>) -> Result<()> {
    let controls = assembly.pose()?;
    if controls.is_empty() {
        return Ok(());
    }
    let mut weights = vec![0.0; facs.control_count()];
    let mut poses = vec![BonePose::default(); nodes.len()];
    for (name, weight) in controls {
        weights[facs.require_control(name)?] = *weight;
    }
    facs.evaluate(&weights, &mut poses);
    for (node, pose) in nodes.iter().zip(&poses) {
        if let Some(node) = node.map(|node| &mut assembly.scene.nodes[node]) {
            node.transform = posed(node.transform, pose);
        }
    }
    Ok(())
}
