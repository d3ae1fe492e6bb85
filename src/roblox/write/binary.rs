//! Writes versions 2 to 7.

use crate::bytes::{U16, U32};
use crate::error::{Error, Result};
use crate::roblox::chunks::Known;
use crate::roblox::fixed::{Header2, Header3, Header4, Header5};
use crate::roblox::names::NameTable;
use crate::roblox::{Mesh, Skin, Version};
use std::borrow::Cow;
use zerocopy::{Immutable, IntoBytes};

fn too_many(count: usize, section: &'static str) -> Error {
    Error::unsupported(section, format_args!("{count} are more than this version can count"))
}

fn count16(count: usize, section: &'static str) -> Result<U16> {
    u16::try_from(count).map(U16::new).map_err(|_| too_many(count, section))
}

fn count32(count: usize, section: &'static str) -> Result<U32> {
    u32::try_from(count).map(U32::new).map_err(|_| too_many(count, section))
}

fn put<T: IntoBytes + Immutable + ?Sized>(out: &mut Vec<u8>, value: &T) {
    out.extend_from_slice(value.as_bytes());
}

fn put_counted<T: IntoBytes + Immutable>(
    out: &mut Vec<u8>,
    records: &[T],
    section: &'static str,
) -> Result<()> {
    put(out, &count32(records.len(), section)?);
    put(out, records);
    Ok(())
}

fn put_colored_vertices(out: &mut Vec<u8>, mesh: &Mesh<'_>) {
    mesh.vertices().iter().for_each(|vertex| put(out, &vertex));
}

/// The table of levels, spelt out where the source has none: clients expect two entries.
fn lod_offsets<'a>(mesh: &Mesh<'a>) -> Result<Cow<'a, [U32]>> {
    Ok(match mesh.levels.offsets {
        offsets @ [_, _, ..] => offsets.into(),
        _ => vec![U32::new(0), count32(mesh.faces().len(), "faces")?].into(),
    })
}

/// A FACS section with no names and six empty matrices. Some readers of version 5 insist on one.
fn empty_facs() -> Vec<u8> {
    let matrices = [1, 0, 0, 0, 0, 0, 0, 0, 0, 0].repeat(6);
    [&[0; 8], &(matrices.len() as u64).to_le_bytes(), &[0; 8], &matrices[..]].concat()
}

pub(super) fn write_version_2(mesh: &Mesh<'_>, has_colors: bool, out: &mut Vec<u8>) -> Result<()> {
    let vertices = count32(mesh.vertices().len(), "vertices")?;
    let faces = count32(mesh.faces().len(), "faces")?;
    let vertex_size = if has_colors { 40 } else { 36 };
    put(out, &Header2 { size: U16::new(12), vertex_size, face_size: 12, vertices, faces });
    for vertex in mesh.vertices().iter() {
        put(out, &vertex.as_bytes()[..vertex_size.into()]);
    }
    put(out, mesh.faces());
    Ok(())
}

pub(super) fn write_fixed(mesh: &Mesh<'_>, version: Version, out: &mut Vec<u8>) -> Result<()> {
    let vertices = count32(mesh.vertices().len(), "vertices")?;
    let faces = count32(mesh.faces().len(), "faces")?;
    let offsets = lod_offsets(mesh)?;
    let lod_offsets = count16(offsets.len(), "LOD offsets")?;
    if version < Version::V4_00 {
        let (size, lod_offset_size) = (U16::new(16), U16::new(4));
        put(
            out,
            &Header3 {
                size,
                vertex_size: 40,
                face_size: 12,
                lod_offset_size,
                lod_offsets,
                vertices,
                faces,
            },
        );
        put_colored_vertices(out, mesh);
        put(out, mesh.faces());
        put(out, &*offsets);
        return Ok(());
    }

    let skin =
        mesh.skin.unwrap_or(Skin { weights: &[], bones: &[], names: NameTable(&[]), subsets: &[] });
    let base = Header4 {
        size: U16::new(if version == Version::V5_00 { 32 } else { 24 }),
        lod_type: U16::new(mesh.levels.lod_type),
        vertices,
        faces,
        lod_offsets,
        bones: count16(skin.bones.len(), "bones")?,
        name_bytes: count32(skin.names.0.len(), "bone names")?,
        subsets: count16(skin.subsets.len(), "subsets")?,
        high_quality_lods: mesh.levels.high_quality.max(1),
        unused: 0,
    };
    let mut facs = Cow::Borrowed(&[][..]);
    if version == Version::V5_00 {
        facs = mesh.facs.map_or_else(|| empty_facs().into(), |facs| facs.bytes.into());
        put(
            out,
            &Header5 {
                base,
                facs_format: U32::new(1),
                facs_bytes: count32(facs.len(), "FACS data")?,
            },
        );
    } else {
        put(out, &base);
    }
    put_colored_vertices(out, mesh);
    put(out, skin.weights);
    put(out, mesh.faces());
    put(out, &*offsets);
    put(out, skin.bones);
    put(out, skin.names.0);
    put(out, skin.subsets);
    put(out, &*facs);
    Ok(())
}

fn put_chunk(
    out: &mut Vec<u8>,
    (name, version): (&[u8; 8], u32),
    content: impl FnOnce(&mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    put(out, name);
    put(out, &[U32::new(version), U32::new(0)]);
    let start = out.len();
    content(out)?;
    let size = count32(out.len() - start, "chunk bytes")?;
    out[start - 4..start].copy_from_slice(size.as_bytes());
    Ok(())
}

pub(super) fn write_chunks(mesh: &Mesh<'_>, version: Version, out: &mut Vec<u8>) -> Result<()> {
    // Draco has no use for a mesh without faces, and version 7 may hold raw geometry.
    if version == Version::V7_00 && !mesh.faces().is_empty() {
        put_chunk(out, Known::DracoGeometry.name_and_version(), |out| {
            put_counted(
                out,
                &crate::roblox::draco::encode(mesh.vertices().iter(), mesh.faces())?,
                "Draco stream",
            )
        })?;
    } else {
        put_chunk(out, Known::RawGeometry.name_and_version(), |out| {
            put(out, &count32(mesh.vertices().len(), "vertices")?);
            put_colored_vertices(out, mesh);
            put_counted(out, mesh.faces(), "faces")
        })?;
    }
    put_chunk(out, Known::Levels.name_and_version(), |out| {
        put(out, &U16::new(mesh.levels.lod_type));
        out.push(mesh.levels.high_quality.max(1));
        put_counted(out, &lod_offsets(mesh)?, "LOD offsets")
    })?;
    if let Some(skin) = mesh.skin {
        put_chunk(out, Known::Skinning.name_and_version(), |out| {
            put_counted(out, skin.weights, "skin weights")?;
            put_counted(out, skin.bones, "bones")?;
            put_counted(out, skin.names.0, "bone names")?;
            put_counted(out, skin.subsets, "subsets")
        })?;
    }
    if let Some(facs) = mesh.facs {
        put_chunk(out, Known::Facs.name_and_version(), |out| {
            put_counted(out, facs.bytes, "FACS data")
        })?;
    }
    if let Some(bits) = mesh.visibility {
        put_chunk(out, Known::Visibility.name_and_version(), |out| {
            put(out, &count32(bits.face_count(), "HSRAVIS bits")?);
            put(out, bits.as_bytes());
            Ok(())
        })?;
    }
    mesh.chunks().filter(|chunk| !chunk.is_known()).try_for_each(|chunk| {
        put_chunk(out, (chunk.name, chunk.version()), |out| {
            put(out, chunk.data());
            Ok(())
        })
    })
}
