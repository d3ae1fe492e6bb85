//! Stands in for `freelancer.rs` in a build without the `freelancer` feature.

use super::Asset;
use crate::error::{Error, Result};
use crate::limits::Limits;

pub(super) fn parse<'a>(_: &'a [u8], _: &Limits) -> Result<Asset<'a>> {
    Err(Error::needs_feature(("header", 0), "freelancer"))
}
