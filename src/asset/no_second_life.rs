//! Stands in for `second_life.rs` in a build without the `second-life` feature.

use super::Asset;
use crate::error::{Error, Result};
use crate::limits::Limits;

/// These files have no magic number, so they cannot be told without their parser.
pub(super) fn recognises(_: &[u8]) -> bool {
    false
}

pub(super) fn parse<'a>(_: &'a [u8], _: &Limits) -> Result<Asset<'a>> {
    Err(Error::needs_feature(("header", 0), "second-life"))
}
