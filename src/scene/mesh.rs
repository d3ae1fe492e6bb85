//! Geometry.

use crate::scratch::Scratch;

/// A mesh in one or more levels of detail.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mesh {
    /// The name, which may be empty.
    pub name: String,
    /// At least one level, finest first. Where other meshes of the scene have more, the last one
    /// stands in.
    pub levels: Vec<Level>,
}

impl Mesh {
    /// A mesh of these levels, finest first.
    pub fn new(name: impl Into<String>, levels: Vec<Level>) -> Self {
        Self { name: name.into(), levels }
    }

    /// The level with this number, or the coarsest if the mesh has fewer.
    pub(crate) fn level_or_last(&self, level: usize) -> &Level {
        &self.levels[level.min(self.levels.len() - 1)]
    }
}

/// One level of detail, with only the vertices that it uses. Every per-vertex array is either as
/// long as [`positions`](Self::positions) or empty.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Level {
    /// The positions.
    pub positions: Vec<[f32; 3]>,
    /// Unit normals, worked out from the faces where the file has none.
    pub normals: Vec<[f32; 3]>,
    /// Unit tangents, each with the sign of its bitangent.
    pub tangents: Vec<[f32; 4]>,
    /// The sets of texture coordinates.
    pub uv_sets: Vec<Vec<[f32; 2]>>,
    /// Linear RGBA from 0 to 1. Empty if all would be white, or all zero, which files use for
    /// "unset".
    pub colors: Vec<[f32; 4]>,
    /// Positions in [`Skin::joints`](super::Skin::joints), heaviest first.
    pub joints: Vec<[u16; 4]>,
    /// The weights of those joints, which sum to 1.
    pub weights: Vec<[f32; 4]>,
    /// Empty unless some vertex has more than four joints. It then holds all of them, four in each
    /// set and heaviest first, with weights that sum to 1 over all sets.
    pub all_influences: Vec<InfluenceSet>,
    /// The morph targets.
    pub morph_targets: Vec<MorphTarget>,
    /// What to draw. None is empty.
    pub primitives: Vec<Primitive>,
}

/// Four joints and their weights, for every vertex of a level.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InfluenceSet {
    /// Positions in [`Skin::joints`](super::Skin::joints).
    pub joints: Vec<[u16; 4]>,
    /// The weights of those joints.
    pub weights: Vec<[f32; 4]>,
}

impl Level {
    /// A level of counter-clockwise triangles, in material slot 0. Fill in any other arrays, and
    /// give it to [`Scene::from_level`](super::Scene::from_level), which checks it.
    pub fn new(positions: Vec<[f32; 3]>, triangles: Vec<[u32; 3]>) -> Self {
        let primitives = vec![Primitive::of_triangles(triangles.into_flattened(), 0)];
        Self { positions, primitives, ..Self::default() }
    }

    /// Leaves the level's arrays in `scratch`, for the next level to use.
    pub(super) fn recycle(self, scratch: &Scratch) {
        for primitive in self.primitives {
            scratch.keep(primitive.indices);
        }
        for uvs in self.uv_sets {
            scratch.keep(uvs);
        }
        scratch.keep(self.positions);
        scratch.keep(self.normals);
        scratch.keep(self.tangents);
        scratch.keep(self.colors);
        scratch.keep(self.weights);
        scratch.keep(self.joints);
    }

    /// The triangles of all primitives.
    pub(crate) fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.primitives.iter().flat_map(Primitive::triangles).copied()
    }

    /// Makes room in the empty arrays that every vertex has an entry in.
    pub(crate) fn reserve(&mut self, vertices: usize, is_skinned: bool, scratch: &Scratch) {
        self.positions = scratch.array(vertices);
        self.normals = scratch.array(vertices);
        if is_skinned {
            self.joints = scratch.array(vertices);
            self.weights = scratch.array(vertices);
        }
    }
}

/// What a run of indices describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topology {
    /// Three indices for each triangle.
    Triangles,
    /// Two indices for each line.
    Lines,
    /// One index for each point.
    Points,
}

impl Topology {
    /// How many indices make one triangle, line or point.
    pub(crate) fn corners(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            Self::Points => 1,
        }
    }
}

/// One draw call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Primitive {
    /// How the indices are grouped.
    pub topology: Topology,
    /// Positions in the level's vertex arrays.
    pub indices: Vec<u32>,
    /// The material slot, for [`Node::material`](super::Node::material).
    pub slot: usize,
    /// Whether each triangle has vertices of its own, whose normals are its face's.
    pub(crate) is_flat: bool,
}

impl Primitive {
    /// A draw call of these indices, with the material in `slot`.
    pub fn new(topology: Topology, indices: Vec<u32>, slot: usize) -> Self {
        Self { topology, indices, slot, is_flat: false }
    }

    pub(crate) fn of_triangles(indices: Vec<u32>, slot: usize) -> Self {
        Self::new(Topology::Triangles, indices, slot)
    }

    /// The triangles; none for other topologies.
    pub fn triangles(&self) -> &[[u32; 3]] {
        if self.topology == Topology::Triangles { self.indices.as_chunks().0 } else { &[] }
    }
}

/// Offsets for the vertices that a shape moves. The three arrays have one length.
///
/// ```
/// use zeromesh::scene::{Level, MorphTarget, Scene};
///
/// let mut level = Level::new(vec![[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]], vec![[0, 1, 2]]);
/// let mut taller = MorphTarget::default();
/// taller.vertices = vec![2];
/// taller.positions = vec![[0.0, 1.0, 0.0]];
/// level.morph_targets.push(taller);
/// assert_eq!(Scene::from_level(level)?.nodes()[0].morph_weights, [0.0]);
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MorphTarget {
    /// The name.
    pub name: String,
    /// The vertices that change, in ascending order.
    pub vertices: Vec<u32>,
    /// What is added to their positions at weight 1.
    pub positions: Vec<[f32; 3]>,
    /// What is added to their normals at weight 1.
    pub normals: Vec<[f32; 3]>,
}
