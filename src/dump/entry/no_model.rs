//! Stands in for `model.rs` in a build that does not open Roblox models.

use super::Entry;
use crate::asset::report::Report;
use crate::bytes::shared::Shared;
use crate::dump::job::Settings;
use crate::dump::origin::Origin;
use crate::error::{Error, Result};

#[derive(Debug)]
pub(crate) enum Model {}

impl Entry<'_> {
    pub(super) fn report_of_listed_model(&self) -> Result<Report> {
        Err(Error::needs_feature("model", "roblox-models"))
    }

    pub(crate) fn holds_several(&self) -> bool {
        false
    }

    pub(crate) fn named_assets(&self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    pub(crate) fn of_model(
        origin: Origin,
        size: u64,
        bytes: Result<Shared>,
        settings: &Settings,
        _: impl Fn(&mut Entry<'_>),
    ) -> Self {
        Self::new(origin, size, bytes, &settings.limits)
    }
}
