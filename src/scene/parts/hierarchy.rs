//! Checks the nodes of a scene's parts, and what each of them names.

use super::{Parts, is_only_rounded, require_index, wrong};
use crate::error::Result;
use crate::geometry::hierarchy::find_cycle;
use crate::scene::repair::Repairs;
use crate::scene::{Node, Transform};

pub(super) fn check(parts: &mut Parts, repairs: &mut Repairs) -> Result<()> {
    if parts.nodes.is_empty() {
        for (index, mesh) in parts.meshes.iter().enumerate() {
            let name = if mesh.name.is_empty() { "Mesh".into() } else { mesh.name.clone() };
            parts.nodes.push(Node { name, mesh: Some(index), ..Node::default() });
        }
    }
    for (index, node) in parts.nodes.iter().enumerate() {
        let links = [
            ("parent", node.parent, parts.nodes.len(), "nodes"),
            ("mesh", node.mesh, parts.meshes.len(), "meshes"),
            ("skin", node.skin, parts.skins.len(), "skins"),
        ];
        for (field, target, count, list) in links {
            if let Some(target) = target {
                require_index(format_args!("nodes[{index}].{field}"), target, count, list)?;
            }
        }
        for &material in node.materials.iter().flatten() {
            let path = format_args!("nodes[{index}].materials");
            require_index(path, material, parts.materials.len(), "materials")?;
        }
    }
    if let Some(node) = find_cycle(parts.nodes.len(), |node| parts.nodes[node].parent) {
        return Err(wrong(format_args!("nodes[{node}].parent"), "the node is its own ancestor"));
    }
    for node in &mut parts.nodes {
        repair_transform(&mut node.transform, repairs);
    }
    Ok(())
}

/// Gives the rotation unit length. A transform that is not finite becomes the identity.
pub(super) fn repair_transform(transform: &mut Transform, repairs: &mut Repairs) {
    match Transform::new(transform.translation, transform.rotation, transform.scale) {
        Some(sound) if is_only_rounded(&transform.rotation, &sound.rotation) => {}
        Some(sound) => *transform = sound,
        None => {
            *transform = Transform::default();
            repairs.matrices += 1;
        }
    }
}
