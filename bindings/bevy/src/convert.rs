//! From a scene's levels to Bevy's meshes.

use bevy_asset::RenderAssetUsages;
use bevy_mesh::{Indices, Mesh, PrimitiveTopology, VertexAttributeValues as Values};
use zeromesh::scene::{Level, Primitive, Topology};

/// The meshes of one level.
pub(crate) struct LevelMeshes {
    pub whole: Mesh,
    /// One for each primitive.
    pub parts: Vec<Mesh>,
}

impl LevelMeshes {
    pub fn new(level: &Level) -> Self {
        let whole = whole(level);
        // Each label must own its mesh, but an only primitive is the whole level and is just copied.
        let parts = match &level.primitives[..] {
            [_] => vec![whole.clone()],
            several => several.iter().map(|primitive| part(level, primitive)).collect(),
        };
        Self { whole, parts }
    }
}

/// All primitives of the first one's topology. Triangles come first wherever there are any.
fn whole(level: &Level) -> Mesh {
    let topology = level.primitives.first().map_or(Topology::Triangles, |first| first.topology);
    let alike = level.primitives.iter().filter(|primitive| primitive.topology == topology);
    build(level, topology, None, alike.flat_map(|primitive| &primitive.indices).copied().collect())
}

/// The vertices that a primitive uses, in ascending order.
pub(crate) fn vertices(primitive: &Primitive) -> Vec<u32> {
    let mut vertices = primitive.indices.clone();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

/// One primitive, with only the vertices that it uses.
fn part(level: &Level, primitive: &Primitive) -> Mesh {
    let vertices = vertices(primitive);
    let indices = primitive
        .indices
        .iter()
        .map(|index| vertices.partition_point(|vertex| vertex < index) as u32);
    build(level, primitive.topology, Some(&vertices), indices.collect())
}

/// A mesh of these `vertices` of a level, or of all.
fn build(level: &Level, topology: Topology, vertices: Option<&[u32]>, indices: Vec<u32>) -> Mesh {
    /// Empty for an attribute that the level lacks.
    fn pick<T: Copy>(all: &[T], vertices: Option<&[u32]>) -> Vec<T> {
        let Some(vertices) = vertices else { return all.to_vec() };
        vertices.iter().map_while(|&vertex| all.get(vertex as usize).copied()).collect()
    }
    let topology = match topology {
        Topology::Triangles => PrimitiveTopology::TriangleList,
        Topology::Lines => PrimitiveTopology::LineList,
        _ => PrimitiveTopology::PointList,
    };
    let uvs = |set: usize| {
        Values::Float32x2(pick(level.uv_sets.get(set).map_or(&[], Vec::as_slice), vertices))
    };
    let optional = [
        (Mesh::ATTRIBUTE_NORMAL, Values::Float32x3(pick(&level.normals, vertices))),
        (Mesh::ATTRIBUTE_TANGENT, Values::Float32x4(pick(&level.tangents, vertices))),
        (Mesh::ATTRIBUTE_UV_0, uvs(0)),
        (Mesh::ATTRIBUTE_UV_1, uvs(1)),
        (Mesh::ATTRIBUTE_COLOR, Values::Float32x4(pick(&level.colors, vertices))),
        (Mesh::ATTRIBUTE_JOINT_INDEX, Values::Uint16x4(pick(&level.joints, vertices))),
        (Mesh::ATTRIBUTE_JOINT_WEIGHT, Values::Float32x4(pick(&level.weights, vertices))),
    ];
    let mut mesh = Mesh::new(topology, RenderAssetUsages::default())
        .with_inserted_indices(Indices::U32(indices));
    mesh.insert_attribute(Mesh::ATTRIBUTE_POSITION, pick(&level.positions, vertices));
    optional
        .into_iter()
        .filter(|(_, values)| !values.is_empty())
        .for_each(|(attribute, values)| mesh.insert_attribute(attribute, values));
    mesh
}
