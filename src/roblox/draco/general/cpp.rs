//! Google's C++ decoder, through the raw bindings of `draco-rs`.
#![allow(unsafe_code, reason = "a C interface: the bindings take and return raw pointers")]

use super::{Decoded, FIELDS, Face, Fault};
use crate::roblox::draco::blank_vertices;
use autocxx::prelude::*;
use draco_rs::prelude::ffi::draco;
use draco_rs::prelude::{DecoderBuffer, GetDracoInner, StatusOr};

/// The stream must already have passed a decoder that enforces limits.
pub(super) fn decode(stream: &[u8]) -> Result<Decoded, Fault> {
    let mut buffer = DecoderBuffer::from_buffer(stream);
    let mut decoder = draco::Decoder::new().within_unique_ptr();
    // SAFETY: the buffer, and the stream that it points into, outlive the call.
    let mut outcome =
        unsafe { decoder.pin_mut().DecodeMeshFromBuffer(buffer.get_inner_mut().as_mut_ptr()) };
    if !outcome.ok() {
        return Err(Fault::Invalid(outcome.error_msg()));
    }
    let owner = outcome.pin_mut().value();
    let mesh: &draco::Mesh = &owner;
    let cloud: &draco::PointCloud = mesh.as_ref();

    let mut vertices = blank_vertices(cloud.num_points() as usize);
    for (id, field) in (0..).zip(&FIELDS) {
        // SAFETY: the pointer is null or to an attribute that the mesh owns.
        let Some(attribute) = (unsafe { cloud.GetAttributeByUniqueId(id).as_ref() }) else {
            continue;
        };
        let layout: &draco::GeometryAttribute = attribute.as_ref();
        if layout.byte_stride() != field.bytes.len() as i64 {
            return Err(Fault::wrong_type(field));
        }
        for (point, vertex) in (0u32..).zip(&mut vertices) {
            // SAFETY: the point exists, and the call writes one stride, which is the field's size.
            unsafe { attribute.GetMappedValue(point.into(), field.of(vertex).as_mut_ptr().cast()) };
        }
    }
    let corner = |corner: u32| mesh.CornerToPointId(c_int(corner as i32)).val;
    let faces =
        (0..mesh.num_faces()).map(|face| Face::new([0, 1, 2].map(|k| corner(3 * face + k))));
    Ok((vertices, faces.collect()))
}
