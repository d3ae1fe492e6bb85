//! Decodes Freelancer's embedded images so that their top row comes first.

use super::Image;
use crate::error::{Error, Result};
use crate::freelancer::{Texture, TextureFormat};
use crate::limits::Budget;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use std::io::Cursor;

pub(super) fn decode(texture: &Texture<'_>, budget: &mut Budget) -> Result<Image> {
    let unreadable = |error| Error::invalid("", error);
    let format =
        if texture.format == TextureFormat::Dds { ImageFormat::Dds } else { ImageFormat::Tga };
    let mut reader = ImageReader::with_format(Cursor::new(texture.files[0]), format);
    reader.no_limits();
    let decoder = reader.into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    if width == 0 || height == 0 {
        return Err(Error::invalid("", "the image has no pixels"));
    }
    // Once as decoded, and once as RGBA.
    budget.charge((width as usize).saturating_mul(height as usize), 8, "Texture library")?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(unreadable)?.into_rgba8();
    if texture.format == TextureFormat::Dds {
        image::imageops::flip_vertical_in_place(&mut image);
    }
    Ok(Image {
        name: texture.name.to_string(),
        width,
        height,
        pixels: image.as_raw().as_chunks().0.to_vec(),
    })
}
