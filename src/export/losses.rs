//! What a scene holds that a format may not. Each exporter lists what it can hold, and all else is
//! named here.

use crate::error::{Warning, WarningCode};
use crate::scene::{AlphaMode, Level, Material, Scene, Texture, Topology, Wrap};
use std::collections::BTreeSet;

/// Those after `Materials` are parts of it, and are named only where that is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trait {
    Levels,
    Skin,
    ManyInfluences,
    Poses,
    Correctives,
    MorphTargets,
    FurtherUvSets,
    VertexAlpha,
    LinesAndPoints,
    Copyright,
    Materials,
    CutOuts,
    Unlit,
    BackFaces,
    Sampling,
    MetalMaps,
    OcclusionMaps,
    NormalScales,
    NormalMapTangents,
    TexturesApart,
}

impl Trait {
    fn name(self) -> &'static str {
        match self {
            Self::Levels => "further levels of detail",
            Self::Skin => "skin",
            Self::ManyInfluences => "weights beyond the four largest of a vertex",
            Self::Poses => "FACS poses",
            Self::Correctives => "correctives between FACS controls",
            Self::MorphTargets => "morph targets",
            Self::FurtherUvSets => "further UV sets",
            Self::VertexAlpha => "alpha of vertex colours",
            Self::LinesAndPoints => "lines and points",
            Self::Copyright => "copyright",
            Self::Materials => "materials",
            Self::CutOuts => "sharp edges of cut-outs",
            Self::Unlit => "unlit materials",
            Self::BackFaces => "double-sided materials",
            Self::Sampling => "wrapping and filters of textures",
            Self::MetalMaps => "roughness and metalness maps",
            Self::OcclusionMaps => "occlusion maps",
            Self::NormalScales => "strength of normal maps",
            Self::NormalMapTangents => "tangents",
            Self::TexturesApart => "textures on further UV sets",
        }
    }

    fn code(self) -> WarningCode {
        match self {
            Self::Levels => WarningCode::DroppedLevels,
            Self::Skin => WarningCode::DroppedSkin,
            Self::ManyInfluences => WarningCode::DroppedWeights,
            Self::Poses => WarningCode::DroppedPoses,
            Self::Correctives => WarningCode::DroppedCorrectives,
            Self::MorphTargets => WarningCode::DroppedMorphTargets,
            Self::FurtherUvSets => WarningCode::DroppedUvs,
            Self::VertexAlpha => WarningCode::DroppedColors,
            Self::LinesAndPoints => WarningCode::DroppedLines,
            Self::Copyright => WarningCode::DroppedCopyright,
            Self::Materials => WarningCode::DroppedMaterials,
            Self::NormalMapTangents => WarningCode::DroppedTangents,
            Self::CutOuts
            | Self::Unlit
            | Self::BackFaces
            | Self::Sampling
            | Self::MetalMaps
            | Self::OcclusionMaps
            | Self::NormalScales
            | Self::TexturesApart => WarningCode::DroppedMaterialDetails,
        }
    }

    /// What it is a detail of.
    fn whole(self) -> Option<Self> {
        match self {
            Self::ManyInfluences => Some(Self::Skin),
            Self::Correctives => Some(Self::Poses),
            _ => (self > Self::Materials).then_some(Self::Materials),
        }
    }
}

fn present<const N: usize>(traits: [(Trait, bool); N]) -> impl Iterator<Item = Trait> {
    traits.into_iter().filter_map(|(feature, is_present)| is_present.then_some(feature))
}

// These name every field, so that a new one does not compile until it has been thought of. Those
// that are passed over are held by every format that holds their whole.

fn of_level(level: &Level) -> impl Iterator<Item = Trait> {
    let Level {
        positions: _,
        normals: _,
        tangents: _,
        uv_sets,
        colors,
        joints: _,
        weights: _,
        all_influences,
        morph_targets,
        primitives,
    } = level;
    present([
        (Trait::ManyInfluences, !all_influences.is_empty()),
        (Trait::MorphTargets, !morph_targets.is_empty()),
        (Trait::FurtherUvSets, uv_sets.len() > 1),
        (Trait::VertexAlpha, colors.iter().any(|color| color[3] != 1.0)),
        (
            Trait::LinesAndPoints,
            primitives.iter().any(|primitive| primitive.topology != Topology::Triangles),
        ),
    ])
}

/// Smooth filters are what every renderer uses unless it is told otherwise.
fn has_sampling(texture: Texture) -> bool {
    let Texture { image: _, uv_set: _, wrap, mag_filter, min_filter, mipmap_filter: _ } = texture;
    wrap != [Wrap::Repeat; 2]
        || [mag_filter, min_filter].contains(&Some(crate::scene::Filter::Nearest))
}

fn of_material(material: &Material, has_tangents: bool) -> impl Iterator<Item = Trait> + use<> {
    let Material {
        name: _,
        color: _,
        color_texture: _,
        emission: _,
        emission_texture: _,
        metallic: _,
        roughness: _,
        metallic_roughness_texture,
        normal_texture,
        normal_scale,
        occlusion_texture,
        occlusion_strength: _,
        alpha_mode,
        alpha_cutoff: _,
        double_sided,
        unlit,
    } = material;
    present([
        (
            Trait::Materials,
            *material != Material { name: material.name.clone(), ..Material::default() },
        ),
        (Trait::CutOuts, *alpha_mode == AlphaMode::Mask),
        (Trait::Unlit, *unlit),
        (Trait::BackFaces, *double_sided),
        (Trait::Sampling, material.textures().any(has_sampling)),
        (Trait::MetalMaps, metallic_roughness_texture.is_some()),
        (Trait::OcclusionMaps, occlusion_texture.is_some()),
        (Trait::NormalScales, normal_texture.is_some() && *normal_scale != 1.0),
        (Trait::NormalMapTangents, normal_texture.is_some() && has_tangents),
        (
            Trait::TexturesApart,
            material.textures().any(|texture| texture.uv_set != material.main_uv_set()),
        ),
    ])
}

fn of_scene(scene: &Scene) -> BTreeSet<Trait> {
    let Scene {
        format: _,
        missing: _,
        meshes,
        nodes: _,
        skins,
        materials,
        images: _,
        poses,
        warnings: _,
        unset_controls: _,
        correctives,
        copyright,
        front: _,
        limits: _,
        bad_numbers: _,
        version: _,
    } = scene;
    let levels = || meshes.iter().flat_map(|mesh| &mesh.levels);
    let has_tangents = levels().any(|level| !level.tangents.is_empty());
    let feature = present([
        (Trait::Levels, meshes.iter().any(|mesh| mesh.levels.len() > 1)),
        (Trait::Skin, !skins.is_empty()),
        (Trait::Poses, !poses.is_empty()),
        (Trait::Correctives, !correctives.is_empty()),
        (Trait::Copyright, !copyright.is_empty()),
        // Even plain ones say which faces belong together.
        (Trait::Materials, materials.len() > 1),
    ]);
    feature
        .chain(levels().flat_map(of_level))
        .chain(materials.iter().flat_map(|material| of_material(material, has_tangents)))
        .collect()
}

pub(super) fn has(scene: &Scene, feature: Trait) -> bool {
    of_scene(scene).contains(&feature)
}

/// A warning for each kind of thing that the scene has and `format` does not hold.
pub(super) fn losses(scene: &Scene, holds: &[Trait], format: &str) -> Vec<Warning> {
    let is_lost = |feature: &Trait| {
        !holds.contains(feature) && feature.whole().is_none_or(|whole| holds.contains(&whole))
    };
    let warning = |feature: Trait| {
        let message = match feature {
            Trait::Copyright => format!(
                "dropped; {format} cannot hold this, so pass it on yourself: {}",
                scene.copyright()
            ),
            // Some dialects of a format do hold such details of a material.
            _ if feature > Trait::Materials => format!("dropped; this is not written to {format}"),
            _ => format!("dropped; {format} cannot hold this"),
        };
        Warning::new(feature.code(), feature.name(), message)
    };
    of_scene(scene).into_iter().filter(is_lost).map(warning).collect()
}
