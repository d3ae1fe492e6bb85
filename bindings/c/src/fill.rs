//! Copies a level into the caller's own buffers.

use crate::asset::zm_asset;
use crate::boundary::{Outcome, bad_argument, guarded, room, zm_status};
use crate::geometry::{Attribute, Level};
use std::ffi::c_void;
use std::mem::MaybeUninit;

/// One attribute's place in the caller's vertex. ZM_JOINTS is written as four `uint16_t`, and every
/// other attribute as `float`s.
#[repr(C)]
pub struct zm_field {
    /// A zm_attribute.
    pub attribute: u32,
    /// In bytes from the start of the vertex.
    pub offset: u32,
}

fn size_of_field(attribute: Attribute) -> usize {
    attribute.components() as usize * if matches!(attribute, Attribute::Joints) { 2 } else { 4 }
}

/// `slots` yields the field's bytes in each of the level's vertices.
fn fill_field<'o>(
    level: &Level<'_>,
    attribute: Attribute,
    slots: impl Iterator<Item = &'o mut [MaybeUninit<u8>]>,
) {
    let stream = level.stream(attribute);
    for (index, slot) in slots.enumerate() {
        let vertex = || {
            if let Level::Roblox(_, mesh, _) = level { mesh.vertices().get(index) } else { None }
        };
        let floats = match attribute {
            Attribute::Tangent if let Some(vertex) = vertex() => {
                vertex.tangent().unwrap_or_default()
            }
            Attribute::Color if let Some(vertex) = vertex() => {
                vertex.color().map(|byte| f32::from(byte) / 255.0)
            }
            Attribute::Color if stream.count == 0 => [1.0; 4],
            _ if stream.count == 0 => [0.0; 4],
            _ => {
                // SAFETY: the stream has an element for each vertex, and what is left here is
                // stored just as it is written.
                slot.write_copy_of_slice(unsafe {
                    std::slice::from_raw_parts(
                        stream.data.cast::<u8>().add(index * stream.stride),
                        slot.len(),
                    )
                });
                continue;
            }
        };
        slot.write_copy_of_slice(&floats.map(f32::to_ne_bytes).as_flattened()[..slot.len()]);
    }
}

/// Writes a level's vertices into `size` bytes at `out`, `stride` bytes apart and at any alignment.
/// Bytes that no field covers are left alone. An absent colour is white; other absent attributes
/// are 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_fill_vertices(
    asset: Option<&zm_asset>,
    mesh: usize,
    level: usize,
    fields: *const zm_field,
    field_count: usize,
    stride: usize,
    out: *mut c_void,
    size: usize,
) -> zm_status {
    guarded(|| {
        let level = Level::find(asset, mesh, level)?;
        if fields.is_null() || stride == 0 {
            return Err(bad_argument("`fields` is null, or `stride` is 0"));
        }
        // SAFETY: the caller vouches for both arrays and their sizes.
        let (fields, out) = unsafe {
            (
                std::slice::from_raw_parts(fields, field_count),
                room(out.cast::<u8>(), size, level.info().vertex_count.saturating_mul(stride))?,
            )
        };
        let place = |field: &zm_field| -> Outcome<_> {
            let attribute = Attribute::from_number(field.attribute)?;
            let bytes = field.offset as usize
                ..(field.offset as usize).saturating_add(size_of_field(attribute));
            if bytes.end > stride {
                Err(bad_argument("a field reaches past `stride`"))
            } else {
                Ok((attribute, bytes))
            }
        };
        fields.iter().try_for_each(|field| place(field).map(drop))?;
        for (attribute, bytes) in fields.iter().flat_map(place) {
            fill_field(
                &level,
                attribute,
                out.chunks_exact_mut(stride).map(|vertex| &mut vertex[bytes.clone()]),
            );
        }
        Ok(())
    })
}

/// Writes the indices of a level's primitives, one after another, into room for `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_fill_indices(
    asset: Option<&zm_asset>,
    mesh: usize,
    level: usize,
    out: *mut u32,
    count: usize,
) -> zm_status {
    guarded(|| {
        let level = Level::find(asset, mesh, level)?;
        // SAFETY: the caller vouches for the array and its size.
        let mut next = unsafe { room(out, count, level.info().index_count) }?.as_mut_ptr();
        for indices in level
            .primitives()
            .map(|primitive| primitive.indices)
            .filter(|indices| indices.count > 0)
        {
            // SAFETY: index streams are packed, and the room is the sum of their counts.
            unsafe {
                next.cast::<u8>().copy_from_nonoverlapping(
                    indices.data.cast(),
                    indices.count * size_of::<u32>(),
                );
                next = next.add(indices.count);
            }
        }
        Ok(())
    })
}
