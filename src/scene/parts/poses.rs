//! Checks the facial poses of a scene's parts, whose nodes have been checked.

use super::hierarchy::repair_transform;
use super::{Parts, require_index, wrong};
use crate::error::{Result, Warning, WarningCode};
use crate::scene::repair::Repairs;
use crate::scene::{Node, Transform};
use std::collections::HashSet;

/// A corrective names its controls with 16 bits.
const MOST_POSES: usize = 1 << 16;

pub(super) fn make_sound(parts: &mut Parts, repairs: &mut Repairs) -> Result<()> {
    let count = parts.poses.len();
    if count > MOST_POSES {
        return Err(wrong("poses", format_args!("expected at most {MOST_POSES}, found {count}")));
    }
    let mut rescaled = Vec::new();
    let (mut names, mut repeated) = (HashSet::new(), Vec::new());
    for (index, pose) in parts.poses.iter_mut().enumerate() {
        let path = format!("poses[{index}]");
        if !names.insert(pose.short_name().to_ascii_lowercase()) {
            repeated.push(format!("`{}`", pose.name));
        }
        if pose.transforms.is_empty() {
            return Err(wrong(format_args!("{path}.transforms"), "expected at least one"));
        }
        if check_transforms(&mut pose.transforms, &path, &parts.nodes, repairs)? {
            rescaled.push(path);
        }
    }
    for (index, corrective) in parts.correctives.iter_mut().enumerate() {
        let path = format!("correctives[{index}]");
        let found = corrective.controls.len();
        if !(2..=3).contains(&found) {
            let message = format_args!("expected 2 or 3, found {found}");
            return Err(wrong(format_args!("{path}.controls"), message));
        }
        for &control in &corrective.controls {
            require_index(format_args!("{path}.controls"), control, count, "poses")?;
        }
        if check_transforms(&mut corrective.transforms, &path, &parts.nodes, repairs)? {
            rescaled.push(path);
        }
    }
    if !repeated.is_empty() {
        let message = "several have one name, which finds only the first of them";
        let warning = Warning::new(WarningCode::DuplicateName, "FACS poses", message);
        parts.warnings.push(warning.with_items(repeated));
    }
    if !rescaled.is_empty() {
        let message = "a pose cannot change a scale, so the nodes keep theirs in";
        let warning = Warning::new(WarningCode::ChangedPoses, "FACS poses", message);
        parts.warnings.push(warning.with_items(rescaled));
    }
    Ok(())
}

/// Checks what one pose or corrective does. Returns whether it changed a scale, which is undone.
fn check_transforms(
    transforms: &mut [(usize, Transform)],
    path: &str,
    nodes: &[Node],
    repairs: &mut Repairs,
) -> Result<bool> {
    let path = format_args!("{path}.transforms");
    let mut moved = HashSet::new();
    let mut has_scaled = false;
    for (node, transform) in transforms {
        require_index(path, *node, nodes.len(), "nodes")?;
        if !moved.insert(*node) {
            return Err(wrong(path, format_args!("node {node} is named twice")));
        }
        repair_transform(transform, repairs);
        let scale = nodes[*node].transform.scale;
        has_scaled |= transform.scale != scale;
        transform.scale = scale;
    }
    Ok(has_scaled)
}
