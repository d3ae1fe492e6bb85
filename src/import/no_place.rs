//! Stands in for drawing Roblox models in a build without the `roblox-scenes` feature.

use super::request::Find;
use crate::error::Result;
use crate::limits::Limits;
use crate::scene::{Options, Scene};
use std::borrow::Cow;

pub(super) fn read_if_recognised(
    _: &mut Cow<'_, [u8]>,
    _: Find<'_>,
    _: &Options,
    _: &Limits,
) -> Option<Result<Scene>> {
    None
}
