//! WebP. Few programs read it, so it is always decoded, and exports write it as PNG.

use super::{charge_pixels, spread_channels};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::Image;
use image_webp::WebPDecoder;
use std::io::Cursor;

/// The decoder holds up to this many bytes for each pixel, besides the result.
const WORKING_BYTES: usize = 8;

/// Decodes a still image.
pub(super) fn decode(file: &[u8], budget: &mut Budget) -> Result<Image> {
    let damaged = |error| Error::invalid("WebP", error);
    let mut decoder = WebPDecoder::new(Cursor::new(file)).map_err(damaged)?;
    // A texture does not move, and the decoder panics on some damaged animations.
    if decoder.is_animated() {
        return Err(Error::unsupported("WebP", "it is an animation; save one frame of it instead"));
    }
    let (width, height) = decoder.dimensions();
    check_lossy_size(file, [width, height])?;
    let count = charge_pixels(width, height, 4 + WORKING_BYTES, budget)?;
    budget.refund(count * WORKING_BYTES);
    decoder.set_memory_limit(budget.left);
    let channels = if decoder.has_alpha() { 4 } else { 3 };
    let mut pixels = vec![[0; 4]; count];
    decoder.read_image(&mut pixels.as_flattened_mut()[..count * channels]).map_err(damaged)?;
    spread_channels(&mut pixels, channels);
    Ok(Image::new(width, height, pixels))
}

/// Checks that the size in a lossy picture's own header is the file's. The decoder compares the two
/// only after it has allocated for the former.
fn check_lossy_size(file: &[u8], size: [u32; 2]) -> Result<()> {
    const RIFF_HEADER: usize = 12;
    /// The two highest bits of a side are a hint on scaling.
    const SIDE_MASK: u16 = 0x3FFF;
    let mut rest = file.get(RIFF_HEADER..).unwrap_or_default();
    while let Some(([name @ .., a, b, c, d], content)) = rest.split_first_chunk::<8>() {
        if let (b"VP8 ", &[_, _, _, _, _, _, w0, w1, h0, h1, ..]) = (name, content) {
            let stated = [[w0, w1], [h0, h1]].map(|side| u16::from_le_bytes(side) & SIDE_MASK);
            if stated.map(u32::from) != size {
                return Err(Error::invalid("WebP", "its headers give two different sizes"));
            }
        }
        // A chunk is padded to an even length.
        let length = u32::from_le_bytes([*a, *b, *c, *d]) as usize;
        rest = content.get(length.saturating_add(length % 2)..).unwrap_or_default();
    }
    Ok(())
}
