//! One convex hull.

use super::whole_triangles;
use crate::bytes::{Cursor, F32, U32};
use crate::error::{Error, Result};

const SECTION: &str = "hull";

/// A convex hull, in the part's space. Some are flat, and some have points that no triangle uses.
#[derive(Clone, Copy, Debug)]
pub struct Hull<'h> {
    pub(super) positions: &'h [[F32; 3]],
    pub(super) triangles: &'h [[U32; 3]],
}

/// What looks like a translation and a quaternion, each after its size.
pub(super) type Frame = [U32; 10];

pub(super) const IDENTITY: [u32; 10] = [16, 0, 0, 0, 0, 16, 0, 0, 0, 1f32.to_bits()];

impl<'h> Hull<'h> {
    /// The points.
    pub fn positions(&self) -> &'h [[F32; 3]] {
        self.positions
    }

    /// Indices of this hull's points, counter-clockwise from outside.
    pub fn triangles(&self) -> &'h [[U32; 3]] {
        self.triangles
    }

    /// The next hull of versions 3 to 7.
    #[inline(always)]
    pub(super) fn read(cursor: &mut Cursor<'h>) -> Result<(&'h Frame, Self)> {
        let at = cursor.offset();
        let frame: &Frame = cursor.record(SECTION)?;
        let [floats, size] = cursor.record::<[U32; 2]>(SECTION)?.map(U32::index);
        if [frame[0].index(), frame[5].index(), size] != [16, 16, 4] || floats % 3 != 0 {
            return Err(Error::invalid((SECTION, at), "this is not the header of a hull"));
        }
        let positions = cursor.slice(floats / 3, "positions")?;
        let count = whole_triangles(cursor.count("indices")?, cursor.offset() - 4)?;
        Ok((frame, Self { positions, triangles: cursor.slice(count, "indices")? }))
    }
}
