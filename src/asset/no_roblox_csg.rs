//! Stands in for `roblox_csg.rs` in a build without the `roblox-csg` feature.

use super::{Asset, Format};
use crate::error::Result;
use crate::limits::Limits;
use crate::scratch::Scratch;

/// A union is then passed over like any other file that holds no mesh, and named for what it is.
pub(super) fn parse<'a>(_: Format, bytes: &'a [u8], _: &Limits, _: &Scratch) -> Result<Asset<'a>> {
    Err(crate::bytes::foreign::refusal(bytes))
}
