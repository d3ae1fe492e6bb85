//! Reads glTF, GLB, Wavefront OBJ and whole Roblox models into a [`Scene`](crate::Scene).
//! Units and axes are kept as they are.
//!
//! ```
//! use zeromesh::{Limits, export, import, roblox::Version, scene::Options};
//!
//! let square = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
//! let scene = import::parse(square, None, &Options::default().with_scale(2.0), &Limits::default())?;
//! let written = export::roblox(&scene, Version::V2_00)?;
//! assert_eq!(zeromesh::roblox::Mesh::parse(&written.bytes)?.faces().len(), 2);
//! # Ok::<(), zeromesh::Error>(())
//! ```

mod any;
mod assembly;
mod asset;
mod buffers;
#[cfg(feature = "freelancer")]
mod freelancer;
mod hulls;
mod images;
#[cfg_attr(not(feature = "interchange"), path = "no_interchange.rs")]
pub(crate) mod interchange;
#[cfg_attr(not(feature = "roblox-scenes"), path = "no_place.rs")]
pub(crate) mod place;
pub(crate) mod request;
mod roblox;
#[cfg(feature = "roblox-csg")]
mod roblox_csg;
#[cfg(feature = "second-life")]
mod second_life;
#[cfg(feature = "stf")]
mod stf;

pub use any::with_files;
#[cfg(feature = "interchange")]
pub use interchange::{open, parse};
pub use request::Request;
