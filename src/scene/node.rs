//! The hierarchy: nodes, the skins made of them, and poses.

use glam::{DAffine3, DMat4, DQuat, Quat, Vec3};

/// A scale, then a rotation, then a translation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transform {
    /// The translation.
    pub translation: [f32; 3],
    /// A unit quaternion.
    pub rotation: [f32; 4],
    /// The scale, which may be negative.
    pub scale: [f32; 3],
}

impl Default for Transform {
    fn default() -> Self {
        Self { translation: [0.0; 3], rotation: [0.0, 0.0, 0.0, 1.0], scale: [1.0; 3] }
    }
}

impl Transform {
    /// Normalises the rotation. Returns `None` if that is zero, or if any part is not finite.
    pub(crate) fn new(translation: [f32; 3], rotation: [f32; 4], scale: [f32; 3]) -> Option<Self> {
        let rotation = glam::Vec4::from(rotation).as_dvec4().try_normalize()?.as_vec4().into();
        let is_finite = translation.iter().chain(&scale).all(|x| x.is_finite());
        is_finite.then_some(Self { translation, rotation, scale })
    }

    /// Splits a matrix into its parts, and drops any shear. Returns `None` if the matrix is
    /// singular or not finite.
    pub(crate) fn from_frame(frame: DAffine3) -> Option<Self> {
        if !frame.is_finite() || frame.matrix3.determinant().abs() < 1e-30 {
            return None;
        }
        let (scale, rotation, translation) = frame.to_scale_rotation_translation();
        Self::new(translation.as_vec3().into(), rotation.as_quat().into(), scale.as_vec3().into())
    }

    pub(crate) fn frame(&self) -> DAffine3 {
        let rotation: DQuat = Quat::from_array(self.rotation).as_dquat().normalize();
        DAffine3::from_scale_rotation_translation(
            Vec3::from(self.scale).as_dvec3(),
            rotation,
            Vec3::from(self.translation).as_dvec3(),
        )
    }
}

/// Turns a column-major matrix into a frame: an affine matrix in double precision. The bottom row
/// is ignored.
pub(crate) fn frame(columns: &[f32; 16]) -> DAffine3 {
    DAffine3::from_cols_array(&std::array::from_fn(|i| columns[i / 3 * 4 + i % 3].into()))
}

/// Turns a frame back into a column-major matrix.
pub(crate) fn columns(frame: DAffine3) -> [f32; 16] {
    DMat4::from(frame).as_mat4().to_cols_array()
}

/// An object or a bone.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Node {
    /// The name, which may be empty.
    pub name: String,
    /// The parent.
    pub parent: Option<usize>,
    /// Relative to the parent. A skinned mesh follows its joints instead.
    pub transform: Transform,
    /// The mesh that is drawn here.
    pub mesh: Option<usize>,
    /// The skin that moves it. Set exactly when the mesh has joints.
    pub skin: Option<usize>,
    /// The material in each slot of the mesh.
    pub materials: Vec<Option<usize>>,
    /// The weight of each morph target of the mesh.
    pub morph_weights: Vec<f32>,
}

impl Node {
    /// The material in a slot, if it has one.
    pub fn material(&self, slot: usize) -> Option<usize> {
        *self.materials.get(slot)?
    }
}

/// A skeleton.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Skin {
    /// The node above all joints. If some vertex has no bone, this is also the last joint.
    pub root: usize,
    /// The node of each joint.
    pub joints: Vec<usize>,
    /// For each joint, the bone above it, as a position in [`joints`](Self::joints).
    pub parents: Vec<Option<usize>>,
    /// For each joint, the matrix from mesh space to its own in the bind pose.
    pub inverse_bind_matrices: Vec<[f32; 16]>,
}

/// A named expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pose {
    /// The name, such as `JawDrop`.
    pub name: String,
    /// At least one node, each with the transform that it takes.
    pub transforms: Vec<(usize, Transform)>,
}

/// Tells quickly which nodes lie below which, so that each of many skins finds the parents of its
/// joints without walking over other nodes.
pub(crate) struct Ancestry {
    /// A depth-first walk numbers the nodes. For each node, this has the range of numbers that it
    /// and all nodes below it get.
    spans: Vec<std::ops::Range<usize>>,
    /// The nodes before this one are left out.
    first: usize,
}

impl Ancestry {
    /// Covers the nodes from number `first` on.
    pub fn new(nodes: &[Node], first: usize) -> Self {
        let parent = |node: usize| nodes[first + node].parent?.checked_sub(first);
        let order = crate::geometry::hierarchy::parents_first(nodes.len() - first, parent);
        let mut sizes = vec![1; order.len()];
        for &node in order.iter().rev() {
            if let Some(parent) = parent(node) {
                sizes[parent] += sizes[node];
            }
        }
        // Until all children of a node have been numbered, its span ends where the next one starts.
        let mut spans = vec![0..0; order.len()];
        let mut next_root = 0;
        for node in order {
            let next = match parent(node) {
                Some(parent) => &mut spans[parent].end,
                None => &mut next_root,
            };
            let start = *next;
            *next += sizes[node];
            spans[node] = start..start + 1;
        }
        Self { spans, first }
    }

    /// For each joint, the nearest joint above it, as a position in `joints`.
    pub fn joint_parents(&self, joints: &[usize]) -> Vec<Option<usize>> {
        let span = |joint: usize| &self.spans[joints[joint] - self.first];
        let mut order: Vec<_> = (0..joints.len()).collect();
        order.sort_by_key(|&joint| span(joint).start);
        let mut parents = vec![None; joints.len()];
        let mut ancestors = Vec::<usize>::new();
        for joint in order {
            let start = span(joint).start;
            // A node that is listed twice is not its own parent.
            while let Some(&last) = ancestors.last()
                && (span(last).end <= start || span(last).start == start)
            {
                ancestors.pop();
            }
            parents[joint] = ancestors.last().copied();
            ancestors.push(joint);
        }
        parents
    }
}
