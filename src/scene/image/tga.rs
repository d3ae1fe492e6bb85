//! TGA: colour-mapped, true colour or grey; plain or in runs.
//!
//! Nearly all of Freelancer's textures are colour-mapped. Their palette reaches the exported PNG,
//! which is then small without slow compression.

use crate::bytes::{Cursor, U16};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::Image;
use crate::scene::material::Origin;
use std::borrow::Cow;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

const SECTION: &str = "TGA";
const MAPPED: u8 = 1;
const TRUE_COLOR: u8 = 2;
const GREY: u8 = 3;
/// This is added to any of those kinds if the pixels are run-length encoded.
const IN_RUNS: u8 = 8;
const FROM_RIGHT: u8 = 0x10;
const FROM_TOP: u8 = 0x20;
const BLACK: [u8; 4] = [0, 0, 0, 255];

#[derive(FromBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Header {
    id_length: u8,
    has_map: u8,
    kind: u8,
    first_entry: U16,
    entries: U16,
    entry_bits: u8,
    _origin: [U16; 2],
    width: U16,
    height: U16,
    pixel_bits: u8,
    flags: u8,
}

pub(crate) fn decode(file: &[u8], budget: &mut Budget) -> Result<Image> {
    let mut cursor = Cursor::new(file);
    let header: &Header = cursor.record(SECTION)?;
    let &Header { pixel_bits, entry_bits, .. } = header;
    let kind = header.kind & !IN_RUNS;
    let is_known = match (kind, pixel_bits) {
        (MAPPED, 8 | 16) => header.has_map == 1 && matches!(entry_bits, 15 | 16 | 24 | 32),
        (TRUE_COLOR, 15 | 16 | 24 | 32) | (GREY, 8 | 16) => true,
        _ => false,
    };
    if !is_known {
        let message = format_args!("type {} with pixels of {pixel_bits} bits", header.kind);
        return Err(Error::unsupported((SECTION, 2), message));
    }
    let [width, height] = [header.width, header.height].map(|side| u32::from(side.get()));
    let [size, entry_size] = [pixel_bits, entry_bits].map(|bits| usize::from(bits.div_ceil(8)));
    let length = size * super::charge_pixels(width, height, 4 + size, budget)?;
    cursor.bytes(header.id_length.into(), SECTION)?;
    let entries = if header.has_map == 1 { header.entries.index() } else { 0 };
    let map = cursor.bytes(entries * entry_size, SECTION)?;
    let stored = if header.kind == kind {
        cursor.bytes(length, SECTION)?.into()
    } else {
        expand_runs(cursor, length, size)?.into()
    };
    let bytes = upright(stored, header, size);

    let entry = |index: usize| {
        let offset = index.checked_sub(header.first_entry.index());
        offset.and_then(|offset| map.chunks(entry_size).nth(offset)).map_or(BLACK, color)
    };
    let pixels = bytes.chunks(size);
    let pixels = match (kind, size) {
        (MAPPED, 1) if entry_bits < 32 => {
            let palette: Box<[_; 256]> = Box::new(std::array::from_fn(entry));
            let pixels = bytes.iter().map(|&index| palette[usize::from(index)]).collect();
            let origin = Origin::Indexed { palette, indices: bytes };
            return Ok(Image { origin, ..Image::new(width, height, pixels) });
        }
        (MAPPED, _) => pixels.map(|index| entry(number(index))).collect(),
        (GREY, _) => pixels.map(super::rgba).collect(),
        _ => pixels.map(color).collect(),
    };
    Ok(Image::new(width, height, pixels))
}

/// Reads a little-endian number of any width.
fn number(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

/// Writers disagree on the sixteenth bit of a short colour, so that is always opaque.
fn color(bytes: &[u8]) -> [u8; 4] {
    let five_bits = |shift: usize| (((number(bytes) >> shift & 31) * 255 + 15) / 31) as u8;
    match *bytes {
        [b, g, r, alpha] => [r, g, b, alpha],
        [b, g, r] => [r, g, b, 255],
        _ => [five_bits(10), five_bits(5), five_bits(0), 255],
    }
}

fn expand_runs(mut cursor: Cursor<'_>, length: usize, size: usize) -> Result<Vec<u8>> {
    const IS_REPEATED: u8 = 0x80;
    let mut bytes = Vec::new();
    while bytes.len() < length {
        let packet = *cursor.record::<u8>(SECTION)?;
        let run = (size * (1 + usize::from(packet & !IS_REPEATED))).min(length - bytes.len());
        let stored = cursor.bytes(if packet & IS_REPEATED == 0 { run } else { size }, SECTION)?;
        bytes.extend(stored.iter().cycle().take(run));
    }
    Ok(bytes)
}

/// Reorders the stored pixels so that they start at the top left.
fn upright(stored: Cow<'_, [u8]>, header: &Header, size: usize) -> Vec<u8> {
    let row = header.width.index() * size;
    let mut rows = Vec::from_iter(stored.chunks(row));
    if header.flags & FROM_TOP == 0 {
        rows.reverse();
    }
    let mut bytes = rows.concat();
    if header.flags & FROM_RIGHT != 0 {
        // Reversing a row also reverses the bytes of each pixel, which is then undone.
        for row in bytes.chunks_mut(row) {
            row.reverse();
        }
        for pixel in bytes.chunks_mut(size) {
            pixel.reverse();
        }
    }
    bytes
}
