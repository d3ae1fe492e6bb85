//! Stands in for `bzip2.rs` in a build without bzip2.

use super::Reader;
use crate::error::{Error, Result};
use crate::limits::Limits;
use std::io::BufRead;

/// Such a file is then named as an archive that is not opened.
pub(crate) fn recognises(_: &[u8]) -> bool {
    false
}

pub(super) fn decompressor<'a>(_: impl BufRead + Send + 'a, _: &Limits) -> Result<Reader<'a>> {
    Err(Error::needs_feature(("bzip2", 0), "bzip2"))
}
