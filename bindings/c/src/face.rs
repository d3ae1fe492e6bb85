//! Facial poses.

use crate::asset::{Content, zm_asset};
use crate::boundary::{
    Outcome, answer, bad_argument, c_string, guarded, no_such, present, room, zm_status,
};
use crate::skeleton::or_minus_one;
use glam::{EulerRot, Quat, Vec3};
use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use zeromesh::roblox::{self, BonePose};
use zeromesh::scene::{Face, Transform};
use zeromesh::{Asset, Scene};

/// The names of a head's controls and bones, in the form that C takes them.
#[derive(Default)]
pub(crate) struct FaceTables {
    /// Each control's full and short name.
    pub controls: Vec<[CString; 2]>,
    /// Each face bone's name, and its number among the bones of the mesh.
    pub bones: Vec<(CString, Option<usize>)>,
    /// The poses of a head that is no Roblox mesh.
    of_scene: Face,
}

impl FaceTables {
    fn of_roblox(mesh: &roblox::Mesh<'_>) -> Self {
        let Some(facs) = mesh.facs() else { return Self::default() };
        let names = facs.control_names().zip(facs.control_short_names());
        let matches = mesh.face_bones().into_iter().chain(std::iter::repeat(None));
        Self {
            controls: names.map(|(full, short)| [c_string(&full), c_string(&short)]).collect(),
            bones: facs.bone_names().map(|name| c_string(&name)).zip(matches).collect(),
            of_scene: Face::default(),
        }
    }

    fn of_scene(scene: &Scene) -> Self {
        let mut tables = Self { of_scene: scene.face(), ..Self::default() };
        for pose in scene.poses() {
            tables.controls.push([c_string(&pose.name), c_string(pose.short_name())]);
        }
        let mut bone_of_node = vec![None; scene.nodes().len()];
        for skin in scene.skins().iter().rev() {
            for (bone, &node) in skin.joints.iter().enumerate() {
                bone_of_node[node] = Some(bone);
            }
        }
        for (node, _) in tables.of_scene.pose(&[]) {
            tables.bones.push((c_string(&scene.nodes()[node].name), bone_of_node[node]));
        }
        tables
    }
}

impl zm_asset {
    /// The Roblox mesh that the asset is, or that its scene was made from if that is a head.
    fn roblox_head(&self) -> Option<&roblox::Mesh<'_>> {
        match (&self.content, self.head.as_ref().map(|head| head.asset())) {
            (Content::Roblox(mesh), _) => Some(mesh),
            (_, Some(Asset::Roblox(mesh))) => Some(mesh),
            _ => None,
        }
    }

    pub(crate) fn face(&self) -> &FaceTables {
        self.face.get_or_init(|| match self.roblox_head() {
            Some(mesh) => FaceTables::of_roblox(mesh),
            None => self.scene().map(FaceTables::of_scene).unwrap_or_default(),
        })
    }
}

/// # Safety
///
/// `weights` is null or points to `count` floats that do not change during `'a`.
pub(crate) unsafe fn control_weights<'a>(weights: *const f32, count: usize) -> Outcome<&'a [f32]> {
    let weights = present((!weights.is_null()).then_some(weights), "weights")?;
    // SAFETY: by this function's contract.
    Ok(unsafe { std::slice::from_raw_parts(weights, count) })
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
            .face()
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
    /// The bone of the mesh with that name, or -1. Of several skinned meshes, the first that has it
    /// counts.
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
            .face()
            .bones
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

impl zm_bone_pose {
    fn between(rest: Transform, posed: Transform) -> Self {
        let back = Quat::from_array(rest.rotation).conjugate();
        let step = back * (Vec3::from(posed.translation) - Vec3::from(rest.translation));
        let (x, y, z) = (back * Quat::from_array(posed.rotation)).to_euler(EulerRot::XYZ);
        Self {
            translation: (step / Vec3::from(rest.scale)).into(),
            rotation: [x, y, z].map(f32::to_degrees),
        }
    }
}

const _: () = assert!(size_of::<zm_bone_pose>() == size_of::<BonePose>());

/// Blends `weight_count` control weights, with their correctives, into one pose for each face bone,
/// in room for `count`. Missing weights are 0. For a Roblox mesh this allocates nothing, and for
/// another head only the first call does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_evaluate_facs(
    asset: Option<&zm_asset>,
    weights: *const f32,
    weight_count: usize,
    out: *mut zm_bone_pose,
    count: usize,
) -> zm_status {
    guarded(|| {
        let asset = present(asset, "asset")?;
        let facs = asset.roblox_head().and_then(roblox::Mesh::facs);
        if facs.is_none() && asset.face().controls.is_empty() {
            return Err(bad_argument("the asset has no facial poses"));
        }
        // A Roblox mesh knows its count without the tables of names.
        let bone_count = facs.map_or_else(|| asset.face().bones.len(), |facs| facs.bone_count());
        // SAFETY: the caller vouches for both arrays and their sizes.
        let (weights, out) =
            unsafe { (control_weights(weights, weight_count)?, room(out, count, bone_count)?) };
        if let Some(facs) = facs {
            out.fill(MaybeUninit::new(zm_bone_pose::default()));
            // SAFETY: the poses are now initialised, and `BonePose` promises this layout.
            let poses =
                unsafe { std::slice::from_raw_parts_mut(out.as_mut_ptr().cast(), out.len()) };
            facs.evaluate(weights, poses);
        } else if let Some(scene) = asset.scene() {
            for (place, (node, posed)) in out.iter_mut().zip(asset.face().of_scene.pose(weights)) {
                place.write(zm_bone_pose::between(scene.nodes()[node].transform, posed));
            }
        }
        Ok(())
    })
}
