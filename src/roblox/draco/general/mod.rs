//! Reading any Draco stream, and writing Roblox's profile, through other crates.

#[cfg(feature = "draco-rs")]
mod cpp;
mod decode;
mod encode;
#[cfg(test)]
mod tests;

pub(in crate::roblox) use encode::encode;

use super::{Decoded, FIELDS, Face, Field, Geometry, SECTION, Vertex};
use crate::bytes::Cursor;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::roblox::Mesh;
use crate::scratch::Scratch;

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

impl<'a> Mesh<'a> {
    /// Like [`parse_with`](Self::parse_with), with a choice of Draco decoder.
    pub fn parse_with_decoder(
        bytes: &'a [u8],
        limits: &Limits,
        decoder: DracoDecoder,
    ) -> Result<Self> {
        let scratch = &Scratch::default();
        Self::read(bytes, limits, scratch, |stream| match decoder {
            DracoDecoder::Auto => super::decode(stream, limits, scratch),
            DracoDecoder::Core => decode_stream(stream, limits),
            #[cfg(feature = "draco-rs")]
            DracoDecoder::Cpp => {
                super::decode(stream, limits, scratch)?;
                geometry(cpp::decode(stream.rest()), stream, limits)
            }
        })
    }
}

/// Decodes a stream of any profile with `draco-core`.
pub(super) fn decode_stream(stream: Cursor<'_>, limits: &Limits) -> Result<Geometry<'static>> {
    geometry(decode::decode(stream.rest(), limits), stream, limits)
}

/// A failure that does not yet know its place in the file.
#[derive(Debug)]
enum Fault {
    TooLarge,
    Unsupported(String),
    Invalid(String),
}

impl Fault {
    fn wrong_type(field: &Field) -> Self {
        let kind = if field.floats { "floats" } else { "bytes" };
        Self::Unsupported(format!("expected the {} as {} {kind}", field.name, field.components()))
    }
}

/// Wraps what a decoder made of `stream`, or places its fault at the start of the stream.
fn geometry(
    decoded: Result<Decoded, Fault>,
    stream: Cursor<'_>,
    limits: &Limits,
) -> Result<Geometry<'static>> {
    let place = (SECTION, stream.offset());
    match decoded {
        Ok((vertices, faces)) => Ok(Geometry::colored(vertices, faces)),
        Err(Fault::TooLarge) => Err(limits.too_large(place)),
        Err(Fault::Unsupported(message)) => Err(Error::unsupported(place, message)),
        Err(Fault::Invalid(message)) => Err(Error::invalid(place, message)),
    }
}
