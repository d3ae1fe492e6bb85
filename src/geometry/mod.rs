//! Small algorithms on vertices and trees, which several formats share.

pub(crate) mod bounds;
pub(crate) mod compact;
pub(crate) mod hierarchy;
pub(crate) mod tangents;
