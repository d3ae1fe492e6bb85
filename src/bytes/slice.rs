//! Typing a payload whose length is its only count.

use zerocopy::{FromBytes, Immutable, Unaligned};

/// As many records as fit in `bytes`.
pub(crate) fn whole_records<T: FromBytes + Immutable + Unaligned>(bytes: &[u8]) -> &[T] {
    let count = bytes.len() / size_of::<T>();
    <[T]>::ref_from_prefix_with_elems(bytes, count).map_or(&[], |(records, _)| records)
}
