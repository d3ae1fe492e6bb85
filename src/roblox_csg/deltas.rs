//! Indices stored as differences of one or three bytes.

use crate::bytes::Cursor;
use crate::error::Result;
use crate::limits::Budget;

const SECTION: &str = "indices";

#[inline]
fn short(code: u8) -> i32 {
    ((code << 1).cast_signed() >> 1).into()
}

pub(super) fn read(cursor: &mut Cursor<'_>, count: usize, budget: &mut Budget) -> Result<Vec<u32>> {
    // Each takes a byte at least.
    { *cursor }.bytes(count, SECTION)?;
    budget.charge(count, size_of::<u32>(), (SECTION, cursor.offset()))?;
    let mut indices = vec![0; count];
    let mut codes = cursor.rest();
    let mut sum = 0u32;
    let mut rest = &mut indices[..];
    while !rest.is_empty() {
        // Most codes are short, and eight of those need only one test.
        if let Some(eight) = codes.first_chunk::<8>()
            && u64::from_ne_bytes(*eight) & 0x8080_8080_8080_8080 == 0
            && let Some(out) = rest.split_off_mut(..8)
        {
            for (index, code) in out.iter_mut().zip(eight) {
                sum = sum.wrapping_add_signed(short(*code));
                *index = sum;
            }
            codes = &codes[8..];
            continue;
        }
        let delta = match *codes {
            [code @ 0..0x80, ..] => {
                codes = &codes[1..];
                short(code)
            }
            [high, middle, low, ..] => {
                codes = &codes[3..];
                i32::from_be_bytes([high, middle, low, 0]) << 1 >> 9
            }
            _ => {
                cursor.bytes(cursor.rest().len() - codes.len(), SECTION)?;
                return cursor.bytes(3, SECTION).map(|_| Vec::new());
            }
        };
        sum = sum.wrapping_add_signed(delta);
        rest[0] = sum;
        rest = &mut rest[1..];
    }
    cursor.bytes(cursor.rest().len() - codes.len(), SECTION)?;
    Ok(indices)
}

#[test]
fn short_and_long_codes_are_twos_complement() {
    let codes = [0x80, 0x00, 0x40, 0x7F, 0x3F, 0xFF, 0xFF, 0xBF, 0x3F, 0x40];
    let budget = &mut crate::limits::Limits::default().budget();
    assert_eq!(read(&mut Cursor::new(&codes), 6, budget).unwrap(), [64, 63, 126, 61, 124, 60]);
    assert_eq!(read(&mut Cursor::new(&codes[..7]), 4, budget).unwrap_err().offset(), Some(5));
}
