//! Stands in for `seven_zip.rs` in a build without 7z. Such a file is then named as an archive that
//! is not opened.

use super::member::{Members, Rules};
use super::store::Store;
use crate::error::{Error, Result};

pub(super) fn recognises(_: &[u8]) -> bool {
    false
}

pub(super) fn start_after_program(_: &Store) -> Option<u64> {
    None
}

pub(super) fn members(_: Store, _: Rules) -> Result<Members> {
    Err(Error::needs_feature("7z archive", "seven-zip"))
}
