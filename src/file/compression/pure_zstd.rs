//! zstd in pure Rust.

use super::{Reader, damaged, starts_zstd_frame};
use crate::error::{Error, Result};
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, BufRead, Read};

/// An empty last block and room for a checksum.
const CLOSING_BLOCK: &[u8] = &[1, 0, 0, 0, 0, 0, 0];

pub(super) fn decompressor<'a>(
    input: impl BufRead + Send + 'a,
    limits: &Limits,
) -> crate::error::Result<Reader<'a>> {
    Ok(Box::new(Frames::new(input, limits)))
}

pub struct Frames<R> {
    input: R,
    decoder: FrameDecoder,
    limits: Limits,
    in_frame: bool,
    /// Held back until all that was decoded before it has been read.
    failure: Option<Error>,
}

impl<R: BufRead> Frames<R> {
    pub fn new(input: R, limits: &Limits) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(limits.largest_window() as u64);
        Self { input, decoder, limits: *limits, in_frame: false, failure: None }
    }

    fn explain(&mut self, error: FrameDecoderError) -> Error {
        match error {
            FrameDecoderError::WindowSizeTooBig { .. } => self.limits.too_large(("zstd", 0)),
            _ => damaged(Wrapper::Zstd, self.input.fill_buf().is_ok_and(<[u8]>::is_empty), error),
        }
    }

    /// Does one step of decoding. Returns `false` after the last frame.
    fn advance(&mut self) -> Result<bool> {
        if !self.in_frame {
            if !starts_zstd_frame(self.input.fill_buf()?) {
                return Ok(false);
            }
            match self.decoder.reset(&mut self.input) {
                Ok(()) => self.in_frame = true,
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    io::copy(&mut self.input.by_ref().take(length.into()), &mut io::sink())?;
                }
                Err(error) => return Err(self.explain(error)),
            }
        } else if self.decoder.is_finished() {
            self.in_frame = false;
            let stored = self.decoder.get_checksum_from_data();
            if stored.is_some() && stored != self.decoder.get_calculated_checksum() {
                return Err(damaged(Wrapper::Zstd, false, "the checksum does not match"));
            }
        } else if let Err(error) =
            self.decoder.decode_blocks(&mut self.input, BlockDecodingStrategy::UptoBlocks(1))
        {
            let error = self.explain(error);
            if error.kind() == crate::error::ErrorKind::Truncated {
                // The decoder keeps its last window until the frame ends, so end it.
                let _ = self.decoder.decode_blocks(CLOSING_BLOCK, BlockDecodingStrategy::All);
            }
            return Err(error);
        }
        Ok(true)
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.decoder.can_collect() == 0 {
            if let Some(failure) = &self.failure {
                return Err(io::Error::other(failure.clone()));
            }
            match self.advance() {
                Ok(true) => {}
                Ok(false) => return Ok(0),
                Err(error) => self.failure = Some(error),
            }
        }
        self.decoder.read(out)
    }
}
