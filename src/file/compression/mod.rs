//! Compressed data as streams. Each reads all members or frames; padding after them is ignored.

#[cfg_attr(not(feature = "bzip2"), path = "no_bzip2.rs")]
pub(super) mod bzip2;
#[cfg_attr(not(feature = "gzip"), path = "no_gzip.rs")]
mod gzip;
mod members;
#[cfg_attr(not(feature = "xz"), path = "no_xz.rs")]
pub(super) mod xz;
#[cfg(feature = "dump")]
pub(crate) mod zip;
#[cfg_attr(not(feature = "zstd"), path = "no_zstd.rs")]
#[cfg_attr(all(feature = "zstd", not(feature = "libzstd")), path = "pure_zstd.rs")]
mod zstd;

use super::wrapper::Wrapper;
use crate::error::{Error, Result};
use crate::limits::Limits;
use std::io::{self, BufRead, ErrorKind, Read};

type Reader<'a> = Box<dyn Read + Send + 'a>;

/// The errors of the result hold an [`Error`], which `From<io::Error>` takes out again.
pub(crate) fn decompressor<'a>(
    wrapper: Wrapper,
    input: impl BufRead + Send + 'a,
    limits: &Limits,
) -> Result<Reader<'a>> {
    match wrapper {
        Wrapper::Gzip => gzip::decompressor(input, limits),
        Wrapper::Zstd => zstd::decompressor(input, limits),
        Wrapper::Xz => xz::decompressor(input, limits),
        Wrapper::Bzip2 => bzip2::decompressor(input, limits),
        Wrapper::CacheEntry | Wrapper::AssetService => {
            Err(Error::unsupported((wrapper.name(), 0), "it cannot be read as a stream"))
        }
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

fn starts_zstd_frame(input: &[u8]) -> bool {
    matches!(input, [0x28 | 0x50..=0x5F, ..])
}

/// Gives the errors of a decoder a kind and a place. Those of its input pass through.
fn explained<'a>(decoder: impl Read + Send + 'a, wrapper: Wrapper, limits: &Limits) -> Reader<'a> {
    Box::new(Explained { decoder, wrapper, limits: *limits })
}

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
