//! An STF file's materials, with their images as glTF arranges them.

use crate::error::{Result, WarningCode, counted};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::import::images::ImageId;
use crate::scene::{Material, Texture};
use crate::stf::{self, Document};
use std::collections::HashMap;

pub(super) fn add_all(document: &Document<'_>, assembly: &mut Assembly<'_>) -> Result<()> {
    assembly.charge(document.materials().len(), OBJECT_SIZE)?;
    let mut images = Images { document, stored: HashMap::new() };
    for stored in document.materials() {
        let mut material = Material { name: stored.name.clone(), ..Material::default() };
        material.color = stored.color.unwrap_or(material.color);
        images.add_grey_maps(stored, &mut material, assembly)?;
        material.roughness = stored.roughness.unwrap_or(material.roughness);
        material.metallic = stored.metallic.unwrap_or(material.metallic);
        material.color_texture = images.texture(stored.color_image, assembly)?;
        material.normal_texture = images.texture(stored.normal_image, assembly)?;
        assembly.scene.materials.push(material.blended_if_translucent());

        let unread = stored.unread.iter().map(|name| format!("`{name}` of `{}`", stored.name));
        assembly.warn_of_items(
            WarningCode::DroppedMaterialDetails,
            "stf.material",
            "not read",
            unread,
        );
    }
    let unused = document.images().len() - images.stored.len();
    let message =
        format_args!("dropped {} that no known property uses", counted(unused, "image", "images"));
    assembly.warn_of_count(WarningCode::DroppedTexture, "stf.image", unused, message);
    Ok(())
}

struct Images<'d> {
    document: &'d Document<'d>,
    /// Each of the file's images that a material uses, or `None` if it was left out.
    stored: HashMap<usize, Option<ImageId>>,
}

impl Images<'_> {
    fn store(
        &mut self,
        index: Option<usize>,
        assembly: &mut Assembly<'_>,
    ) -> Result<Option<ImageId>> {
        let Some(index) = index else { return Ok(None) };
        if let Some(&known) = self.stored.get(&index) {
            return Ok(known);
        }
        let stf::Image { name, format, bytes, .. } = &self.document.images()[index];
        assembly.count_image_read(bytes)?;
        let is_tga = format.starts_with("tga") || format.starts_with("targa");
        let image = assembly.store_image(bytes, name, is_tga);
        let image = assembly.or_leave_out_if_damaged(name, image)?;
        self.stored.insert(index, image);
        Ok(image)
    }

    fn texture(
        &mut self,
        index: Option<usize>,
        assembly: &mut Assembly<'_>,
    ) -> Result<Option<Texture>> {
        let Some(image) = self.store(index, assembly)? else { return Ok(None) };
        let name = assembly.images.get(image).name.clone();
        let number = assembly.show_image(image);
        Ok(assembly.or_leave_out_if_damaged(name, number)?.map(Texture::new))
    }

    /// Gives a material its maps of roughness and metalness as one image. A map's factor becomes 1.
    fn add_grey_maps(
        &mut self,
        stored: &stf::Material,
        material: &mut Material,
        assembly: &mut Assembly<'_>,
    ) -> Result<()> {
        let roughness = self.store(stored.roughness_image, assembly)?;
        let metalness = self.store(stored.metallic_image, assembly)?;
        // An image that serves both properties is packed already.
        material.metallic_roughness_texture = if stored.roughness_image == stored.metallic_image {
            self.texture(stored.roughness_image, assembly)?
        } else {
            let packed = assembly.add_packed_maps([roughness, metalness]);
            assembly.or_leave_out_if_damaged(&stored.name, packed)?.flatten().map(Texture::new)
        };
        if material.metallic_roughness_texture.is_some() {
            if roughness.is_some() {
                material.roughness = 1.0;
            }
            if metalness.is_some() {
                material.metallic = 1.0;
            }
        }
        Ok(())
    }
}
