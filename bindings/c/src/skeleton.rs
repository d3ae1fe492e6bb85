//! Bones.

use crate::asset::{Content, zm_asset};
use crate::boundary::{answer, no_such, present, zm_status};
use crate::tables::Rigs;
use std::ffi::c_char;
use std::mem::MaybeUninit;

impl zm_asset {
    pub(crate) fn rigs(&self) -> &Rigs {
        self.rigs.get_or_init(|| match &self.content {
            Content::Roblox(mesh) => Rigs::of_roblox(mesh),
            Content::Scene(scene) => Rigs::of_scene(scene),
        })
    }
}

pub(crate) fn or_minus_one(index: Option<usize>) -> i32 {
    index.map_or(-1, |index| index as i32)
}

/// A bone of a mesh. To draw the mesh, see zm_get_skinning_matrices.
#[repr(C)]
pub struct zm_bone {
    pub name: *const c_char,
    /// -1 for none.
    pub parent: i32,
    /// From the mesh's space to the bone's, in the bind pose.
    pub inverse_bind_matrix: [f32; 16],
}

/// Describes one bone of a mesh.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_bone(
    asset: Option<&zm_asset>,
    mesh: usize,
    bone: usize,
    out: Option<&mut MaybeUninit<zm_bone>>,
) -> zm_status {
    answer(out, || {
        let bone = present(asset, "asset")?
            .rigs()
            .mesh(mesh)?
            .1
            .get(bone)
            .ok_or_else(|| no_such("bone", bone))?;
        Ok(zm_bone {
            name: bone.name.as_ptr(),
            parent: or_minus_one(bone.parent),
            inverse_bind_matrix: bone.inverse_bind,
        })
    })
}
