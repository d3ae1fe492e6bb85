//! The correctives that our own exports carry as extras, if they still fit the bones and controls.

use super::poses::control;
use super::schema::{Correctives, Root};
use crate::bytes::F32;
use crate::bytes::text::lenient_base64;
use crate::error::Result;
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::{Corrective, Scene, Transform};
use glam::{Quat, Vec3};
use std::collections::HashMap;
use zerocopy::FromBytes;

/// Allows for an editor's rounding.
fn is_near(a: &Transform, b: &Transform) -> bool {
    const TOLERANCE: f32 = 1e-3;
    let [from, to] = [a, b].map(|own| Vec3::from(own.translation));
    let turn = Quat::from_array(a.rotation).conjugate() * Quat::from_array(b.rotation);
    from.distance(to) <= TOLERANCE * from.length().max(0.1) && turn.xyz().length() <= TOLERANCE
}

/// The error says why they do not fit.
fn fitted(stored: &Correctives<'_>, scene: &Scene) -> Result<Vec<Corrective>, String> {
    if stored.version != 1 {
        return Err(format!("they are of version {}, and only 1 is read", stored.version));
    }
    let mut named = HashMap::<&str, Option<usize>>::new();
    for &joint in scene.skins.iter().flat_map(|skin| &skin.joints) {
        named
            .entry(&scene.nodes[joint].name)
            .and_modify(|own| _ = own.take_if(|own| *own != joint))
            .or_insert(Some(joint));
    }
    let bones = stored.bones.iter().map(|name| {
        let name = name.shown();
        named
            .get(&*name)
            .copied()
            .flatten()
            .ok_or_else(|| format!("there is no single bone `{name}`"))
    });
    let bones = bones.collect::<Result<Vec<_>, _>>()?;
    let mut correctives = Vec::new();
    for expression in &stored.poses {
        let of = expression.of.shown();
        let find = |name| {
            scene
                .poses
                .iter()
                .position(|pose| Some(&*pose.name) == control(name))
                .ok_or_else(|| format!("there is no control `{name}`"))
        };
        let controls = of.split_terminator('+').map(find).collect::<Result<Vec<_>, _>>()?;
        let transforms = moves(&expression.moves.0, &bones, scene)
            .filter(|_| controls.len() <= 3)
            .ok_or("they are damaged")?;
        if controls.len() > 1 {
            correctives.push(Corrective { controls, transforms });
            continue;
        }
        let present = controls.first().map_or(&[][..], |&control| &scene.poses[control].transforms);
        let [then, now] =
            [&transforms[..], present].map(|all| HashMap::<_, _>::from_iter(all.iter().copied()));
        let at = |all: &HashMap<usize, Transform>, node: &usize| {
            all.get(node).copied().unwrap_or(scene.nodes[*node].transform)
        };
        if let Some(&node) = then
            .keys()
            .chain(now.keys())
            .filter(|node| !is_near(&at(&then, node), &at(&now, node)))
            .min()
        {
            let what = if controls.is_empty() {
                format!("the bone `{}`", scene.nodes[node].name)
            } else {
                format!("the control `{of}`")
            };
            return Err(format!("{what} has been changed"));
        }
    }
    Ok(correctives)
}

fn moves(text: &[u8], bones: &[usize], scene: &Scene) -> Option<Vec<(usize, Transform)>> {
    let bytes = lenient_base64(text)?;
    let records = <[[F32; 8]]>::ref_from_bytes(&bytes).ok()?.iter().map(|record| {
        let [bone, x, y, z, rotation @ ..] = record.map(F32::get);
        let node = *bones.get(bone as usize)?;
        Some((node, Transform::new([x, y, z], rotation, scene.nodes[node].transform.scale)?))
    });
    records.collect()
}

pub(super) fn read(root: &Root<'_>, assembly: &mut Assembly<'_>) -> Result<()> {
    let all =
        Vec::from_iter(root.nodes.iter().filter_map(|node| node.extras.0.correctives.as_deref()));
    let Some(stored) = all.first() else { return Ok(()) };
    let size = stored.poses.iter().map(|pose| OBJECT_SIZE + 2 * pose.moves.0.len()).sum();
    assembly.charge(1, size)?;
    // A control that is stored many times is compared as often.
    let largest = assembly.scene.poses.iter().map(|pose| pose.transforms.len()).max().unwrap_or(0);
    assembly.steps.spend(
        stored.poses.len().saturating_mul(64 * largest),
        "correctives",
        "comparing controls",
    )?;
    let fitted = if all.len() > 1 {
        Err("there are several heads".into())
    } else {
        fitted(stored, &assembly.scene)
    };
    match fitted {
        Ok(correctives) => assembly.scene.correctives = correctives,
        Err(cause) => assembly.warn("correctives", format_args!("dropped, since {cause}")),
    }
    Ok(())
}
