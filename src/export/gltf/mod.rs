//! glTF 2.0, as one self-contained file.

mod animations;
mod buffer;
mod correctives;
mod document;
mod materials;
mod meshes;
mod schema;

use super::losses::{Trait, losses};
use crate::error::{Error, Result, Warning};
use crate::scene::Scene;
use base64::Engine;

/// Appends to `out`, and leaves room for `more` bytes.
fn to_json(document: &schema::Document<'_>, mut out: Vec<u8>, more: usize) -> Vec<u8> {
    let extras = document.nodes.iter().filter_map(|node| node.extras.as_ref());
    let extras = extras.map(|extras| extras.facs_correctives.len()).sum::<usize>();
    out.reserve(more + extras + 2048 + 256 * (document.accessors.len() + document.nodes.len()));
    serde_json::to_writer(&mut out, document).expect("writing to memory cannot fail");
    out
}

/// What [`glb`] and [`gltf()`] leave out of this scene.
pub fn gltf_losses(scene: &Scene) -> Vec<Warning> {
    use Trait::*;
    const HOLDS: &[Trait] = &[
        Skin,
        ManyInfluences,
        Poses,
        MorphTargets,
        FurtherUvSets,
        VertexAlpha,
        LinesAndPoints,
        Copyright,
        Materials,
        CutOuts,
        Unlit,
        BackFaces,
        Sampling,
        MetalMaps,
        OcclusionMaps,
        NormalScales,
        NormalMapTangents,
        TexturesApart,
    ];
    if !correctives::are_written(scene) {
        return losses(scene, HOLDS, "glTF");
    }
    losses(scene, &[HOLDS, &[Correctives]].concat(), "glTF")
}

/// Writes the scene as binary glTF, with each pose as a one-second animation from rest.
pub fn glb(scene: &Scene) -> Result<Vec<u8>> {
    const HEADERS: usize = 20;
    let (document, buffer) = document::build(scene)?;
    let mut file = to_json(&document, vec![0; HEADERS], buffer.length);
    file.resize(file.len().next_multiple_of(4), b' ');
    let text = file.len() - HEADERS;
    if buffer.length > 0 {
        file.reserve_exact(8 + buffer.length);
        file.extend([(buffer.length as u32).to_le_bytes(), *b"BIN\0"].as_flattened());
        buffer.write(&mut file);
    }
    let total = u32::try_from(file.len())
        .map_err(|_| Error::unsupported("GLB", "the format cannot hold 4 GiB or more"))?;
    let [version, total, text] = [2, total, text as u32].map(u32::to_le_bytes);
    file[..HEADERS].copy_from_slice([*b"glTF", version, total, text, *b"JSON"].as_flattened());
    Ok(file)
}

/// Like [`glb`], as JSON with the binary data embedded.
pub fn gltf(scene: &Scene) -> Result<Vec<u8>> {
    let (mut document, buffer) = document::build(scene)?;
    if let Some(embedded) = document.buffers.first_mut() {
        let mut binary = Vec::with_capacity(buffer.length);
        buffer.write(&mut binary);
        embedded.uri = "data:application/octet-stream;base64,".into();
        base64::engine::general_purpose::STANDARD.encode_string(binary, &mut embedded.uri);
    }
    Ok(to_json(&document, Vec::new(), 0))
}
