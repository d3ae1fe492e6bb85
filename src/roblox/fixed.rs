//! Versions 2 to 5: a header of counts, then the sections in a fixed order.

use super::facs::Facs;
use super::levels::Levels;
use super::names::NameTable;
use super::skin::Skin;
use super::vertex::{Face, Geometry, PlainVertex, Vertex, VertexStore};
use super::{Mesh, Version};
use crate::bytes::{Cursor, U16, U32};
use crate::error::{Error, Result};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(super) struct Header2 {
    pub size: U16,
    pub vertex_size: u8,
    pub face_size: u8,
    pub vertices: U32,
    pub faces: U32,
}

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(super) struct Header3 {
    pub size: U16,
    pub vertex_size: u8,
    pub face_size: u8,
    pub lod_offset_size: U16,
    pub lod_offsets: U16,
    pub vertices: U32,
    pub faces: U32,
}

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(super) struct Header4 {
    pub size: U16,
    pub lod_type: U16,
    pub vertices: U32,
    pub faces: U32,
    pub lod_offsets: U16,
    pub bones: U16,
    pub name_bytes: U32,
    pub subsets: U16,
    pub high_quality_lods: u8,
    /// Not always 0 in real files.
    pub unused: u8,
}

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(super) struct Header5 {
    pub base: Header4,
    pub facs_format: U32,
    pub facs_bytes: U32,
}

const _: () = assert!(size_of::<Header2>() == 12 && size_of::<Header3>() == 16);
const _: () = assert!(size_of::<Header4>() == 24 && size_of::<Header5>() == 32);

/// The offset of the vertex size in the headers that have one. The face size follows it.
const VERTEX_SIZE_OFFSET: usize = 15;

#[inline]
pub(super) fn parse<'a>(mesh: &mut Mesh<'a>, mut file: Cursor<'a>) -> Result<()> {
    match mesh.version {
        Version::V2_00 => {
            let h: &Header2 = header(&mut file)?;
            mesh.geometry =
                sized_geometry(&mut file, [h.vertex_size, h.face_size], h.vertices, h.faces)?;
        }
        Version::V3_00 | Version::V3_01 => {
            let h: &Header3 = header(&mut file)?;
            mesh.geometry =
                sized_geometry(&mut file, [h.vertex_size, h.face_size], h.vertices, h.faces)?;
            mesh.levels.offsets = file.slice(h.lod_offsets.index(), "LOD offsets")?;
        }
        Version::V4_00 | Version::V4_01 => {
            let h = header(&mut file)?;
            skinned_sections(mesh, h, &mut file)?;
        }
        _ => {
            let h: &Header5 = header(&mut file)?;
            skinned_sections(mesh, &h.base, &mut file)?;
            let facs = file.split(h.facs_bytes.index(), "FACS data")?;
            match h.facs_format.get() {
                _ if facs.rest().is_empty() => {}
                1 => mesh.facs = Facs::parse(facs)?,
                format => mesh.unknown_facs = Some((format, facs.offset())),
            }
        }
    }
    mesh.end = file.offset();
    Ok(())
}

/// Reads a header and steps over it by its stored size, which later files may grow.
#[inline]
fn header<'a, T>(file: &mut Cursor<'a>) -> Result<&'a T>
where
    T: FromBytes + Immutable + KnownLayout + Unaligned,
{
    let header = { *file }.record("header")?;
    let size = { *file }.record::<U16>("header")?.index();
    if size < size_of::<T>() {
        let message = format!("expected a size of at least {}, found {size}", size_of::<T>());
        return Err(Error::invalid(("header", file.offset()), message));
    }
    file.bytes(size, "header")?;
    Ok(header)
}

#[inline]
fn sized_geometry<'a>(
    file: &mut Cursor<'a>,
    [vertex_size, face_size]: [u8; 2],
    vertices: U32,
    faces: U32,
) -> Result<Geometry<'a>> {
    if usize::from(face_size) != size_of::<Face>() {
        let message = format!("expected a face size of 12, found {face_size}");
        return Err(Error::invalid(("header", VERTEX_SIZE_OFFSET + 1), message));
    }
    let vertices = match vertex_size {
        36 => VertexStore::Plain(file.slice::<PlainVertex>(vertices.index(), "vertices")?.into()),
        40 => VertexStore::Colored(file.slice::<Vertex>(vertices.index(), "vertices")?.into()),
        _ => {
            let message = format!("expected a vertex size of 36 or 40, found {vertex_size}");
            return Err(Error::invalid(("header", VERTEX_SIZE_OFFSET), message));
        }
    };
    Ok(Geometry { vertices, faces: file.slice::<Face>(faces.index(), "faces")?.into() })
}

#[inline]
fn skinned_sections<'a>(mesh: &mut Mesh<'a>, h: &Header4, file: &mut Cursor<'a>) -> Result<()> {
    let skinned = h.bones.get() > 0;
    let vertices = file.slice::<Vertex>(h.vertices.index(), "vertices")?;
    let weights = file.slice(if skinned { vertices.len() } else { 0 }, "skin weights")?;
    mesh.geometry = Geometry::colored(vertices, file.slice::<Face>(h.faces.index(), "faces")?);
    mesh.levels = Levels {
        offsets: file.slice(h.lod_offsets.index(), "LOD offsets")?,
        lod_type: h.lod_type.get(),
        high_quality: h.high_quality_lods,
    };
    let skin = Skin {
        weights,
        bones: file.slice(h.bones.index(), "bones")?,
        names: NameTable(file.bytes(h.name_bytes.index(), "bone names")?),
        subsets: file.slice(h.subsets.index(), "subsets")?,
    };
    mesh.skin = skinned.then_some(skin);
    Ok(())
}
