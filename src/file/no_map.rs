//! Stands in for `map.rs` in a build without memory maps.

use crate::bytes::shared::Shared;
use std::fs::File;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Mapper {}

impl Mapper {
    pub fn map(self, _: &File) -> std::io::Result<Shared> {
        match self {}
    }
}
