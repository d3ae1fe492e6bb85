//! Any Draco mesh, through `draco-core`.

use super::{Decoded, FIELDS, Face, Fault, Field, Vertex};
use crate::limits::Limits;
use crate::roblox::draco::{blank_vertices, fits};
use draco_core::{
    DataType, DecodeLimits, DecoderBuffer, ErrorKind, GeometryAttributeType, MeshDecoder,
    PointIndex,
};

/// Roughly what is held for each point and for each face while `draco-core` works. A few bytes
/// of stream can stand for any number of either.
const WORKING_BYTES: u64 = 128;

pub(super) fn data_type(field: &Field) -> DataType {
    if field.floats { DataType::Float32 } else { DataType::Uint8 }
}

pub(super) fn decode(stream: &[u8], limits: &Limits) -> Result<Decoded, Fault> {
    let bytes = limits.max_decoded_bytes() as u64;
    let ceilings = DecodeLimits::default()
        .with_max_points(bytes / WORKING_BYTES)
        .with_max_faces(bytes / WORKING_BYTES)
        .with_max_decoded_bytes(bytes / 3);
    let mut mesh = draco_core::Mesh::new();
    let mut buffer = DecoderBuffer::new(stream).with_limits(ceilings);
    MeshDecoder::new().decode(&mut buffer, &mut mesh).map_err(|error| match error.kind() {
        ErrorKind::LimitExceeded => Fault::TooLarge,
        ErrorKind::UnsupportedVersion
        | ErrorKind::UnknownVersion
        | ErrorKind::UnsupportedFeature
        | ErrorKind::BitstreamVersionUnsupported => Fault::Unsupported(error.message().into()),
        _ => Fault::Invalid(error.message().into()),
    })?;
    if !fits(mesh.num_points(), mesh.num_faces(), limits) {
        return Err(Fault::TooLarge);
    }
    if mesh
        .attribute_by_unique_id(0)
        .is_none_or(|a| a.attribute_type() != GeometryAttributeType::Position)
    {
        return Err(Fault::Unsupported("expected positions in attribute 0".into()));
    }

    let mut vertices = blank_vertices(mesh.num_points());
    for (id, field) in (0..).zip(&FIELDS) {
        let Some(attribute) = mesh.attribute_by_unique_id(id) else { continue };
        if (attribute.data_type(), attribute.num_components())
            != (data_type(field), field.components())
        {
            return Err(Fault::wrong_type(field));
        }
        let copy = match field.bytes.len() {
            12 => copy_values::<12>,
            8 => copy_values::<8>,
            _ => copy_values::<4>,
        };
        copy(attribute, field, &mut vertices)
            .ok_or_else(|| Fault::Invalid(format!("a point has no {}", field.name)))?;
    }
    let faces = mesh.faces().iter().map(|face| Face::new(face.map(|point| point.0)));
    Ok((vertices, faces.collect()))
}

fn copy_values<const SIZE: usize>(
    attribute: &draco_core::PointAttribute,
    field: &Field,
    vertices: &mut [Vertex],
) -> Option<()> {
    let (values, _) = attribute.buffer().data().as_chunks::<SIZE>();
    for (point, vertex) in (0..).zip(vertices) {
        let value = values.get(attribute.mapped_index(PointIndex(point)).0 as usize)?;
        *field.of(vertex).first_chunk_mut()? = *value;
    }
    Some(())
}
