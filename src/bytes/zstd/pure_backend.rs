//! One frame through `ruzstd`, for a build that is pure Rust.

use super::{Budget, Fault};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// This decoder finds out as it goes.
pub fn declared_size(_: &[u8]) -> Option<u64> {
    None
}

#[derive(Default)]
pub struct State;

impl State {
    pub fn unpack(
        &mut self,
        bytes: &[u8],
        out: &mut Vec<u8>,
        budget: &Budget,
    ) -> Result<usize, Fault> {
        let fault = |rest: &[u8], error: &dyn std::fmt::Display| {
            if rest.is_empty() { Fault::EndsEarly } else { Fault::Damaged(error.to_string()) }
        };
        let mut rest = bytes;
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(budget.limits.largest_window() as u64);
        decoder.reset(&mut rest).map_err(|error| fault(rest, &error))?;
        while !decoder.is_finished() {
            let step = decoder.decode_blocks(&mut rest, BlockDecodingStrategy::UptoBlocks(1));
            step.map_err(|error| fault(rest, &error))?;
            if decoder.can_collect() > out.capacity() - out.len() {
                return Err(Fault::NoRoom);
            }
            decoder.collect_to_writer(&mut *out).map_err(|error| fault(rest, &error))?;
        }
        let stored = decoder.get_checksum_from_data();
        if stored.is_some() && stored != decoder.get_calculated_checksum() {
            return Err(Fault::Damaged("the checksum does not match".into()));
        }
        Ok(bytes.len() - rest.len())
    }
}
