//! An STF file's materials, with their images as glTF arranges them.

use crate::error::{Result, WarningCode};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::{Image, Material, Texture};
use crate::stf::{self, Document};
use std::collections::HashMap;

pub(super) fn add_all(document: &Document<'_>, assembly: &mut Assembly<'_>) -> Result<()> {
    assembly.charge(document.materials().len(), OBJECT_SIZE)?;
    let mut images = Images { document, added: HashMap::new(), packed: HashMap::new() };
    let mut is_used = vec![false; document.images().len()];
    for source in document.materials() {
        let plain = Material::default();
        let [roughness, metallic] = [source.roughness_image, source.metallic_image];
        let maps = images.packed([roughness, metallic], assembly)?;
        let factor = |value: Option<f32>, is_mapped, default| {
            value.unwrap_or(if is_mapped { 1.0 } else { default })
        };
        let material = Material {
            name: source.name.clone(),
            color: source.color.unwrap_or(plain.color),
            color_texture: images.own(source.color_image, assembly)?.map(Texture::new),
            normal_texture: images.own(source.normal_image, assembly)?.map(Texture::new),
            metallic_roughness_texture: maps.image.map(Texture::new),
            roughness: factor(source.roughness, maps.has_roughness, plain.roughness),
            metallic: factor(source.metallic, maps.has_metallic, plain.metallic),
            ..plain
        };
        assembly.scene.materials.push(material.blended_if_translucent());
        let used = [source.color_image, source.normal_image, roughness, metallic];
        used.into_iter().flatten().for_each(|image| is_used[image] = true);
        if !source.unread.is_empty() {
            let unread = source.unread.join(", ");
            assembly.warn(
                WarningCode::DroppedMaterialDetails,
                "stf.material",
                format_args!("dropped from `{}`: {unread}", source.name),
            );
        }
    }
    let unused = is_used.iter().filter(|is_used| !**is_used).count();
    if unused > 0 {
        assembly.warn(
            WarningCode::DroppedTexture,
            "stf.image",
            format_args!("dropped {unused} that no known property uses"),
        );
    }
    Ok(())
}

#[derive(Clone, Copy, Default)]
struct Maps {
    image: Option<usize>,
    has_roughness: bool,
    has_metallic: bool,
}

/// The scene's images, by the file's that they were made from.
struct Images<'d> {
    document: &'d Document<'d>,
    added: HashMap<usize, Option<usize>>,
    packed: HashMap<[Option<usize>; 2], Maps>,
}

impl Images<'_> {
    fn decode(
        &self,
        index: Option<usize>,
        has_pixels: bool,
        assembly: &mut Assembly<'_>,
    ) -> Result<Option<Image>> {
        let Some(index) = index else { return Ok(None) };
        let source: &stf::Image<'_> = &self.document.images()[index];
        let is_tga = source.format.starts_with("tga") || source.format.starts_with("targa");
        let decoded = assembly.read_image(source.bytes, &source.name, is_tga, has_pixels);
        assembly.usable_image(decoded, "stf.image", &source.name)
    }

    fn own(&mut self, index: Option<usize>, assembly: &mut Assembly<'_>) -> Result<Option<usize>> {
        let Some(index) = index else { return Ok(None) };
        if !self.added.contains_key(&index) {
            let image = self.decode(Some(index), !assembly.options.lacks_pixels, assembly)?;
            self.added.insert(index, image.map(|image| assembly.add_image(image)));
        }
        Ok(self.added[&index])
    }

    /// One image with the roughness in green and the metalness in blue. A grey map has its value
    /// in both, and one that serves both properties is packed already.
    fn packed(&mut self, pair: [Option<usize>; 2], assembly: &mut Assembly<'_>) -> Result<Maps> {
        if pair[0] == pair[1] {
            let image = self.own(pair[0], assembly)?;
            return Ok(Maps {
                image,
                has_roughness: image.is_some(),
                has_metallic: image.is_some(),
            });
        }
        if let Some(&maps) = self.packed.get(&pair) {
            return Ok(maps);
        }
        let sources =
            [self.decode(pair[0], true, assembly)?, self.decode(pair[1], true, assembly)?];
        let maps = Maps {
            has_roughness: sources[0].is_some(),
            has_metallic: sources[1].is_some(),
            image: assembly.add_packed_maps(&sources)?,
        };
        self.packed.insert(pair, maps);
        Ok(maps)
    }
}
