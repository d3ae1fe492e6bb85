//! A whole scene as one Roblox mesh.

use super::{Exported, dropped};
use crate::error::Result;
use crate::hierarchy;
use crate::roblox::build::Builder;
use crate::roblox::{PlainVertex, Version};
use crate::scene::{Scene, Topology};
use glam::{DMat4, DQuat};

/// Writes the scene as one Roblox mesh, with all its levels and its skin where `version` can hold
/// them. The current pose becomes the rest pose, and units are kept as they are.
///
/// To change the version of a mesh that is one already, use
/// [`roblox::Mesh::write`](crate::roblox::Mesh::write), which keeps more.
pub fn roblox(scene: &Scene, version: Version) -> Result<Exported> {
    let mut builder = Builder::default();
    let bones = add_bones(scene, &mut builder)?;
    let mut budget = scene.limits.budget();
    for level in 0..scene.meshes().iter().map(|mesh| mesh.levels.len()).max().unwrap_or(1) {
        for placed in scene.place(level, &mut budget)? {
            let (first, source) = (builder.vertex_count(), placed.level);
            budget.charge(placed.positions.len(), 100, "instances")?;
            for (vertex, (&position, &normal)) in
                placed.positions.iter().zip(&placed.normals).enumerate()
            {
                let uv = source.uv_sets.first().map_or([0.0; 2], |uvs| uvs[vertex]);
                let color = source
                    .colors
                    .get(vertex)
                    .map_or([255; 4], |color| color.map(|x| (x * 255.0).round() as u8));
                let (joints, weights) =
                    match placed.node.skin.map(|skin| &scene.skins()[skin].joints) {
                        Some(nodes) => (
                            source.joints[vertex]
                                .map(|joint| bones.of_node[nodes[usize::from(joint)]].unwrap_or(0)),
                            source.weights[vertex],
                        ),
                        None => ([bones.for_rigid_meshes, 0, 0, 0], [1.0, 0.0, 0.0, 0.0]),
                    };
                builder.add_vertex(
                    PlainVertex::new(position, normal, uv),
                    placed.tangents.get(vertex).copied(),
                    color,
                    joints,
                    weights,
                );
            }
            let triangles =
                source.primitives.iter().flat_map(|primitive| placed.triangles(primitive));
            triangles.for_each(|triangle| builder.add_face(triangle.map(|index| first + index)));
        }
        builder.end_level();
    }

    let levels = || scene.meshes().iter().flat_map(|mesh| &mesh.levels);
    let lost = [
        ("materials", !scene.materials().is_empty()),
        ("FACS poses", !scene.poses().is_empty()),
        ("morph targets", levels().any(|level| !level.morph_targets.is_empty())),
        ("further UV sets", levels().any(|level| level.uv_sets.len() > 1)),
        (
            "lines and points",
            levels()
                .flat_map(|level| &level.primitives)
                .any(|primitive| primitive.topology != Topology::Triangles),
        ),
    ];
    let written = builder.write(version, &scene.limits)?;
    let warnings = [dropped(&lost, "a Roblox mesh made from a scene"), written.warnings].concat();
    Ok(Exported { bytes: written.bytes, companions: Vec::new(), warnings })
}

struct Bones {
    of_node: Vec<Option<u16>>,
    for_rigid_meshes: u16,
}

/// Makes a bone of every node that is a joint.
fn add_bones(scene: &Scene, builder: &mut Builder) -> Result<Bones> {
    let (nodes, frames) = (scene.nodes(), scene.world_frames());
    let mut is_joint = vec![false; nodes.len()];
    scene.skins().iter().flat_map(|skin| &skin.joints).for_each(|&joint| is_joint[joint] = true);
    // For a node that is no joint, the nearest joint above it.
    let (mut of_node, mut count) = (vec![None; nodes.len()], 0);
    for node in hierarchy::parents_first(nodes.len(), |node| nodes[node].parent) {
        of_node[node] = nodes[node].parent.and_then(|parent| of_node[parent]);
        if is_joint[node] {
            // A Roblox bone has no scale.
            let (_, rotation, translation) = frames[node].to_scale_rotation_translation();
            let rotation = Some(rotation.normalize())
                .filter(|rotation| rotation.is_finite())
                .unwrap_or(DQuat::IDENTITY);
            builder.add_bone(
                &nodes[node].name,
                of_node[node],
                &DMat4::from_rotation_translation(rotation, translation).as_mat4().to_cols_array(),
            )?;
            of_node[node] = Some(count);
            count += 1;
        }
    }
    if count > 0 && nodes.iter().any(|node| node.mesh.is_some() && node.skin.is_none()) {
        builder.add_bone("Static", None, &glam::Mat4::IDENTITY.to_cols_array())?;
    }
    Ok(Bones { of_node, for_rigid_meshes: count })
}
