//! Fills a scene from a Roblox mesh.

use super::assembly::{Assembly, Joint, OBJECT_SIZE};
use super::node::frame;
use super::{Level, Node, Pose, Primitive, Scene, Transform};
use crate::error::Result;
use crate::roblox::{BonePose, Face, Facs, Influences, Mesh};

pub(super) fn convert(mesh: &Mesh<'_>, mut assembly: Assembly<'_>) -> Result<Scene> {
    assembly.scene.warnings = mesh.validate()?;
    assembly.scene.front = [0.0, 0.0, -1.0];
    let influences = mesh.skin().map(|skin| skin.all_influences()).unwrap_or_default();
    let levels = assembly
        .levels(mesh.level_count())?
        .map(|index| level(mesh, index, &influences, &mut assembly));
    let levels = levels.collect::<Result<_>>()?;
    let added =
        assembly.add_mesh(String::new(), levels, mesh.skin().map_or(0, |skin| skin.bones().len()));

    let skin = mesh.skin().map(|skin| {
        assembly.add_armature(skin.bones().iter().enumerate().map(|(index, bone)| Joint {
            name: skin.bone_name(index).unwrap_or_default().into_owned(),
            parent: bone.parent(),
            frame: frame(&bone.bind_matrix()),
        }))
    });
    let skin = skin.transpose()?;
    assembly.add_node(Node { name: "Mesh".into(), mesh: Some(added), skin, ..Node::default() })?;
    match mesh.facs().zip(skin) {
        Some((facs, skin)) => {
            let joints = &assembly.scene.skins[skin].joints;
            let nodes: Vec<_> =
                mesh.face_bones().into_iter().map(|bone| Some(joints[bone?])).collect();
            add_poses(facs, &nodes, &mut assembly)?;
            apply_pose(facs, &nodes, &mut assembly)?;
        }
        None => assembly.refuse_pose()?,
    }
    Ok(assembly.finish())
}

fn level(
    mesh: &Mesh<'_>,
    index: usize,
    influences: &[Influences],
    assembly: &mut Assembly<'_>,
) -> Result<Level> {
    let indices =
        mesh.level_faces(index).unwrap_or_default().iter().flat_map(Face::indices).collect();
    let all = mesh.vertices();
    let (mut level, kept) =
        assembly.start_level(vec![Primitive::of_triangles(indices, 0)], all.len(), 1)?;
    let vertices = || kept.iter().map(|&vertex| all.get(vertex).expect("the mesh was validated"));
    level.positions = vertices().map(|vertex| vertex.position()).collect();
    level.normals = vertices().map(|vertex| vertex.normal()).collect();
    level.uv_sets = vec![vertices().map(|vertex| vertex.uv()).collect()];
    if vertices().any(|vertex| vertex.has_tangent()) {
        level.tangents = vertices().map(|vertex| vertex.tangent().unwrap_or_default()).collect();
    }
    if vertices().any(|vertex| vertex.color() != [255; 4]) {
        level.colors =
            vertices().map(|vertex| vertex.color().map(|byte| f32::from(byte) / 255.0)).collect();
    }
    for influences in kept.iter().filter_map(|&vertex| influences.get(vertex)) {
        level.push_influences(
            influences.bones().into_iter().zip(influences.weights()),
            &mut assembly.repairs,
        );
    }
    Ok(level)
}

fn posed(rest: Transform, pose: &BonePose) -> Transform {
    Transform::from_frame(rest.frame() * frame(&pose.matrix())).unwrap_or(rest)
}

/// Adds one pose for each control. `nodes` has the node of each face bone.
fn add_poses(facs: &Facs<'_>, nodes: &[Option<usize>], assembly: &mut Assembly<'_>) -> Result<()> {
    // Quantisation leaves a little noise where a control does not move a bone.
    let moves = |pose: &BonePose| {
        pose.translation().iter().any(|x| x.abs() > 5e-5)
            || pose.rotation().iter().any(|x| x.abs() > 5e-3)
    };
    let Some(&any_node) = nodes.iter().flatten().next() else { return Ok(()) };
    let mut poses = vec![BonePose::default(); nodes.len()];
    for (control, name) in facs.control_names().enumerate() {
        poses.fill(BonePose::default());
        facs.add_column(control, 1.0, &mut poses);
        let rest = |node: usize| assembly.scene.nodes[node].transform;
        let moved = nodes.iter().zip(&poses).filter(|(_, pose)| moves(pose));
        let mut transforms: Vec<_> = moved
            .filter_map(|(node, pose)| node.map(|node| (node, posed(rest(node), pose))))
            .collect();
        if transforms.is_empty() {
            transforms.push((any_node, rest(any_node)));
        }
        assembly.charge(1 + 4 * transforms.len(), OBJECT_SIZE)?;
        assembly.scene.poses.push(Pose { name: name.into_owned(), transforms });
    }
    Ok(())
}

fn apply_pose(facs: &Facs<'_>, nodes: &[Option<usize>], assembly: &mut Assembly<'_>) -> Result<()> {
    let controls = assembly.pose()?;
    if controls.is_empty() {
        return Ok(());
    }
    let (mut weights, mut poses) =
        (vec![0.0; facs.control_count()], vec![BonePose::default(); nodes.len()]);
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
