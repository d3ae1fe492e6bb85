//! The one way by which a conversion reaches the disk.

pub(super) mod claims;
pub(super) mod delivery;
pub(super) mod folder;
pub(super) mod guard;
#[cfg(target_os = "linux")]
mod linux;
pub(super) mod names;
pub(super) mod resume;
mod source;
pub(super) mod write;
