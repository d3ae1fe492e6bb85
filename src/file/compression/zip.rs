//! The compression methods of a zip archive's members.

use super::{Reader, bzip2, explained, xz, zstd};
use crate::error::{Error, Place, Result};
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use std::io::BufRead;

/// `size` is that of the member once it is unpacked.
pub(crate) fn decompressor<'a>(
    method: u16,
    input: impl BufRead + Send + 'a,
    size: u64,
    place: Place,
    limits: &Limits,
) -> Result<Reader<'a>> {
    let name = match method {
        8 => {
            return Ok(explained(
                flate2::bufread::DeflateDecoder::new(input),
                Wrapper::Gzip,
                limits,
            ));
        }
        9 => {
            return Ok(explained(
                deflate64::Deflate64Decoder::with_buffer(input),
                Wrapper::Gzip,
                limits,
            ));
        }
        12 => return bzip2::decompressor(input, limits),
        14 => return xz::lzma(input, size, place, limits),
        20 | 93 => return zstd::decompressor(input, limits),
        95 => return xz::decompressor(input, limits),
        1 => "Shrink",
        2..=5 => "Reduce",
        6 | 10 => "Implode",
        94 => "MP3",
        96 => "WinZip's JPEG method",
        97 => "WavPack",
        98 => "PPMd",
        _ => "an unknown method",
    };
    let message =
        format_args!("it is packed with {name} (number {method}); pack it again with Deflate");
    Err(Error::unsupported(place, message))
}
