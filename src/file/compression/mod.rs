//! Compressed data as streams. Each reads all members or frames; padding after them is ignored.

#[cfg(feature = "libzstd")]
mod libzstd;
#[cfg(any(feature = "gzip", feature = "bzip2"))]
mod members;
#[cfg(all(feature = "zstd", not(feature = "libzstd")))]
mod pure_zstd;
#[cfg(feature = "dump")]
pub(crate) mod zip;

use super::wrapper::Wrapper;
use crate::error::{Error, Result};
use crate::limits::Limits;
use std::io::{BufRead, Read};

type Reader<'a> = Box<dyn Read + Send + 'a>;

/// The errors of the result hold an [`Error`], which `From<io::Error>` takes out again.
pub(crate) fn decompressor<'a>(
    wrapper: Wrapper,
    input: impl BufRead + Send + 'a,
    limits: &Limits,
) -> Result<Reader<'a>> {
    match wrapper {
        #[cfg(feature = "gzip")]
        Wrapper::Gzip => Ok(explained(
            members::Members::<flate2::bufread::GzDecoder<_>>::new(input),
            wrapper,
            limits,
        )),
        #[cfg(feature = "libzstd")]
        Wrapper::Zstd => Ok(Box::new(libzstd::Frames::new(input, limits)?)),
        #[cfg(all(feature = "zstd", not(feature = "libzstd")))]
        Wrapper::Zstd => Ok(Box::new(pure_zstd::Frames::new(input, limits))),
        #[cfg(feature = "xz")]
        Wrapper::Xz => {
            let kib = u32::try_from(limits.largest_window() >> 10).unwrap_or(u32::MAX);
            Ok(explained(lzma_rust2::XzReader::new_mem_limit(input, true, kib), wrapper, limits))
        }
        #[cfg(feature = "bzip2")]
        Wrapper::Bzip2 => Ok(explained(
            members::Members::<bzip2::bufread::BzDecoder<_>>::new(input),
            wrapper,
            limits,
        )),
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

#[cfg(feature = "zstd")]
fn starts_zstd_frame(input: &[u8]) -> bool {
    matches!(input, [0x28 | 0x50..=0x5F, ..])
}

/// Gives a decoder's own errors a kind and a place. Those of its input pass through.
#[cfg(any(feature = "gzip", feature = "xz", feature = "bzip2"))]
fn explained<'a>(decoder: impl Read + Send + 'a, wrapper: Wrapper, limits: &Limits) -> Reader<'a> {
    use std::io::{self, ErrorKind};

    struct Explained<R> {
        decoder: R,
        wrapper: Wrapper,
        limits: Limits,
    }

    impl<R: Read> Read for Explained<R> {
        fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
            self.decoder.read(out).map_err(|error| {
                let is_ours = error.get_ref().is_some_and(|inner| inner.is::<Error>());
                if is_ours || error.raw_os_error().is_some() {
                    return error;
                }
                io::Error::other(match error.kind() {
                    ErrorKind::OutOfMemory => self.limits.too_large((self.wrapper.name(), 0)),
                    kind => damaged(self.wrapper, kind == ErrorKind::UnexpectedEof, error),
                })
            })
        }
    }

    Box::new(Explained { decoder, wrapper, limits: *limits })
}
