//! Stands in for `xz.rs` in a build without xz.

use super::Reader;
use crate::error::{Error, Place, Result};
use crate::limits::Limits;
use std::io::BufRead;

/// Such a file is then named as an archive that is not opened.
pub(crate) fn recognises(_: &[u8]) -> bool {
    false
}

pub(super) fn decompressor<'a>(_: impl BufRead + Send + 'a, _: &Limits) -> Result<Reader<'a>> {
    Err(Error::needs_feature(("xz", 0), "xz"))
}

pub(super) fn lzma<'a>(
    _: impl BufRead + Send + 'a,
    _: u64,
    place: Place,
    _: &Limits,
) -> Result<Reader<'a>> {
    Err(Error::needs_feature(place, "xz"))
}
