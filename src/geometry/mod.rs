//! Small algorithms on vertices and trees, which several formats share.

pub(crate) mod bounds;
pub(crate) mod compact;
pub(crate) mod hierarchy;
#[cfg(all(feature = "dump", feature = "scene"))]
pub(crate) mod shape;
pub(crate) mod tangents;
