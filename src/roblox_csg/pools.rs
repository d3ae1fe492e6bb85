//! SolidMesh: a pool of values for each attribute, and a list of indices into each.

use super::{deltas, out_of_range, whole_triangles};
use crate::bytes::{Cursor, F32, U32};
use crate::error::{Error, Result};
use crate::limits::Budget;
use zerocopy::{FromBytes, Immutable, Unaligned};

const WRAPPER: usize = 14;

/// The values of a SolidMesh, borrowed. A corner of a triangle takes each by an index of its own;
/// those of the positions are [`Union::level_indices`](super::Union::level_indices).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pools<'a> {
    /// The positions.
    pub positions: &'a [[F32; 3]],
    /// The normals.
    pub normals: &'a [[F32; 3]],
    /// The texture coordinates.
    pub uvs: &'a [[F32; 2]],
    /// RGB from 0 to 1.
    pub colors: &'a [[F32; 3]],
    /// One for each corner, or none.
    pub normal_indices: Vec<u32>,
    /// One for each corner, or none.
    pub uv_indices: Vec<u32>,
    /// One for each corner, or none.
    pub color_indices: Vec<u32>,
}

fn count(cursor: &mut Cursor<'_>, section: &'static str) -> Result<usize> {
    Ok(usize::try_from(u64::from_le_bytes(*cursor.record(section)?)).unwrap_or(usize::MAX))
}

fn pool<'a, T>(cursor: &mut Cursor<'a>, section: &'static str) -> Result<&'a [T]>
where
    T: FromBytes + Immutable + Unaligned,
{
    let count = count(cursor, section)?;
    cursor.slice(count, section)
}

fn header(cursor: &mut Cursor<'_>) -> Result<()> {
    let kind = cursor.bytes(2, "header")?;
    let [stored, spare, full] = cursor.record::<[U32; 3]>("header")?.map(U32::index);
    if kind != [3, 1] || spare != 0 || stored != full {
        return Err(Error::unsupported(("header", 0), "this SolidMesh has an unknown wrapper"));
    }
    { *cursor }.bytes(stored, "SolidMesh")?;
    cursor.bytes("SolidMesh".len(), "header")?;
    match cursor.count("header")? {
        0 => Ok(()),
        version => Err(Error::unsupported(
            ("header", WRAPPER + "SolidMesh".len()),
            format_args!("expected SolidMesh 0, found {version}"),
        )),
    }
}

impl<'a> Pools<'a> {
    /// Reads the whole blob. Also gives the indices of the positions, and where they start.
    pub(super) fn read(
        cursor: &mut Cursor<'a>,
        budget: &mut Budget,
    ) -> Result<(Self, Vec<u32>, usize)> {
        header(cursor)?;
        let positions = pool(cursor, "positions")?;
        let normals = pool(cursor, "normals")?;
        let uvs = pool(cursor, "UVs")?;
        let colors = pool(cursor, "colours")?;
        let corners = count(cursor, "indices")?;
        let start = cursor.offset();
        whole_triangles(corners, start - 8)?;
        let indices = deltas::read(cursor, corners, budget)?;
        let mut list = || {
            let at = cursor.offset();
            match count(cursor, "indices")? {
                count if count == corners || count == 0 => deltas::read(cursor, count, budget),
                count => {
                    let message = format_args!("expected {corners}, found {count}");
                    Err(Error::invalid(("indices", at), message))
                }
            }
        };
        let pools = Self {
            positions,
            normals,
            uvs,
            colors,
            normal_indices: list()?,
            uv_indices: list()?,
            color_indices: list()?,
        };
        Ok((pools, indices, start))
    }

    pub(super) fn validate(&self, start: usize) -> Result<()> {
        for (section, indices, count) in [
            ("normal indices", &self.normal_indices, self.normals.len()),
            ("UV indices", &self.uv_indices, self.uvs.len()),
            ("colour indices", &self.color_indices, self.colors.len()),
        ] {
            if let Some(&index) = indices.iter().find(|&&index| index as usize >= count) {
                return Err(out_of_range((section, start), index, count));
            }
        }
        Ok(())
    }
}
