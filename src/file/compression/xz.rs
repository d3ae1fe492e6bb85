//! xz, and the bare LZMA of zip archives, through `lzma-rust2`.

use super::{Reader, explained};
use crate::error::{Error, Place, Result};
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use lzma_rust2::{LzmaReader, XzReader};
use std::io::BufRead;

#[inline]
pub(crate) fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes, [0xFD, b'7', b'z', b'X', b'Z', 0, ..])
}

pub(super) fn decompressor<'a>(
    input: impl BufRead + Send + 'a,
    limits: &Limits,
) -> Result<Reader<'a>> {
    let kib = u32::try_from(limits.largest_window() >> 10).unwrap_or(u32::MAX);
    Ok(explained(XzReader::new_mem_limit(input, true, kib), Wrapper::Xz, limits))
}

/// Unpacks a zip member of `size` bytes. The dictionary grows with the output, which the caller
/// bounds.
pub(super) fn lzma<'a>(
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
    let dictionary = u32::from_le_bytes(dictionary);
    let reader = LzmaReader::new_with_props(input, size, properties, dictionary, None);
    Ok(explained(reader.map_err(damaged)?, Wrapper::Xz, limits))
}
