//! WebP. Few programs read it, so it is always decoded, and exports write it as PNG.

use super::{charge_pixels, spread_channels};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::Image;
use image_webp::WebPDecoder;
use std::io::Cursor;

/// The decoder holds up to this many bytes for each pixel, besides the result.
const WORKING_BYTES: usize = 8;

/// Decodes a still image, or the first frame of an animation.
pub(super) fn decode(file: &[u8], budget: &mut Budget) -> Result<Image> {
    let damaged = |error| Error::invalid("WebP", error);
    let mut decoder = WebPDecoder::new(Cursor::new(file)).map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let count = charge_pixels(width, height, 4 + WORKING_BYTES, budget)?;
    budget.refund(count * WORKING_BYTES);
    decoder.set_memory_limit(budget.left);
    let channels = if decoder.has_alpha() { 4 } else { 3 };
    let mut pixels = vec![[0; 4]; count];
    decoder.read_image(&mut pixels.as_flattened_mut()[..count * channels]).map_err(damaged)?;
    spread_channels(&mut pixels, channels);
    Ok(Image::new(width, height, pixels))
}
