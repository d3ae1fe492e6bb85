//! From an asset of any format to its scene.

use super::assembly::Assembly;
use crate::asset::Asset;
use crate::asset::format::Format;
use crate::asset::view::with_view;
use crate::error::Result;
use crate::scene::{Options, Scene};
use crate::scratch::Scratch;

/// A parsed file that can fill a scene. Each format's module in this folder implements it.
pub(super) trait FillScene {
    fn fill(&self, assembly: &mut Assembly<'_>) -> Result<()>;
}

impl Scene {
    /// Validates an asset and copies every level of it.
    pub fn from_asset(asset: &Asset<'_>) -> Result<Self> {
        Self::from_asset_with(asset, &Options::default())
    }

    /// Like [`from_asset`](Self::from_asset), for one level or in a pose.
    pub fn from_asset_with(asset: &Asset<'_>, options: &Options) -> Result<Self> {
        Self::from_asset_in(asset, options, &Scratch::default())
    }

    /// Like [`from_asset_with`](Self::from_asset_with), with arrays from `scratch`.
    pub fn from_asset_in(asset: &Asset<'_>, options: &Options, scratch: &Scratch) -> Result<Self> {
        let mut assembly = Assembly::new(asset.format(), asset.limits(), options, scratch);
        assembly.fit_pose(|_, name| asset.has_control(name));
        if !matches!(asset.format(), Format::SecondLife | Format::RobloxCollision) {
            assembly.warn_if_collision_is_wanted();
        }
        with_view!(asset, view => view.fill(&mut assembly))?;
        assembly.finish()
    }
}
