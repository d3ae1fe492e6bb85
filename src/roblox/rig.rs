//! Poses a head on the CPU.

use super::{BonePose, Facs, Influences, Mesh};
use crate::error::{Error, Result};
use crate::geometry::hierarchy;
use glam::{Mat4, Quat, Vec3};
use std::collections::HashMap;

impl BonePose {
    /// The pose as a column-major matrix, to be applied after the bone's rest frame.
    pub fn matrix(&self) -> [f32; 16] {
        let [x, y, z] = self.rotation().map(f32::to_radians);
        let rotation =
            Quat::from_rotation_x(x) * Quat::from_rotation_y(y) * Quat::from_rotation_z(z);
        Mat4::from_rotation_translation(rotation, self.translation().into()).to_cols_array()
    }
}

impl Mesh<'_> {
    /// For each face bone, the bone of the skeleton with the same name.
    pub fn face_bones(&self) -> Vec<Option<usize>> {
        let (Some(skin), Some(facs)) = (self.skin(), self.facs()) else { return Vec::new() };
        let mut by_name: HashMap<_, _> = (0..skin.bones().len())
            .rev()
            .filter_map(|bone| Some((skin.bone_name(bone)?, bone)))
            .collect();
        // Taking the entry out keeps two face bones of one name from driving the same bone.
        facs.bone_names().map(|name| by_name.remove(&name)).collect()
    }
}

#[derive(Clone, Debug)]
struct RigBone {
    index: usize,
    parent: Option<usize>,
    face_bone: Option<usize>,
    rest: Mat4,
    inverse_rest: Mat4,
}

/// Turns control weights into skinning matrices and posed vertices. After
/// [`new`](Self::new), nothing allocates.
///
/// ```
/// use zeromesh::roblox::{FaceRig, Mesh};
///
/// let bytes = std::fs::read("corpus/roblox/head-5.00.mesh")?;
/// let mesh = Mesh::parse(&bytes)?;
/// let mut rig = FaceRig::new(&mesh)?;
/// let mut positions = vec![[0.0; 3]; mesh.vertices().len()];
///
/// rig.set("JawDrop", 1.0)?;
/// rig.pose_vertices(&mut positions, &mut []);
/// let chin = positions.iter().map(|p| p[1]).fold(0.0, f32::min);
/// assert!(chin < mesh.bounds().unwrap().min()[1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FaceRig<'m> {
    mesh: &'m Mesh<'m>,
    facs: &'m Facs<'m>,
    /// Parents first.
    bones: Vec<RigBone>,
    influences: Vec<Influences>,
    weights: Vec<f32>,
    poses: Vec<BonePose>,
    matrices: Vec<[f32; 16]>,
}

impl<'m> FaceRig<'m> {
    /// Validates the mesh, which needs both a skin and FACS data, and starts with all weights 0.
    pub fn new(mesh: &'m Mesh<'m>) -> Result<Self> {
        mesh.validate()?;
        let (Some(skin), Some(facs)) = (mesh.skin(), mesh.facs()) else {
            return Err(Error::invalid("pose", "this mesh has no facial poses"));
        };
        let count = skin.bones().len();
        let mut face_bones = vec![None; count];
        for (face_bone, bone) in mesh.face_bones().into_iter().enumerate() {
            if let Some(bone) = bone {
                face_bones[bone] = Some(face_bone);
            }
        }
        let order = hierarchy::parents_first(count, |bone| skin.bones()[bone].parent());
        let bones = order.into_iter().map(|index| {
            let rest = Mat4::from_cols_array(&skin.bones()[index].bind_matrix());
            let rest = if rest.determinant().is_normal() { rest } else { Mat4::IDENTITY };
            RigBone {
                index,
                parent: skin.bones()[index].parent(),
                face_bone: face_bones[index],
                rest,
                inverse_rest: rest.inverse(),
            }
        });
        Ok(Self {
            mesh,
            facs,
            bones: bones.collect(),
            influences: skin.all_influences(),
            weights: vec![0.0; facs.control_count()],
            poses: vec![BonePose::default(); facs.bone_count()],
            matrices: vec![Mat4::IDENTITY.to_cols_array(); count],
        })
    }

    /// Sets one control by its short or full name.
    pub fn set(&mut self, control: &str, weight: f32) -> Result<()> {
        self.weights[self.facs.require_control(control)?] = weight;
        Ok(())
    }

    /// The weight of every control, in the order of [`Facs::control_names`].
    pub fn weights_mut(&mut self) -> &mut [f32] {
        &mut self.weights
    }

    /// For each bone of the skeleton, the column-major matrix that takes a vertex from rest to
    /// the current pose.
    pub fn skinning_matrices(&mut self) -> &[[f32; 16]] {
        self.facs.evaluate(&self.weights, &mut self.poses);
        for bone in &self.bones {
            let mut matrix = bone
                .parent
                .map_or(Mat4::IDENTITY, |parent| Mat4::from_cols_array(&self.matrices[parent]));
            if let Some(face_bone) = bone.face_bone {
                matrix *= bone.rest
                    * Mat4::from_cols_array(&self.poses[face_bone].matrix())
                    * bone.inverse_rest;
            }
            self.matrices[bone.index] = matrix.to_cols_array();
        }
        &self.matrices
    }

    /// Writes the posed position and unit normal of as many vertices as each slice holds.
    pub fn pose_vertices(&mut self, positions: &mut [[f32; 3]], normals: &mut [[f32; 3]]) {
        self.skinning_matrices();
        let wanted = positions.len().max(normals.len());
        for (index, (vertex, influences)) in
            self.mesh.vertices().iter().zip(&self.influences).take(wanted).enumerate()
        {
            let total: f32 = influences.weights().iter().sum();
            let parts = influences.bones().into_iter().zip(influences.weights());
            let matrix = match total > 0.0 {
                true => parts
                    .map(|(bone, weight)| {
                        Mat4::from_cols_array(&self.matrices[usize::from(bone)]) * (weight / total)
                    })
                    .sum(),
                false => Mat4::IDENTITY,
            };
            if let Some(position) = positions.get_mut(index) {
                *position = matrix.transform_point3(vertex.position().into()).into();
            }
            if let Some(normal) = normals.get_mut(index) {
                *normal = matrix
                    .transform_vector3(Vec3::from(vertex.normal()))
                    .normalize_or_zero()
                    .into();
            }
        }
    }
}

impl Facs<'_> {
    /// Like [`control_index`](Self::control_index), with an error that lists the choices.
    pub(crate) fn require_control(&self, name: &str) -> Result<usize> {
        self.control_index(name).ok_or_else(|| {
            let known: Vec<_> = self.control_names().take(100).collect();
            Error::invalid(
                "pose",
                format_args!("no control is named `{name}`; there are {}", known.join(", ")),
            )
        })
    }
}
