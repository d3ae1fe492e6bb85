//! Decodes images so that their top row comes first. Pixels are paid for beforehand.

pub(crate) mod tga;
pub(crate) mod web;

use super::material::Image;
use crate::error::{Error, Result};
use crate::limits::Budget;

/// A PNG or a JPEG, with its pixels if they are wanted. A TGA has no signature, so the caller says
/// whether its name allows for one.
pub(crate) fn read(
    file: &[u8],
    may_be_tga: bool,
    has_pixels: bool,
    budget: &mut Budget,
) -> Result<Image> {
    if may_be_tga && !web::recognises(file) {
        return tga::decode(file, budget);
    }
    let mut image = web::describe(file)?;
    if has_pixels {
        image.pixels = web::decode(file, budget)?;
    }
    Ok(image)
}

const SECTION: &str = "images";

/// Returns the number of pixels.
pub(crate) fn pay(
    width: u32,
    height: u32,
    bytes_each: usize,
    budget: &mut Budget,
) -> Result<usize> {
    if width == 0 || height == 0 {
        return Err(Error::invalid("", "the image has no pixels"));
    }
    let count = (width as usize).saturating_mul(height as usize);
    let held = (budget.limits.max_decoded_bytes().saturating_sub(budget.left)) as u64;
    let needed = (count as u64).saturating_mul(bytes_each as u64).saturating_add(held);
    match budget.charge(count, bytes_each, SECTION) {
        Ok(()) => Ok(count),
        Err(_) => Err(budget.limits.too_small_for(
            SECTION,
            format_args!("{width} by {height} pixels"),
            Some(needed),
        )),
    }
}

/// From one to four channels: grey or RGB, and perhaps alpha.
pub(crate) fn rgba(channels: &[u8]) -> [u8; 4] {
    match *channels {
        [r, g, b, alpha] => [r, g, b, alpha],
        [r, g, b] => [r, g, b, 255],
        [grey, alpha] => [grey, grey, grey, alpha],
        _ => [channels[0], channels[0], channels[0], 255],
    }
}
