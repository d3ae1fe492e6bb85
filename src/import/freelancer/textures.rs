//! Decodes Freelancer's textures, which are TGA or DDS. Of a DDS only the largest mipmap is read.

use crate::bytes::{Cursor, U32};
use crate::error::{Error, Result};
use crate::freelancer::{Texture, TextureFormat};
use crate::limits::Budget;
use crate::scene::Image;
use crate::scene::image::tga;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

const SECTION: &str = "DDS";
const HAS_ALPHA: u32 = 0x3;
const IS_COMPRESSED: u32 = 0x4;
const IS_INDEXED: u32 = 0x20;
const IS_GREY: u32 = 0x2_0000;

#[derive(FromBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Header {
    magic: [u8; 4],
    _size_and_flags: [U32; 2],
    height: U32,
    width: U32,
    _layout: [U32; 15],
    format_flags: U32,
    compression: [u8; 4],
    bits: U32,
    masks: [U32; 4],
    _capabilities: [U32; 5],
}

const _: () = assert!(size_of::<Header>() == 128);

pub(super) fn decode(texture: &Texture<'_>, budget: &mut Budget) -> Result<Image> {
    let image = match texture.format {
        TextureFormat::Dds => decode_dds(texture.files[0], budget)?,
        TextureFormat::Tga => tga::decode(texture.files[0], budget)?,
    };
    Ok(Image { name: texture.name.to_string(), ..image })
}

/// Decodes a DDS, which the game stores upside down. The header's general flags are ignored,
/// because the game's own files have them wrong.
fn decode_dds(file: &[u8], budget: &mut Budget) -> Result<Image> {
    let mut cursor = Cursor::new(file);
    let header: &Header = cursor.record(SECTION)?;
    if header.magic != *b"DDS " {
        return Err(Error::invalid((SECTION, 0), "expected `DDS `"));
    }
    let count =
        crate::scene::image::charge_pixels(header.width.get(), header.height.get(), 4, budget)?;
    let pixels = if header.format_flags.get() & IS_COMPRESSED == 0 {
        masked(header, cursor, count)?
    } else {
        blocks(header, cursor, count)?
    };
    Ok(Image::new(header.width.get(), header.height.get(), pixels))
}

/// Decodes pixels that are compressed in blocks of four by four.
fn blocks(header: &Header, mut data: Cursor<'_>, count: usize) -> Result<Vec<[u8; 4]>> {
    type Decode = fn(&[u8], &mut [u8], usize);
    let (size, decode): (_, Decode) = match &header.compression {
        b"DXT1" => (8, bcdec_rs::bc1),
        b"DXT2" | b"DXT3" => (16, bcdec_rs::bc2),
        b"DXT4" | b"DXT5" => (16, bcdec_rs::bc3),
        other => {
            let name = crate::bytes::text::excerpt(other);
            return Err(Error::unsupported((SECTION, 84), format_args!("compression {name}")));
        }
    };
    let [width, height] = [header.width, header.height].map(U32::index);
    let across = width.div_ceil(4);
    let stored =
        data.bytes(across.saturating_mul(height.div_ceil(4)).saturating_mul(size), SECTION)?;
    let mut pixels = vec![[0; 4]; count];
    for (number, block) in stored.chunks(size).enumerate() {
        let mut tile = [[[0; 4]; 4]; 4];
        decode(block, tile.as_flattened_mut().as_flattened_mut(), 16);
        let left = number % across * 4;
        let columns = (width - left).min(4);
        for (y, row) in (number / across * 4..height).zip(tile) {
            pixels[(height - 1 - y) * width + left..][..columns].copy_from_slice(&row[..columns]);
        }
    }
    Ok(pixels)
}

/// Decodes uncompressed pixels, whose channels the header gives as bit masks.
fn masked(header: &Header, mut data: Cursor<'_>, count: usize) -> Result<Vec<[u8; 4]>> {
    let flags = header.format_flags.get();
    let size = header.bits.index() / 8;
    if !matches!(header.bits.get(), 8 | 16 | 24 | 32) || flags & IS_INDEXED != 0 {
        let cause = format_args!("pixels of {} bits, with the flags {flags:#x}", header.bits.get());
        return Err(Error::unsupported((SECTION, 80), cause));
    }
    let [red, green, blue, alpha] = header.masks.map(U32::get);
    let [green, blue] = if flags & IS_GREY == 0 { [green, blue] } else { [red; 2] };
    let masks = [red, green, blue, if flags & HAS_ALPHA == 0 { 0 } else { alpha }];
    let rows = data.bytes(count.saturating_mul(size), SECTION)?.chunks(header.width.index() * size);
    let pixels = rows.rev().flat_map(|row| row.chunks(size)).map(|pixel| {
        let bits = pixel.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        masks.map(u64::from).map(|mask| {
            ((bits & mask) * 255 + mask / 2).checked_div(mask).map_or(255, |value| value as u8)
        })
    });
    Ok(pixels.collect())
}
