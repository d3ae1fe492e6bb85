//! A primitive's Draco stream.

use super::buffers::{Buffers, count_reading};
use super::json::SECTION;
use super::lists::Location;
use super::schema::Draco;
use super::values::{Component, Values};
use crate::error::Result;
use crate::import::assembly::Assembly;
use draco_core::{DataType, DecodeLimits, DecoderBuffer, ErrorKind, Mesh, MeshDecoder, PointIndex};

/// Roughly the bytes that the decoder holds for each point and each face.
const WORKING_BYTES: usize = 128;
/// An attribute is held up to this many times while it is decoded.
const ATTRIBUTE_COPIES: u64 = 3;
/// The steps that decoding a point or a face takes.
const ELEMENT_STEPS: usize = 256;

/// A decoded stream.
pub(super) struct DracoMesh(Mesh);

impl DracoMesh {
    pub fn decode(
        draco: &Draco<'_>,
        buffers: &Buffers<'_>,
        at: Location,
        assembly: &mut Assembly<'_>,
    ) -> Result<Self> {
        let stream = buffers.view(at.require(draco.view, "bufferView")?, at, assembly)?;
        let left = assembly.budget.left as u64;
        let most_elements = left / WORKING_BYTES as u64;
        let ceilings = DecodeLimits::default()
            .with_max_points(most_elements)
            .with_max_faces(most_elements)
            .with_max_decoded_bytes(left / ATTRIBUTE_COPIES);
        let mut mesh = Mesh::new();
        MeshDecoder::new()
            .decode(&mut DecoderBuffer::new(stream).with_limits(ceilings), &mut mesh)
            .map_err(|error| match error.kind() {
                ErrorKind::LimitExceeded => assembly.budget.limits.too_large(SECTION),
                _ => at.error(format_args!("its Draco stream: {}", error.message())),
            })?;
        let elements = mesh.num_points() + mesh.num_faces();
        count_reading(stream.len() + ELEMENT_STEPS * elements, assembly)?;
        Ok(Self(mesh))
    }

    pub fn indices(&self) -> Vec<u32> {
        self.0.faces().iter().flat_map(|face| face.map(|point| point.0)).collect()
    }

    /// Copies out the attribute with this unique id.
    pub fn values(&self, id: usize, is_normalised: bool, at: Location) -> Result<Values<'static>> {
        let error = |what| at.error(format_args!("its Draco attribute {id} {what}"));
        let attribute = u32::try_from(id)
            .ok()
            .and_then(|id| self.0.attribute_by_unique_id(id))
            .ok_or_else(|| error("is missing"))?;
        let component = match attribute.data_type() {
            DataType::Int8 => Component::I8,
            DataType::Uint8 => Component::U8,
            DataType::Int16 => Component::I16,
            DataType::Uint16 => Component::U16,
            DataType::Int32 => Component::I32,
            DataType::Uint32 => Component::U32,
            DataType::Float32 => Component::F32,
            _ => return Err(error("is of a type that glTF lacks")),
        };
        let count = self.0.num_points();
        let width = usize::from(attribute.num_components()).min(4);
        let stride = width * component.size();
        let stored = usize::from(attribute.num_components()) * component.size();
        let mut bytes = Vec::with_capacity(count * stride);
        for point in 0..count as u32 {
            let start =
                (attribute.mapped_index(PointIndex(point)).0 as usize).saturating_mul(stored);
            let value = attribute.buffer().data().get(start..).and_then(|rest| rest.get(..stride));
            bytes.extend_from_slice(value.ok_or_else(|| error("lacks a point"))?);
        }
        Ok(Values {
            count,
            width,
            component,
            is_normalised,
            bytes: bytes.into(),
            stride,
            replaced: Vec::new(),
        })
    }
}
