//! The JSON of a whole scene.

use super::buffer::{Buffer, OTHER};
use super::meshes::Meshes;
use super::schema::{self, About, Document, Node, NodeExtras, Roots, Skin};
use super::{animations, materials};
use crate::error::Result;
use crate::export::GENERATOR;
use crate::scene::{Scene, Transform};
use std::mem::take;

/// Returns the document and the plan of its one buffer.
pub(super) fn build(scene: &Scene) -> Result<(Document<'_>, Buffer<'_>)> {
    super::meshes::require_room(scene)?;
    let mut buffer = Buffer::default();
    let mut meshes = Meshes::new(scene, &mut buffer);
    let (nodes, roots) = nodes(scene, &mut meshes);
    let skins = scene.skins().iter().map(|skin| Skin {
        joints: &skin.joints,
        skeleton: skin.root,
        inverse_bind_matrices: buffer.array((&skin.inverse_bind_matrices).into(), OTHER),
    });
    let mut document = Document {
        asset: About { version: "2.0", generator: GENERATOR, copyright: scene.copyright() },
        scenes: [Roots { nodes: roots }],
        nodes,
        meshes: meshes.list,
        skins: skins.collect(),
        animations: animations::build(scene, &mut buffer),
        ..Document::default()
    };
    materials::add(scene, &mut document, &mut buffer)?;
    document.accessors = take(&mut buffer.accessors);
    document.buffer_views = take(&mut buffer.views);
    if buffer.length > 0 {
        document.buffers.push(schema::Buffer { byte_length: buffer.length, uri: String::new() });
    }
    Ok((document, buffer))
}

/// The nodes, and the indices of those without a parent.
fn nodes<'s>(scene: &'s Scene, meshes: &mut Meshes<'s>) -> (Vec<Node<'s>>, Vec<usize>) {
    let mut is_needed = vec![false; scene.nodes().len()];
    for parent in scene.nodes().iter().filter_map(|node| node.parent) {
        is_needed[parent] = true;
    }
    for &joint in scene.skins().iter().flat_map(|skin| &skin.joints) {
        is_needed[joint] = true;
    }
    let mut nodes = vec![Node::default(); is_needed.len()];
    let mut roots = Vec::new();
    let rest = Transform::default();
    // Editors keep the extras of what becomes an object, and a skinned mesh always does.
    let mut correctives = super::correctives::build(scene);
    let frames = if scene.skins().is_empty() { Vec::new() } else { scene.world_frames() };
    for (index, source) in scene.nodes().iter().enumerate() {
        // A skinned mesh follows only its joints, and some programs go wrong if it has more.
        // But a mirroring above it still says which way its faces are wound.
        let is_free = source.skin.is_some()
            && !is_needed[index]
            && frames[index].matrix3.determinant() >= 0.0;
        let Transform { translation, rotation, scale } =
            if is_free { rest } else { source.transform };
        let mesh = meshes.of(source);
        nodes[index] = Node {
            name: &source.name,
            translation,
            rotation: (rotation != rest.rotation).then_some(rotation),
            scale: (scale != rest.scale).then_some(scale),
            children: take(&mut nodes[index].children),
            mesh,
            skin: mesh.and(source.skin),
            extras: correctives
                .take_if(|_| source.skin.is_some())
                .map(|facs_correctives| NodeExtras { facs_correctives }.into()),
            weights: mesh.map_or(&[], |_| &source.morph_weights),
        };
        let parent = source.parent.filter(|_| !is_free);
        parent.map_or(&mut roots, |parent| &mut nodes[parent].children).push(index);
    }
    (nodes, roots)
}
