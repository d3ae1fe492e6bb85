//! The short way from a mesh to a GPU: one interleaved buffer, and one of indices.

use super::color::SRGB;
use super::{Level, Topology};
use crate::error::{Error, Result};
use crate::roblox::{self, Face, PlainVertex, Vertices};
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

/// A native, aligned vertex of 40 bytes. The layout is part of the interface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// The position.
    pub position: [f32; 3],
    /// The normal as stored.
    pub normal: [f32; 3],
    /// The texture coordinate.
    pub uv: [f32; 2],
    /// The tangent and its sign, as signed normalised bytes. All 0 where the file has none.
    pub tangent: [i8; 4],
    /// sRGB and alpha; white where the file has none.
    pub color: [u8; 4],
}

impl Vertex {
    /// A white vertex without a tangent.
    pub(crate) fn plain(position: [f32; 3], normal: [f32; 3], uv: [f32; 2]) -> Self {
        Self { position, normal, uv, tangent: [0; 4], color: [255; 4] }
    }

    /// Converts a stored vertex. It works on whole words, which compiles to a few wide moves.
    #[inline]
    fn new(plain: &PlainVertex, color: [u8; 4]) -> Self {
        let [floats @ .., tangent]: [u32; 9] = zerocopy::transmute!(*plain);
        let floats = floats.map(u32::from_le);
        // Subtracts 127 from each byte at once, after lowering 255 to 254.
        let full = ((tangent & 0x7F7F_7F7F) + 0x0101_0101) & tangent & 0x8080_8080;
        let signed = (tangent + (0x0101_0101 - (full >> 7))) ^ 0x8080_8080;
        let mut words = [0; 10];
        words[..8].copy_from_slice(&floats);
        words[8] = if roblox::is_tangent(u32::from_le(tangent)) { signed } else { 0 };
        words[9] = u32::from_ne_bytes(color);
        bytemuck::cast(words)
    }
}

/// Replaces the content of two buffers with one level of a mesh, allocating only if they must grow.
///
/// `vertices` gets [`level_vertex_range`](roblox::Mesh::level_vertex_range), and the indices are
/// relative to its start. They are checked, so the mesh need not be validated. Unlike a
/// [`Scene`](super::Scene), this repairs nothing. [`Asset::fill_buffers`](crate::Asset::fill_buffers)
/// does the same for every format.
///
/// ```
/// let bytes = std::fs::read("corpus/roblox/torus-3.00.mesh")?;
/// let mesh = zeromesh::roblox::Mesh::parse(&bytes)?;
/// let (mut vertices, mut indices) = (Vec::new(), Vec::new());
/// zeromesh::scene::fill_buffers(&mesh, 2, &mut vertices, &mut indices)?;
/// assert_eq!(indices.len(), 3 * 36);
/// assert!(indices.iter().all(|&index| (index as usize) < vertices.len()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn fill_buffers(
    mesh: &roblox::Mesh<'_>,
    level: usize,
    vertices: &mut Vec<Vertex>,
    indices: &mut Vec<u32>,
) -> Result<()> {
    let Some((faces, used)) = mesh.level_faces(level).zip(mesh.level_vertex_range(level)) else {
        mesh.validate()?;
        return Err(Error::no_level(level, mesh.level_count()));
    };
    let first = used.start as u32;
    indices.clear();
    indices.extend(Face::corners(faces).iter().map(|index| index.get() - first));
    vertices.clear();
    match mesh.vertices() {
        Vertices::Plain(all) => {
            vertices.extend(all[used].iter().map(|vertex| Vertex::new(vertex, [255; 4])))
        }
        Vertices::Colored(all) => {
            vertices.extend(all[used].iter().map(|vertex| Vertex::new(vertex, vertex.color())))
        }
    }
    Ok(())
}

/// The triangles of one level of a mesh, ready for upload. Filling them again reuses their memory.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Buffers {
    /// The vertices.
    pub vertices: Vec<Vertex>,
    /// Three positions in `vertices` for each triangle, counter-clockwise.
    pub indices: Vec<u32>,
    /// The runs of `indices` that share a material, in order. None is empty.
    pub draws: Vec<Draw>,
}

/// A run of the indices in [`Buffers`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Draw {
    /// Where the run lies among the indices.
    pub indices: Range<usize>,
    /// The material slot, as in [`Primitive::slot`](super::Primitive::slot).
    pub slot: usize,
}

impl Buffers {
    pub(crate) fn clear(&mut self) {
        self.vertices.clear();
        self.indices.clear();
        self.draws.clear();
    }

    /// Gives the indices that have been added since the last call to a material slot.
    pub(crate) fn end_draw(&mut self, slot: usize) {
        let end = self.indices.len();
        match self.draws.last_mut() {
            Some(last) if last.slot == slot => last.indices.end = end,
            last => {
                let start = last.map_or(0, |last| last.indices.end);
                self.draws.extend((start < end).then_some(Draw { indices: start..end, slot }));
            }
        }
    }
}

impl Level {
    /// Replaces the content of `buffers` with this level's triangles and its first UV set. This is
    /// the way for glTF, OBJ and whole models, which have no [`Asset`](crate::Asset).
    pub fn fill_buffers(&self, buffers: &mut Buffers) {
        buffers.clear();
        let uvs = self.uv_sets.first().map_or(&[][..], Vec::as_slice);
        for (index, &position) in self.positions.iter().enumerate() {
            let normal = self.normals.get(index).copied().unwrap_or_default();
            let mut vertex =
                Vertex::plain(position, normal, uvs.get(index).copied().unwrap_or_default());
            if let Some(tangent) = self.tangents.get(index) {
                vertex.tangent = tangent.map(|x| (x * 127.0).round() as i8);
            }
            if let Some(&color) = self.colors.get(index) {
                vertex.color = SRGB.encode(color);
            }
            buffers.vertices.push(vertex);
        }
        for primitive in &self.primitives {
            if primitive.topology == Topology::Triangles {
                buffers.indices.extend_from_slice(&primitive.indices);
                buffers.end_draw(primitive.slot);
            }
        }
    }
}
