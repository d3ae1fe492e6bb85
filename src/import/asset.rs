//! From an asset of any format to its scene.

use super::assembly::Assembly;
use crate::asset::Asset;
use crate::asset::format::Format;
use crate::error::Result;
use crate::scene::{Options, Scene};
use crate::scratch::Scratch;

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
        let assembly = {
            let mut assembly = Assembly::new(asset.format(), asset.limits(), options, scratch);
            assembly.fit_pose(|_, name| asset.has_control(name));
            if !matches!(asset.format(), Format::SecondLife | Format::RobloxCollision) {
                assembly.warn_if_collision_is_wanted();
            }
            assembly
        };
        match asset {
            Asset::Roblox(mesh) => super::roblox::convert(mesh, assembly),
            #[cfg(feature = "second-life")]
            Asset::SecondLife(mesh) => super::second_life::convert(
                std::slice::from_ref(mesh),
                std::iter::empty(),
                assembly,
            ),
            #[cfg(feature = "second-life")]
            Asset::SecondLifeContainer(container) => {
                super::second_life::convert(container.meshes(), container.instances(), assembly)
            }
            #[cfg(feature = "stf")]
            Asset::Stf(document) => super::stf::convert(document, assembly),
            #[cfg(feature = "freelancer")]
            Asset::Freelancer(mesh) => super::freelancer::convert(mesh, assembly),
            #[cfg(feature = "roblox-csg")]
            Asset::RobloxUnion(union) => super::roblox_csg::drawn(union, assembly),
            #[cfg(feature = "roblox-csg")]
            Asset::RobloxCollision(hulls) => super::roblox_csg::hulls(hulls, assembly),
        }
    }
}
