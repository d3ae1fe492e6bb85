//! Stands in for `model.rs` in a build that does not open Roblox models.

use super::Entry;
use crate::bytes::shared::Shared;
use crate::dump::job::Settings;
use crate::dump::origin::Origin;
use crate::error::Result;

#[derive(Debug)]
pub(crate) enum Model {}

impl Entry<'_> {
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
