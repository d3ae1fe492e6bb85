//! Reads game mesh files without copying them.

mod bounds;
mod bytes;
mod compact;
mod error;
mod file;
mod hierarchy;
mod kernels;
mod limits;
pub mod roblox;

pub use bounds::Bounds;
pub use bytes::{F32, U16, U32};
pub use error::{Error, ErrorKind, Result, Warning, printable};
pub use file::{MeshFile, unwrap};
pub use limits::Limits;
