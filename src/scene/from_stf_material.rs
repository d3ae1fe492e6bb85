//! An STF file's materials, with their images as glTF arranges them.

use super::assembly::{Assembly, OBJECT_SIZE};
use super::{Image, Material, Texture, Wrap};
use crate::error::Result;
use crate::stf::{self, Document};
use std::collections::HashMap;

pub(super) fn add_all(document: &Document<'_>, assembly: &mut Assembly<'_>) -> Result<()> {
    assembly.charge(document.materials().len(), 3 * OBJECT_SIZE)?;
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
            color_texture: images.own(source.color_image, assembly)?.map(texture),
            normal_texture: images.own(source.normal_image, assembly)?.map(texture),
            metallic_roughness_texture: maps.image.map(texture),
            roughness: factor(source.roughness, maps.has_roughness, plain.roughness),
            metallic: factor(source.metallic, maps.has_metallic, plain.metallic),
            ..plain
        };
        assembly.scene.materials.push(material);
        let used = [source.color_image, source.normal_image, roughness, metallic];
        used.into_iter().flatten().for_each(|image| is_used[image] = true);
        if !source.unread.is_empty() {
            let unread = source.unread.join(", ");
            assembly.warn("stf.material", format_args!("dropped from `{}`: {unread}", source.name));
        }
    }
    let unused = is_used.iter().filter(|is_used| !**is_used).count();
    if unused > 0 {
        assembly.warn("stf.image", format_args!("dropped {unused} that no known property uses"));
    }
    Ok(())
}

fn texture(image: usize) -> Texture {
    Texture { image, uv_set: 0, wrap: [Wrap::Repeat; 2] }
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
    fn decode(&self, index: Option<usize>, assembly: &mut Assembly<'_>) -> Result<Option<Image>> {
        let Some(index) = index else { return Ok(None) };
        let source: &stf::Image<'_> = &self.document.images()[index];
        #[cfg(feature = "textures")]
        let decoded = super::texture::of_stf(source, &mut assembly.budget);
        #[cfg(not(feature = "textures"))]
        let decoded = Err(crate::error::Error::needs_feature("", "textures"));
        assembly.usable_image(decoded, "stf.image", &source.name)
    }

    fn own(&mut self, index: Option<usize>, assembly: &mut Assembly<'_>) -> Result<Option<usize>> {
        let Some(index) = index else { return Ok(None) };
        if !self.added.contains_key(&index) {
            let image = self.decode(Some(index), assembly)?;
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
        let sources = [self.decode(pair[0], assembly)?, self.decode(pair[1], assembly)?];
        let present = || sources.iter().flatten();
        let mut maps = Maps {
            image: None,
            has_roughness: sources[0].is_some(),
            has_metallic: sources[1].is_some(),
        };
        if let Some(largest) = present().max_by_key(|image| image.pixels.len()) {
            assembly.charge(largest.pixels.len(), 4)?;
            let [width, height] = [largest.width, largest.height].map(u64::from);
            let channel = |source: &Option<Image>, channel: usize, x: u64, y: u64| {
                source.as_ref().map_or(255, |image| {
                    let column = x * u64::from(image.width) / width;
                    let row = y * u64::from(image.height) / height;
                    image.pixels[(row * u64::from(image.width) + column) as usize][channel]
                })
            };
            let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
            let pixels = places.map(|(x, y)| {
                [255, channel(&sources[0], 1, x, y), channel(&sources[1], 2, x, y), 255]
            });
            let name = Vec::from_iter(present().map(|image| &*image.name)).join(" and ");
            let image =
                Image { name, ..Image::new(largest.width, largest.height, pixels.collect()) };
            maps.image = Some(assembly.add_image(image));
        }
        self.packed.insert(pair, maps);
        Ok(maps)
    }
}
