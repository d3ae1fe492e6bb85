//! Stands in for `linux.rs` on other systems, where every file is written and then renamed.

use super::content::Content;
use std::fs::File;
use std::path::Path;

pub(super) fn write_new(_: &Path, _: &Path, _: Content<'_>) -> std::io::Result<bool> {
    Ok(false)
}

pub(super) fn reserve(_: &File, _: usize) {}
