//! The nodes, and which of them the scene shows.

use super::lists::At;
use super::matrix;
use super::schema::{self, Root};
use crate::error::{Result, WarningCode};
use crate::geometry::hierarchy;
use crate::import::assembly::Assembly;
use crate::scene::node::frame;
use crate::scene::{Node, Transform};

/// One node goes above all, so the file's are one further on in the scene.
pub(super) const TOP: usize = 0;

pub(super) fn in_scene(node: At) -> usize {
    node.index + 1
}

fn transforms(node: &schema::Node<'_>) -> Option<(Transform, Option<Transform>)> {
    if let Some(matrix) = &node.matrix {
        return matrix::split(frame(matrix));
    }
    let rest = Transform::default();
    let own = Transform::new(
        node.translation.unwrap_or(rest.translation),
        node.rotation.unwrap_or(rest.rotation),
        node.scale.unwrap_or(rest.scale),
    );
    own.map(|own| (own, None))
}

/// Adds every node, as yet without its mesh. Returns for each of the scene's whether it is shown.
pub(super) fn add(root: &Root<'_>, assembly: &mut Assembly<'_>) -> Result<Vec<bool>> {
    assembly.budget.afford(root.nodes.len(), size_of::<Node>(), "scene")?;
    assembly.scene.nodes.reserve_exact(1 + root.nodes.len());
    assembly.add_node(Node { name: assembly.name(), ..Node::default() })?;
    let mut sheared = Vec::new();
    for node in root.nodes.all() {
        let (outer, inner) = transforms(&node).unzip();
        let outer = assembly.or_identity(outer);
        sheared.extend(inner.flatten().map(|_| (in_scene(node.at), outer)));
        let name = assembly.name_of(&node.name.0);
        assembly.add_node(Node {
            name,
            parent: Some(TOP),
            transform: inner.flatten().unwrap_or(outer),
            ..Node::default()
        })?;
    }
    let nodes = &mut assembly.scene.nodes;
    for node in root.nodes.all() {
        for &child in &node.children {
            let child = root.nodes.follow(child, node.at)?.at;
            let before = nodes[in_scene(child)].parent.replace(in_scene(node.at));
            if before != Some(TOP) && before != Some(in_scene(node.at)) {
                return Err(child.fault("it has two parents"));
            }
        }
    }
    if let Some(node) = hierarchy::find_cycle(nodes.len(), |node| nodes[node].parent) {
        return Err(At::ROOT.fault(format_args!("nodes[{}]: it is its own ancestor", node - 1)));
    }
    let is_shown = shown(root, assembly)?;
    // A stretch along other axes than the node's own takes a second node.
    for (node, transform) in sheared {
        let Node { name, parent, .. } = &assembly.scene.nodes[node];
        let above = assembly.add_node(Node {
            name: format!("{name} (stretch)"),
            parent: *parent,
            transform,
            ..Node::default()
        })?;
        assembly.scene.nodes[node].parent = Some(above);
    }
    Ok(is_shown)
}

/// Of the default scene, or else of the first that has geometry.
fn shown(root: &Root<'_>, assembly: &mut Assembly<'_>) -> Result<Vec<bool>> {
    let nodes = &assembly.scene.nodes;
    let order = hierarchy::parents_first(nodes.len(), |node| nodes[node].parent);
    let mut has_geometry = Vec::from_iter(
        [false].into_iter().chain(root.nodes.iter().map(|node| node.mesh.is_some())),
    );
    for &node in order.iter().rev() {
        nodes[node].parent.inspect(|&parent| has_geometry[parent] |= has_geometry[node]);
    }
    let draws = |scene: &schema::Scene| {
        scene.nodes.iter().any(|node| has_geometry.get(node.saturating_add(1)) == Some(&true))
    };
    let default = root.scene.or((!root.scenes.is_empty()).then_some(0));
    let is_empty =
        default.and_then(|scene| root.scenes.get(scene)).is_some_and(|scene| !draws(scene));
    let stand_in = root.scenes.iter().position(draws).filter(|_| is_empty);
    let scene = root.scenes.linked(stand_in.or(default), At::ROOT)?;
    let mut is_shown = vec![scene.is_none(); nodes.len()];
    for (&node, scene) in
        scene.iter().flat_map(|scene| scene.nodes.iter().zip(std::iter::repeat(scene.at)))
    {
        is_shown[in_scene(root.nodes.follow(node, scene)?.at)] = true;
    }
    for node in order {
        is_shown[node] |= nodes[node].parent.is_some_and(|parent| is_shown[parent]);
    }
    let others = root.scenes.unused().filter(|scene| draws(scene)).count();
    if let Some(scene) = stand_in {
        assembly.warn(
            WarningCode::StandIn,
            "scenes",
            format_args!("the default one is empty, so scenes[{scene}] stands in"),
        );
    }
    if others > 0 {
        assembly.warn(
            WarningCode::DroppedObjects,
            "scenes",
            format_args!("left out {others} besides the one that is read"),
        );
    }
    Ok(is_shown)
}
