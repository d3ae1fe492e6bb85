//! Roblox FileMesh, versions 1.00 to 7.00.
//!
//! One [`Mesh`] type serves every version. Binary sections are borrowed from the input; only the
//! text of version 1 and Draco geometry are decoded into memory of their own. Coordinates are
//! right-handed with Y up, in studs, and the UV origin is top left.
//!
//! ```
//! use zeromesh::roblox::Mesh;
//!
//! let bytes = std::fs::read("corpus/roblox/head-5.00.mesh")?;
//! let mesh = Mesh::parse(&bytes)?;
//! mesh.validate()?;
//! let corner = mesh.level_faces(0).unwrap()[0].indices()[0] as usize;
//! let position = mesh.vertices().get(corner).unwrap().position();
//! let skin = mesh.skin().unwrap();
//! let bone = skin.influences(corner).unwrap().bones()[0];
//! println!("{position:?} follows {}", skin.bone_name(bone.into()).unwrap());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chunks;
pub(crate) mod controls;
#[cfg_attr(not(feature = "roblox-draco"), path = "no_draco.rs")]
mod draco;
mod facs;
mod fixed;
mod levels;
mod mesh;
mod names;
#[cfg(feature = "scene")]
mod rig;
mod skin;
mod text;
mod validate;
mod version;
mod vertex;
pub(crate) mod write;

pub use chunks::{Chunk, Visibility};
#[cfg(feature = "draco")]
pub use draco::general::DracoDecoder;
pub use facs::{BonePose, Facs, Matrix, MatrixValues};
pub use mesh::Mesh;
#[cfg(feature = "scene")]
pub use rig::FaceRig;
pub use skin::{Bone, Influences, Skin, SkinWeights, Subset};
pub use version::Version;
pub(crate) use version::recognises;
pub(crate) use vertex::is_tangent;
pub use vertex::{Face, PlainVertex, Vertex, Vertices};
pub use write::Written;
