//! The compressed blocks that follow the header.

use crate::error::{Error, Place, Result};
use crate::limits::Budget;
use flate2::{Decompress, FlushDecompress, Status};

/// A block that a header can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Block {
    /// Level 0.
    High,
    /// Level 1.
    Medium,
    /// Level 2.
    Low,
    /// Level 3.
    Lowest,
    /// Joints and their matrices.
    Skin,
    /// Convex hulls for collisions.
    PhysicsConvex,
    /// A mesh for collisions.
    PhysicsMesh,
    /// A cache of the server's physics engine.
    PhysicsHavok,
}

impl Block {
    /// Every block, the levels first.
    pub const ALL: &[Self] = &[
        Self::High,
        Self::Medium,
        Self::Low,
        Self::Lowest,
        Self::Skin,
        Self::PhysicsConvex,
        Self::PhysicsMesh,
        Self::PhysicsHavok,
    ];

    pub(super) const KEYS: [&str; 8] = [
        "high_lod",
        "medium_lod",
        "low_lod",
        "lowest_lod",
        "skin",
        "physics_convex",
        "physics_mesh",
        "physics_havok",
    ];

    /// The block's key in the header, such as `high_lod`.
    pub fn as_str(self) -> &'static str {
        Self::KEYS[self as usize]
    }

    /// The bit by which a viewer cache file marks the block as fetched.
    pub(super) fn cache_flag(self) -> u32 {
        [1 << 3, 1 << 2, 1 << 1, 1, 1 << 5, 1 << 6, 1 << 7, 0][self as usize]
    }
}

/// Room for one inflated block. Reuse it across blocks and files to avoid allocating.
#[derive(Debug)]
pub struct BlockBuffer {
    inflater: Decompress,
    bytes: Vec<u8>,
}

impl Default for BlockBuffer {
    fn default() -> Self {
        Self::new()
    }
}

impl BlockBuffer {
    /// An empty buffer, which grows to the largest block it meets.
    pub fn new() -> Self {
        Self { inflater: Decompress::new(true), bytes: Vec::new() }
    }

    pub(super) fn inflate(
        &mut self,
        stream: &[u8],
        budget: &mut Budget,
        place: Place,
    ) -> Result<&[u8]> {
        self.inflater.reset(true);
        let mut room = stream.len().saturating_mul(3).max(1 << 12);
        loop {
            let (read, written) =
                (self.inflater.total_in() as usize, self.inflater.total_out() as usize);
            // One byte beyond the budget tells a block that just fits from one that does not.
            room = room.min(budget.left.saturating_add(1));
            if self.bytes.len() < written + room {
                self.bytes.reserve_exact(written + room - self.bytes.len());
                self.bytes.resize(written + room, 0);
            }
            let status = self.inflater.decompress(
                &stream[read..],
                &mut self.bytes[written..written + room],
                FlushDecompress::None,
            );
            let total = self.inflater.total_out() as usize;
            budget.charge(total - written, 1, place)?;
            match status {
                Ok(Status::StreamEnd) => return Ok(&self.bytes[..total]),
                Ok(_) if total - written == room => room = total,
                Ok(_) => {
                    return Err(Error::truncated(
                        place,
                        "the zlib stream does not end within its block",
                    ));
                }
                Err(error) => {
                    return Err(Error::invalid(
                        place,
                        format_args!("expected a zlib stream: {error}"),
                    ));
                }
            }
        }
    }
}
