//! A single zstd frame inside a format. There can be thousands of small ones, so the decoder
//! is kept from one to the next.

#[cfg_attr(not(feature = "libzstd"), path = "pure_backend.rs")]
mod backend;

use crate::error::{Error, Place, Result};
use crate::limits::Budget;

enum Fault {
    NoRoom,
    EndsEarly,
    Damaged(String),
}

#[derive(Default)]
pub(crate) struct Decoder(backend::State);

impl Decoder {
    /// Replaces `out` with the content of the frame that `bytes` start with, and returns the frame's
    /// own size. A declared size is believed only as far as real ratios go; after that, the room
    /// doubles.
    pub fn unpack(
        &mut self,
        bytes: &[u8],
        out: &mut Vec<u8>,
        budget: &mut Budget,
        place: Place,
    ) -> Result<usize> {
        /// Real meshes pack by less than this, and small ones fit the least room.
        const LIKELY_RATIO: usize = 16;
        const LEAST_ROOM: usize = 1 << 20;
        let likely = bytes.len().saturating_mul(LIKELY_RATIO).max(LEAST_ROOM);
        let declared = backend::declared_size(bytes);
        if let Some(size) = declared.filter(|&size| size > budget.left as u64) {
            return Err(budget.refusal(usize::try_from(size).unwrap_or(usize::MAX), 1, place));
        }
        let mut room = declared.map_or(likely, |size| likely.min(size as usize)).min(budget.left);
        loop {
            out.clear();
            out.try_reserve_exact(room).map_err(std::io::Error::from)?;
            match self.0.unpack(bytes, out, budget) {
                Ok(used) => return budget.charge(out.len(), 1, place).map(|()| used),
                Err(Fault::NoRoom) if declared.is_some_and(|size| size <= room as u64) => {
                    return Err(Error::invalid(place, "the frame holds more than it declares"));
                }
                Err(Fault::NoRoom) if room >= budget.left => {
                    return Err(budget.limits.too_large(place));
                }
                Err(Fault::NoRoom) => room = room.saturating_mul(2).min(budget.left),
                Err(Fault::EndsEarly) => {
                    return Err(Error::truncated(place, "the compressed data ends early"));
                }
                Err(Fault::Damaged(cause)) => return Err(Error::invalid(place, cause)),
            }
        }
    }
}
