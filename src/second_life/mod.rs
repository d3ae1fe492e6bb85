//! Second Life and OpenSimulator mesh assets (`.llmesh`), with `.slm` containers and viewer cache
//! files.
//!
//! Only the header can be borrowed from the file. Each block is inflated on request into a
//! [`BlockBuffer`], and its views borrow from there. Coordinates are right-handed with Z up,
//! normalised into a unit cube, and the UV origin is bottom left.
//!
//! ```
//! use zeromesh::second_life::{BlockBuffer, Mesh};
//!
//! let bytes = std::fs::read("corpus/second-life/mushroom.llmesh")?;
//! let mesh = Mesh::parse(&bytes)?;
//! let mut buffer = BlockBuffer::new();
//! for submesh in mesh.level(0, &mut buffer)?.submeshes() {
//!     let positions: Vec<[f32; 3]> = submesh.positions().collect();
//!     assert_eq!(positions.len(), submesh.vertex_count());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod container;
mod geometry;
pub mod llsd;
mod mesh;
pub(crate) mod parts;
mod physics;
pub(crate) mod skeleton;
mod skin;
mod validate;

pub use block::{Block, BlockBuffer};
pub use container::Container;
pub(crate) use container::Instance;
pub use geometry::{Domain, Influences, Level, Submesh};
pub use mesh::Mesh;
pub(crate) use mesh::recognises;
pub use physics::Hulls;
pub use skin::Skin;
