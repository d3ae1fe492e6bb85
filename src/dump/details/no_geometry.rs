//! Stands in for `geometry.rs` in a build without scenes.

use super::Quality;
use crate::dump::Entry;
use crate::error::{Error, Result};

pub(crate) enum Geometry {}

impl Geometry {
    pub fn of_entry(_: &Entry<'_>) -> Result<Option<Self>> {
        Err(Error::needs_feature("geometry", "scene"))
    }

    pub fn hash(&self) -> Option<[u8; 32]> {
        match *self {}
    }

    pub fn has_stand_ins(&self) -> bool {
        match *self {}
    }

    pub fn quality(&self, _: &Entry<'_>) -> Result<Quality> {
        match *self {}
    }
}
