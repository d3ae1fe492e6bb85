//! PNG and JPEG, the two formats that glTF embeds. Exports keep their bytes.

use super::{pay, rgba};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::material::{Image, Origin};
use std::io::Cursor;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

const PNG: &[u8] = b"\x89PNG";
const JPEG: &[u8] = b"\xff\xd8\xff";

pub(crate) fn recognises(file: &[u8]) -> bool {
    file.starts_with(PNG) || file.starts_with(JPEG)
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    Error::invalid("", error)
}

/// The image without its pixels, from the file's header.
pub(super) fn describe(file: &[u8]) -> Result<Image> {
    let (size, origin) = if file.starts_with(PNG) {
        let size = png_decoder(file).read_header_info().map_err(unreadable)?.size();
        require_last_chunk(file)?;
        (size, Origin::Png(file.into()))
    } else if file.starts_with(JPEG) {
        (jpeg_decoder(file)?.1, Origin::Jpeg(file.into()))
    } else {
        return Err(Error::unsupported("", "it is neither a PNG nor a JPEG"));
    };
    if size.0 == 0 || size.1 == 0 {
        return Err(unreadable("the image has no pixels"));
    }
    Ok(Image { origin, ..Image::new(size.0, size.1, Vec::new()) })
}

/// Finds a PNG that has been cut, without unpacking it.
fn require_last_chunk(file: &[u8]) -> Result<()> {
    let mut rest = file.get(8..).unwrap_or_default();
    while let Some([a, b, c, d, name @ ..]) = rest.first_chunk::<8>() {
        if name == b"IEND" {
            return Ok(());
        }
        rest = rest
            .get((u32::from_be_bytes([*a, *b, *c, *d]) as usize).saturating_add(12)..)
            .unwrap_or_default();
    }
    Err(Error::truncated("", "the PNG ends before its last chunk"))
}

fn png_decoder(file: &[u8]) -> png::Decoder<Cursor<&[u8]>> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    decoder
}

/// With the width and the height.
#[allow(clippy::type_complexity, reason = "the decoder's type is the crate's")]
fn jpeg_decoder(file: &[u8]) -> Result<(JpegDecoder<ZCursor<&[u8]>>, (u32, u32))> {
    let options = DecoderOptions::default()
        .set_max_width(u16::MAX.into())
        .set_max_height(u16::MAX.into())
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
    decoder.decode_headers().map_err(unreadable)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    Ok((decoder, (width as u32, height as u32)))
}

/// Decodes into the start of the pixels' own memory, and then spreads the channels out.
pub(crate) fn decode(file: &[u8], budget: &mut Budget) -> Result<Vec<[u8; 4]>> {
    let mut pixels;
    let size = if file.starts_with(PNG) {
        let mut decoder = png_decoder(file);
        let (width, height) = decoder.read_header_info().map_err(unreadable)?.size();
        pixels = vec![[0; 4]; pay(width, height, 4, budget)?];
        let mut reader = decoder.read_info().map_err(unreadable)?;
        reader.next_frame(pixels.as_flattened_mut()).map_err(unreadable)?.color_type.samples()
            * pixels.len()
    } else {
        let (mut decoder, (width, height)) = jpeg_decoder(file)?;
        pixels = vec![[0; 4]; pay(width, height, 4, budget)?];
        decoder.decode_into(pixels.as_flattened_mut()).map_err(unreadable)?;
        // It can decline the colour space that is asked for.
        decoder.output_buffer_size().unwrap_or_default()
    };
    let channels = size / pixels.len();
    if !(1..=4).contains(&channels) {
        return Err(Error::unsupported("", format_args!("an image of {channels} channels")));
    }
    for pixel in (0..pixels.len()).rev().take_while(|_| channels < 4) {
        pixels[pixel] = rgba(&pixels.as_flattened()[pixel * channels..][..channels]);
    }
    Ok(pixels)
}

/// By its header.
#[cfg(feature = "roblox-scenes")]
pub(crate) fn may_have_alpha(file: &[u8]) -> bool {
    use png::ColorType::{GrayscaleAlpha, Rgba};
    file.starts_with(PNG)
        && png_decoder(file)
            .read_info()
            .map_or(true, |reader| matches!(reader.output_color_type().0, Rgba | GrayscaleAlpha))
}
