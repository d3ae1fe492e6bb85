//! The one view that serves every version.

use super::chunks::{self, Chunk, Visibility};
use super::facs::Facs;
use super::levels::Levels;
use super::skin::Skin;
use super::vertex::{Face, Geometry, Vertices};
use super::{Version, fixed, text};
use crate::bytes::{Cursor, U32};
use crate::error::Result;
use crate::geometry::bounds::Bounds;
use crate::kernels;
use crate::limits::Limits;
use crate::scratch::Scratch;
use std::ops::Range;

/// A Roblox mesh of any version, borrowed from its bytes.
///
/// [`parse`](Self::parse) checks the framing and [`validate`](Self::validate) the content. No
/// method panics on a mesh that was not validated, or that failed to.
#[derive(Clone, Debug)]
pub struct Mesh<'a> {
    pub(crate) source: &'a [u8],
    pub(crate) limits: Limits,
    pub(super) version: Version,
    pub(super) geometry: Geometry<'a>,
    /// Where the geometry starts, for faults in geometry that had to be decoded.
    pub(super) geometry_offset: usize,
    pub(super) levels: Levels<'a>,
    pub(super) skin: Option<Skin<'a>>,
    pub(super) facs: Option<Facs<'a>>,
    /// FACS data of a format that nobody has described: its number and its offset.
    pub(super) unknown_facs: Option<(u32, usize)>,
    pub(super) visibility: Option<Visibility<'a>>,
    pub(super) chunks: Cursor<'a>,
    /// Where the last section ends.
    pub(super) end: usize,
}

impl<'a> Mesh<'a> {
    /// Reads a mesh under the default [`Limits`]. For raw binary files this takes constant time
    /// and allocates nothing.
    #[inline]
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with(bytes, &Limits::default())
    }

    /// Like [`parse`](Self::parse), under other limits.
    pub fn parse_with(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        Self::parse_in(bytes, limits, &Scratch::default())
    }

    #[inline]
    pub(crate) fn parse_in(bytes: &'a [u8], limits: &Limits, scratch: &Scratch) -> Result<Self> {
        Self::read(bytes, limits, scratch, |stream| super::draco::decode(stream, limits, scratch))
    }

    #[inline]
    pub(super) fn read(
        bytes: &'a [u8],
        limits: &Limits,
        scratch: &Scratch,
        draco: impl Fn(Cursor<'a>) -> Result<Geometry<'a>>,
    ) -> Result<Self> {
        let mut mesh = Self::blank(bytes, limits);
        let Some((version, body)) = Version::binary(bytes) else {
            return text::parse(&mut mesh, scratch).map(|()| mesh);
        };
        mesh.version = version;
        match version {
            Version::V6_00 | Version::V7_00 => chunks::parse(&mut mesh, body, draco)?,
            _ => fixed::parse(&mut mesh, body)?,
        }
        Ok(mesh)
    }

    pub(crate) fn recycle_geometry(self, scratch: &Scratch) {
        self.geometry.recycle(scratch);
    }

    /// A mesh with no sections, for a parser or a builder to fill.
    #[inline]
    pub(super) fn blank(source: &'a [u8], limits: &Limits) -> Self {
        Self {
            source,
            limits: *limits,
            version: Version::V1_00,
            geometry: Geometry::colored(&[], &[]),
            geometry_offset: 0,
            levels: Levels::default(),
            skin: None,
            facs: None,
            unknown_facs: None,
            visibility: None,
            chunks: Cursor::default(),
            end: source.len(),
        }
    }

    /// The version on the file's first line.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The vertices of all levels.
    #[inline]
    pub fn vertices(&self) -> Vertices<'_> {
        self.geometry.vertices.view()
    }

    /// The faces of **all** levels, one level after another. To draw, take
    /// [`level_faces`](Self::level_faces).
    #[inline]
    pub fn faces(&self) -> &[Face] {
        &self.geometry.faces
    }

    /// The number of levels of detail: at least 1.
    #[inline]
    pub fn level_count(&self) -> usize {
        self.levels.count()
    }

    /// The faces of one level, 0 being the finest. `None` if there is no such level, or if the
    /// table puts it outside the faces.
    #[inline]
    pub fn level_faces(&self, level: usize) -> Option<&[Face]> {
        self.faces().get(self.level_face_range(level)?)
    }

    /// Where [`level_faces`](Self::level_faces) lie among all [`faces`](Self::faces), for drawing
    /// each level from one index buffer.
    ///
    /// ```
    /// let bytes = std::fs::read("corpus/roblox/torus-3.00.mesh")?;
    /// let faces = zeromesh::roblox::Mesh::parse(&bytes)?.level_face_range(1).unwrap();
    /// let (first_index, index_count) = (3 * faces.start, 3 * faces.len());
    /// assert_eq!((first_index, index_count), (3 * 576, 3 * 144));
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    #[inline]
    pub fn level_face_range(&self, level: usize) -> Option<Range<usize>> {
        let count = self.faces().len();
        self.levels
            .range(level, count)
            .filter(|faces| faces.start <= faces.end && faces.end <= count)
    }

    /// Whether any vertex has a [tangent](super::PlainVertex::tangent). Every vertex has room for
    /// one, but many files leave it blank, and then this reads them all.
    pub fn has_tangents(&self) -> bool {
        match self.vertices() {
            Vertices::Plain(vertices) => vertices.iter().any(|vertex| vertex.has_tangent()),
            Vertices::Colored(vertices) => vertices.iter().any(|vertex| vertex.has_tangent()),
        }
    }

    /// The vertices from the lowest to the highest that a level uses. `None` as for
    /// [`level_faces`](Self::level_faces), or if an index is out of range.
    pub fn level_vertex_range(&self, level: usize) -> Option<Range<usize>> {
        match kernels::index_range(Face::corners(self.level_faces(level)?)) {
            Some(used) => {
                (*used.end() < self.vertices().len()).then(|| *used.start()..used.end() + 1)
            }
            None => Some(0..0),
        }
    }

    /// The stored table of first faces, which may be empty or `[0, 0]` for a single level.
    pub fn lod_offsets(&self) -> &'a [U32] {
        self.levels.offsets
    }

    /// The number of the tool that made the levels; 0 before version 4. Files use more values
    /// than are documented.
    pub fn lod_type(&self) -> u16 {
        self.levels.lod_type
    }

    /// How many levels the file marks as high quality; 0 before version 4.
    pub fn high_quality_lods(&self) -> u8 {
        self.levels.high_quality
    }

    /// The box around [`level_vertex_range(0)`](Self::level_vertex_range), without non-finite
    /// values. `None` if that leaves nothing.
    pub fn bounds(&self) -> Option<Bounds> {
        let (used, vertices) = (self.level_vertex_range(0)?, self.vertices());
        let stride = vertices.stride();
        kernels::position_bounds(
            &vertices.as_bytes()[used.start * stride..used.end * stride],
            stride,
        )
    }

    /// The skeleton and its weights, if the mesh has bones.
    pub fn skin(&self) -> Option<&Skin<'a>> {
        self.skin.as_ref()
    }

    /// The facial poses, if the mesh has any.
    pub fn facs(&self) -> Option<&Facs<'a>> {
        self.facs.as_ref()
    }

    /// The faces that hidden-surface removal must keep (the HSRAVIS chunk).
    pub fn always_visible(&self) -> Option<Visibility<'a>> {
        self.visibility
    }

    /// Every chunk in file order, unknown ones included. Empty before version 6.
    pub fn chunks(&self) -> impl Iterator<Item = Chunk<'a>> + use<'a> {
        let mut rest = self.chunks;
        std::iter::from_fn(move || Chunk::next(&mut rest).ok().flatten())
    }
}
