//! Reads animations that are named after FACS controls as poses, and sets the pose that is asked
//! for.

use super::buffers::Buffers;
use super::controls::{self, find_pose};
use super::hierarchy::in_scene;
use super::lists::Item;
use super::schema::Animation;
use crate::error::{Error, Result, WarningCode};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::import::interchange::unread::{Topic, Unread};
use crate::roblox::controls::short_name;
use crate::scene::{Pose, Scene, Transform};
use glam::{Quat, Vec3};
use std::collections::BTreeMap;

/// Whether a pose really moves a bone. An editor samples every bone, and rounds what it samples.
fn is_moved(rest: &Transform, posed: &Transform) -> bool {
    const ROUNDING: f32 = 1e-5;
    let [from, to] = [rest, posed].map(|transform| Vec3::from(transform.translation));
    let turn = Quat::from_array(rest.rotation).conjugate() * Quat::from_array(posed.rotation);
    from.distance(to) > ROUNDING * from.length().max(1.0) || turn.xyz().length() > ROUNDING
}

/// The transform at which an animation leaves each node that it has a channel for.
fn last_keys(
    animation: &Item<'_, Animation<'_>>,
    buffers: &Buffers<'_>,
    unread: &mut Unread,
    assembly: &mut Assembly<'_>,
) -> Result<BTreeMap<usize, Transform>> {
    let at = animation.at;
    let mut posed = BTreeMap::new();
    for channel in &animation.channels {
        let path = &*channel.target.path.shown();
        let node = buffers.root.nodes.follow_optional(channel.target.node, at)?;
        let (Some(node), "translation" | "rotation" | "scale") = (node, path) else {
            unread.add(Topic::Animations, format!("what FACS animations do to {path}"));
            continue;
        };
        let node = in_scene(node.at);
        let Some(curve) = channel.curve.and_then(|curve| animation.curves.get(curve)) else {
            return Err(at.error("a channel has no sampler"));
        };
        let keys = buffers.values(at.require(curve.output, "output")?, 3, at, assembly)?;
        // A spline's key lies between its two tangents.
        let from_end = if *curve.interpolation.0 == *b"CUBICSPLINE" { 2 } else { 1 };
        let Some(last) = keys.count.checked_sub(from_end) else { continue };
        let rest = assembly.scene.nodes[node].transform;
        if path == "scale" {
            if !Vec3::from(rest.scale).abs_diff_eq(keys.get(last).into(), 1e-4) {
                unread.add(Topic::Animations, "what FACS animations do to scale");
            }
            continue;
        }
        let transform: &mut Transform = posed.entry(node).or_insert(rest);
        let changed = match path {
            "rotation" => Transform::new(transform.translation, keys.get(last), transform.scale),
            _ => Transform::new(keys.get(last), transform.rotation, transform.scale),
        };
        *transform = changed.ok_or_else(|| at.error("its last key is not finite"))?;
    }
    Ok(posed)
}

/// Adds a pose for each animation that is named after a control, and warns of the others.
pub(super) fn read(
    buffers: &Buffers<'_>,
    unread: &mut Unread,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let mut poses = Vec::<Pose>::new();
    let mut left_out = Vec::new();
    for animation in buffers.root.animations.all() {
        let name = animation.name.shown();
        if let Some(control) = controls::of_animation(&name)
            && !assembly.scene.skins.is_empty()
            && poses.iter().all(|pose| pose.name != control)
        {
            let mut posed = last_keys(&animation, buffers, unread, assembly)?;
            if !posed.is_empty() {
                posed.retain(|&node, posed| is_moved(&assembly.scene.nodes[node].transform, posed));
                poses.push(Pose { name: control.into(), transforms: posed.into_iter().collect() });
                continue;
            }
        }
        left_out.push(if name.is_empty() { animation.at.to_string() } else { format!("`{name}`") });
    }
    let message = "only those that move bones and are named after FACS controls are read; left out";
    assembly.warn_of_items(WarningCode::DroppedAnimations, "animations", message, left_out);

    // Editors sort the controls by their full names, and Roblox by their short ones.
    poses.sort_by_key(|pose| short_name(&pose.name));
    let any_moved = poses.iter().find_map(|pose| pose.transforms.first()).map(|&(node, _)| node);
    for pose in &mut poses {
        assembly.charge(1, OBJECT_SIZE + size_of_val(&*pose.transforms))?;
        // A pose must have a node, even if its control moves nothing.
        if pose.transforms.is_empty() {
            let node = any_moved.unwrap_or(assembly.scene.skins[0].joints[0]);
            pose.transforms.push((node, assembly.scene.nodes[node].transform));
        }
    }
    assembly.scene.poses = poses;
    Ok(())
}

/// Sets the controls and morph targets that the options name.
pub(super) fn apply(assembly: &mut Assembly<'_>) -> Result<()> {
    assembly.fit_pose(has_control);
    let wanted = assembly.pose()?;
    let scene = &mut assembly.scene;
    let mut weights = vec![0.0; scene.poses.len()];
    for (name, weight) in wanted {
        if !has_control(scene, name) {
            let message = format_args!("no control or morph target is named `{name}`");
            return Err(Error::invalid("pose", message));
        }
        set_morph_weight(scene, name, *weight);
        if let Some(pose) = find_pose(scene, name) {
            weights[pose] = *weight;
        }
    }
    if weights.iter().any(|&weight| weight != 0.0) {
        for (node, posed) in scene.face().pose(&weights) {
            scene.nodes[node].transform = posed;
        }
    }
    Ok(())
}

/// Whether the scene has a pose or a morph target of this name.
fn has_control(scene: &Scene, name: &str) -> bool {
    let mut targets = scene.meshes.iter().flat_map(|mesh| &mesh.levels[0].morph_targets);
    targets.any(|target| target.name.eq_ignore_ascii_case(name)) || find_pose(scene, name).is_some()
}

fn set_morph_weight(scene: &mut Scene, name: &str, weight: f32) {
    for node in &mut scene.nodes {
        let Some(mesh) = node.mesh else { continue };
        let targets = &scene.meshes[mesh].levels[0].morph_targets;
        for (target, morph_weight) in targets.iter().zip(&mut node.morph_weights) {
            if target.name.eq_ignore_ascii_case(name) {
                *morph_weight = weight;
            }
        }
    }
}
