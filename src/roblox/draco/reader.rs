//! Reading the fields of a Draco stream.

use zerocopy::{FromBytes, Immutable, Unaligned};

/// The unread part of a stream. Unlike `Cursor` it builds no errors, as none would be shown.
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn expect(&mut self, bytes: &[u8]) -> Option<()> {
        self.0 = self.0.strip_prefix(bytes)?;
        Some(())
    }

    pub fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    pub fn slice<T: FromBytes + Immutable + Unaligned>(&mut self, count: usize) -> Option<&'a [T]> {
        let slice;
        (slice, self.0) = <[T]>::ref_from_prefix_with_elems(self.0, count).ok()?;
        Some(slice)
    }

    /// Seven bits a byte, lowest first, up to 2^28.
    pub fn varint(&mut self) -> Option<u32> {
        let mut value = 0;
        for shift in [0, 7, 14, 21] {
            let byte = self.byte()?;
            value |= u32::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }
}
