//! The one binary buffer, with its views and accessors. It is only planned here, and the scene's
//! arrays are copied once, into the file.

use super::schema::{Accessor, Sparse, SparsePart, View, push};
use crate::geometry::bounds::Bounds;
use bytemuck::Pod;
use std::borrow::Cow;

pub(super) const OTHER: u16 = 0;
pub(super) const VERTICES: u16 = 34962;
const INDICES: u16 = 34963;

/// A number type that an accessor can hold.
pub(super) trait Component: Pod {
    const CODE: u16;
}

impl Component for u16 {
    const CODE: u16 = 5123;
}

impl Component for u32 {
    const CODE: u16 = 5125;
}

impl Component for f32 {
    const CODE: u16 = 5126;
}

enum Part<'s> {
    /// Native numbers of this many bytes each.
    Numbers(Cow<'s, [u8]>, usize),
    /// Indices, to be written in 16 bits once this first vertex is taken from them.
    Narrowed(&'s [u32], u32),
}

#[derive(Default)]
pub(super) struct Buffer<'s> {
    parts: Vec<Part<'s>>,
    pub length: usize,
    pub views: Vec<View>,
    pub accessors: Vec<Accessor>,
}

/// An accessor of all of a view.
pub(super) fn accessor<T: Component, const N: usize>(
    view: Option<usize>,
    count: usize,
) -> Accessor {
    let r#type = match N {
        1 => "SCALAR",
        2 => "VEC2",
        3 => "VEC3",
        4 => "VEC4",
        _ => "MAT4",
    };
    Accessor { buffer_view: view, component_type: T::CODE, count, r#type, ..Accessor::default() }
}

impl<'s> Buffer<'s> {
    fn add_part(&mut self, part: Part<'s>, byte_length: usize, target: u16) -> usize {
        let view = View { byte_offset: self.length, byte_length, target, ..View::default() };
        self.parts.push(part);
        self.length += byte_length.next_multiple_of(4);
        push(&mut self.views, view)
    }

    pub fn view<T: Pod, const N: usize>(
        &mut self,
        elements: Cow<'s, [[T; N]]>,
        target: u16,
    ) -> usize {
        let bytes: Cow<'s, [u8]> = match elements {
            Cow::Borrowed(elements) => bytemuck::cast_slice(elements.as_flattened()).into(),
            Cow::Owned(elements) => bytemuck::cast_slice(elements.as_flattened()).to_vec().into(),
        };
        let length = bytes.len();
        self.add_part(Part::Numbers(bytes, size_of::<T>()), length, target)
    }

    pub fn file(&mut self, bytes: Cow<'s, [u8]>) -> usize {
        let length = bytes.len();
        self.add_part(Part::Numbers(bytes, 1), length, OTHER)
    }

    pub fn array<T: Component, const N: usize>(
        &mut self,
        elements: Cow<'s, [[T; N]]>,
        target: u16,
    ) -> usize {
        let count = elements.len();
        let view = self.view(elements, target);
        push(&mut self.accessors, accessor::<T, N>(Some(view), count))
    }

    /// For a primitive whose attributes hold only `vertices`.
    pub fn indices(&mut self, indices: &'s [u32], vertices: &std::ops::Range<usize>) -> usize {
        let first = vertices.start as u32;
        // 65535 is reserved in 16-bit indices.
        if vertices.len() <= 65535 {
            let view = self.add_part(Part::Narrowed(indices, first), 2 * indices.len(), INDICES);
            return push(&mut self.accessors, accessor::<u16, 1>(Some(view), indices.len()));
        }
        if first == 0 {
            return self.array(indices.as_chunks::<1>().0.into(), INDICES);
        }
        self.array(indices.iter().map(|index| [index - first]).collect(), INDICES)
    }

    /// An accessor of `count` vectors that are zero except at `vertices`.
    pub fn sparse(&mut self, count: usize, vertices: &'s [u32], values: &'s [[f32; 3]]) -> usize {
        let sparse = (!vertices.is_empty()).then(|| {
            let indices = self.view(vertices.as_chunks::<1>().0.into(), OTHER);
            let values = self.view(values.into(), OTHER);
            Box::new(Sparse {
                count: vertices.len(),
                indices: SparsePart { buffer_view: indices, component_type: u32::CODE },
                values: SparsePart { buffer_view: values, ..SparsePart::default() },
            })
        });
        push(&mut self.accessors, Accessor { sparse, ..accessor::<f32, 3>(None, count) })
    }

    /// States the range of an accessor's values, as positions must.
    pub fn set_range(&mut self, accessor: usize, bounds: Option<Bounds>) {
        if let Some(bounds) = bounds {
            self.accessors[accessor].min = bounds.min().into();
            self.accessors[accessor].max = bounds.max().into();
        }
    }

    /// `out` has a length that is a multiple of 4.
    pub fn write(&self, out: &mut Vec<u8>) {
        for part in &self.parts {
            let start = out.len();
            match *part {
                Part::Numbers(ref bytes, width) => {
                    out.extend_from_slice(bytes);
                    if cfg!(target_endian = "big") {
                        out[start..].chunks_exact_mut(width).for_each(<[u8]>::reverse);
                    }
                }
                Part::Narrowed(indices, first) => {
                    out.resize(start + 2 * indices.len(), 0);
                    for (narrow, index) in out[start..].as_chunks_mut().0.iter_mut().zip(indices) {
                        *narrow = ((index - first) as u16).to_le_bytes();
                    }
                }
            }
            out.resize(out.len().next_multiple_of(4), 0);
        }
    }
}
