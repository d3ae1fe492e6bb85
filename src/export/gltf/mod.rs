//! glTF 2.0, as one self-contained file.

mod buffer;
mod document;
mod materials;
mod meshes;

use crate::error::{Error, Result};
use crate::scene::Scene;
use base64::Engine;
use serde_json::json;

/// Writes the scene as binary glTF, with each pose as a one-second animation from rest.
pub fn glb(scene: &Scene) -> Result<Vec<u8>> {
    let (document, binary) = document::build(scene)?;
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let chunks = [(b"JSON", text), (b"BIN\0", binary)];
    let chunks = chunks.iter().filter(|(_, content)| !content.is_empty());
    let length = 12 + chunks.clone().map(|(_, content)| 8 + content.len()).sum::<usize>();
    let stated = u32::try_from(length)
        .map_err(|_| Error::unsupported("GLB", "the format cannot hold 4 GiB or more"))?;

    let mut file = Vec::with_capacity(length);
    file.extend([*b"glTF", 2u32.to_le_bytes(), stated.to_le_bytes()].as_flattened());
    for (kind, content) in chunks {
        file.extend([(content.len() as u32).to_le_bytes(), **kind].as_flattened());
        file.extend(content);
    }
    Ok(file)
}

/// Like [`glb`], as JSON with the binary data embedded.
pub fn gltf(scene: &Scene) -> Result<Vec<u8>> {
    let (mut document, binary) = document::build(scene)?;
    if !binary.is_empty() {
        let mut uri = String::from("data:application/octet-stream;base64,");
        base64::engine::general_purpose::STANDARD.encode_string(binary, &mut uri);
        document["buffers"][0]["uri"] = json!(uri);
    }
    Ok(document.to_string().into_bytes())
}
