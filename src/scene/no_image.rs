//! Stands in for the image decoders in a build without the `images` feature.

use super::Image;
use crate::error::{Error, Result};
use crate::limits::Budget;

pub(crate) fn recognises(_: &[u8]) -> bool {
    false
}

pub(crate) fn read(_: &[u8], _: bool, _: &mut Budget) -> Result<Image> {
    Err(Error::needs_feature("", "images"))
}

pub(crate) fn decode(_: &[u8], _: &mut Budget) -> Result<Vec<[u8; 4]>> {
    Err(Error::needs_feature("", "images"))
}

/// No file is ever stored in this build, so none has to be told from another.
pub(crate) fn checksum(_: &[u8]) -> u32 {
    0
}
