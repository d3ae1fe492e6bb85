//! A limit that is enough for a glTF, worked out from its counts alone.

use super::draco::WORKING_BYTES;
use super::materials::MOST_UV_SETS;
use super::nodes::JOINT_SIZE;
use super::primitive::Mode;
use super::schema::{Mesh, Root};
use super::targets::CHANGE_SIZE;
use crate::import::assembly::OBJECT_SIZE;
use crate::scene::influences::SET_SIZE;
use std::collections::HashSet;

/// Counts from a file can be of any size, and this only has to be large enough.
fn product<const N: usize>(factors: [usize; N]) -> f64 {
    factors.iter().map(|&factor| factor as f64).product()
}

fn count(root: &Root<'_>, accessor: Option<usize>) -> Option<usize> {
    root.accessors.get(accessor?)?.count
}

fn of_mesh(root: &Root<'_>, mesh: &Mesh<'_>, has_transforms: bool) -> f64 {
    // The primitives share their arrays, so each vertex has what any has.
    let any = |name: &str| {
        usize::from(mesh.primitives.iter().any(|own| own.attributes.peek(name).is_some()))
    };
    let numbered = |name: &str| {
        (0..MOST_UV_SETS)
            .rev()
            .find(|set| any(&format!("{name}_{set}")) > 0)
            .map_or(0, |last| last + 1)
    };
    let uv_sets = if has_transforms { 2 * MOST_UV_SETS } else { numbered("TEXCOORD") };
    let vertex = 24
        + 16 * (any("TANGENT") + any("COLOR_0"))
        + 8 * uv_sets
        + 2 * numbered("JOINTS") * SET_SIZE;
    let primitives = mesh.primitives.iter().map(|own| {
        let stored = count(root, own.attributes.peek("POSITION")).unwrap_or(0);
        let indices = count(root, own.indices)
            .unwrap_or(stored)
            .saturating_mul(Mode::of(own).map_or(1, Mode::growth));
        let vertices =
            if own.attributes.peek("NORMAL").is_some() { stored.min(indices) } else { indices };
        let decoder = own
            .extensions
            .draco
            .as_ref()
            .map_or(0.0, |_| product([stored.max(indices / 3), WORKING_BYTES]));
        product([vertices, vertex + own.targets.len() * CHANGE_SIZE])
            + product([indices, 4])
            + product([1 + own.targets.len(), OBJECT_SIZE])
            + decoder
    });
    primitives.sum()
}

/// `text` is the size of the JSON, and `parsed` what its structs take.
pub(super) fn bytes(root: &Root<'_>, text: usize, parsed: usize) -> u64 {
    let has_transforms =
        root.extensions_used.iter().any(|name| *name.0 == *b"KHR_texture_transform");
    let joints = |skin: Option<usize>| {
        skin.and_then(|skin| root.skins.get(skin)).map_or(0, |skin| skin.joints.len())
    };
    let unplaced = (0..root.meshes.len()).map(|mesh| (mesh, 0)).filter(|_| root.nodes.is_empty());
    let variants = HashSet::<_>::from_iter(
        root.nodes.iter().filter_map(|node| Some((node.mesh?, joints(node.skin)))).chain(unplaced),
    );
    let costs = Vec::from_iter(
        root.meshes
            .iter()
            .map(|mesh| of_mesh(root, mesh, has_transforms) + product([2, OBJECT_SIZE])),
    );
    let meshes = variants.iter().filter_map(|variant| costs.get(variant.0));
    let slots =
        Vec::from_iter(root.meshes.iter().map(|mesh| {
            mesh.primitives.iter().map(|own| 16 + 4 * own.targets.len()).sum::<usize>()
        }));
    let nodes = root.nodes.iter().map(|node| {
        let instancing = node.extensions.as_ref().map(|own| &own.instancing.attributes);
        let instances = ["TRANSLATION", "ROTATION", "SCALE"]
            .iter()
            .find_map(|name| count(root, instancing?.peek(name)));
        let own = OBJECT_SIZE
            + 3 * node.name.0.len()
            + node.mesh.and_then(|mesh| slots.get(mesh)).unwrap_or(&0);
        product([
            instances.unwrap_or(0).saturating_add(1 + usize::from(node.matrix.is_some())),
            own,
        ])
    });
    let skins =
        root.skins.iter().map(|skin| product([OBJECT_SIZE + skin.joints.len() * JOINT_SIZE]));
    let scene = meshes.copied().chain(nodes).chain(skins).sum::<f64>()
        + product([1 + root.materials.len(), 2 * OBJECT_SIZE])
        + text as f64;
    let named = root
        .buffers
        .iter()
        .filter(|buffer| buffer.uri.is_some())
        .map(|buffer| product([buffer.length.unwrap_or(0)]));
    let expanded = root
        .views
        .iter()
        .filter_map(|view| view.extensions.meshopt.as_ref())
        .map(|own| product([own.count, own.stride]));
    (scene + named.chain(expanded).sum::<f64>() + parsed as f64) as u64
}
