//! Versions 6 and 7: named chunks, in any order, up to the end of the file.

use super::Mesh;
use super::facs::Facs;
use super::levels::Levels;
use super::names::NameTable;
use super::skin::Skin;
use super::vertex::{Face, Geometry, Vertex};
use crate::bytes::{Cursor, U16, U32, until_nul};
use crate::error::{Error, Result};
use std::borrow::Cow;

/// The size of a chunk's name, version and length.
const HEADER_SIZE: usize = 16;

/// A chunk of a version 6 or 7 file.
#[derive(Clone, Copy, Debug)]
pub struct Chunk<'a> {
    pub(super) name: &'a [u8; 8],
    version: u32,
    data: Cursor<'a>,
}

/// The chunks that have been described.
#[derive(Clone, Copy)]
pub(super) enum Known {
    RawGeometry,
    DracoGeometry,
    Levels,
    Skinning,
    Facs,
    Visibility,
}

impl Known {
    const ALL: [Self; 6] = [
        Self::RawGeometry,
        Self::DracoGeometry,
        Self::Levels,
        Self::Skinning,
        Self::Facs,
        Self::Visibility,
    ];

    pub fn name_and_version(self) -> (&'static [u8; 8], u32) {
        match self {
            Self::RawGeometry => (b"COREMESH", 1),
            Self::DracoGeometry => (b"COREMESH", 2),
            Self::Levels => (b"LODS\0\0\0\0", 1),
            Self::Skinning => (b"SKINNING", 1),
            Self::Facs => (b"FACS\0\0\0\0", 1),
            Self::Visibility => (b"HSRAVIS\0", 1),
        }
    }
}

impl<'a> Chunk<'a> {
    /// The next chunk, or `None` where only blank padding is left.
    pub(super) fn next(file: &mut Cursor<'a>) -> Result<Option<Self>> {
        let rest = file.rest();
        if rest.len() < HEADER_SIZE && rest.iter().all(|&b| b == 0 || b.is_ascii_whitespace()) {
            return Ok(None);
        }
        let mut header = file.split(HEADER_SIZE, "chunk header")?;
        let name = header.record("chunk header")?;
        let [version, size]: &[U32; 2] = header.record("chunk header")?;
        let section = match until_nul(name as &[u8; 8]) {
            b"COREMESH" => "COREMESH chunk",
            b"LODS" => "LODS chunk",
            b"SKINNING" => "SKINNING chunk",
            b"FACS" => "FACS chunk",
            b"HSRAVIS" => "HSRAVIS chunk",
            _ => "unknown chunk",
        };
        Ok(Some(Self { name, version: version.get(), data: file.split(size.index(), section)? }))
    }

    pub(super) fn kind(&self) -> Option<Known> {
        Known::ALL.into_iter().find(|known| known.name_and_version() == (self.name, self.version))
    }

    /// The name without its padding, such as `LODS`.
    pub fn name(&self) -> Cow<'a, str> {
        String::from_utf8_lossy(until_nul(self.name))
    }

    /// The chunk's own version, which need not follow the file's.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// The content, without the header.
    pub fn data(&self) -> &'a [u8] {
        self.data.rest()
    }

    /// Where the chunk's header starts in the file.
    pub fn offset(&self) -> usize {
        self.data.offset() - HEADER_SIZE
    }

    /// Whether this crate reads chunks of this name and version.
    pub fn is_known(&self) -> bool {
        self.kind().is_some()
    }
}

/// One bit for each face: whether hidden-surface removal must keep it.
#[derive(Clone, Copy, Debug)]
pub struct Visibility<'a> {
    count: usize,
    bits: &'a [u8],
}

impl<'a> Visibility<'a> {
    /// The number of faces covered.
    pub fn face_count(&self) -> usize {
        self.count
    }

    /// The bit of one of [`Mesh::faces`].
    pub fn get(&self, face: usize) -> Option<bool> {
        (face < self.count).then(|| self.bits[face / 8] >> (face % 8) & 1 == 1)
    }

    /// The packed bits: face `i` is bit `i % 8` of byte `i / 8`.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.bits
    }
}

pub(super) fn parse<'a>(
    mesh: &mut Mesh<'a>,
    mut file: Cursor<'a>,
    draco: impl Fn(Cursor<'a>) -> Result<Geometry<'a>>,
) -> Result<()> {
    mesh.chunks = file;
    let mut seen: [Option<&[u8; 8]>; Known::ALL.len()] = Default::default();
    while let Some(chunk) = Chunk::next(&mut file)? {
        let place = ("chunk header", chunk.offset());
        let Some(kind) = chunk.kind() else {
            if chunk.name == b"COREMESH" {
                let message = format!("COREMESH version {} is unsupported", chunk.version);
                return Err(Error::unsupported(place, message));
            }
            continue;
        };
        if seen.contains(&Some(chunk.name)) {
            return Err(Error::invalid(place, format_args!("a second {} chunk", chunk.name())));
        }
        seen[kind as usize] = Some(chunk.name);
        let mut data = chunk.data;
        match kind {
            Known::RawGeometry => {
                let vertices = data.counted_slice::<Vertex>("vertices")?;
                mesh.geometry = Geometry::colored(vertices, data.counted_slice::<Face>("faces")?);
            }
            Known::DracoGeometry => {
                let stream = counted_bytes(data, "Draco stream")?;
                mesh.geometry_offset = stream.offset();
                mesh.geometry = draco(stream)?;
            }
            Known::Levels => mesh.levels = parse_levels(data)?,
            Known::Skinning => {
                mesh.skin = Some(parse_skinning(data)?).filter(|skin| !skin.bones.is_empty())
            }
            Known::Facs => mesh.facs = Facs::parse(counted_bytes(data, "FACS data")?)?,
            Known::Visibility => mesh.visibility = Some(parse_visibility(data)?),
        }
    }
    mesh.end = file.offset();
    if !seen.contains(&Some(b"COREMESH")) {
        return Err(Error::truncated(
            ("chunks", mesh.end),
            "the file ends without a COREMESH chunk",
        ));
    }
    Ok(())
}

fn counted_bytes<'a>(mut chunk: Cursor<'a>, section: &'static str) -> Result<Cursor<'a>> {
    let length = chunk.count(section)?;
    chunk.split(length, section)
}

fn parse_levels(mut chunk: Cursor<'_>) -> Result<Levels<'_>> {
    Ok(Levels {
        lod_type: chunk.record::<U16>("LODS chunk")?.get(),
        high_quality: *chunk.record("LODS chunk")?,
        offsets: chunk.counted_slice("LOD offsets")?,
    })
}

/// Published descriptions of this chunk omit the per-vertex records.
fn parse_skinning(mut chunk: Cursor<'_>) -> Result<Skin<'_>> {
    Ok(Skin {
        weights: chunk.counted_slice("skin weights")?,
        bones: chunk.counted_slice("bones")?,
        names: NameTable(chunk.counted_slice("bone names")?),
        subsets: chunk.counted_slice("subsets")?,
    })
}

fn parse_visibility(mut chunk: Cursor<'_>) -> Result<Visibility<'_>> {
    let count = chunk.count("HSRAVIS chunk")?;
    Ok(Visibility { count, bits: chunk.bytes(count.div_ceil(8), "HSRAVIS chunk")? })
}
