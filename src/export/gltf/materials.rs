//! Materials, textures and images.

use super::buffer::Buffer;
use super::schema::{self, Document, Sampler, Surface, TextureUse, push};
use crate::error::Result;
use crate::export::png;
use crate::scene::sampling::{FILTERS, WRAPS};
use crate::scene::{AlphaMode, Material, Scene, Texture};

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
    if scene.materials().iter().any(|material| material.unlit) {
        document.extensions_used.push(schema::UNLIT);
    }
    let mut primitives = document.meshes.iter().flat_map(|mesh| &mesh.primitives);
    if primitives.any(|primitive| primitive.material == scene.materials().len()) {
        let plain = material(&Material::default(), "Plain", document);
        document.materials.push(plain);
    }
    Ok(())
}

fn code<T: PartialEq>(table: &[(u16, T)], value: T) -> u16 {
    table.iter().find(|row| row.1 == value).map_or(0, |row| row.0)
}

fn texture(texture: Texture, document: &mut Document<'_>) -> TextureUse {
    let [wrap_s, wrap_t] = texture.wrap.map(|wrap| code(&WRAPS, wrap));
    let sampler = Sampler {
        wrap_s,
        wrap_t,
        mag_filter: texture.mag_filter.map_or(0, |filter| code(&FILTERS, (filter, None))),
        min_filter: texture
            .min_filter
            .map_or(0, |filter| code(&FILTERS, (filter, texture.mipmap_filter))),
    };
    let known = document.samplers.iter().position(|known| *known == sampler);
    let sampler = known.unwrap_or_else(|| push(&mut document.samplers, sampler));
    let index = push(&mut document.textures, schema::Texture { source: texture.image, sampler });
    TextureUse { index, tex_coord: texture.uv_set, ..TextureUse::default() }
}

fn material<'s>(
    source: &Material,
    name: &'s str,
    document: &mut Document<'_>,
) -> schema::Material<'s> {
    let mut texture = |used: Option<Texture>| used.map(|used| texture(used, document));
    let unless_1 = |factor: f32| (factor != 1.0).then_some(factor);
    schema::Material {
        name,
        pbr_metallic_roughness: Surface {
            base_color_factor: source.color,
            metallic_factor: source.metallic,
            roughness_factor: source.roughness,
            base_color_texture: texture(source.color_texture),
            metallic_roughness_texture: texture(source.metallic_roughness_texture),
        },
        normal_texture: texture(source.normal_texture)
            .map(|used| TextureUse { scale: unless_1(source.normal_scale), ..used }),
        occlusion_texture: texture(source.occlusion_texture)
            .map(|used| TextureUse { strength: unless_1(source.occlusion_strength), ..used }),
        emissive_factor: source.emission,
        emissive_texture: texture(source.emission_texture),
        alpha_mode: match source.alpha_mode {
            AlphaMode::Opaque => "",
            AlphaMode::Mask => "MASK",
            AlphaMode::Blend => "BLEND",
        },
        alpha_cutoff: (source.alpha_mode == AlphaMode::Mask).then_some(source.alpha_cutoff),
        double_sided: source.double_sided,
        extensions: source.unlit.then(schema::MaterialExtensions::default),
    }
}
