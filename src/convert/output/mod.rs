//! The one way by which a conversion reaches the disk.
//!
//! A run into a folder opens a [`folder::Sink`], which gives each input a name from [`claims`].
//! Each output then goes through [`delivery`], which asks [`resume`] whether the work is done
//! already, asks the [`guard`] whether a file may be replaced, and has [`write`] write it.

pub(super) mod claims;
mod content;
pub(super) mod delivery;
pub(super) mod folder;
pub(super) mod guard;
pub(super) mod kinds;
#[cfg_attr(not(target_os = "linux"), path = "no_linux.rs")]
mod linux;
mod marks;
pub(super) mod names;
mod provenance;
pub(super) mod resume;
pub(super) mod write;
