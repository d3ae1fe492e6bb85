//! Stands in for `zstd.rs` in a build without zstd.

use super::Reader;
use crate::error::{Error, Result};
use crate::limits::Limits;
use std::io::BufRead;

pub(super) fn decompressor<'a>(_: impl BufRead + Send + 'a, _: &Limits) -> Result<Reader<'a>> {
    Err(Error::needs_feature(("zstd", 0), "zstd"))
}
