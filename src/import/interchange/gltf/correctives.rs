//! Reads back the correctives that our own exports carry as extras, if they still fit the bones and
//! controls. `docs/exports.md` describes the string.

use super::controls::find_pose;
use super::schema::Root;
use crate::bytes::F32;
use crate::bytes::name::shown;
use crate::bytes::text::lenient_base64;
use crate::error::{Result, WarningCode};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::{Corrective, Scene, Transform};
use glam::{Quat, Vec3};
use std::collections::{BTreeMap, HashMap};
use zerocopy::FromBytes;

const SECTION: &str = "correctives";
const DAMAGED: &str = "they are damaged";
/// Roblox has correctives between two controls and between three.
const MOST_CONTROLS: usize = 3;
/// The steps that comparing one bone of a stored control with the scene's takes.
const COMPARISON_STEPS: usize = 64;

pub(super) fn read(root: &Root<'_>, assembly: &mut Assembly<'_>) -> Result<()> {
    let mut heads = root.nodes.iter().filter_map(|node| node.extras.0.correctives.as_deref());
    let Some(stored) = heads.next() else { return Ok(()) };
    let count = stored.0.iter().filter(|&&byte| byte == b';').count();
    assembly.charge(count, OBJECT_SIZE)?;
    // The string is held as text, and once more as the transforms that it stands for.
    assembly.charge(stored.0.len(), 2)?;
    // Each entry may be a control, which is compared with the scene's bone by bone.
    let largest = assembly.scene.poses.iter().map(|pose| pose.transforms.len()).max().unwrap_or(0);
    let steps = count.saturating_mul(COMPARISON_STEPS * largest);
    assembly.steps.spend(steps, SECTION, "comparing controls")?;
    let parsed = match heads.next() {
        Some(_) => Err("there are several heads".into()),
        None => parse(&stored.shown(), &assembly.scene),
    };
    match parsed {
        Ok(correctives) => assembly.scene.correctives = correctives,
        Err(cause) => {
            let message = format_args!("dropped, since {cause}");
            assembly.warn(WarningCode::DroppedCorrectives, SECTION, message);
        }
    }
    Ok(())
}

/// Returns the correctives, or the reason why they do not fit the scene.
fn parse(stored: &str, scene: &Scene) -> Result<Vec<Corrective>, String> {
    let mut fields = stored.split(';');
    let version: u32 = fields.next().and_then(|version| version.parse().ok()).ok_or(DAMAGED)?;
    if version != 1 {
        return Err(format!("they are of version {version}, and only 1 is read"));
    }
    let bones = find_bones(fields.next().ok_or(DAMAGED)?, scene)?;
    let mut correctives = Vec::new();
    for field in fields {
        let (names, records) = field.rsplit_once(':').ok_or(DAMAGED)?;
        let mut controls = Vec::new();
        for name in names.split_terminator('+') {
            let pose = find_pose(scene, name);
            controls.push(pose.ok_or_else(|| format!("there is no control `{name}`"))?);
        }
        let transforms = parse_transforms(records, &bones, scene).ok_or(DAMAGED)?;
        // The rest pose and the single controls are stored only to tell whether they were edited.
        match controls[..] {
            [] => {
                if let Some(node) = first_difference(&transforms, &[], scene) {
                    return Err(format!("the bone `{}` has been changed", scene.nodes[node].name));
                }
            }
            [control] => {
                if first_difference(&transforms, &scene.poses[control].transforms, scene).is_some()
                {
                    return Err(format!("the control `{names}` has been changed"));
                }
            }
            _ if controls.len() > MOST_CONTROLS => return Err(DAMAGED.into()),
            _ => correctives.push(Corrective { controls, transforms }),
        }
    }
    Ok(correctives)
}

/// Finds the node of each bone in a list of names in base64.
fn find_bones(names: &str, scene: &Scene) -> Result<Vec<usize>, String> {
    // A name that several joints have stands for none of them.
    let mut joints = HashMap::<&str, Option<usize>>::new();
    for &joint in scene.skins.iter().flat_map(|skin| &skin.joints) {
        let known = joints.entry(&scene.nodes[joint].name).or_insert(Some(joint));
        if *known != Some(joint) {
            *known = None;
        }
    }
    let mut bones = Vec::new();
    for encoded in names.split(',') {
        let name = lenient_base64(encoded.as_bytes()).ok_or(DAMAGED)?;
        let name = shown(&name);
        let Some(&Some(joint)) = joints.get(&*name) else {
            return Err(format!("there is no single bone `{name}`"));
        };
        bones.push(joint);
    }
    Ok(bones)
}

fn parse_transforms(text: &str, bones: &[usize], scene: &Scene) -> Option<Vec<(usize, Transform)>> {
    let bytes = lenient_base64(text.as_bytes())?;
    let mut transforms = Vec::new();
    for record in <[[F32; 8]]>::ref_from_bytes(&bytes).ok()? {
        let [bone, x, y, z, rotation @ ..] = record.map(F32::get);
        let node = *bones.get(bone as usize)?;
        let scale = scene.nodes[node].transform.scale;
        transforms.push((node, Transform::new([x, y, z], rotation, scale)?));
    }
    Some(transforms)
}

/// The first node that two poses place differently. A node that a pose leaves out is at rest.
fn first_difference(
    stored: &[(usize, Transform)],
    present: &[(usize, Transform)],
    scene: &Scene,
) -> Option<usize> {
    let mut pairs = BTreeMap::new();
    for (side, pose) in [stored, present].into_iter().enumerate() {
        for &(node, transform) in pose {
            pairs.entry(node).or_insert([scene.nodes[node].transform; 2])[side] = transform;
        }
    }
    pairs.into_iter().find(|(_, [a, b])| !is_near(a, b)).map(|(node, _)| node)
}

/// Whether two transforms differ by no more than an editor's rounding.
fn is_near(a: &Transform, b: &Transform) -> bool {
    const TOLERANCE: f32 = 1e-3;
    let [from, to] = [a, b].map(|transform| Vec3::from(transform.translation));
    let turn = Quat::from_array(a.rotation).conjugate() * Quat::from_array(b.rotation);
    from.distance(to) <= TOLERANCE * from.length().max(0.1) && turn.xyz().length() <= TOLERANCE
}
