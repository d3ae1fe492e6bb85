//! gzip and zstd as streams. Each reads all members or frames, and ignores what follows them.

use super::wrappers::Wrapper;
use crate::Limits;
use crate::error::{Error, Result};
use std::io::{self, BufRead, Read};

/// The errors of the result hold an [`Error`], which `From<io::Error>` takes out again.
#[cfg_attr(not(feature = "zstd"), expect(unused_variables))]
pub(crate) fn decompressor<'a>(
    wrapper: Wrapper,
    input: impl BufRead + Send + 'a,
    limits: &Limits,
) -> Result<Box<dyn Read + Send + 'a>> {
    match wrapper {
        #[cfg(feature = "gzip")]
        Wrapper::Gzip => Ok(Box::new(gzip::Members(Some(flate2::bufread::GzDecoder::new(input))))),
        #[cfg(feature = "zstd")]
        Wrapper::Zstd => Ok(Box::new(zstd::Frames::new(input, limits))),
        _ => Err(Error::needs_feature((wrapper.name(), 0), wrapper.name())),
    }
}

fn damaged(wrapper: Wrapper, ended: bool, cause: impl std::fmt::Display) -> Error {
    let place = (wrapper.name(), 0);
    if ended {
        Error::truncated(place, "the compressed data ends early")
    } else {
        Error::invalid(place, cause)
    }
}

#[cfg(feature = "gzip")]
mod gzip {
    use super::*;
    use flate2::bufread::GzDecoder;

    pub struct Members<R>(pub Option<GzDecoder<R>>);

    impl<R: BufRead> Read for Members<R> {
        fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
            while let Some(member) = &mut self.0 {
                let read = member.read(out).map_err(|error| match error.kind() {
                    io::ErrorKind::UnexpectedEof => {
                        io::Error::other(damaged(Wrapper::Gzip, true, error))
                    }
                    io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                        io::Error::other(damaged(Wrapper::Gzip, false, error))
                    }
                    _ => error,
                })?;
                if read > 0 || out.is_empty() {
                    return Ok(read);
                }
                let more = member.get_mut().fill_buf()?.first() == Some(&0x1F);
                self.0 =
                    self.0.take().filter(|_| more).map(|done| GzDecoder::new(done.into_inner()));
            }
            Ok(0)
        }
    }
}

#[cfg(feature = "zstd")]
mod zstd {
    use super::*;
    use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
    use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

    /// An empty last block and room for a checksum.
    const CLOSING_BLOCK: &[u8] = &[1, 0, 0, 0, 0, 0, 0];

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
            decoder.set_max_window_size((limits.max_decoded_bytes() as u64 / 2).max(8 << 20));
            Self { input, decoder, limits: *limits, in_frame: false, failure: None }
        }

        fn explain(&mut self, error: FrameDecoderError) -> Error {
            match error {
                FrameDecoderError::WindowSizeTooBig { .. } => self.limits.too_large(("zstd", 0)),
                _ => {
                    damaged(Wrapper::Zstd, self.input.fill_buf().is_ok_and(<[u8]>::is_empty), error)
                }
            }
        }

        /// Does one step of decoding. Returns `false` after the last frame.
        fn advance(&mut self) -> Result<bool> {
            if !self.in_frame {
                if !matches!(self.input.fill_buf()?, [0x28 | 0x50..=0x5F, ..]) {
                    return Ok(false);
                }
                match self.decoder.reset(&mut self.input) {
                    Ok(()) => self.in_frame = true,
                    Err(FrameDecoderError::ReadFrameHeaderError(
                        ReadFrameHeaderError::SkipFrame { length, .. },
                    )) => {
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
                if error.kind() == crate::ErrorKind::Truncated {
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
}
