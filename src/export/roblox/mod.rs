//! A whole scene as one Roblox mesh.

mod skeleton;

use super::Exported;
use super::losses::{Trait, losses};
use crate::error::{Error, Result, Warning, WarningCode};
use crate::geometry::tangents::Slopes;
use crate::roblox::write::Plan;
use crate::roblox::write::build::Builder;
use crate::roblox::{PlainVertex, Version, Vertex};
use crate::scene::Scene;
use crate::scene::color::SRGB;
use crate::scene::placed::{Cost, Placed};
use skeleton::Skeleton;
use std::borrow::Cow;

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
    use Trait::*;
    // What a version cannot hold of these, its writer names.
    const HOLDS: &[Trait] = &[Levels, Skin, Poses, Correctives, VertexAlpha];
    // The mesh is held while its file is written, and once more if it is split or thinned out.
    let has_only_faces = !super::losses::has(scene, LinesAndPoints);
    let copies = if has_only_faces && scene.skins().is_empty() { 2 } else { 3 };
    let cost = Cost {
        vertex: copies * size_of::<Vertex>(),
        index: copies * size_of::<u32>(),
        primitive: 0,
    };
    let mut warnings = losses(scene, HOLDS, "a Roblox mesh");
    warnings.extend(scene.rounding_of_placed_meshes());
    let levels = scene
        .place(0..scene.meshes().iter().map(|mesh| mesh.levels.len()).max().unwrap_or(1), cost)?;
    let mut builder = Builder::default();
    builder.has_unused = !has_only_faces
        || scene
            .meshes()
            .iter()
            .flat_map(|mesh| &mesh.levels)
            .any(|level| level.primitives.is_empty());
    let skeleton = Skeleton::add(scene, &mut builder)?;
    let mut triangles = None;
    for level in levels {
        for placed in level {
            add_instance(scene, &placed, &skeleton, &mut builder);
        }
        builder.end_level();
        triangles.get_or_insert(builder.face_count());
    }
    if builder.face_count() == 0 && !has_only_faces {
        return Err(Error::invalid(
            "faces",
            "there are only lines and points, which a Roblox mesh cannot hold",
        ));
    }
    if skeleton.has_stretched_poses && plan.version >= Version::V5_00 {
        warnings.push(Warning::new(
            WarningCode::ChangedPoses,
            "FACS poses",
            "they move the mesh differently, since Roblox's bones cannot be stretched or mirrored",
        ));
    }
    if skeleton.has_lost_moves {
        let message = "dropped where they move anything but bones, which a Roblox mesh cannot hold";
        warnings.push(Warning::new(WarningCode::DroppedPoses, "FACS poses", message));
    }
    if let Some(count) = triangles.filter(|&count| count > MOST_TRIANGLES) {
        let message =
            format_args!("all {count} are kept, though Roblox's limit is 20,000 triangles");
        warnings.push(
            Warning::new(WarningCode::TooManyTriangles, "triangles", message).with_count(count),
        );
    }
    let written = builder.write(plan, &scene.limits)?;
    // Tangents that were only worked out for the file are no loss to a version that has none.
    let mut all_levels = scene.meshes().iter().flat_map(|mesh| &mesh.levels);
    let has_tangents = all_levels.any(|level| !level.tangents.is_empty());
    let is_real =
        |warning: &Warning| has_tangents || warning.code() != WarningCode::DroppedTangents;
    warnings.extend(written.warnings.into_iter().filter(is_real));
    Ok(Exported::new(written.bytes, warnings))
}

fn add_instance(scene: &Scene, placed: &Placed<'_>, skeleton: &Skeleton, builder: &mut Builder) {
    let level = placed.level;
    let triangles = || level.primitives.iter().flat_map(|primitive| placed.triangles(primitive));
    let uvs = placed.main_uvs(scene);
    let uv = |vertex: usize| uvs.get(vertex).copied().unwrap_or_default();
    // Stored tangents go with the first set.
    let needs_tangents = placed.tangents.is_empty() || matches!(uvs, Cow::Owned(_));
    let slopes = needs_tangents.then(|| {
        Slopes::new(placed.positions.len(), triangles(), |vertex| {
            (placed.positions[vertex], uv(vertex))
        })
    });
    let joints = placed.node.skin.map(|skin| &scene.skins()[skin].joints);
    let first = builder.vertex_count();
    for (vertex, (&position, &normal)) in placed.positions.iter().zip(&*placed.normals).enumerate()
    {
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
        let plain = PlainVertex::new(position, normal, uv(vertex)).with_tangent(tangent);
        builder.add_vertex(plain, color, nodes.map(|node| skeleton.carrier(node)), weights);
    }
    for triangle in triangles() {
        builder.add_face(triangle.map(|index| first + index));
    }
}
