//! Materials, textures and images.

use super::buffer::Buffer;
use super::schema::{self, Document, Sampler, Surface, TextureUse, push};
use crate::error::Result;
use crate::export::png;
use crate::scene::{Material, Scene, Texture, Wrap};

/// A primitive without a material has the number after the scene's last. glTF's own default is
/// bare metal, so that number gets a plain one.
pub(super) fn add<'s>(
    scene: &'s Scene,
    document: &mut Document<'s>,
    buffer: &mut Buffer<'s>,
) -> Result<()> {
    for image in scene.images() {
        let (file, kind) = png::file(image)?;
        let mime_type = ["image/", kind].concat();
        document.images.push(schema::Image {
            name: &image.name,
            mime_type,
            buffer_view: buffer.file(file),
        });
    }
    for source in scene.materials() {
        let material = material(source, &source.name, document);
        document.materials.push(material);
    }
    let mut primitives = document.meshes.iter().flat_map(|mesh| &mesh.primitives);
    if primitives.any(|primitive| primitive.material == scene.materials().len()) {
        let plain = material(&Material::default(), "Plain", document);
        document.materials.push(plain);
    }
    Ok(())
}

fn texture(texture: Texture, document: &mut Document<'_>) -> TextureUse {
    let [wrap_s, wrap_t] = texture.wrap.map(|wrap| match wrap {
        Wrap::Repeat => 10497,
        Wrap::Mirror => 33648,
        Wrap::Clamp => 33071,
    });
    let sampler = Sampler { wrap_s, wrap_t };
    let known = document.samplers.iter().position(|known| *known == sampler);
    let sampler = known.unwrap_or_else(|| push(&mut document.samplers, sampler));
    let index = push(&mut document.textures, schema::Texture { source: texture.image, sampler });
    TextureUse { index, tex_coord: texture.uv_set }
}

fn material<'s>(
    source: &Material,
    name: &'s str,
    document: &mut Document<'_>,
) -> schema::Material<'s> {
    let mut texture = |used: Option<Texture>| used.map(|used| texture(used, document));
    schema::Material {
        name,
        pbr_metallic_roughness: Surface {
            base_color_factor: source.color,
            metallic_factor: source.metallic,
            roughness_factor: source.roughness,
            base_color_texture: texture(source.color_texture),
            metallic_roughness_texture: texture(source.metallic_roughness_texture),
        },
        normal_texture: texture(source.normal_texture),
        emissive_factor: source.emission,
        emissive_texture: texture(source.emission_texture),
        alpha_mode: if source.color[3] < 1.0 { "BLEND" } else { "" },
        double_sided: source.double_sided,
    }
}
