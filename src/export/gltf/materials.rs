//! Materials, textures and images.

use super::buffer::{Buffer, push};
use crate::error::Result;
use crate::export::png;
use crate::scene::{Material, Scene, Texture, Wrap};
use serde_json::{Value, json};

/// The four lists of a document that describe surfaces, each with its key.
pub(super) fn build(scene: &Scene, buffer: &mut Buffer) -> Result<[(&'static str, Vec<Value>); 4]> {
    let images = scene.images().iter().map(|image| {
        let view = buffer.view(&png::encode(image.width, image.height, &image.pixels)?, None);
        Ok(json!({"name": image.name, "mimeType": "image/png", "bufferView": view}))
    });
    let images = images.collect::<Result<_>>()?;
    let (mut textures, mut samplers) = (Vec::new(), Vec::new());
    let mut texture = |texture: Texture| {
        let [u, v] = texture.wrap.map(|wrap| match wrap {
            Wrap::Repeat => 10497,
            Wrap::Mirror => 33648,
            Wrap::Clamp => 33071,
        });
        let sampler = json!({"wrapS": u, "wrapT": v});
        let sampler = samplers
            .iter()
            .position(|known| *known == sampler)
            .unwrap_or_else(|| push(&mut samplers, sampler));
        json!({"index": push(&mut textures, json!({"source": texture.image, "sampler": sampler})), "texCoord": texture.uv_set})
    };
    let materials = scene.materials().iter().map(|source| material(source, &mut texture)).collect();
    Ok([
        ("materials", materials),
        ("textures", textures),
        ("samplers", samplers),
        ("images", images),
    ])
}

fn material(material: &Material, texture: &mut impl FnMut(Texture) -> Value) -> Value {
    let mut object = json!({
        "name": material.name,
        "pbrMetallicRoughness": {
            "baseColorFactor": material.color,
            "metallicFactor": material.metallic,
            "roughnessFactor": material.roughness,
        },
        "emissiveFactor": material.emission,
        "alphaMode": if material.color[3] < 1.0 { "BLEND" } else { "OPAQUE" },
        "doubleSided": material.double_sided,
    });
    if let Some(used) = material.color_texture {
        object["pbrMetallicRoughness"]["baseColorTexture"] = texture(used);
    }
    if let Some(used) = material.emission_texture {
        object["emissiveTexture"] = texture(used);
    }
    object
}
