//! Stands in for the readers of glTF and OBJ in a build without the `interchange` feature.

use super::request::Find;
use crate::error::Result;
use crate::limits::Limits;
use crate::scene::{Options, Scene};

pub(super) fn read_if_recognised(
    _: &[u8],
    _: Find<'_>,
    _: &Options,
    _: &Limits,
) -> Option<Result<Scene>> {
    None
}

pub(super) fn open_if_recognised(
    _: &[u8],
    _: &std::path::Path,
    _: &Options,
    _: &Limits,
) -> Option<Result<Scene>> {
    None
}
