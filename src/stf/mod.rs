//! STF, the Squirrel Transfer Format, as every release of its Blender exporter writes it.
//!
//! Parsing reads the JSON definition and resolves its references to positions in lists; buffers
//! stay borrowed and untouched. Coordinates and UVs follow glTF's conventions.
//!
//! ```
//! let bytes = std::fs::read("corpus/stf/worm.stf")?;
//! let document = zeromesh::stf::Document::parse(&bytes)?;
//! document.validate()?;
//! let mesh = &document.meshes()[0];
//! let [corner, _, _] = mesh.triangles().next().unwrap();
//! let vertex = mesh.splits.get(mesh.split_of(corner).unwrap()).unwrap();
//! println!("{} starts at {:?}", mesh.name, mesh.vertices.get(vertex).unwrap());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod armature;
mod arrays;
mod container;
mod document;
mod json;
mod material;
mod mesh;
mod node;
mod read_mesh;
mod resources;
mod validate;

pub use armature::{Armature, Bone};
pub use arrays::{Floats, Indices};
pub use document::{Document, Info};
pub use material::{Image, Material};
pub use mesh::{Blendshape, ColorDomain, Colors, Influence, Mesh, Skin, UvSet, VertexGroup};
pub use node::{ArmatureInstance, Instance, MeshInstance, Node, Transform};
