//! Builds files of every format from their descriptions. Only Roblox versions other than 5.00 come
//! from the library's own writer.

pub mod freelancer;
pub mod lighthouse;
pub mod models;
pub mod place;
pub mod roblox;
pub mod second_life;
pub mod shape;
pub mod stf;
pub mod unions;

use zeromesh::roblox::Version;

/// Every sample, with its path.
pub fn corpus() -> Vec<(&'static str, Vec<u8>)> {
    let plain = |levels: &[shape::Shape], version: Version| {
        roblox::in_version(&roblox::plain(levels), version)
    };
    let samples = [
        ("roblox/pawn-1.00.mesh", plain(&[models::pawn()], Version::V1_00)),
        ("roblox/goblet-1.01.mesh", plain(&[models::goblet()], Version::V1_01)),
        ("roblox/gem-2.00.mesh", plain(&[models::gem()], Version::V2_00)),
        ("roblox/torus-3.00.mesh", plain(&[24, 12, 6].map(models::torus), Version::V3_00)),
        ("roblox/top-3.01.mesh", plain(&[16, 6].map(models::spinning_top), Version::V3_01)),
        ("roblox/tree-4.00.mesh", plain(&[12, 5].map(models::tree), Version::V4_00)),
        ("roblox/rocket-4.01.mesh", plain(&[14, 6].map(models::rocket), Version::V4_01)),
        ("roblox/head-5.00.mesh", roblox::head()),
        ("roblox/dumbbell-6.00.mesh", plain(&[12, 6].map(models::dumbbell), Version::V6_00)),
        ("roblox/head-7.00.mesh", roblox::in_version(&roblox::head(), Version::V7_00)),
        ("roblox-unions/steps-2.csgmdl", unions::csgmdl_masked(&[unions::steps(3)])),
        ("roblox-unions/steps-4.csgmdl", unions::csgmdl_masked(&[4, 3].map(unions::steps))),
        ("roblox-unions/steps-5.csgmdl", unions::csgmdl_5(&[8, 4].map(unions::steps))),
        ("roblox-unions/gem.solidmesh", unions::solid_mesh(&models::gem(), [0.2, 0.7, 0.5])),
        ("roblox-unions/steps-7.csgphs", unions::csgphs(7)),
        ("roblox-unions/steps-8.csgphs", unions::csgphs_8(&unions::step_content())),
        ("roblox-unions/yard.rbxm", place::binary(&place::yard(), place::Packing::Lz4)),
        ("roblox-unions/yard.rbxmx", place::xml(&place::yard()).into()),
        ("second-life/mushroom.llmesh", second_life::mushroom(16)),
        ("second-life/horn.llmesh", second_life::horn(true)),
        ("stf/worm.stf", stf::worm(10).to_bytes()),
        ("freelancer/snowman.dfm", freelancer::snowman(10).to_bytes()),
        ("roblox-scene/lighthouse.rbxm", place::binary(&lighthouse::model(), place::Packing::Lz4)),
    ];
    samples.into_iter().chain(lighthouse::assets()).collect()
}

/// Little-endian floats.
pub fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Little-endian integers of `width` bytes.
pub fn integers(values: impl IntoIterator<Item = usize>, width: usize) -> Vec<u8> {
    values
        .into_iter()
        .flat_map(|value| (value as u64).to_le_bytes().into_iter().take(width))
        .collect()
}
