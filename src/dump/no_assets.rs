//! Stands in for `assets/` in a build that cannot draw a Roblox model whole.

use crate::error::Result;
use crate::file::read_log::ReadLog;
use crate::limits::Limits;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub(crate) enum Assets {}

impl Assets {
    pub fn roots(&self) -> &[PathBuf] {
        match *self {}
    }

    pub fn scene<Model, Options, Scene>(
        &self,
        _: &Model,
        _: &Options,
        _: &Limits,
        _: &ReadLog,
    ) -> Result<Scene> {
        match *self {}
    }
}
