//! The values of one property for all instances of a class, as a binary model stores them.

use super::look::Datum;
use crate::bytes::{Cursor, F32};
use crate::error::{Error, Result};

pub(super) const STRING: u8 = 0x01;
const BOOL: u8 = 0x02;
const INT: u8 = 0x03;
const FLOAT: u8 = 0x04;
const BRICK_COLOR: u8 = 0x0B;
const COLOR: u8 = 0x0C;
const VECTOR: u8 = 0x0E;
const FRAME: u8 = 0x10;
const ENUM: u8 = 0x12;
const BYTE_COLOR: u8 = 0x1A;
pub(super) const INT64: u8 = 0x1B;
pub(super) const SHARED_STRING: u8 = 0x1C;
pub(super) const CONTENT: u8 = 0x22;
/// The values are objects of the archive around the model.
pub(super) const ELSEWHERE: u8 = 0x82;

/// Numbers of `N` bytes, stored by byte plane with the most significant first.
pub(super) fn column<'a, const N: usize>(
    cursor: &mut Cursor<'a>,
    count: usize,
) -> Result<impl Iterator<Item = u64> + use<'a, N>> {
    let planes = cursor.slice::<[u8; N]>(count, "column")?.as_flattened();
    let value =
        move |at| (0..N).fold(0, |sum, plane| sum << 8 | u64::from(planes[plane * count + at]));
    Ok((0..count).map(value))
}

fn floats<'a>(
    cursor: &mut Cursor<'a>,
    count: usize,
) -> Result<impl Iterator<Item = f32> + use<'a>> {
    Ok(column::<4>(cursor, count)?.map(|bits| f32::from_bits((bits as u32).rotate_right(1))))
}

fn vectors<'a>(
    cursor: &mut Cursor<'a>,
    count: usize,
) -> Result<impl Iterator<Item = [f32; 3]> + use<'a>> {
    let all = floats(cursor, count)?.zip(floats(cursor, count)?).zip(floats(cursor, count)?);
    Ok(all.map(|((x, y), z)| [x, y, z]))
}

pub(super) fn unzigzag(value: u64) -> i64 {
    (value >> 1).cast_signed() ^ -(value & 1).cast_signed()
}

pub(super) fn referents<'a>(
    cursor: &mut Cursor<'a>,
    count: usize,
) -> Result<impl Iterator<Item = i32> + use<'a>> {
    Ok(column::<4>(cursor, count)?.scan(0i32, |sum, step| {
        *sum = sum.wrapping_add(unzigzag(step) as i32);
        Some(*sum)
    }))
}

pub(super) fn string<'a>(cursor: &mut Cursor<'a>) -> Result<&'a [u8]> {
    cursor.counted_slice("string")
}

/// Row by row. The 24 that keep to the axes have a number, and the others follow a 0.
fn rotation(cursor: &mut Cursor<'_>) -> Result<[f32; 9]> {
    let number = *cursor.record::<u8>("rotation")?;
    let Some(axes) = number.checked_sub(1) else {
        return Ok(cursor.record::<[F32; 9]>("rotation")?.map(F32::get));
    };
    if axes >= 36 || axes / 6 % 3 == axes % 3 {
        return Err(Error::invalid("", format_args!("there is no rotation {number}")));
    }
    let [x, y] = [axes / 6, axes % 6].map(|axis| {
        let mut column = [0i8; 3];
        column[usize::from(axis % 3)] = if axis < 3 { 1 } else { -1 };
        column
    });
    let z = [(1, 2), (2, 0), (0, 1)].map(|(a, b)| x[a] * y[b] - x[b] * y[a]);
    Ok(std::array::from_fn(|at| [x, y, z][at % 3][at / 3].into()))
}

/// Calls `take` with each value in turn, unless they are of a type that no look has.
pub(super) fn each(
    kind: u8,
    cursor: &mut Cursor<'_>,
    count: usize,
    mut take: impl FnMut(Datum),
) -> Result<()> {
    match kind {
        STRING => (0..count)
            .try_for_each(|_| string(cursor).map(|text| take(Datum::Length(text.len()))))?,
        BOOL => {
            cursor.bytes(count, "column")?.iter().for_each(|&flag| take(Datum::Flag(flag != 0)))
        }
        INT => column::<4>(cursor, count)?
            .for_each(|number| take(Datum::Whole(unzigzag(number) as u32))),
        BRICK_COLOR | ENUM => {
            column::<4>(cursor, count)?.for_each(|number| take(Datum::Whole(number as u32)))
        }
        FLOAT => floats(cursor, count)?.map(Datum::Number).for_each(take),
        COLOR | VECTOR => vectors(cursor, count)?.map(Datum::Vector).for_each(take),
        BYTE_COLOR => {
            let planes = cursor.slice::<[u8; 3]>(count, "column")?.as_flattened();
            (0..count).for_each(|at| {
                take(Datum::Bytes([0, 1, 2].map(|plane| planes[plane * count + at])))
            });
        }
        FRAME => {
            let mut rotations = *cursor;
            (0..count).try_for_each(|_| rotation(cursor).map(drop))?;
            for [x, y, z] in vectors(cursor, count)? {
                let [a, b, c, d, e, f, g, h, i] = rotation(&mut rotations)?;
                take(Datum::Frame([x, y, z, a, b, c, d, e, f, g, h, i]));
            }
        }
        _ => {}
    }
    Ok(())
}

#[test]
fn numbered_rotations_have_their_axes_as_columns() {
    let of = |number: u8| rotation(&mut Cursor::new(&[number])).ok();
    assert_eq!(of(0x02), Some([1., 0., 0., 0., 1., 0., 0., 0., 1.]));
    assert_eq!(of(0x0E), Some([0., 0., -1., 0., 1., 0., 1., 0., 0.]));
    assert_eq!((1..=255).filter_map(of).count(), 24);
}
