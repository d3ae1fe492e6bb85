//! What a scene holds besides its geometry and the basics of its materials.

use crate::asset::zm_asset;
use crate::boundary::{answer, no_such, present, zm_status};
use crate::geometry::{Attribute, Level, zm_component_type, zm_stream};
use crate::surfaces::zm_texture;
use std::ffi::c_char;
use std::mem::MaybeUninit;
use zeromesh::scene::{AlphaMode, Filter, Texture};

/// What the alpha of a colour, its texture and the vertices does.
#[repr(u32)]
pub enum zm_alpha_mode {
    ZM_OPAQUE = 0,
    /// The surface is cut out below `alpha_cutoff`.
    ZM_MASK = 1,
    ZM_BLEND = 2,
}

/// How a value between two samples is found.
#[repr(u32)]
pub enum zm_filter {
    /// Left to the renderer. Between mipmaps, beside a `min_filter`, it says to use none.
    ZM_FILTER_UNSET = 0,
    ZM_NEAREST = 1,
    ZM_LINEAR = 2,
}

/// The filters of one texture.
#[repr(C)]
pub struct zm_filters {
    pub mag_filter: zm_filter,
    pub min_filter: zm_filter,
    pub mipmap_filter: zm_filter,
}

impl From<Option<Texture>> for zm_filters {
    fn from(texture: Option<Texture>) -> Self {
        let filters = texture.map_or([None; 3], |texture| {
            [texture.mag_filter, texture.min_filter, texture.mipmap_filter]
        });
        let [mag_filter, min_filter, mipmap_filter] = filters.map(|filter| match filter {
            None => zm_filter::ZM_FILTER_UNSET,
            Some(Filter::Nearest) => zm_filter::ZM_NEAREST,
            Some(_) => zm_filter::ZM_LINEAR,
        });
        Self { mag_filter, min_filter, mipmap_filter }
    }
}

/// What a material has besides a zm_material.
#[repr(C)]
pub struct zm_material_details {
    pub alpha_mode: zm_alpha_mode,
    pub alpha_cutoff: f32,
    /// Multiplies the X and Y of the normal map.
    pub normal_scale: f32,
    pub occlusion_strength: f32,
    /// In red.
    pub occlusion_texture: zm_texture,
    pub color_filters: zm_filters,
    pub emission_filters: zm_filters,
    pub metallic_roughness_filters: zm_filters,
    pub normal_filters: zm_filters,
    pub occlusion_filters: zm_filters,
}

/// Describes the rest of one material.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_material_details(
    asset: Option<&zm_asset>,
    material: usize,
    out: Option<&mut MaybeUninit<zm_material_details>>,
) -> zm_status {
    answer(out, || {
        let found =
            present(asset, "asset")?.scene().and_then(|scene| scene.materials().get(material));
        let found = found.ok_or_else(|| no_such("material", material))?;
        Ok(zm_material_details {
            alpha_mode: match found.alpha_mode {
                AlphaMode::Mask => zm_alpha_mode::ZM_MASK,
                AlphaMode::Blend => zm_alpha_mode::ZM_BLEND,
                _ => zm_alpha_mode::ZM_OPAQUE,
            },
            alpha_cutoff: found.alpha_cutoff,
            normal_scale: found.normal_scale,
            occlusion_strength: found.occlusion_strength,
            occlusion_texture: found.occlusion_texture.into(),
            color_filters: found.color_texture.into(),
            emission_filters: found.emission_texture.into(),
            metallic_roughness_filters: found.metallic_roughness_texture.into(),
            normal_filters: found.normal_texture.into(),
            occlusion_filters: found.occlusion_texture.into(),
        })
    })
}

/// Four bones and their weights, for every vertex of a level.
#[repr(C)]
pub struct zm_influences {
    pub joints: zm_stream,
    pub weights: zm_stream,
}

/// One set of all that move a level's vertices, heaviest first. The weights sum to 1 over all sets,
/// where ZM_WEIGHTS has only the four largest. Past the last set, the streams are empty.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_influences(
    asset: Option<&zm_asset>,
    mesh: usize,
    level: usize,
    set: usize,
    out: Option<&mut MaybeUninit<zm_influences>>,
) -> zm_status {
    answer(out, || {
        let level = Level::find(asset, mesh, level)?;
        let sets = if let Level::Scene(level) = level { &level.all_influences[..] } else { &[] };
        if sets.is_empty() && set == 0 {
            return Ok(zm_influences {
                joints: level.stream(Attribute::Joints),
                weights: level.stream(Attribute::Weights),
            });
        }
        Ok(zm_influences {
            joints: zm_stream::packed(
                sets.get(set).map_or(&[], |set| &set.joints),
                zm_component_type::ZM_UINT16,
            ),
            weights: zm_stream::packed(
                sets.get(set).map_or(&[], |set| &set.weights),
                zm_component_type::ZM_FLOAT32,
            ),
        })
    })
}

/// The notice of who owns the model and on what terms. Empty if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_copyright(
    asset: Option<&zm_asset>,
    out: Option<&mut MaybeUninit<*const c_char>>,
) -> zm_status {
    answer(out, || Ok(present(asset, "asset")?.names.copyright.as_ptr()))
}

/// One id or address that a Roblox model names, and that was not found. Past the last, null.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_missing(
    asset: Option<&zm_asset>,
    number: usize,
    out: Option<&mut MaybeUninit<*const c_char>>,
) -> zm_status {
    answer(out, || {
        Ok(present(asset, "asset")?
            .names
            .missing
            .get(number)
            .map_or(std::ptr::null(), |name| name.as_ptr()))
    })
}
