//! Many labelled pictures on one sheet.

use super::{BACKGROUND, Picture};
use font8x8::UnicodeFonts;

const GLYPH: usize = 8;
const LINE: usize = GLYPH + 3;
const LABEL_LINES: usize = 2;
const INK: [u8; 4] = [0xD8, 0xDC, 0xE2, 0xFF];

/// Lays pictures out in rows of `columns`, each above its label. A label that is too long keeps
/// its end, where the file's name is.
pub fn contact_sheet(tiles: &[(String, Picture)], columns: usize) -> Picture {
    let longest =
        tiles.iter().map(|(_, picture)| picture.width().max(picture.height()) as usize).max();
    let cell_width = longest.unwrap_or(1);
    let cell_height = cell_width + (LABEL_LINES + 1) * LINE;
    let columns = columns.clamp(1, tiles.len().max(1));
    let (width, rows) = (columns * cell_width, tiles.len().div_ceil(columns).max(1));
    let mut sheet = Picture { width, pixels: vec![BACKGROUND; width * rows * cell_height] };
    for (index, (label, picture)) in tiles.iter().enumerate() {
        let (left, top) = (index % columns * cell_width, index / columns * cell_height);
        for (y, row) in picture.pixels.chunks(picture.width).enumerate() {
            sheet.pixels[(top + y) * width + left..][..row.len()].copy_from_slice(row);
        }
        for (number, line) in
            lines(label, (cell_width / GLYPH).saturating_sub(1)).iter().enumerate()
        {
            sheet.print(
                line,
                left + (cell_width - line.len() * GLYPH) / 2,
                top + cell_width + number * LINE,
            );
        }
    }
    sheet
}

/// Breaks a label into lines of at most `room` characters, after a folder's name if that fits.
fn lines(label: &str, room: usize) -> Vec<Vec<char>> {
    let mut text: Vec<char> = label.chars().collect();
    let surplus = text.len().saturating_sub(room * LABEL_LINES);
    text.drain(..surplus);
    if surplus > 0 {
        for c in text.iter_mut().take(2) {
            *c = '.';
        }
    }
    if text.len() <= room {
        return vec![text];
    }
    let cut =
        (text.len() - room..=room).rfind(|&cut| "/\\!".contains(text[cut - 1])).unwrap_or(room);
    let second = text.split_off(cut);
    vec![text, second]
}

impl Picture {
    fn print(&mut self, text: &[char], left: usize, top: usize) {
        for (place, &c) in text.iter().enumerate() {
            let fonts = [
                font8x8::BASIC_FONTS.get(c),
                font8x8::LATIN_FONTS.get(c),
                font8x8::BASIC_FONTS.get('?'),
            ];
            for (y, bits) in
                fonts.into_iter().flatten().next().unwrap_or_default().into_iter().enumerate()
            {
                for x in (0..GLYPH).filter(|x| bits >> x & 1 == 1) {
                    self.pixels[(top + y) * self.width + left + place * GLYPH + x] = INK;
                }
            }
        }
    }
}
