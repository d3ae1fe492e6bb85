//! Bones and facial poses.

use crate::asset::{Content, zm_asset};
use crate::boundary::{answer, bad_argument, guarded, no_such, present, room, zm_status};
use crate::tables::Rigs;
use std::ffi::c_char;
use std::mem::MaybeUninit;
use zeromesh::roblox::{BonePose, Facs};

impl zm_asset {
    pub(crate) fn rigs(&self) -> &Rigs {
        self.rigs.get_or_init(|| match &self.content {
            Content::Roblox(mesh) => Rigs::of_roblox(mesh),
            Content::Scene(scene) => Rigs::of_scene(scene),
        })
    }

    pub(crate) fn facs(&self) -> Option<&Facs<'_>> {
        if let Content::Roblox(mesh) = &self.content { mesh.facs() } else { None }
    }
}

fn or_minus_one(index: Option<usize>) -> i32 {
    index.map_or(-1, |index| index as i32)
}

/// A bone of a mesh.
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

/// A FACS control.
#[repr(C)]
pub struct zm_control {
    /// Such as `JawDrop`.
    pub name: *const c_char,
    /// Such as `c_JD`.
    pub short_name: *const c_char,
}

/// Names one control.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_control(
    asset: Option<&zm_asset>,
    control: usize,
    out: Option<&mut MaybeUninit<zm_control>>,
) -> zm_status {
    answer(out, || {
        let [name, short_name] = present(asset, "asset")?
            .rigs()
            .controls
            .get(control)
            .ok_or_else(|| no_such("control", control))?;
        Ok(zm_control { name: name.as_ptr(), short_name: short_name.as_ptr() })
    })
}

/// A bone that FACS controls move.
#[repr(C)]
pub struct zm_face_bone {
    pub name: *const c_char,
    /// The bone of the mesh with that name, or -1.
    pub bone: i32,
}

/// Describes one face bone.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_face_bone(
    asset: Option<&zm_asset>,
    face_bone: usize,
    out: Option<&mut MaybeUninit<zm_face_bone>>,
) -> zm_status {
    answer(out, || {
        let (name, bone) = present(asset, "asset")?
            .rigs()
            .face_bones
            .get(face_bone)
            .ok_or_else(|| no_such("face bone", face_bone))?;
        Ok(zm_face_bone { name: name.as_ptr(), bone: or_minus_one(*bone) })
    })
}

/// How a face bone leaves its rest frame: `local = rest_local * [Rx * Ry * Rz | translation]`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zm_bone_pose {
    pub translation: [f32; 3],
    /// In degrees.
    pub rotation: [f32; 3],
}

const _: () = assert!(size_of::<zm_bone_pose>() == size_of::<BonePose>());

/// Blends `weight_count` control weights, with their correctives, into one pose for each face bone,
/// in room for `count`. Missing weights are 0. Allocates nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_evaluate_facs(
    asset: Option<&zm_asset>,
    weights: *const f32,
    weight_count: usize,
    out: *mut zm_bone_pose,
    count: usize,
) -> zm_status {
    guarded(|| {
        let facs = present(asset, "asset")?
            .facs()
            .ok_or_else(|| bad_argument("the asset has no facial poses"))?;
        let weights = present((!weights.is_null()).then_some(weights), "weights")?;
        // SAFETY: the caller vouches for both arrays and their sizes.
        let (weights, out) = unsafe {
            (
                std::slice::from_raw_parts(weights, weight_count),
                room(out, count, facs.bone_count())?,
            )
        };
        out.fill(MaybeUninit::new(zm_bone_pose::default()));
        // SAFETY: the poses are now initialised, and `BonePose` promises this layout.
        facs.evaluate(weights, unsafe {
            std::slice::from_raw_parts_mut(out.as_mut_ptr().cast(), out.len())
        });
        Ok(())
    })
}
