//! `stf.mesh`, in one shape for all four of its historical layouts.

use super::{Floats, Indices};
use crate::geometry::bounds::Bounds;
use crate::kernels;

/// A mesh. A triangle names corners, a corner names a split, and a split names a vertex.
/// Absent arrays are empty.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mesh<'a> {
    /// The resource's ID.
    pub id: String,
    /// The name, which may be empty.
    pub name: String,
    /// The positions.
    pub vertices: Floats<'a, 3>,
    /// The vertex of each split. A split is one GPU vertex.
    pub splits: Indices<'a>,
    /// The split of each corner. Without it, corner `k` is split `k`.
    pub face_corners: Option<Indices<'a>>,
    /// Three corners for each triangle.
    pub tris: Indices<'a>,
    /// How many consecutive triangles make up each face.
    pub faces: Indices<'a>,
    /// The slot of each face. Without it all are 0; one past the slots means no material.
    pub material_indices: Indices<'a>,
    /// The material in each slot.
    pub material_slots: Vec<Option<usize>>,
    /// The shading normal of each split.
    pub split_normals: Floats<'a, 3>,
    /// The sets of texture coordinates. Their names may repeat.
    pub uv_sets: Vec<UvSet<'a>>,
    /// The layers of colour.
    pub colors: Vec<Colors<'a>>,
    /// The faces that are shaded flat.
    pub sharp_faces: Indices<'a>,
    /// Two vertices for each edge that is marked sharp.
    pub sharp_edges: Indices<'a>,
    /// Two vertices for each edge that belongs to no face.
    pub lines: Indices<'a>,
    /// The bone weights.
    pub skin: Option<Skin<'a>>,
    /// The morph targets.
    pub blendshapes: Vec<Blendshape<'a>>,
    /// The named weights that belong to no bone.
    pub vertex_groups: Vec<VertexGroup<'a>>,
    pub(super) offset: usize,
}

/// Texture coordinates, with their origin top left.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UvSet<'a> {
    /// The name.
    pub name: String,
    /// One for each split.
    pub uvs: Floats<'a, 2>,
}

/// What a layer of colour has one value for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColorDomain {
    /// Each split, as in current files.
    Split,
    /// Each corner.
    Corner,
    /// Each vertex.
    Vertex,
}

/// A layer of colour.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Colors<'a> {
    /// What the values belong to.
    pub domain: ColorDomain,
    /// Linear RGBA.
    pub values: Floats<'a, 4>,
}

/// A morph target.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Blendshape<'a> {
    /// The name.
    pub name: String,
    /// The value at rest.
    pub default_value: f32,
    /// The lowest and the highest value meant to be used.
    pub limits: [f32; 2],
    /// The vertices that move; `None` for all of them, in order.
    pub vertices: Option<Indices<'a>>,
    /// How far each of those moves at value 1.
    pub position_offsets: Floats<'a, 3>,
    /// How the normal of each of those changes. Only the earliest files have this.
    pub normal_offsets: Floats<'a, 3>,
    /// The splits whose normal changes; `None` for all of them, in order.
    pub splits: Option<Indices<'a>>,
    /// The whole normal of each of those at value 1, not an offset.
    pub split_normals: Floats<'a, 3>,
}

/// Named weights on vertices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VertexGroup<'a> {
    /// The name.
    pub name: String,
    /// The vertices that have a weight; `None` for all of them, in order.
    pub vertices: Option<Indices<'a>>,
    /// The weight of each of those.
    pub weights: Floats<'a, 1>,
}

/// One bone's pull on one vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Influence {
    /// The vertex.
    pub vertex: usize,
    /// A position in [`Skin::bones`].
    pub bone: usize,
    /// The weight. Those of a vertex need not sum to 1.
    pub weight: f32,
}

/// Bone weights. A vertex may have none, or more than four.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Skin<'a> {
    /// The armature.
    pub armature: usize,
    /// The palette: positions in that armature's bones.
    pub bones: Vec<usize>,
    /// How many influences each vertex has. Empty in the earliest layout.
    pub weight_lens: Indices<'a>,
    /// Their positions in the palette, vertex after vertex.
    pub bone_indices: Indices<'a>,
    /// Their weights.
    pub weights: Floats<'a, 1>,
    pub(super) channels: Vec<Channel<'a>>,
}

/// The earliest layout: records of an optional vertex, a signed bone and a weight.
#[derive(Clone, Copy, Debug)]
pub(super) struct Channel<'a> {
    pub vertices: Option<Indices<'a>>,
    pub bones: Indices<'a>,
    pub weights: Floats<'a, 1>,
}

impl Skin<'_> {
    /// Every influence, whatever the layout.
    pub fn influences(&self) -> impl Iterator<Item = Influence> {
        let owners = self
            .weight_lens
            .iter()
            .enumerate()
            .flat_map(|(vertex, count)| std::iter::repeat_n(vertex, count));
        let listed = owners.zip(self.bone_indices.iter().zip(self.weights.iter()));
        let in_channels = self.channels.iter().flat_map(|channel| {
            let records = channel.bones.iter().zip(channel.weights.iter()).enumerate();
            // All bits set is -1: no bone.
            let none = (u64::MAX >> (64 - 8 * channel.bones.width())) as usize;
            records.filter(move |(_, (bone, _))| *bone != none).map(|(record, rest)| {
                (channel.vertices.and_then(|vertices| vertices.get(record)).unwrap_or(record), rest)
            })
        });
        listed.chain(in_channels).map(|(vertex, (bone, [weight]))| Influence {
            vertex,
            bone,
            weight,
        })
    }
}

impl<'a> Mesh<'a> {
    /// The number of face corners.
    pub fn corner_count(&self) -> usize {
        self.face_corners.unwrap_or(self.splits).len()
    }

    /// The split of a corner.
    pub fn split_of(&self, corner: usize) -> Option<usize> {
        match self.face_corners {
            Some(corners) => corners.get(corner),
            None => (corner < self.splits.len()).then_some(corner),
        }
    }

    /// The corners of each triangle, counter-clockwise.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [usize; 3]> + use<'a> {
        self.tris.groups()
    }

    /// The material slot of each triangle.
    pub fn triangle_slots(&self) -> impl Iterator<Item = usize> + use<'a> {
        let slots = self.material_indices;
        let by_face = self.faces.iter().enumerate();
        let listed = by_face.flat_map(move |(face, triangles)| {
            std::iter::repeat_n(slots.get(face).unwrap_or(0), triangles)
        });
        listed.chain(std::iter::repeat(0)).take(self.tris.len() / 3)
    }

    /// The corners of each face, in order around its boundary.
    pub fn polygons(&self) -> impl Iterator<Item = Vec<usize>> + use<'a> {
        let mut triangles = self.triangles();
        self.faces.iter().map(move |count| {
            let mut corners: Vec<usize> = triangles.by_ref().take(count).flatten().collect();
            corners.sort_unstable();
            corners.dedup();
            corners
        })
    }

    /// The box around all vertices, without non-finite values.
    pub fn bounds(&self) -> Option<Bounds> {
        match self.vertices.width() {
            4 => kernels::position_bounds(self.vertices.as_bytes(), 12),
            _ => Bounds::around(self.vertices.iter()),
        }
    }
}
