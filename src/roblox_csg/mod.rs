//! Roblox unions: the mesh that is drawn (CSGMDL, SolidMesh) and the hulls that collide (CSGPHS).
//!
//! Both are right-handed with Y up, in studs, and centred on their part.
//!
//! ```
//! use zeromesh::roblox_csg::{Collision, Union};
//!
//! let bytes = std::fs::read("corpus/roblox-unions/steps-5.csgmdl")?;
//! let union = Union::parse(&bytes)?;
//! union.validate()?;
//! assert_eq!((union.version(), union.level_count()), ("CSGMDL 5", 2));
//!
//! let bytes = std::fs::read("corpus/roblox-unions/steps-7.csgphs")?;
//! for hull in Collision::parse(&bytes)?.hulls() {
//!     println!("{} points, {} triangles", hull.positions().len(), hull.triangles().len());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arrays;
mod collision;
mod deltas;
mod edgebreaker;
mod hull;
mod masked;
mod packed;
mod pools;
mod union;

pub use arrays::Arrays;
pub use collision::{Collision, Mass};
pub use hull::Hull;
pub use masked::{MaskedVertices, Vertex};
pub use pools::Pools;
pub use union::{Union, Vertices};

use crate::error::{Error, Warning};

fn no_geometry() -> Error {
    Error::unrecognised("Roblox union data without triangles")
}

fn trailing(rest: crate::bytes::Cursor<'_>) -> Option<Warning> {
    let count = rest.rest().len();
    (count > 0).then(|| Warning::trailing_bytes(("end", rest.offset()), count, "the data"))
}

#[inline]
fn whole_triangles(indices: usize, at: usize) -> crate::error::Result<usize> {
    if indices.is_multiple_of(3) {
        return Ok(indices / 3);
    }
    Err(Error::invalid(("indices", at), format_args!("{indices} do not make whole triangles")))
}

fn out_of_range(place: impl Into<crate::error::Place>, index: u32, count: usize) -> Error {
    Error::invalid(place, format_args!("expected an index below {count}, found {index}"))
}
