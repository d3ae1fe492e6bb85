//! Reading bytes: a bounds-checked cursor, unaligned scalars, strings and encodings.

mod cursor;
pub(crate) mod foreign;
pub(crate) mod name;
mod scalar;
pub(crate) mod shared;
pub(crate) mod signature;
mod slice;
pub(crate) mod stream;
pub(crate) mod text;
#[cfg(any(feature = "second-life", feature = "roblox-models", feature = "roblox-scenes"))]
pub(crate) mod xml;
#[cfg(feature = "roblox-csg")]
pub(crate) mod zstd;

pub(crate) use cursor::Cursor;
pub use scalar::{F32, U16, U32};
pub(crate) use slice::whole_records;

use zerocopy::{Immutable, IntoBytes};

/// Where `part` starts inside `whole`, unless it was decoded into memory of its own.
pub(crate) fn offset_in<T: IntoBytes + Immutable + ?Sized>(
    whole: &[u8],
    part: &T,
) -> Option<usize> {
    let offset = part.as_bytes().as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    (offset <= whole.len()).then_some(offset)
}

/// The bytes before the first NUL, or all of them.
pub(crate) fn until_nul(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().position(|&b| b == 0).unwrap_or(bytes.len())]
}
