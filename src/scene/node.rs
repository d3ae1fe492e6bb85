//! The hierarchy: nodes, the skins made of them, and poses.

use crate::geometry::hierarchy::parents_first;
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

/// For each node, the frame from its space to the scene's. The nodes form a forest.
pub(crate) fn world_frames(nodes: &[Node]) -> Vec<DAffine3> {
    world_frames_of(nodes, |node| nodes[node].transform)
}

/// Like [`world_frames`], with another transform for each node.
pub(crate) fn world_frames_of(
    nodes: &[Node],
    transform_of: impl Fn(usize) -> Transform,
) -> Vec<DAffine3> {
    let mut frames = vec![DAffine3::IDENTITY; nodes.len()];
    for index in parents_first(nodes.len(), |node| nodes[node].parent) {
        let above = nodes[index].parent.map_or(DAffine3::IDENTITY, |parent| frames[parent]);
        frames[index] = above * transform_of(index).frame();
    }
    frames
}

/// A skeleton.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Skin {
    /// The node above all joints. If some vertex has no bone, this is also the last joint.
    pub root: usize,
    /// The node of each joint.
    pub joints: Vec<usize>,
    /// For each joint, the bone above it, as a position in [`joints`](Self::joints). It follows
    /// from the nodes, so change a [`Node::parent`] and not this.
    pub parents: Vec<Option<usize>>,
    /// For each joint, the matrix from mesh space to its own in the bind pose.
    pub inverse_bind_matrices: Vec<[f32; 16]>,
}

impl Skin {
    /// A skeleton of these nodes, all of which lie at or below `root`.
    /// [`Scene::from_parts`](super::Scene::from_parts) fills in the parents and, unless they have
    /// been set, takes the inverse bind matrices from where the nodes are.
    ///
    /// This rigs a triangle, whose tip follows a bone that a pose lifts:
    ///
    /// ```
    /// use zeromesh::scene::{Level, Mesh, Node, Parts, Pose, Scene, Skin, Transform};
    ///
    /// let mut level = Level::new(vec![[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]], vec![[0, 1, 2]]);
    /// level.joints = vec![[0; 4], [0; 4], [1, 0, 0, 0]];
    /// level.weights = vec![[1.0, 0.0, 0.0, 0.0]; 3];
    ///
    /// let mut parts = Parts::default();
    /// parts.meshes.push(Mesh::new("Sail", vec![level]));
    /// let [base, mut tip, mut sail] = [(); 3].map(|()| Node::default());
    /// tip.parent = Some(0);
    /// (sail.mesh, sail.skin) = (Some(0), Some(0));
    /// parts.nodes = vec![base, tip, sail];
    /// parts.skins.push(Skin::new(0, vec![0, 1]));
    ///
    /// let mut lifted = Transform::default();
    /// lifted.translation[1] = 0.5;
    /// parts.poses.push(Pose::new("JawDrop", vec![(1, lifted)]));
    /// assert_eq!(Scene::from_parts(parts)?.skins()[0].parents, [None, Some(0)]);
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn new(root: usize, joints: Vec<usize>) -> Self {
        Self { root, joints, parents: Vec::new(), inverse_bind_matrices: Vec::new() }
    }

    /// For each joint, the matrix that takes a vertex from its mesh's space to the scene's, given
    /// the [world matrices](super::Scene::world_matrices) of the nodes. A vertex lies at the sum of
    /// these by its weights; the matrix of the mesh's own node is not applied.
    ///
    /// ```
    /// let scene = zeromesh::Scene::open("corpus/roblox/head-5.00.mesh")?;
    /// let face = scene.face();
    /// let all_controls = vec![1.0; scene.poses().len()];
    /// let world = scene.posed_world_matrices(face.pose(&all_controls));
    /// let for_the_gpu = Vec::from_iter(scene.skins()[0].skinning_matrices(&world));
    /// assert_eq!(for_the_gpu.len(), scene.skins()[0].joints.len());
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn skinning_matrices(&self, world: &[[f32; 16]]) -> impl Iterator<Item = [f32; 16]> {
        self.joints.iter().zip(&self.inverse_bind_matrices).map(|(&joint, bind)| {
            columns(world.get(joint).map_or(DAffine3::IDENTITY, frame) * frame(bind))
        })
    }
}

/// A named expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pose {
    /// The name, such as `JawDrop`.
    pub name: String,
    /// At least one node, each with the transform that it takes. A pose does not change a scale.
    pub transforms: Vec<(usize, Transform)>,
}

impl Pose {
    /// An expression that gives these nodes these transforms; [`Skin::new`] has an example. Any
    /// name is written, but only those of Roblox's controls are read back from a glTF.
    pub fn new(name: impl Into<String>, transforms: Vec<(usize, Transform)>) -> Self {
        Self { name: name.into(), transforms }
    }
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
        let order = parents_first(nodes.len() - first, parent);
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

    /// Whether `node` is `ancestor` itself, or lies below it.
    pub fn is_at_or_below(&self, node: usize, ancestor: usize) -> bool {
        self.spans[ancestor - self.first].contains(&self.spans[node - self.first].start)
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
