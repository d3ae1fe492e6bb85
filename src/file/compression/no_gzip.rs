//! Stands in for `gzip.rs` in a build without gzip.

use super::Reader;
use crate::error::{Error, Result};
use crate::limits::Limits;
use std::io::BufRead;

pub(super) fn decompressor<'a>(_: impl BufRead + Send + 'a, _: &Limits) -> Result<Reader<'a>> {
    Err(Error::needs_feature(("gzip", 0), "gzip"))
}
