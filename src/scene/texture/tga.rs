//! The colour-mapped TGA that nearly all of the game's textures are. It is decoded here so that
//! its palette reaches the exported PNG, which is then small without slow compression.

use crate::bytes::{Cursor, U16};
use crate::error::Result;
use crate::limits::Budget;
use crate::scene::Image;
use crate::scene::material::Origin;

/// `None` for any other kind of TGA.
pub(super) fn decode_indexed(file: &[u8], budget: &mut Budget) -> Result<Option<Image>> {
    const SECTION: &str = "TGA";
    const FROM_TOP: u8 = 0x20;
    // Uncompressed, with up to 256 colours of 24 bits from entry 0, and one byte for each pixel.
    let [
        id_length,
        1,
        1,
        0,
        0,
        low,
        high,
        24,
        _,
        _,
        _,
        _,
        _,
        _,
        _,
        _,
        8,
        flags @ (0 | FROM_TOP),
        ..,
    ] = *file
    else {
        return Ok(None);
    };
    let colors = usize::from(u16::from_le_bytes([low, high]));
    if !(1..=256).contains(&colors) {
        return Ok(None);
    }
    let mut cursor = Cursor::new(file);
    let [.., width, height, _] = cursor.record::<[U16; 9]>(SECTION)?.map(|x| u32::from(x.get()));
    let count = super::pay(width, height, 5, budget)?;
    cursor.bytes(id_length.into(), SECTION)?;
    let mut palette = Box::new([[0, 0, 0, 255]; 256]);
    for (entry, &[b, g, r]) in palette.iter_mut().zip(cursor.slice::<[u8; 3]>(colors, SECTION)?) {
        *entry = [r, g, b, 255];
    }
    let mut rows = Vec::from_iter(cursor.bytes(count, SECTION)?.chunks(width as usize));
    if flags != FROM_TOP {
        rows.reverse();
    }
    let indices = rows.concat();
    let pixels = indices.iter().map(|&index| palette[usize::from(index)]).collect();
    Ok(Some(Image {
        origin: Origin::Indexed { palette, indices },
        ..Image::new(width, height, pixels)
    }))
}
