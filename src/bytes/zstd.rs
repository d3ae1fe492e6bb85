//! A single zstd frame inside a format. There can be thousands of small ones, so the decoder
//! is kept from one to the next.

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
        let likely = bytes.len().saturating_mul(16).max(1 << 20);
        let declared = backend::declared_size(bytes);
        if declared.is_some_and(|size| size > budget.left as u64) {
            return Err(budget.limits.too_large(place));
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

#[cfg(feature = "libzstd")]
mod backend {
    use super::{Budget, Fault};
    use zstd_safe::DCtx;
    use zstd_safe::zstd_sys::ZSTD_ErrorCode as Code;

    #[derive(Default)]
    pub struct State(Option<DCtx<'static>>);

    pub fn declared_size(bytes: &[u8]) -> Option<u64> {
        zstd_safe::get_frame_content_size(bytes).ok()?
    }

    /// The library returns its error codes negated.
    fn fault(code: usize) -> Fault {
        match code.wrapping_neg() {
            code if code == Code::ZSTD_error_dstSize_tooSmall as usize => Fault::NoRoom,
            code if code == Code::ZSTD_error_srcSize_wrong as usize => Fault::EndsEarly,
            _ => Fault::Damaged(zstd_safe::get_error_name(code).to_lowercase()),
        }
    }

    impl State {
        pub fn unpack(
            &mut self,
            bytes: &[u8],
            out: &mut Vec<u8>,
            _: &Budget,
        ) -> Result<usize, Fault> {
            let size = zstd_safe::find_frame_compressed_size(bytes).map_err(fault)?;
            self.0 = self.0.take().or_else(DCtx::try_create);
            let decoder = self.0.as_mut().ok_or_else(|| Fault::Damaged("out of memory".into()))?;
            decoder.decompress(out, &bytes[..size]).map(|_| size).map_err(fault)
        }
    }
}

#[cfg(not(feature = "libzstd"))]
mod backend {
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
}
