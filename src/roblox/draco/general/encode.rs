//! Writes the profile that Roblox uses, through `draco-core`.

use super::{FIELDS, Face, SECTION, Vertex, decode};
use crate::bytes::F32;
use crate::error::{Error, Result};
use draco_core::{
    EncoderBuffer, EncoderOptions, GeometryAttributeType as Kind, MeshEncoder, PointAttribute,
    PointIndex,
};

const NORMAL_BITS: i32 = 11;

/// Positions and UVs stay exact. Normals are quantised, and non-finite ones become 0.
pub(in crate::roblox) fn encode(
    vertices: impl Iterator<Item = Vertex>,
    faces: &[Face],
) -> Result<Vec<u8>> {
    encode_with(vertices, faces, &profile_options())
}

pub(super) fn profile_options() -> EncoderOptions {
    const SEQUENTIAL: i32 = 0;
    let mut options = EncoderOptions::new();
    options.set_encoding_method(SEQUENTIAL);
    options.set_attribute_quantization(1, NORMAL_BITS);
    options
}

pub(super) fn encode_with(
    vertices: impl Iterator<Item = Vertex>,
    faces: &[Face],
    options: &EncoderOptions,
) -> Result<Vec<u8>> {
    let mut vertices: Vec<Vertex> = vertices.collect();
    for component in vertices.iter_mut().flat_map(|vertex| &mut vertex.plain.normal) {
        // The quantiser needs a finite difference between any two values.
        let value = component.get();
        *component = F32::new(if value.is_finite() { value.clamp(-1e30, 1e30) } else { 0.0 });
    }
    let mut mesh = draco_core::Mesh::new();
    mesh.set_num_points(vertices.len());
    let kinds = [Kind::Position, Kind::Generic, Kind::TexCoord, Kind::Generic, Kind::Color];
    for (field, kind) in FIELDS.iter().zip(kinds) {
        let mut attribute = PointAttribute::new();
        attribute.init(kind, field.components(), decode::data_type(field), false, vertices.len());
        let slots = attribute.buffer_mut().data_mut().chunks_exact_mut(field.bytes.len());
        for (slot, vertex) in slots.zip(&mut vertices) {
            slot.copy_from_slice(field.of(vertex));
        }
        mesh.add_attribute(attribute);
    }
    for face in faces {
        mesh.add_face(face.indices().map(PointIndex));
    }

    let (mut encoder, mut stream) = (MeshEncoder::new(), EncoderBuffer::new());
    encoder.set_mesh(mesh);
    encoder
        .encode(options, &mut stream)
        .map_err(|error| Error::unsupported(SECTION, error.message()))?;
    Ok(stream.data().to_vec())
}
