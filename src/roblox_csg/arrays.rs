//! CSGMDL 5: an array for each attribute, and coded indices.

use super::{deltas, whole_triangles};
use crate::bytes::{Cursor, F32, U16};
use crate::error::{Error, Result, counted};
use crate::limits::Budget;
use zerocopy::{FromBytes, Immutable, Unaligned};

/// The vertices of CSGMDL 5, borrowed. Each array is as long as `positions`, or empty.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Arrays<'a> {
    /// The positions.
    pub positions: &'a [[F32; 3]],
    /// The normals, for [`direction`](Self::direction).
    pub normals: &'a [[U16; 3]],
    /// RGBA.
    pub colors: &'a [[u8; 4]],
    /// As [`Vertex::side`](super::Vertex::side).
    pub sides: &'a [u8],
    /// The texture coordinates, in studs.
    pub uvs: &'a [[F32; 2]],
    /// The tangents, for [`direction`](Self::direction).
    pub tangents: &'a [[U16; 3]],
}

fn array<'a, T>(cursor: &mut Cursor<'a>, wanted: usize, section: &'static str) -> Result<&'a [T]>
where
    T: FromBytes + Immutable + Unaligned,
{
    let count = count(cursor, wanted, section)?;
    cursor.slice(count, section)
}

fn count(cursor: &mut Cursor<'_>, wanted: usize, section: &'static str) -> Result<usize> {
    let at = cursor.offset();
    match cursor.record::<U16>(section)?.index() {
        count if count == wanted || count == 0 => Ok(count),
        count => {
            Err(Error::invalid((section, at), format_args!("expected {wanted}, found {count}")))
        }
    }
}

impl<'a> Arrays<'a> {
    /// What a stored normal or tangent stands for.
    #[inline]
    pub fn direction(stored: &[U16; 3]) -> [f32; 3] {
        stored.map(|value| (f32::from(value.get()) - 32767.0) / 32767.0)
    }

    /// Reads on from the version, up to and including the indices, and says where those start.
    /// No file shows whether absent directions have a byte length, so `sizes_absent` says.
    pub(super) fn read(
        cursor: &mut Cursor<'a>,
        sizes_absent: bool,
        budget: &mut Budget,
    ) -> Result<(Self, Vec<u32>, usize)> {
        let vertices = cursor.record::<U16>("positions")?.index();
        let directions = |cursor: &mut Cursor<'a>, section| {
            let count = count(cursor, vertices, section)?;
            let at = cursor.offset();
            let size = if count > 0 || sizes_absent { cursor.count(section)? } else { 0 };
            if size != 6 * count {
                let message = format_args!("expected {} bytes, found {size}", 6 * count);
                return Err(Error::invalid((section, at), message));
            }
            cursor.slice(count, section)
        };
        let arrays = Self {
            positions: cursor.slice(vertices, "positions")?,
            normals: directions(cursor, "normals")?,
            colors: array(cursor, vertices, "colours")?,
            sides: array(cursor, vertices, "sides")?,
            uvs: array(cursor, vertices, "UVs")?,
            tangents: directions(cursor, "tangents")?,
        };
        let count = cursor.count("indices")?;
        whole_triangles(count, cursor.offset() - 4)?;
        let size = cursor.count("indices")?;
        let start = cursor.offset();
        let mut codes = cursor.split(size, "indices")?;
        let indices = deltas::read(&mut codes, count, budget)?;
        if !codes.rest().is_empty() {
            let unused = counted(codes.rest().len(), "byte follows", "bytes follow");
            let message = format_args!("{unused} the last index");
            return Err(Error::invalid(("indices", codes.offset()), message));
        }
        Ok((arrays, indices, start))
    }
}
