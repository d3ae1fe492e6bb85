//! Stands in for `scene.rs` in a build without scenes.

use super::Entry;
use crate::asset::report::Report;
use crate::error::{Error, Result};

impl Entry<'_> {
    pub(super) fn report_from_scene(&self) -> Result<Report> {
        Err(Error::needs_feature("", "scene"))
    }
}
