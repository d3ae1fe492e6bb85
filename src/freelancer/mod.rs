//! Freelancer's deformable models (`.dfm`): the bodies, heads and hands of its characters.
//!
//! Every array and texture stays borrowed. Coordinates are right-handed with Y up, and the UV
//! origin is bottom left. Rigid models, which share the container, are not read.
//!
//! ```
//! let bytes = std::fs::read("corpus/freelancer/snowman.dfm")?;
//! let mesh = zeromesh::freelancer::Mesh::parse(&bytes)?;
//! mesh.validate()?;
//! let level = &mesh.levels()[0];
//! let [vertex, _, _] = level.groups[0].triangles().next().unwrap();
//! println!("{:?}", level.position(vertex.into()).unwrap());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod level;
mod material;
mod mesh;
mod name;
mod skeleton;
mod utf;
mod validate;

pub use level::{FaceGroup, Level, UvBone, UvSet};
pub use material::{Addressing, Material, Texture, TextureFormat, TextureUse};
pub use mesh::Mesh;
pub use name::Name;
pub use skeleton::{Bone, Hardpoint, Joint, JointKind};
