//! The nodes, and which of them the scene shows.

use super::lists::{Item, Location};
use super::matrix;
use super::schema::{self, Root};
use crate::error::{Result, WarningCode, counted};
use crate::geometry::hierarchy;
use crate::import::assembly::Assembly;
use crate::scene::node::frame;
use crate::scene::{Node, Transform};

/// The node that is added above all of the file's.
pub(super) const TOP: usize = 0;

/// The scene's number for a node of the file, which is one higher because of [`TOP`].
pub(super) fn in_scene(node: Location) -> usize {
    node.index + 1
}

/// A node's transform, as [`matrix::split`] gives it.
fn transforms(node: &schema::Node<'_>) -> Option<(Transform, Option<Transform>)> {
    if let Some(matrix) = &node.matrix {
        return matrix::split(frame(matrix));
    }
    let rest = Transform::default();
    let transform = Transform::new(
        node.translation.unwrap_or(rest.translation),
        node.rotation.unwrap_or(rest.rotation),
        node.scale.unwrap_or(rest.scale),
    )?;
    Some((transform, None))
}

/// Adds every node, as yet without its mesh. Returns whether each is shown, by the scene's numbers.
pub(super) fn add(root: &Root<'_>, assembly: &mut Assembly<'_>) -> Result<Vec<bool>> {
    assembly.budget.afford(root.nodes.len(), size_of::<Node>(), "scene")?;
    assembly.scene.nodes.reserve_exact(1 + root.nodes.len());
    assembly.add_node(Node { name: assembly.default_name(), ..Node::default() })?;
    let mut sheared = Vec::new();
    for node in root.nodes.all() {
        let transform = match transforms(&node) {
            Some((outer, Some(inner))) => {
                sheared.push((in_scene(node.at), outer));
                inner
            }
            Some((transform, None)) => transform,
            None => assembly.or_identity(None),
        };
        let name = assembly.decode_name(&node.name.0);
        assembly.add_node(Node { name, parent: Some(TOP), transform, ..Node::default() })?;
    }
    set_parents(root, &mut assembly.scene.nodes)?;
    let is_shown = shown_nodes(root, assembly)?;
    // A stretch along other axes than the node's own takes a second node above it.
    for (node, transform) in sheared {
        let Node { name, parent, .. } = &assembly.scene.nodes[node];
        let name = format!("{name} (stretch)");
        let above =
            assembly.add_node(Node { name, parent: *parent, transform, ..Node::default() })?;
        assembly.scene.nodes[node].parent = Some(above);
    }
    Ok(is_shown)
}

fn set_parents(root: &Root<'_>, nodes: &mut [Node]) -> Result<()> {
    for node in root.nodes.all() {
        for &child in &node.children {
            let child = root.nodes.follow(child, node.at)?.at;
            let before = nodes[in_scene(child)].parent.replace(in_scene(node.at));
            if before != Some(TOP) && before != Some(in_scene(node.at)) {
                return Err(child.error("it has two parents"));
            }
        }
    }
    if let Some(node) = hierarchy::find_cycle(nodes.len(), |node| nodes[node].parent) {
        let message = format_args!("nodes[{}]: it is its own ancestor", node - 1);
        return Err(Location::ROOT.error(message));
    }
    Ok(())
}

/// A node is shown if it is in the chosen scene, and neither it nor a node above it is hidden.
fn shown_nodes(root: &Root<'_>, assembly: &mut Assembly<'_>) -> Result<Vec<bool>> {
    let nodes = &assembly.scene.nodes;
    let order = hierarchy::parents_first(nodes.len(), |node| nodes[node].parent);
    let scene = choose_scene(root, &order, assembly)?;
    let mut is_shown = vec![scene.is_none(); order.len()];
    if let Some(scene) = scene {
        for &node in &scene.nodes {
            is_shown[in_scene(root.nodes.follow(node, scene.at)?.at)] = true;
        }
    }
    let mut is_hidden = vec![false; order.len()];
    for node in root.nodes.all() {
        if let Some(extensions) = &node.extensions {
            is_hidden[in_scene(node.at)] = extensions.visibility.is_visible == Some(false);
        }
    }
    for node in order {
        if let Some(parent) = assembly.scene.nodes[node].parent {
            is_shown[node] |= is_shown[parent];
            is_hidden[node] |= is_hidden[parent];
        }
    }
    let mut hidden_meshes = Vec::new();
    for node in root.nodes.all() {
        let index = in_scene(node.at);
        if is_hidden[index] && is_shown[index] {
            is_shown[index] = false;
            // Following the mesh keeps it from being reported a second time, as unused.
            if root.meshes.follow_optional(node.mesh, node.at)?.is_some() {
                hidden_meshes.push(match &*node.name.shown() {
                    "" => node.at.to_string(),
                    name => format!("`{name}`"),
                });
            }
        }
    }
    let message = "hidden by the file, and left out";
    assembly.warn_of_items(WarningCode::DroppedObjects, "nodes", message, hidden_meshes);
    Ok(is_shown)
}

/// Returns the default scene or, if that has no geometry, the first that has some. `order` has the
/// nodes with parents first.
fn choose_scene<'d>(
    root: &'d Root<'_>,
    order: &[usize],
    assembly: &mut Assembly<'_>,
) -> Result<Option<Item<'d, schema::Scene>>> {
    let mut has_geometry = vec![false; order.len()];
    for node in root.nodes.all() {
        has_geometry[in_scene(node.at)] = node.mesh.is_some();
    }
    for &node in order.iter().rev() {
        if let Some(parent) = assembly.scene.nodes[node].parent {
            has_geometry[parent] |= has_geometry[node];
        }
    }
    let draws = |scene: &schema::Scene| {
        scene.nodes.iter().any(|node| has_geometry.get(node.saturating_add(1)) == Some(&true))
    };
    let mut chosen = root.scene.or((!root.scenes.is_empty()).then_some(0));
    if let Some(default) = chosen.and_then(|scene| root.scenes.get(scene))
        && !draws(default)
        && let Some(other) = root.scenes.iter().position(draws)
    {
        chosen = Some(other);
        let message = format_args!("the default one is empty, so scenes[{other}] stands in");
        assembly.warn(WarningCode::StandIn, "scenes", message);
    }
    let scene = root.scenes.follow_optional(chosen, Location::ROOT)?;
    let others = root.scenes.unused().filter(|scene| draws(scene)).count();
    let message = format_args!(
        "left out {} besides the one that is read",
        counted(others, "scene", "scenes")
    );
    assembly.warn_of_count(WarningCode::DroppedObjects, "scenes", others, message);
    Ok(scene)
}
