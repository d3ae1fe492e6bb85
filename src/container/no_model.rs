//! Stands in for `model.rs` in a build that does not open Roblox models.

use super::member::Members;
use super::store::Store;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result};
use crate::limits::Limits;

pub(super) fn recognises(_: &[u8]) -> bool {
    false
}

pub(crate) fn may_start_later(_: &[u8]) -> bool {
    false
}

pub(crate) fn load(_: Store, _: &Limits) -> Result<Shared> {
    Err(Error::needs_feature("model", "roblox-models"))
}

pub(super) fn members(_: Store, _: &str, _: &Limits) -> Result<Members> {
    Err(Error::needs_feature("model", "roblox-models"))
}
