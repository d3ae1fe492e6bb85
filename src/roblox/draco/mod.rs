//! The Draco stream of a COREMESH version 2 chunk.
//!
//! Attributes are found by unique id: 0 position, 1 normal, 2 UV, 3 tangent, 4 colour. Skin
//! records follow Draco's point order, so points are never welded or reordered.

#[cfg_attr(not(feature = "draco"), path = "no_general.rs")]
pub(super) mod general;
mod profile;
mod rans;
mod reader;
mod symbols;

pub(super) use general::encode;

use super::vertex::{Face, Geometry, Vertex};
use crate::bytes::Cursor;
use crate::error::Result;
use crate::limits::Limits;
use crate::scratch::Scratch;
use std::ops::Range;
use zerocopy::{FromZeros, IntoBytes};

const SECTION: &str = "Draco stream";

/// Decodes a stream with this crate's own decoder if it has the profile that Roblox writes, and
/// with the general one if not.
pub(super) fn decode(
    stream: Cursor<'_>,
    limits: &Limits,
    scratch: &Scratch,
) -> Result<Geometry<'static>> {
    match profile::decode(stream.rest(), limits, scratch) {
        Some((vertices, faces)) => Ok(Geometry::colored(vertices, faces)),
        None => general::decode_stream(stream, limits),
    }
}

type Decoded = (Vec<Vertex>, Vec<Face>);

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
