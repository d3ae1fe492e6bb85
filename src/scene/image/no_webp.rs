//! Stands in for the WebP decoder in a build without the `webp` feature.

use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::Image;

pub(super) fn decode(_: &[u8], _: &mut Budget) -> Result<Image> {
    Err(Error::needs_feature("WebP", "webp"))
}
