//! The skin block: joint names and matrices. The skeleton itself belongs to the viewer.

use super::llsd::{Array, Text, Value};
use crate::error::{Error, Result};
use crate::limits::Budget;
use std::borrow::Cow;

/// The joints of a rigged mesh. Matrices are column-major, and a few real ones are garbage.
///
/// A posed vertex is the weighted sum of `joint_world * inverse_bind * bind_shape * position`.
#[derive(Clone, Copy, Debug)]
pub struct Skin<'b> {
    names: Array<'b>,
    bind_shape: Option<[f32; 16]>,
    inverse_binds: Array<'b>,
    alternates: Array<'b>,
    pelvis_offset: f32,
    locks_scale: bool,
}

/// An entry that is no matrix comes out as NaN, like the garbage that it is.
fn matrices(list: Array<'_>) -> impl Iterator<Item = [f32; 16]> {
    list.iter().map(|matrix| matrix.as_floats().unwrap_or([f32::NAN; 16]))
}

impl<'b> Skin<'b> {
    pub(crate) fn read(block: Value<'b>, _: &mut Budget) -> Result<Self> {
        let map = block.as_map().ok_or_else(|| Error::invalid(("skin", 0), "expected a map"))?;
        let [names, bind_shape, inverse_binds, alternates, pelvis_offset, lock] = map.fields([
            "joint_names",
            "bind_shape_matrix",
            "inverse_bind_matrix",
            "alt_inverse_bind_matrix",
            "pelvis_offset",
            "lock_scale_if_joint_position",
        ]);
        let list =
            |value: Option<Value<'b>>| value.and_then(|value| value.as_array()).unwrap_or_default();
        let names = list(names);
        Ok(Self {
            names,
            bind_shape: bind_shape.and_then(|matrix| matrix.as_floats()),
            inverse_binds: list(inverse_binds),
            alternates: Some(list(alternates))
                .filter(|list| list.len() == names.len())
                .unwrap_or_default(),
            pelvis_offset: pelvis_offset.and_then(|offset| offset.as_real()).unwrap_or(0.0) as f32,
            locks_scale: matches!(lock, Some(Value::Boolean(true)))
                || lock.and_then(|lock| lock.as_integer()).is_some_and(|n| n != 0),
        })
    }

    /// The number of joint names.
    pub fn joint_count(&self) -> usize {
        self.names.len()
    }

    /// The joints' names, which may repeat.
    pub fn joint_names(&self) -> impl Iterator<Item = Cow<'b, str>> + use<'b> {
        self.names.iter().map(|name| name.as_text().map(Text::to_str).unwrap_or_default())
    }

    /// Takes positions from the unit cube to the space that the rig was made in.
    pub fn bind_shape_matrix(&self) -> Option<[f32; 16]> {
        self.bind_shape
    }

    /// For each joint, the matrix from that space to the joint's. If their number differs from
    /// [`joint_count`](Self::joint_count), the viewer drops the rig.
    pub fn inverse_bind_matrices(&self) -> impl Iterator<Item = [f32; 16]> + use<'b> {
        matrices(self.inverse_binds)
    }

    /// For each joint or for none, a matrix whose translation replaces the joint's rest position
    /// relative to its parent. Despite their name in the file, these are not inverse bind matrices.
    pub fn alternate_matrices(&self) -> impl Iterator<Item = [f32; 16]> + use<'b> {
        matrices(self.alternates)
    }

    /// How far the avatar is raised, when there are alternate matrices.
    pub fn pelvis_offset(&self) -> f32 {
        self.pelvis_offset
    }

    /// Whether joints with a replaced position keep their default scale.
    pub fn locks_scale(&self) -> bool {
        self.locks_scale
    }
}
