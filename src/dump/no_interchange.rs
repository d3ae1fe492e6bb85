//! Stands in for `interchange.rs` in a build without glTF and OBJ input.

use crate::asset::format::Format;
use crate::error::{Error, Result};
use crate::file::home::Home;
use crate::limits::Limits;

pub(super) fn read<Options, Scene>(
    format: Format,
    _: &[u8],
    _: Option<&dyn Home>,
    _: &Options,
    _: &Limits,
) -> Result<Scene> {
    Err(Error::needs_feature(format.as_str(), "interchange"))
}
