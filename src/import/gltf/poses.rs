//! Animations that are named after FACS controls, as poses; and setting a pose or a morph target.

use super::hierarchy::in_scene;
use super::lists::Item;
use super::schema::Animation;
use super::source::Source;
use crate::error::{Error, Result, WarningCode};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::import::unread::Unread;
use crate::roblox::controls;
use crate::scene::{Pose, Scene, Transform};
use glam::{Quat, Vec3};
use std::collections::BTreeMap;

/// Editors add to a name, as in `JawDrop_Armature`, `Armature|JawDrop` and `JawDrop.001`.
pub(super) fn control(animation: &str) -> Option<&'static str> {
    let spelt = |word| controls::full_name(controls::short_name(word)?.as_bytes());
    controls::full_name(animation.as_bytes())
        .or_else(|| animation.split(['_', '|', '.']).find_map(spelt))
}

/// An editor samples every bone, and rounds what it samples.
fn is_moved(rest: &Transform, posed: &Transform) -> bool {
    let [from, to] = [rest, posed].map(|transform| Vec3::from(transform.translation));
    let turn = Quat::from_array(rest.rotation).conjugate() * Quat::from_array(posed.rotation);
    from.distance(to) > 1e-5 * from.length().max(1.0) || turn.xyz().length() > 1e-5
}

/// The last key of each channel.
fn end_of(
    animation: &Item<'_, Animation<'_>>,
    source: &Source<'_>,
    scene: &Scene,
    unread: &mut Unread,
) -> Result<BTreeMap<usize, Transform>> {
    let at = animation.at;
    let mut posed = BTreeMap::new();
    for channel in &animation.channels {
        let path = &*channel.target.path.shown();
        let node = source.root.nodes.linked(channel.target.node, at)?.map(|node| in_scene(node.at));
        let (Some(node), "translation" | "rotation" | "scale") = (node, path) else {
            unread.add(format!("what FACS animations do to {path}"), false);
            continue;
        };
        let curve = channel
            .curve
            .and_then(|curve| animation.curves.get(curve))
            .ok_or_else(|| at.fault("a channel has no sampler"))?;
        let keys = source.values(at.require(curve.output, "output")?, 3, at)?;
        // A spline's key lies between its two tangents.
        let from_end = if *curve.interpolation.0 == *b"CUBICSPLINE" { 2 } else { 1 };
        let Some(last) = keys.count.checked_sub(from_end) else { continue };
        let rest = scene.nodes[node].transform;
        if path == "scale" {
            if !Vec3::from(rest.scale).abs_diff_eq(keys.get(last).into(), 1e-4) {
                unread.add("what FACS animations do to scale", false);
            }
            continue;
        }
        let own: &mut Transform = posed.entry(node).or_insert(rest);
        let changed = match path {
            "rotation" => Transform::new(own.translation, keys.get(last), own.scale),
            _ => Transform::new(keys.get(last), own.rotation, own.scale),
        };
        *own = changed.ok_or_else(|| at.fault("its last key is not finite"))?;
    }
    Ok(posed)
}

pub(super) fn read(
    source: &Source<'_>,
    unread: &mut Unread,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let animations = &source.root.animations;
    let mut poses = Vec::<Pose>::new();
    for animation in animations.all().filter(|_| !assembly.scene.skins.is_empty()) {
        let is_new = |name: &&str| poses.iter().all(|pose| pose.name != *name);
        let Some(name) = control(&animation.name.shown()).filter(is_new) else { continue };
        let posed = end_of(&animation, source, &assembly.scene, unread)?;
        if !posed.is_empty() {
            let is_moved = |(node, posed): &(usize, _)| {
                is_moved(&assembly.scene.nodes[*node].transform, posed)
            };
            poses.push(Pose {
                name: name.into(),
                transforms: posed.into_iter().filter(is_moved).collect(),
            });
        }
    }
    // Editors sort them by their full names, and Roblox by their short ones.
    poses.sort_by_key(|pose| controls::short_name(&pose.name));
    let moved = poses.iter().find_map(|pose| Some(pose.transforms.first()?.0));
    for pose in &mut poses {
        assembly.charge(1, OBJECT_SIZE + size_of_val(&*pose.transforms))?;
        if pose.transforms.is_empty() {
            let node = moved.unwrap_or(assembly.scene.skins[0].joints[0]);
            pose.transforms.push((node, assembly.scene.nodes[node].transform));
        }
    }
    let others = animations.len() - poses.len();
    if others > 0 {
        assembly.warn(WarningCode::DroppedAnimations, "animations", format_args!("left out {others}; only those that move bones and are named after FACS controls are read"));
    }
    assembly.scene.poses = poses;
    super::correctives::read(source.root, assembly)?;
    assembly.fit_pose(has_control);
    let mut weights = vec![0.0; assembly.scene.poses.len()];
    for (name, weight) in assembly.pose()? {
        set(name, *weight, &mut weights, &mut assembly.scene)?;
    }
    if weights.iter().any(|&weight| weight != 0.0) {
        assembly
            .scene
            .face()
            .pose(&weights)
            .for_each(|(node, posed)| assembly.scene.nodes[node].transform = posed);
    }
    Ok(())
}

/// Whether an imported scene has a pose or a morph target of this name.
fn has_control(scene: &Scene, name: &str) -> bool {
    let mut targets = scene.meshes.iter().flat_map(|mesh| &mesh.levels[0].morph_targets);
    targets.any(|target| target.name.eq_ignore_ascii_case(name))
        || scene.poses.iter().any(|pose| Some(&*pose.name) == control(name))
}

/// Sets a morph target in the scene, or a control among `weights`.
fn set(name: &str, weight: f32, weights: &mut [f32], scene: &mut Scene) -> Result<()> {
    if !has_control(scene, name) {
        let message = format_args!("no control or morph target is named `{name}`");
        return Err(Error::invalid("pose", message));
    }
    for node in &mut scene.nodes {
        let targets =
            node.mesh.iter().flat_map(|&mesh| &scene.meshes[mesh].levels[0].morph_targets);
        for (_, own) in targets
            .zip(&mut node.morph_weights)
            .filter(|(target, _)| target.name.eq_ignore_ascii_case(name))
        {
            *own = weight;
        }
    }
    let position = scene.poses.iter().position(|pose| Some(&*pose.name) == control(name));
    position.into_iter().for_each(|position| weights[position] = weight);
    Ok(())
}
