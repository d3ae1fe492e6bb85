//! Stands in for `cache/` in a build that does not open the Roblox client's database.

use super::member::Members;
use super::store::Store;
use crate::error::{Error, Result};
use crate::limits::Limits;
use std::path::{Path, PathBuf};

pub(super) fn recognises(_: &[u8]) -> bool {
    false
}

pub(super) fn has_database_name(_: &[u8]) -> bool {
    false
}

pub(super) fn folders_of(_: &Path) -> Vec<PathBuf> {
    Vec::new()
}

pub(super) fn members(_: Store, _: Option<&Path>, _: &Limits) -> Result<Members> {
    Err(Error::needs_feature("cache database", "roblox-cache"))
}
