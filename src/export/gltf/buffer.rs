//! The one binary buffer, with its views and accessors.

use crate::Bounds;
use bytemuck::Pod;
use serde_json::{Value, json};

pub(super) const VERTICES: Option<u32> = Some(34962);
pub(super) const INDICES: Option<u32> = Some(34963);

/// A number type that an accessor can hold.
pub(super) trait Component: Pod {
    const CODE: u32;
}

impl Component for u16 {
    const CODE: u32 = 5123;
}

impl Component for u32 {
    const CODE: u32 = 5125;
}

impl Component for f32 {
    const CODE: u32 = 5126;
}

/// Appends to a list of glTF objects and returns the new one's index.
pub(super) fn push(list: &mut Vec<Value>, object: Value) -> usize {
    list.push(object);
    list.len() - 1
}

#[derive(Default)]
pub(super) struct Buffer {
    pub bytes: Vec<u8>,
    pub views: Vec<Value>,
    pub accessors: Vec<Value>,
}

impl Buffer {
    pub fn view<T: Pod>(&mut self, numbers: &[T], target: Option<u32>) -> usize {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(bytemuck::cast_slice(numbers));
        if cfg!(target_endian = "big") {
            self.bytes[start..].chunks_exact_mut(size_of::<T>()).for_each(<[u8]>::reverse);
        }
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        let mut view =
            json!({"buffer": 0, "byteOffset": start, "byteLength": size_of_val(numbers)});
        if let Some(target) = target {
            view["target"] = json!(target);
        }
        push(&mut self.views, view)
    }

    pub fn accessor<T: Component, const N: usize>(
        &mut self,
        elements: &[[T; N]],
        target: Option<u32>,
    ) -> usize {
        let kind = match N {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{N}"),
        };
        let view = self.view(elements.as_flattened(), target);
        push(
            &mut self.accessors,
            json!({"bufferView": view, "componentType": T::CODE, "count": elements.len(), "type": kind}),
        )
    }

    /// An accessor of `count` vectors that are zero except at `vertices`.
    pub fn sparse(&mut self, count: usize, vertices: &[u32], values: &[[f32; 3]]) -> usize {
        let mut accessor = json!({"componentType": f32::CODE, "count": count, "type": "VEC3"});
        if !vertices.is_empty() {
            accessor["sparse"] = json!({
                "count": vertices.len(),
                "indices": {"bufferView": self.view(vertices, None), "componentType": u32::CODE},
                "values": {"bufferView": self.view(values.as_flattened(), None)},
            });
        }
        push(&mut self.accessors, accessor)
    }

    /// States the range of an accessor's values, as positions must.
    pub fn set_range(&mut self, accessor: usize, values: impl IntoIterator<Item = [f32; 3]>) {
        if let Some(bounds) = Bounds::around(values) {
            self.accessors[accessor]["min"] = json!(bounds.min());
            self.accessors[accessor]["max"] = json!(bounds.max());
        }
    }
}
