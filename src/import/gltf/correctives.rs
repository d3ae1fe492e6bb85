//! The correctives that our own exports carry as extras, if they still fit the bones and controls.

use super::poses::control;
use super::schema::Root;
use crate::bytes::F32;
use crate::bytes::name::shown;
use crate::bytes::text::lenient_base64;
use crate::error::{Result, WarningCode};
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
fn fitted(stored: &str, scene: &Scene) -> Result<Vec<Corrective>, String> {
    const DAMAGED: &str = "they are damaged";
    let mut fields = stored.split(';');
    match fields.next().and_then(|version| version.parse::<u32>().ok()).ok_or(DAMAGED)? {
        1 => {}
        version => return Err(format!("they are of version {version}, and only 1 is read")),
    }
    let mut named = HashMap::<&str, Option<usize>>::new();
    for &joint in scene.skins.iter().flat_map(|skin| &skin.joints) {
        named
            .entry(&scene.nodes[joint].name)
            .and_modify(|own| _ = own.take_if(|own| *own != joint))
            .or_insert(Some(joint));
    }
    let bones = fields.next().ok_or(DAMAGED)?.split(',').map(|name| {
        let name = lenient_base64(name.as_bytes()).ok_or(DAMAGED)?;
        let name = shown(&name);
        named
            .get(&*name)
            .copied()
            .flatten()
            .ok_or_else(|| format!("there is no single bone `{name}`"))
    });
    let bones = bones.collect::<Result<Vec<_>, _>>()?;
    let mut correctives = Vec::new();
    for expression in fields {
        let (of, records) = expression.rsplit_once(':').ok_or(DAMAGED)?;
        let find = |name| {
            scene
                .poses
                .iter()
                .position(|pose| Some(&*pose.name) == control(name))
                .ok_or_else(|| format!("there is no control `{name}`"))
        };
        let controls = of.split_terminator('+').map(find).collect::<Result<Vec<_>, _>>()?;
        let transforms = moves(records.as_bytes(), &bones, scene)
            .filter(|_| controls.len() <= 3)
            .ok_or(DAMAGED)?;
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
    let count = stored.0.iter().filter(|&&byte| byte == b';').count();
    assembly.charge(count, OBJECT_SIZE)?;
    assembly.charge(stored.0.len(), 2)?;
    // A control that is stored many times is compared as often.
    let largest = assembly.scene.poses.iter().map(|pose| pose.transforms.len()).max().unwrap_or(0);
    assembly.steps.spend(
        count.saturating_mul(64 * largest),
        "correctives",
        "comparing controls",
    )?;
    let fitted = if all.len() > 1 {
        Err("there are several heads".into())
    } else {
        fitted(&stored.shown(), &assembly.scene)
    };
    match fitted {
        Ok(correctives) => assembly.scene.correctives = correctives,
        Err(cause) => assembly.warn(
            WarningCode::DroppedCorrectives,
            "correctives",
            format_args!("dropped, since {cause}"),
        ),
    }
    Ok(())
}
