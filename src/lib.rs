//! Reads game mesh files without copying them.

mod asset;
mod bounds;
mod bytes;
mod compact;
mod error;
mod file;
#[cfg(feature = "freelancer")]
pub mod freelancer;
mod hierarchy;
mod kernels;
mod limits;
pub mod roblox;
#[cfg(feature = "second-life")]
pub mod second_life;
#[cfg(feature = "stf")]
pub mod stf;

pub use asset::{Asset, Format, MeshReport, Report};
pub use bounds::Bounds;
pub use bytes::{F32, U16, U32};
pub use error::{Error, ErrorKind, Result, Warning, printable};
pub use file::{MeshFile, unwrap};
pub use limits::Limits;
#[cfg(feature = "scene")]
pub mod scene;
#[cfg(feature = "scene")]
pub use scene::Scene;
#[cfg(feature = "export")]
pub mod export;
