//! Stands in for the `general` module in a build that reads only the profile that Roblox writes.

use super::{Face, Geometry, SECTION, Vertex};
use crate::bytes::Cursor;
use crate::error::{Error, Result};
use crate::limits::Limits;

pub(super) fn decode_stream(stream: Cursor<'_>, _: &Limits) -> Result<Geometry<'static>> {
    Err(Error::needs_feature((SECTION, stream.offset()), "draco"))
}

pub(in crate::roblox) fn encode(_: impl Iterator<Item = Vertex>, _: &[Face]) -> Result<Vec<u8>> {
    Err(Error::needs_feature(SECTION, "draco"))
}
