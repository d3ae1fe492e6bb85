//! The table that divides the faces into levels of detail.

use crate::bytes::U32;
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Levels<'a> {
    pub offsets: &'a [U32],
    pub lod_type: u16,
    pub high_quality: u8,
}

impl Levels<'_> {
    /// Whether the table says anything. `[0, 0]`, like no table, means one level with every face.
    #[inline]
    pub fn divides(&self) -> bool {
        matches!(self.offsets, [first, .., last] if first.get() != 0 || last.get() != 0)
    }

    #[inline]
    pub fn count(&self) -> usize {
        if self.divides() { self.offsets.len() - 1 } else { 1 }
    }

    /// The faces of a level, not yet checked against their number.
    #[inline]
    pub fn range(&self, level: usize, faces: usize) -> Option<Range<usize>> {
        if !self.divides() {
            return (level == 0).then_some(0..faces);
        }
        let [start, end] = self.offsets.get(level..)?.first_chunk()?;
        Some(start.index()..end.index())
    }
}
