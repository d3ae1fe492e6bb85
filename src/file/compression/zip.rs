//! The compression methods of a zip archive's members.

use super::{Reader, explained};
use crate::error::{Error, Place, Result};
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use std::io::BufRead;

/// `size` is that of the member once it is unpacked.
#[cfg_attr(not(feature = "xz"), expect(unused_variables, reason = "only LZMA needs the size"))]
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
        #[cfg(feature = "bzip2")]
        12 => return super::decompressor(Wrapper::Bzip2, input, limits),
        #[cfg(feature = "xz")]
        14 => return lzma(input, size, place, limits),
        20 | 93 => return super::decompressor(Wrapper::Zstd, input, limits),
        #[cfg(feature = "xz")]
        95 => return super::decompressor(Wrapper::Xz, input, limits),
        #[cfg(not(feature = "bzip2"))]
        12 => return Err(Error::needs_feature(place, "bzip2")),
        #[cfg(not(feature = "xz"))]
        14 | 95 => return Err(Error::needs_feature(place, "xz")),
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

/// The dictionary grows with the output, which the caller bounds.
#[cfg(feature = "xz")]
fn lzma<'a>(
    mut input: impl BufRead + Send + 'a,
    size: u64,
    place: Place,
    limits: &Limits,
) -> Result<Reader<'a>> {
    let damaged =
        |error| Error::invalid(place, format_args!("its LZMA header is damaged: {error}"));
    let mut header = [0; 9];
    input.read_exact(&mut header).map_err(damaged)?;
    let [_, _, _, _, properties, dictionary @ ..] = header;
    let reader = lzma_rust2::LzmaReader::new_with_props(
        input,
        size,
        properties,
        u32::from_le_bytes(dictionary),
        None,
    );
    Ok(explained(reader.map_err(damaged)?, Wrapper::Xz, limits))
}
