//! Stands in for the `draco` module in a build that has no Draco decoder.

use super::vertex::{Face, Geometry, Vertex};
use crate::bytes::Cursor;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::scratch::Scratch;

const SECTION: &str = "Draco stream";

pub(super) fn decode(stream: Cursor<'_>, _: &Limits, _: &Scratch) -> Result<Geometry<'static>> {
    Err(Error::needs_feature((SECTION, stream.offset()), "draco"))
}

pub(super) fn encode(_: impl Iterator<Item = Vertex>, _: &[Face]) -> Result<Vec<u8>> {
    Err(Error::needs_feature(SECTION, "draco"))
}
