//! Little-endian numbers that may sit at any address.
//!
//! These are our own types rather than `zerocopy`'s so that the public interface does not change
//! with that crate's major version.

use std::fmt;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

macro_rules! scalar {
    ($name:ident, $native:ty) => {
        #[doc = concat!("A little-endian `", stringify!($native), "` of alignment 1. Equality compares bits.")]
        #[derive(Clone, Copy, Default, PartialEq, Eq)]
        #[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
        #[repr(transparent)]
        pub struct $name([u8; size_of::<$native>()]);

        impl $name {
            /// The value as a native number.
            #[inline]
            pub const fn get(self) -> $native {
                <$native>::from_le_bytes(self.0)
            }

            #[inline]
            pub(crate) const fn new(value: $native) -> Self {
                Self(value.to_le_bytes())
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.get().fmt(f)
            }
        }
    };
}

scalar!(U16, u16);
scalar!(U32, u32);
scalar!(F32, f32);

impl U16 {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.get().into()
    }
}

impl U32 {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.get() as usize
    }
}
