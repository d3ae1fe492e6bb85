//! Checks the images of a scene's parts, and the textures that show them.

use super::{Parts, require_index, require_length, wrong};
use crate::error::Result;
use crate::limits::Limits;
use crate::scene::material::Origin;
use crate::scene::{Image, image};

pub(super) fn make_sound(parts: &mut Parts) -> Result<()> {
    for (index, material) in parts.materials.iter().enumerate() {
        for texture in material.textures() {
            let path = format_args!("a texture of materials[{index}]");
            require_index(path, texture.image, parts.images.len(), "images")?;
        }
    }
    for (index, image) in parts.images.iter_mut().enumerate() {
        if image.width == 0 || image.height == 0 {
            return Err(wrong(format_args!("images[{index}]"), "its width or its height is 0"));
        }
        if !shows_its_origin(image) {
            image.origin = Origin::Pixels;
        }
        if !image.pixels.is_empty() || image.file().is_none() {
            let count = (image.width as usize).saturating_mul(image.height as usize);
            require_length(format_args!("images[{index}].pixels"), image.pixels.len(), count)?;
        }
    }
    Ok(())
}

/// Whether an image is still what it came as. Exports write that form, so one whose size or pixels
/// have been changed has to forget it.
fn shows_its_origin(image: &Image) -> bool {
    match &image.origin {
        Origin::Pixels => true,
        Origin::Indexed { palette, indices } => {
            indices.iter().map(|&index| &palette[usize::from(index)]).eq(&image.pixels)
        }
        Origin::Png(file) | Origin::Jpeg(file) => {
            // The file is decoded only if as many pixels are in memory already.
            let limits = Limits::default().with_max_decoded_bytes(size_of_val(&*image.pixels));
            let has_size = |read: Image| (read.width, read.height) == (image.width, image.height);
            let has_pixels = |decoded: Vec<[u8; 4]>| decoded == image.pixels;
            image::read(file, false, &mut limits.budget()).is_ok_and(has_size)
                && (image.pixels.is_empty()
                    || image::decode(file, &mut limits.budget()).is_ok_and(has_pixels))
        }
    }
}
