//! A whole scene as one Roblox mesh.

mod skeleton;

use super::{Exported, dropped};
use crate::error::{Result, Warning};
use crate::roblox::write::Plan;
use crate::roblox::write::build::Builder;
use crate::roblox::{PlainVertex, Version};
use crate::scene::color::SRGB;
use crate::scene::placed::Placed;
use crate::scene::{Scene, Topology};
use skeleton::Skeleton;

/// The most that Roblox says it takes in one mesh.
const MOST_TRIANGLES: usize = 20_000;

/// Writes the scene as one Roblox mesh, with all its levels, its skin and its poses where
/// `version` can hold them. The current pose becomes the rest pose, and units are kept as they are.
///
/// To change the version of a mesh that is one already, use
/// [`roblox::Mesh::write`](crate::roblox::Mesh::write), which keeps more.
pub fn roblox(scene: &Scene, version: Version) -> Result<Exported> {
    by_plan(scene, &Plan::new(version))
}

pub(crate) fn by_plan(scene: &Scene, plan: &Plan) -> Result<Exported> {
    let mut builder = Builder::default();
    let skeleton = Skeleton::add(scene, &mut builder)?;
    let mut budget = scene.limits.budget();
    let mut triangles = None;
    for level in 0..scene.meshes().iter().map(|mesh| mesh.levels.len()).max().unwrap_or(1) {
        for placed in scene.place(level, &mut budget)? {
            budget.charge(placed.positions.len(), 100, "instances")?;
            add_instance(scene, &placed, &skeleton, &mut builder);
        }
        builder.end_level();
        triangles.get_or_insert(builder.face_count());
    }

    let levels = || scene.meshes().iter().flat_map(|mesh| &mesh.levels);
    let mut topologies = levels().flat_map(|level| &level.primitives).map(|part| part.topology);
    let lost = [
        ("materials", !scene.materials().is_empty()),
        ("morph targets", levels().any(|level| !level.morph_targets.is_empty())),
        ("further UV sets", levels().any(|level| level.uv_sets.len() > 1)),
        ("lines and points", topologies.any(|topology| topology != Topology::Triangles)),
    ];
    let mut warnings = dropped(&lost, "a Roblox mesh");
    if !builder.controls.is_empty() && plan.version >= Version::V5_00 {
        let message = "the controls are kept, but any correctives between them are lost";
        warnings.push(Warning::new("FACS poses", message));
    }
    if let Some(count) = triangles.filter(|&count| count > MOST_TRIANGLES) {
        let message =
            format_args!("all {count} are kept, though Roblox's limit is 20,000 triangles");
        warnings.push(Warning::new("triangles", message));
    }
    let written = builder.write(plan, &scene.limits)?;
    warnings.extend(written.warnings);
    Ok(Exported { bytes: written.bytes, companions: Vec::new(), warnings })
}

fn add_instance(scene: &Scene, placed: &Placed<'_>, skeleton: &Skeleton, builder: &mut Builder) {
    let level = placed.level;
    let triangles = || level.primitives.iter().flat_map(|primitive| placed.triangles(primitive));
    let slopes = placed.tangents.is_empty().then(|| level.slopes(&placed.positions, triangles()));
    let joints = placed.node.skin.map(|skin| &scene.skins()[skin].joints);
    let first = builder.vertex_count();
    for (vertex, (&position, &normal)) in placed.positions.iter().zip(&*placed.normals).enumerate()
    {
        let uv = level.uv_sets.first().map_or([0.0; 2], |uvs| uvs[vertex]);
        let tangent = match &slopes {
            Some(slopes) => slopes.tangent(vertex, normal),
            None => placed.tangents[vertex],
        };
        let color = level.colors.get(vertex).map_or([255; 4], |&color| SRGB.encode(color));
        let (nodes, weights) = match joints {
            Some(joints) => (
                level.joints[vertex].map(|joint| joints[usize::from(joint)]),
                level.weights[vertex],
            ),
            None => ([placed.index; 4], [1.0, 0.0, 0.0, 0.0]),
        };
        let plain = PlainVertex::new(position, normal, uv).with_tangent(tangent);
        builder.add_vertex(plain, color, nodes.map(|node| skeleton.carrier(node)), weights);
    }
    triangles().for_each(|triangle| builder.add_face(triangle.map(|index| first + index)));
}
