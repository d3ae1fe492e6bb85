//! Vertex and face records.

use crate::bytes::{F32, U32};
use crate::scratch::Scratch;
use std::borrow::Cow;
use std::ops::Deref;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// The 36-byte vertex, which has no colour.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub struct PlainVertex {
    pub(super) position: [F32; 3],
    pub(super) normal: [F32; 3],
    pub(super) uv: [F32; 2],
    pub(super) tangent: [u8; 4],
}

/// The 40-byte vertex: a [`PlainVertex`], whose methods it shares, and a colour.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub struct Vertex {
    pub(super) plain: PlainVertex,
    pub(super) color: [u8; 4],
}

/// A triangle, counter-clockwise seen from its front.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub struct Face([U32; 3]);

const _: () =
    assert!(size_of::<PlainVertex>() == 36 && size_of::<Vertex>() == 40 && size_of::<Face>() == 12);

impl PlainVertex {
    /// Where the position starts in a vertex of either size: three `f32`.
    pub const POSITION_OFFSET: usize = std::mem::offset_of!(Self, position);
    /// Where the normal starts: three `f32`.
    pub const NORMAL_OFFSET: usize = std::mem::offset_of!(Self, normal);
    /// Where the texture coordinate starts: two `f32`.
    pub const UV_OFFSET: usize = std::mem::offset_of!(Self, uv);
    /// Where the tangent starts: four `u8`, each meaning `byte / 127 - 1`.
    pub const TANGENT_OFFSET: usize = std::mem::offset_of!(Self, tangent);

    /// A vertex without a tangent.
    #[inline]
    pub(crate) fn new(position: [f32; 3], normal: [f32; 3], uv: [f32; 2]) -> Self {
        Self {
            position: position.map(F32::new),
            normal: normal.map(F32::new),
            uv: uv.map(F32::new),
            tangent: [0; 4],
        }
    }

    pub(crate) fn with_tangent(self, tangent: [f32; 4]) -> Self {
        Self { tangent: tangent.map(|x| ((x + 1.0) * 127.0).round() as u8), ..self }
    }

    /// The position, in studs.
    #[inline]
    pub fn position(&self) -> [f32; 3] {
        self.position.map(F32::get)
    }

    /// The normal as stored, which is not always of unit length.
    #[inline]
    pub fn normal(&self) -> [f32; 3] {
        self.normal.map(F32::get)
    }

    /// The texture coordinate, with its origin top left.
    #[inline]
    pub fn uv(&self) -> [f32; 2] {
        self.uv.map(F32::get)
    }

    /// The tangent and the sign of the bitangent, as glTF defines them; `None` if the vertex has
    /// none. A few real files hold junk here, so the length is not always 1.
    #[inline]
    pub fn tangent(&self) -> Option<[f32; 4]> {
        let [x, y, z, sign] = self.tangent;
        let decode = |byte: u8| (f32::from(byte) / 127.0 - 1.0).min(1.0);
        self.has_tangent()
            .then(|| [decode(x), decode(y), decode(z), if sign < 127 { -1.0 } else { 1.0 }])
    }

    /// The four tangent bytes as stored.
    #[inline]
    pub fn tangent_bytes(&self) -> [u8; 4] {
        self.tangent
    }

    #[inline]
    pub(crate) fn has_tangent(&self) -> bool {
        is_tangent(u32::from_le_bytes(self.tangent))
    }
}

/// Both `00 00 00 00` and `7F 7F 7F xx` mean "no tangent".
#[inline]
pub(crate) fn is_tangent(bits: u32) -> bool {
    (bits != 0) & (bits & 0x00FF_FFFF != 0x007F_7F7F)
}

impl Vertex {
    /// Where the colour starts: four `u8`.
    pub const COLOR_OFFSET: usize = std::mem::offset_of!(Self, color);

    /// Red, green, blue and alpha.
    #[inline]
    pub fn color(&self) -> [u8; 4] {
        self.color
    }
}

impl Deref for Vertex {
    type Target = PlainVertex;

    #[inline]
    fn deref(&self) -> &PlainVertex {
        &self.plain
    }
}

/// A vertex without a colour is white.
impl From<PlainVertex> for Vertex {
    #[inline]
    fn from(plain: PlainVertex) -> Self {
        Self { plain, color: [255; 4] }
    }
}

impl Face {
    #[inline]
    pub(crate) fn new(indices: [u32; 3]) -> Self {
        Self(indices.map(U32::new))
    }

    /// The three corners, as positions in [`Mesh::vertices`](super::Mesh::vertices).
    #[inline]
    pub fn indices(&self) -> [u32; 3] {
        self.0.map(U32::get)
    }

    /// The faces as the file stores them: little-endian `u32` indices, ready for upload.
    pub fn slice_as_bytes(faces: &[Self]) -> &[u8] {
        faces.as_bytes()
    }

    #[inline]
    pub(crate) fn corners(faces: &[Self]) -> &[U32] {
        <[U32]>::ref_from_bytes(faces.as_bytes()).expect("a face is three indices")
    }
}

/// The vertices of a mesh, in whichever of the two sizes the file uses.
///
/// [`get`](Self::get) and [`iter`](Self::iter) hide the difference; match on it for the slice.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Vertices<'a> {
    /// 36-byte records.
    Plain(&'a [PlainVertex]),
    /// 40-byte records.
    Colored(&'a [Vertex]),
}

impl<'a> Vertices<'a> {
    /// The number of vertices.
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::Plain(vertices) => vertices.len(),
            Self::Colored(vertices) => vertices.len(),
        }
    }

    /// Whether there are no vertices.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// A copy of one vertex, white if the file has no colours.
    #[inline]
    pub fn get(self, index: usize) -> Option<Vertex> {
        match self {
            Self::Plain(vertices) => vertices.get(index).map(|&vertex| vertex.into()),
            Self::Colored(vertices) => vertices.get(index).copied(),
        }
    }

    /// Copies of all vertices, white if the file has no colours.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Vertex> + Clone + use<'a> {
        (0..self.len()).map(move |index| self.get(index).expect("the index is below the length"))
    }

    /// The records as stored, ready for upload. The `_OFFSET` constants of [`PlainVertex`] and
    /// [`Vertex`] locate the attributes in each.
    #[inline]
    pub fn as_bytes(self) -> &'a [u8] {
        match self {
            Self::Plain(vertices) => vertices.as_bytes(),
            Self::Colored(vertices) => vertices.as_bytes(),
        }
    }

    /// The size of one record: 36 or 40.
    #[inline]
    pub fn stride(self) -> usize {
        match self {
            Self::Plain(_) => size_of::<PlainVertex>(),
            Self::Colored(_) => size_of::<Vertex>(),
        }
    }
}

/// Vertices, borrowed from the file or decoded from it.
#[derive(Clone, Debug)]
pub(super) enum VertexStore<'a> {
    Plain(Cow<'a, [PlainVertex]>),
    Colored(Cow<'a, [Vertex]>),
}

impl VertexStore<'_> {
    #[inline]
    pub fn view(&self) -> Vertices<'_> {
        match self {
            Self::Plain(vertices) => Vertices::Plain(vertices),
            Self::Colored(vertices) => Vertices::Colored(vertices),
        }
    }
}

/// The two sections that every mesh has.
#[derive(Clone, Debug)]
pub(super) struct Geometry<'a> {
    pub vertices: VertexStore<'a>,
    pub faces: Cow<'a, [Face]>,
}

impl<'a> Geometry<'a> {
    #[inline]
    pub fn colored(
        vertices: impl Into<Cow<'a, [Vertex]>>,
        faces: impl Into<Cow<'a, [Face]>>,
    ) -> Self {
        Self { vertices: VertexStore::Colored(vertices.into()), faces: faces.into() }
    }

    pub fn recycle(self, scratch: &Scratch) {
        fn keep<T: Clone + Send + 'static>(array: Cow<'_, [T]>, scratch: &Scratch) {
            if let Cow::Owned(array) = array {
                scratch.keep(array);
            }
        }
        match self.vertices {
            VertexStore::Plain(vertices) => keep(vertices, scratch),
            VertexStore::Colored(vertices) => keep(vertices, scratch),
        }
        keep(self.faces, scratch);
    }

    /// With only the vertices that the faces use. All indices are in range.
    pub fn without_unused(&self) -> Geometry<'static> {
        fn used<T: Copy>(all: &[T], indices: &mut [u32]) -> Cow<'static, [T]> {
            let kept = crate::geometry::compact::compact(&mut [indices], all.len());
            kept.iter().map(|&vertex| all[vertex as usize]).collect()
        }
        let mut indices =
            Vec::from_iter(Face::corners(&self.faces).iter().map(|index| index.get()));
        let vertices = match self.vertices.view() {
            Vertices::Plain(all) => VertexStore::Plain(used(all, &mut indices)),
            Vertices::Colored(all) => VertexStore::Colored(used(all, &mut indices)),
        };
        Geometry { vertices, faces: indices.as_chunks().0.iter().copied().map(Face::new).collect() }
    }
}
