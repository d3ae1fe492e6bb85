//! PNG and JPEG, the two formats that glTF embeds. Exports keep their bytes.

use super::{SECTION, pay, rgba};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::Image;
use crate::scene::material::Origin;
use std::io::Cursor;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

pub(crate) fn decode(file: &[u8], budget: &mut Budget) -> Result<Image> {
    let (image, origin): (_, fn(Vec<u8>) -> Origin) = match file {
        [0x89, b'P', b'N', b'G', ..] => (png(file, budget)?, Origin::Png),
        [0xFF, 0xD8, 0xFF, ..] => (jpeg(file, budget)?, Origin::Jpeg),
        _ => return Err(Error::unsupported("", "it is neither a PNG nor a JPEG")),
    };
    budget.charge(file.len(), 1, SECTION)?;
    Ok(Image { origin: origin(file.to_vec()), ..image })
}

/// As decoded, an image is held only briefly, beside the RGBA that stays.
fn pay_for_decoding(width: u32, height: u32, budget: &mut Budget) -> Result<()> {
    pay(width, height, 8, &mut Budget { ..*budget })?;
    pay(width, height, 4, budget).map(drop)
}

fn png(file: &[u8], budget: &mut Budget) -> Result<Image> {
    let limits = budget.limits;
    let unreadable = |error| match error {
        png::DecodingError::LimitsExceeded => limits.too_large(SECTION),
        error => Error::invalid("", error),
    };
    let allowed = png::Limits { bytes: budget.left };
    let mut decoder = png::Decoder::new_with_limits(Cursor::new(file), allowed);
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(unreadable)?.size();
    pay_for_decoding(width, height, budget)?;
    let mut reader = decoder.read_info().map_err(unreadable)?;
    let mut bytes = vec![0; reader.output_buffer_size().ok_or_else(|| limits.too_large(SECTION))?];
    let channels = reader.next_frame(&mut bytes).map_err(unreadable)?.color_type.samples();
    Ok(Image::new(width, height, bytes.chunks(channels).map(rgba).collect()))
}

fn jpeg(file: &[u8], budget: &mut Budget) -> Result<Image> {
    let unreadable = |error| Error::invalid("", error);
    let options = DecoderOptions::default()
        .set_max_width(u16::MAX.into())
        .set_max_height(u16::MAX.into())
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
    decoder.decode_headers().map_err(unreadable)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    let [width, height] = [width, height].map(|side| side as u32);
    pay_for_decoding(width, height, budget)?;
    let bytes = decoder.decode().map_err(unreadable)?;
    // It can decline the colour space that is asked for.
    let channels = bytes.len() / (width as usize * height as usize);
    if !(1..=4).contains(&channels) {
        return Err(Error::unsupported("", format_args!("a JPEG of {channels} channels")));
    }
    Ok(Image::new(width, height, bytes.chunks_exact(channels).map(rgba).collect()))
}
