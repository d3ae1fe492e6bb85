//! Materials, images and morph targets. A Roblox mesh has none of them.

use crate::asset::{Content, zm_asset};
use crate::boundary::{Outcome, answer, no_such, present, zm_status};
use crate::geometry::{zm_component_type, zm_stream};
use std::ffi::c_char;
use std::mem::MaybeUninit;
use zeromesh::Scene;
use zeromesh::scene::{MorphTarget, Node, Texture, Wrap};

/// In the place of a material or an image, says that there is none.
pub const ZM_NONE: isize = -1;

impl zm_asset {
    pub(crate) fn scene(&self) -> Option<&Scene> {
        if let Content::Scene(scene) = &self.content { Some(scene) } else { None }
    }

    fn morph_targets(&self, mesh: usize) -> Outcome<&[MorphTarget]> {
        if mesh >= self.mesh_count() {
            return Err(no_such("mesh", mesh));
        }
        Ok(self.scene().map_or(&[], |scene| &scene.meshes()[mesh].levels[0].morph_targets))
    }

    /// `None` for a Roblox mesh, which has no nodes.
    fn node_of(&self, instance: usize) -> Outcome<Option<&Node>> {
        let found = self.instances.get(instance).ok_or_else(|| no_such("instance", instance))?;
        Ok(self.scene().map(|scene| &scene.nodes()[found.node]))
    }
}

/// What an asset holds besides its geometry.
#[repr(C)]
pub struct zm_surface_info {
    pub material_count: usize,
    pub image_count: usize,
}

/// Counts the materials and images.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_surface_info(
    asset: Option<&zm_asset>,
    out: Option<&mut MaybeUninit<zm_surface_info>>,
) -> zm_status {
    answer(out, || {
        let names = &present(asset, "asset")?.names;
        Ok(zm_surface_info {
            material_count: names.materials.len(),
            image_count: names.images.len(),
        })
    })
}

/// What happens to texture coordinates outside 0 to 1.
#[repr(u32)]
pub enum zm_wrap {
    ZM_REPEAT = 0,
    ZM_MIRROR = 1,
    ZM_CLAMP = 2,
}

/// A material's use of an image.
#[repr(C)]
pub struct zm_texture {
    /// Or ZM_NONE.
    pub image: isize,
    /// 0 for ZM_UV0, 1 for ZM_UV1.
    pub uv_set: u32,
    pub wrap_u: zm_wrap,
    pub wrap_v: zm_wrap,
}

impl From<Option<Texture>> for zm_texture {
    fn from(texture: Option<Texture>) -> Self {
        let [wrap_u, wrap_v] =
            texture.map_or([Wrap::Repeat; 2], |used| used.wrap).map(|wrap| match wrap {
                Wrap::Mirror => zm_wrap::ZM_MIRROR,
                Wrap::Clamp => zm_wrap::ZM_CLAMP,
                _ => zm_wrap::ZM_REPEAT,
            });
        let image = texture.map_or(ZM_NONE, |used| used.image as isize);
        Self { image, uv_set: texture.map_or(0, |used| used.uv_set as u32), wrap_u, wrap_v }
    }
}

/// A surface in glTF's metallic-roughness model. Factors are linear, and multiply their textures.
#[repr(C)]
pub struct zm_material {
    /// May be empty.
    pub name: *const c_char,
    pub color: [f32; 4],
    pub emission: [f32; 3],
    pub metallic: f32,
    pub roughness: f32,
    /// 1 if the backs of faces are drawn, else 0.
    pub double_sided: u32,
    /// sRGB.
    pub color_texture: zm_texture,
    /// sRGB.
    pub emission_texture: zm_texture,
    /// Roughness in green and metalness in blue.
    pub metallic_roughness_texture: zm_texture,
    /// In tangent space, with green up.
    pub normal_texture: zm_texture,
}

/// Describes one material.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_material(
    asset: Option<&zm_asset>,
    material: usize,
    out: Option<&mut MaybeUninit<zm_material>>,
) -> zm_status {
    answer(out, || {
        let asset = present(asset, "asset")?;
        let found = asset.scene().and_then(|scene| scene.materials().get(material));
        let found = found.ok_or_else(|| no_such("material", material))?;
        Ok(zm_material {
            name: asset.names.materials[material].as_ptr(),
            color: found.color,
            emission: found.emission,
            metallic: found.metallic,
            roughness: found.roughness,
            double_sided: found.double_sided.into(),
            color_texture: found.color_texture.into(),
            emission_texture: found.emission_texture.into(),
            metallic_roughness_texture: found.metallic_roughness_texture.into(),
            normal_texture: found.normal_texture.into(),
        })
    })
}

/// The material that an instance has in a primitive's `material_slot`, or ZM_NONE.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_slot_material(
    asset: Option<&zm_asset>,
    instance: usize,
    slot: usize,
    out: Option<&mut MaybeUninit<isize>>,
) -> zm_status {
    answer(out, || {
        let material =
            present(asset, "asset")?.node_of(instance)?.and_then(|node| node.material(slot));
        Ok(material.map_or(ZM_NONE, |material| material as isize))
    })
}

/// A decoded image.
#[repr(C)]
pub struct zm_image {
    pub name: *const c_char,
    pub width: u32,
    pub height: u32,
    /// Four bytes of RGBA for each pixel, row by row from the top, without padding.
    pub pixels: *const u8,
}

/// Describes one image.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_image(
    asset: Option<&zm_asset>,
    image: usize,
    out: Option<&mut MaybeUninit<zm_image>>,
) -> zm_status {
    answer(out, || {
        let asset = present(asset, "asset")?;
        let found = asset.scene().and_then(|scene| scene.images().get(image));
        let found = found.ok_or_else(|| no_such("image", image))?;
        let name = asset.names.images[image].as_ptr();
        Ok(zm_image {
            name,
            width: found.width,
            height: found.height,
            pixels: found.pixels.as_ptr().cast(),
        })
    })
}

/// Offsets for the vertices of level 0 that a shape moves. The three streams have one count.
#[repr(C)]
pub struct zm_morph_target {
    pub name: *const c_char,
    /// ZM_UINT32, in ascending order.
    pub vertices: zm_stream,
    /// What is added to their positions at weight 1.
    pub positions: zm_stream,
    /// What is added to their normals at weight 1.
    pub normals: zm_stream,
}

/// Counts a mesh's morph targets.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_morph_target_count(
    asset: Option<&zm_asset>,
    mesh: usize,
    out: Option<&mut MaybeUninit<usize>>,
) -> zm_status {
    answer(out, || Ok(present(asset, "asset")?.morph_targets(mesh)?.len()))
}

/// Describes one morph target.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_morph_target(
    asset: Option<&zm_asset>,
    mesh: usize,
    target: usize,
    out: Option<&mut MaybeUninit<zm_morph_target>>,
) -> zm_status {
    use zm_component_type::{ZM_FLOAT32, ZM_UINT32};
    answer(out, || {
        let asset = present(asset, "asset")?;
        let found = asset
            .morph_targets(mesh)?
            .get(target)
            .ok_or_else(|| no_such("morph target", target))?;
        Ok(zm_morph_target {
            name: asset.names.morph_targets[mesh][target].as_ptr(),
            vertices: zm_stream::packed(found.vertices.as_chunks::<1>().0, ZM_UINT32),
            positions: zm_stream::packed(&found.positions, ZM_FLOAT32),
            normals: zm_stream::packed(&found.normals, ZM_FLOAT32),
        })
    })
}

/// The weight that an instance gives one morph target of its mesh.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_morph_weight(
    asset: Option<&zm_asset>,
    instance: usize,
    target: usize,
    out: Option<&mut MaybeUninit<f32>>,
) -> zm_status {
    answer(out, || {
        let node = present(asset, "asset")?.node_of(instance)?;
        let weight = node.and_then(|node| node.morph_weights.get(target));
        weight.copied().ok_or_else(|| no_such("morph target", target))
    })
}
