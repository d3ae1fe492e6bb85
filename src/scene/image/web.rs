//! PNG and JPEG, the two formats that glTF embeds. Exports keep their bytes.

use super::{charge_pixels, spread_channels};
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

/// Checks a file, and returns the image without decoding its pixels.
pub(super) fn describe(file: &[u8]) -> Result<Image> {
    let (size, origin) = if file.starts_with(PNG) {
        let size = png_decoder(file).read_header_info().map_err(unreadable)?.size();
        check_png_chunks(file)?;
        (size, Origin::Png(file.into()))
    } else if file.starts_with(JPEG) {
        let (_, size) = jpeg_decoder(file)?;
        check_jpeg_end(file)?;
        (size, Origin::Jpeg(file.into()))
    } else {
        return Err(Error::unsupported("", "it is neither a PNG nor a JPEG"));
    };
    if size.0 == 0 || size.1 == 0 {
        return Err(unreadable("the image has no pixels"));
    }
    Ok(Image { origin, ..Image::new(size.0, size.1, Vec::new()) })
}

/// Finds a PNG that is cut short or damaged, without unpacking it. As in any decoder, only the
/// chunks that the picture depends on must have the right checksum.
fn check_png_chunks(file: &[u8]) -> Result<()> {
    const SIGNATURE_SIZE: usize = 8;
    let mut rest = file.get(SIGNATURE_SIZE..).unwrap_or_default();
    while let Some((length, after)) = rest.split_first_chunk::<4>() {
        if after.starts_with(b"IEND") {
            return Ok(());
        }
        // The checksum covers the chunk's name and its data.
        let size = (u32::from_be_bytes(*length) as usize).saturating_add(4);
        let Some((chunk, after)) = after.split_at_checked(size) else { break };
        let Some((checksum, after)) = after.split_first_chunk::<4>() else { break };
        let is_critical = chunk[0].is_ascii_uppercase();
        if is_critical && crc32fast::hash(chunk) != u32::from_be_bytes(*checksum) {
            let place = ("PNG", file.len() - rest.len());
            return Err(Error::invalid(place, "the image is damaged: a checksum is wrong"));
        }
        rest = after;
    }
    Err(Error::truncated("", "the PNG ends before its last chunk"))
}

/// Finds a JPEG that is cut short. The format has no checksum.
fn check_jpeg_end(file: &[u8]) -> Result<()> {
    const START_OF_SCAN: u8 = 0xDA;
    const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];
    // The segments before the picture are skipped, since a thumbnail among them has an end too.
    let mut rest = file.get(2..).unwrap_or_default();
    while let [0xFF, marker @ 0xC0..=0xFE, high, low, ..] = *rest
        && marker != START_OF_SCAN
    {
        let length = usize::from(u16::from_be_bytes([high, low]));
        rest = rest.get(2 + length..).unwrap_or_default();
    }
    if rest.windows(2).rev().any(|pair| pair == END_OF_IMAGE) {
        Ok(())
    } else {
        Err(Error::truncated("", "the JPEG ends before its last marker"))
    }
}

fn png_decoder(file: &[u8]) -> png::Decoder<Cursor<&[u8]>> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    decoder
}

/// Reads the headers. Returns the decoder, with the width and the height.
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

/// Decodes a PNG or a JPEG into RGBA.
pub(crate) fn decode(file: &[u8], budget: &mut Budget) -> Result<Vec<[u8; 4]>> {
    let mut pixels;
    let size = if file.starts_with(PNG) {
        let mut decoder = png_decoder(file);
        let (width, height) = decoder.read_header_info().map_err(unreadable)?.size();
        pixels = vec![[0; 4]; charge_pixels(width, height, 4, budget)?];
        let mut reader = decoder.read_info().map_err(unreadable)?;
        reader.next_frame(pixels.as_flattened_mut()).map_err(unreadable)?.color_type.samples()
            * pixels.len()
    } else {
        let (mut decoder, (width, height)) = jpeg_decoder(file)?;
        pixels = vec![[0; 4]; charge_pixels(width, height, 4, budget)?];
        decoder.decode_into(pixels.as_flattened_mut()).map_err(unreadable)?;
        // The decoder can decline the colour space that is asked for.
        decoder.output_buffer_size().unwrap_or_default()
    };
    let channels = size / pixels.len();
    if !(1..=4).contains(&channels) {
        return Err(Error::unsupported("", format_args!("an image of {channels} channels")));
    }
    spread_channels(&mut pixels, channels);
    Ok(pixels)
}

/// Whether the file's header allows for pixels that are not opaque.
pub(crate) fn may_have_alpha(file: &[u8]) -> bool {
    use png::ColorType::{GrayscaleAlpha, Rgba};
    file.starts_with(PNG)
        && png_decoder(file)
            .read_info()
            .map_or(true, |reader| matches!(reader.output_color_type().0, Rgba | GrayscaleAlpha))
}
