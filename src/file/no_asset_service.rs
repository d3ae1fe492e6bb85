//! Stands in for `asset_service.rs` in a build without Second Life.

use super::wrapper::Wrapper;
use crate::error::{Error, Result};
use crate::limits::Budget;

pub(super) fn recognises(_: &[u8]) -> bool {
    false
}

pub(super) fn body(_: &[u8], _: &mut Budget) -> Result<Vec<u8>> {
    Err(Error::needs_feature(Wrapper::AssetService.name(), "second-life"))
}
