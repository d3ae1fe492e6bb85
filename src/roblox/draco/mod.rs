//! The Draco stream of a COREMESH version 2 chunk.
//!
//! Attributes are found by unique id: 0 position, 1 normal, 2 UV, 3 tangent, 4 colour. Skin
//! records follow Draco's point order, so points are never welded or reordered.

#[cfg(feature = "draco-rs")]
mod cpp;
#[cfg(feature = "draco")]
mod encode;
#[cfg(feature = "draco")]
mod general;
mod profile;
mod rans;
mod reader;
mod symbols;
#[cfg(all(test, feature = "draco"))]
mod tests;

#[cfg(feature = "draco")]
pub(super) use encode::encode;

use super::vertex::{Face, Geometry, Vertex};
use crate::bytes::Cursor;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::scratch::Scratch;
use std::ops::Range;
use zerocopy::{FromZeros, IntoBytes};

const SECTION: &str = "Draco stream";

/// Which code decodes Draco geometry. All give the same vertices and faces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DracoDecoder {
    /// This crate's decoder for the one profile that Roblox writes, and `draco-core` for any
    /// other stream. The fastest.
    #[default]
    Auto,
    /// The `draco-core` crate for every stream.
    Core,
    /// Google's C++ decoder, through the `draco-rs` crate. It has no limits of its own, so each
    /// stream is first decoded as by `Auto`, and reaches the C++ code only if that succeeds.
    #[cfg(feature = "draco-rs")]
    Cpp,
}

impl DracoDecoder {
    pub(super) fn decode(
        self,
        stream: Cursor<'_>,
        limits: &Limits,
        scratch: &Scratch,
    ) -> Result<Geometry<'static>> {
        let place = (SECTION, stream.offset());
        let (bytes, own) = (stream.rest(), self != Self::Core);
        let decoded = match own.then(|| profile::decode(bytes, limits, scratch)).flatten() {
            Some(decoded) => Ok(decoded),
            #[cfg(feature = "draco")]
            None => general::decode(bytes, limits),
            #[cfg(not(feature = "draco"))]
            None => return Err(Error::needs_feature(place, "draco")),
        };
        #[cfg(feature = "draco-rs")]
        let decoded = match self {
            Self::Cpp => decoded.map(drop).and_then(|()| cpp::decode(bytes)),
            _ => decoded,
        };
        match decoded {
            Ok((vertices, faces)) => Ok(Geometry::colored(vertices, faces)),
            Err(Fault::TooLarge) => Err(limits.too_large(place)),
            Err(Fault::Unsupported(message)) => Err(Error::unsupported(place, message)),
            Err(Fault::Invalid(message)) => Err(Error::invalid(place, message)),
        }
    }
}

type Decoded = (Vec<Vertex>, Vec<Face>);

/// A failure that does not yet know its place in the file.
#[derive(Debug)]
enum Fault {
    TooLarge,
    Unsupported(String),
    Invalid(String),
}

/// A part of a vertex that is one Draco attribute. Its unique id is its place in [`FIELDS`].
struct Field {
    name: &'static str,
    bytes: Range<usize>,
    floats: bool,
}

const FIELDS: [Field; 5] = [
    Field { name: "position", bytes: 0..12, floats: true },
    Field { name: "normal", bytes: 12..24, floats: true },
    Field { name: "UV", bytes: 24..32, floats: true },
    Field { name: "tangent", bytes: 32..36, floats: false },
    Field { name: "colour", bytes: 36..40, floats: false },
];

impl Field {
    fn components(&self) -> u8 {
        (self.bytes.len() / if self.floats { 4 } else { 1 }) as u8
    }

    fn of<'v>(&self, vertex: &'v mut Vertex) -> &'v mut [u8] {
        &mut vertex.as_mut_bytes()[self.bytes.clone()]
    }

    fn mismatch(&self) -> Fault {
        let kind = if self.floats { "floats" } else { "bytes" };
        Fault::Unsupported(format!("expected the {} as {} {kind}", self.name, self.components()))
    }
}

/// White vertices with nothing else set, which is what an absent attribute means.
fn blank_vertices(count: usize) -> Vec<Vertex> {
    vec![Vertex { color: [255; 4], ..Vertex::new_zeroed() }; count]
}

fn fits(points: usize, faces: usize, limits: &Limits) -> bool {
    let mut budget = limits.budget();
    budget.charge(points, size_of::<Vertex>(), SECTION).is_ok()
        && budget.charge(faces, size_of::<Face>(), SECTION).is_ok()
}
