//! Decodes embedded images so that their top row comes first. Pixels are paid for beforehand.

mod dds;
mod tga;

use super::Image;
use crate::error::{Error, Result};
use crate::freelancer::{Texture, TextureFormat};
use crate::limits::Budget;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use std::io::Cursor;

pub(super) fn of_freelancer(texture: &Texture<'_>, budget: &mut Budget) -> Result<Image> {
    let file = texture.files[0];
    let image = match texture.format {
        TextureFormat::Dds => dds::decode_upside_down(file, budget)?,
        TextureFormat::Tga => match tga::decode_indexed(file, budget)? {
            Some(image) => image,
            None => decode(file, ImageFormat::Tga, budget)?,
        },
    };
    Ok(Image { name: texture.name.to_string(), ..image })
}

/// TGA has no signature, and goes by its name.
#[cfg(feature = "stf")]
pub(super) fn of_stf(source: &crate::stf::Image<'_>, budget: &mut Budget) -> Result<Image> {
    let is_tga = source.format.starts_with("tga") || source.format.starts_with("targa");
    let image = match source.bytes {
        file if is_tga && !matches!(file, [0x89 | 0xFF, b'P' | 0xD8, ..]) => {
            decode(file, ImageFormat::Tga, budget)?
        }
        file => of_file(file, budget)?,
    };
    Ok(Image { name: source.name.clone(), ..image })
}

/// A PNG or a JPEG, whose bytes exports keep.
#[cfg(any(feature = "stf", feature = "import"))]
pub(crate) fn of_file(file: &[u8], budget: &mut Budget) -> Result<Image> {
    use super::material::Origin;
    let (format, origin): (_, fn(Vec<u8>) -> Origin) = match file {
        [0x89, b'P', b'N', b'G', ..] => (ImageFormat::Png, Origin::Png),
        [0xFF, 0xD8, 0xFF, ..] => (ImageFormat::Jpeg, Origin::Jpeg),
        _ => return Err(Error::unsupported("", "it is neither a PNG nor a JPEG")),
    };
    budget.charge(file.len(), 1, SECTION)?;
    Ok(Image { origin: origin(file.to_vec()), ..decode(file, format, budget)? })
}

const SECTION: &str = "images";

/// Returns the number of pixels.
fn pay(width: u32, height: u32, bytes_each: usize, budget: &mut Budget) -> Result<usize> {
    if width == 0 || height == 0 {
        return Err(Error::invalid("", "the image has no pixels"));
    }
    let count = (width as usize).saturating_mul(height as usize);
    budget.charge(count, bytes_each, SECTION).map(|()| count)
}

fn decode(file: &[u8], format: ImageFormat, budget: &mut Budget) -> Result<Image> {
    let limits = budget.limits;
    let unreadable = |error| match error {
        image::ImageError::Limits(_) => limits.too_large(SECTION),
        error => Error::invalid("", error),
    };
    let mut reader = ImageReader::with_format(Cursor::new(file), format);
    let mut allowed = image::Limits::no_limits();
    allowed.max_alloc = Some(budget.left as u64);
    reader.limits(allowed);
    let decoder = reader.into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    // As decoded it is held only briefly, beside the RGBA that stays.
    let decoded = usize::from(decoder.color_type().bytes_per_pixel());
    pay(width, height, 4 + decoded.max(4), &mut Budget { ..*budget })?;
    pay(width, height, 4, budget)?;
    let rgba = DynamicImage::from_decoder(decoder).map_err(unreadable)?.into_rgba8();
    Ok(Image::new(width, height, rgba.as_raw().as_chunks().0.to_vec()))
}
