//! PNG encoding.

use super::GENERATOR;
use crate::error::Result;
use std::io;

/// Leaves out the alpha channel if every pixel is opaque.
pub(super) fn encode(width: u32, height: u32, pixels: &[[u8; 4]]) -> Result<Vec<u8>> {
    let opaque = pixels.iter().all(|pixel| pixel[3] == 255);
    let rgb: Option<Vec<u8>> =
        opaque.then(|| pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect());
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(if opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.add_text_chunk("Software".into(), GENERATOR.into()).map_err(io::Error::other)?;
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(rgb.as_deref().unwrap_or(pixels.as_flattened()))?;
        writer.finish()
    });
    written.map_err(io::Error::other)?;
    Ok(file)
}
