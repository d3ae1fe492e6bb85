//! Checks the nodes of a scene's parts, and what each of them names.

use super::{Parts, is_only_rounded, require_index, wrong};
use crate::error::Result;
use crate::geometry::hierarchy::{find_cycle, parents_first};
use crate::scene::node::columns;
use crate::scene::repair::Repairs;
use crate::scene::{Node, Transform};
use glam::DAffine3;

impl Parts {
    /// Gives each mesh a node, if there are no nodes at all.
    pub(super) fn add_nodes_if_none(&mut self) {
        if !self.nodes.is_empty() {
            return;
        }
        for (index, mesh) in self.meshes.iter().enumerate() {
            let name = if mesh.name.is_empty() { "Mesh".into() } else { mesh.name.clone() };
            self.nodes.push(Node { name, mesh: Some(index), ..Node::default() });
        }
    }
}

pub(super) fn make_sound(parts: &mut Parts, repairs: &mut Repairs) -> Result<()> {
    parts.add_nodes_if_none();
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
    repair_transforms(&mut parts.nodes, repairs);
    Ok(())
}

/// Repairs each node's transform, also where it only overflows together with those above it.
fn repair_transforms(nodes: &mut [Node], repairs: &mut Repairs) {
    let mut frames = vec![DAffine3::IDENTITY; nodes.len()];
    for index in parents_first(nodes.len(), |node| nodes[node].parent) {
        let Node { parent, transform, .. } = &mut nodes[index];
        repair_transform(transform, repairs);
        let above = parent.map_or(DAffine3::IDENTITY, |parent| frames[parent]);
        frames[index] = above * transform.frame();
        if !columns(frames[index]).iter().all(|x| x.is_finite()) {
            *transform = Transform::default();
            frames[index] = above;
            repairs.matrices += 1;
        }
    }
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
