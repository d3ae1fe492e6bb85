//! Stands in for Freelancer's texture decoders in a build without the `textures` feature.

use crate::error::{Error, Result};
use crate::freelancer::Texture;
use crate::limits::Budget;
use crate::scene::Image;

pub(super) fn decode(_: &Texture<'_>, _: &mut Budget) -> Result<Image> {
    Err(Error::needs_feature("", "textures"))
}
