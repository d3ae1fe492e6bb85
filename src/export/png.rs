//! PNG encoding.

use super::GENERATOR;
use crate::error::Result;
use crate::scene::Image;
use crate::scene::material::Origin;
use png::{ColorType, DeflateCompression, Encoder, Filter};
use std::borrow::Cow;
use std::io;

/// An image as a file, with its extension. One that came as PNG or JPEG keeps its bytes.
pub(super) fn file(image: &Image) -> Result<(Cow<'_, [u8]>, &'static str)> {
    let &Image { width, height, .. } = image;
    let encoded = match &image.origin {
        Origin::Png(file) => return Ok((file.into(), "png")),
        Origin::Jpeg(file) => return Ok((file.into(), "jpeg")),
        Origin::Pixels => {
            encode(width, height, &image.pixels, DeflateCompression::FdeflateUltraFast)
        }
        Origin::Indexed { palette, indices } => write(width, height, indices, |encoder| {
            encoder.set_color(ColorType::Indexed);
            encoder.set_palette(without_alpha(&palette[..]));
            // Differences between indices mean nothing.
            encoder.set_filter(Filter::NoFilter);
            encoder.set_deflate_compression(effort_for(indices, width as usize));
        }),
    };
    Ok((encoded?.into(), "png"))
}

/// In a painted texture deflate finds little, and takes long about it. It is worth its time where
/// pixels repeat their neighbours.
fn effort_for(indices: &[u8], width: usize) -> DeflateCompression {
    let repeats = |step: usize| {
        indices.iter().zip(&indices[step..]).map(|(a, b)| u32::from(a == b)).sum::<u32>()
    };
    let is_plain = repeats(1).max(repeats(width)) as usize > indices.len() / 3;
    if is_plain { DeflateCompression::Level(1) } else { DeflateCompression::NoCompression }
}

fn without_alpha(pixels: &[[u8; 4]]) -> Vec<u8> {
    Vec::from_iter(pixels.iter().map(|&[r, g, b, _]| [r, g, b])).into_flattened()
}

/// Leaves out the alpha channel if every pixel is opaque.
pub(super) fn encode(
    width: u32,
    height: u32,
    pixels: &[[u8; 4]],
    effort: DeflateCompression,
) -> Result<Vec<u8>> {
    let is_opaque = pixels.iter().fold(255, |all, pixel| all & pixel[3]) == 255;
    let rgb = is_opaque.then(|| without_alpha(pixels));
    write(width, height, rgb.as_deref().unwrap_or(pixels.as_flattened()), |encoder| {
        encoder.set_color(if is_opaque { ColorType::Rgb } else { ColorType::Rgba });
        encoder.set_deflate_compression(effort);
    })
}

fn write(
    width: u32,
    height: u32,
    data: &[u8],
    configure: impl FnOnce(&mut Encoder<'_, &mut Vec<u8>>),
) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, width, height);
    configure(&mut encoder);
    let written = encoder.add_text_chunk("Software".into(), GENERATOR.into()).and_then(|()| {
        let mut writer = encoder.write_header()?;
        writer.write_image_data(data)?;
        writer.finish()
    });
    written.map_err(io::Error::other)?;
    Ok(file)
}
