//! Stands in for `assets/` in a build that cannot draw a Roblox model whole.

use crate::error::{Error, Result};
use crate::file::read_log::ReadLog;
use crate::limits::Limits;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub(crate) enum Assets {}

impl Assets {
    pub fn roots(&self) -> &[PathBuf] {
        match *self {}
    }
}

pub(super) fn draw<Model, Options, Scene>(
    _: Option<&Assets>,
    _: &Model,
    _: &Options,
    _: &Limits,
    _: &ReadLog,
) -> Result<Scene> {
    Err(Error::needs_feature("model", "roblox-scenes"))
}
