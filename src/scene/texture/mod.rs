//! Decodes embedded images so that their top row comes first. Pixels are paid for beforehand.

mod dds;
mod tga;
#[cfg(any(feature = "stf", feature = "import"))]
pub(crate) mod web;

use super::Image;
use crate::error::{Error, Result};
use crate::freelancer::{Texture, TextureFormat};
use crate::limits::Budget;

pub(super) fn of_freelancer(texture: &Texture<'_>, budget: &mut Budget) -> Result<Image> {
    let file = texture.files[0];
    let image = match texture.format {
        TextureFormat::Dds => dds::decode_upside_down(file, budget)?,
        TextureFormat::Tga => tga::decode(file, budget)?,
    };
    Ok(Image { name: texture.name.to_string(), ..image })
}

/// TGA has no signature, and goes by its name.
#[cfg(feature = "stf")]
pub(super) fn of_stf(source: &crate::stf::Image<'_>, budget: &mut Budget) -> Result<Image> {
    let is_tga = source.format.starts_with("tga") || source.format.starts_with("targa");
    let image = match source.bytes {
        file if is_tga && !matches!(file, [0x89 | 0xFF, b'P' | 0xD8, ..]) => {
            tga::decode(file, budget)?
        }
        file => web::decode(file, budget)?,
    };
    Ok(Image { name: source.name.clone(), ..image })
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

/// From one to four channels: grey or RGB, and perhaps alpha.
fn rgba(channels: &[u8]) -> [u8; 4] {
    match *channels {
        [r, g, b, alpha] => [r, g, b, alpha],
        [r, g, b] => [r, g, b, 255],
        [grey, alpha] => [grey, grey, grey, alpha],
        _ => [channels[0], channels[0], channels[0], 255],
    }
}
