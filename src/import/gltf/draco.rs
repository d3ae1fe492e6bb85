//! A primitive's Draco stream.

use super::json::SECTION;
use super::lists::At;
use super::schema::Draco;
use super::source::Source;
use super::values::{Component, Values};
use crate::error::Result;
use draco_core::{DataType, DecodeLimits, DecoderBuffer, ErrorKind, Mesh, MeshDecoder, PointIndex};

/// Roughly what the decoder holds for each point and each face.
pub(super) const WORKING_BYTES: usize = 128;

pub(super) struct Decoded(Mesh);

impl Decoded {
    pub fn new(draco: &Draco<'_>, source: &Source<'_>, at: At) -> Result<Self> {
        let stream = source.view(at.require(draco.view, "bufferView")?, at)?;
        let left = source.budget.borrow().left as u64;
        let most = left / WORKING_BYTES as u64;
        let ceilings = DecodeLimits::default()
            .with_max_points(most)
            .with_max_faces(most)
            .with_max_decoded_bytes(left / 3);
        let mut mesh = Mesh::new();
        MeshDecoder::new()
            .decode(&mut DecoderBuffer::new(stream).with_limits(ceilings), &mut mesh)
            .map_err(|error| match error.kind() {
                ErrorKind::LimitExceeded => source.companions.limits.too_large(SECTION),
                _ => at.fault(format_args!("its Draco stream: {}", error.message())),
            })?;
        source.spend(stream.len() + 256 * (mesh.num_points() + mesh.num_faces()))?;
        Ok(Self(mesh))
    }

    pub fn indices(&self) -> Vec<u32> {
        self.0.faces().iter().flat_map(|face| face.map(|point| point.0)).collect()
    }

    /// The attribute with this unique id.
    pub fn values(&self, id: usize, is_normalised: bool, at: At) -> Result<Values<'static>> {
        let fault = |what| at.fault(format_args!("its Draco attribute {id} {what}"));
        let attribute = u32::try_from(id)
            .ok()
            .and_then(|id| self.0.attribute_by_unique_id(id))
            .ok_or_else(|| fault("is missing"))?;
        let component = match attribute.data_type() {
            DataType::Int8 => Component::I8,
            DataType::Uint8 => Component::U8,
            DataType::Int16 => Component::I16,
            DataType::Uint16 => Component::U16,
            DataType::Int32 => Component::I32,
            DataType::Uint32 => Component::U32,
            DataType::Float32 => Component::F32,
            _ => return Err(fault("is of a type that glTF lacks")),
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
            bytes.extend_from_slice(value.ok_or_else(|| fault("lacks a point"))?);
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
