//! Borrowed arrays whose element width is only known at run time.

use crate::bytes::{U16, U32};
use crate::kernels::first_out_of_range;
use zerocopy::FromBytes;

/// `count` elements, `stride` bytes apart, made of numbers `width` bytes wide.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Strided<'a> {
    pub bytes: &'a [u8],
    pub count: usize,
    pub width: usize,
    pub stride: usize,
}

impl Strided<'_> {
    #[inline]
    fn bits(&self, element: usize, component: usize) -> u64 {
        match self.bytes[element * self.stride + component * self.width..][..self.width] {
            [a] => a.into(),
            [a, b] => u16::from_le_bytes([a, b]).into(),
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            ref wide => wide.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        }
    }
}

macro_rules! layout_methods {
    () => {
        /// The number of elements.
        pub fn len(&self) -> usize {
            self.0.count
        }

        /// Whether there are none, as when the property is absent.
        pub fn is_empty(&self) -> bool {
            self.len() == 0
        }

        /// The stored bytes, from the first element on.
        pub fn as_bytes(&self) -> &'a [u8] {
            self.0.bytes
        }

        /// The bytes in one number.
        pub fn width(&self) -> usize {
            self.0.width
        }

        /// The bytes from one element to the next.
        pub fn stride(&self) -> usize {
            self.0.stride
        }
    };
}

/// Unsigned integers of 1, 2, 4 or 8 bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Indices<'a>(pub(super) Strided<'a>);

impl<'a> Indices<'a> {
    layout_methods!();

    #[inline]
    fn at(&self, index: usize) -> usize {
        usize::try_from(self.0.bits(index, 0)).unwrap_or(usize::MAX)
    }

    /// One value.
    #[inline]
    pub fn get(&self, index: usize) -> Option<usize> {
        (index < self.len()).then(|| self.at(index))
    }

    /// All values.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + Clone + use<'a> {
        let this = *self;
        (0..self.len()).map(move |index| this.at(index))
    }

    /// The values in groups of `N`.
    pub(super) fn groups<const N: usize>(
        &self,
    ) -> impl ExactSizeIterator<Item = [usize; N]> + use<'a, N> {
        let this = *self;
        (0..self.len() / N).map(move |group| std::array::from_fn(|i| this.at(group * N + i)))
    }

    pub(super) fn sum(&self) -> usize {
        self.iter().fold(0, usize::saturating_add)
    }

    /// The position of the first value that is not below `count`.
    pub(super) fn first_out_of_range(&self, count: usize) -> Option<usize> {
        let bytes = self.0.bytes;
        match (self.0.width, self.0.stride) {
            (1, 1) => first_out_of_range(bytes, count),
            (2, 2) if let Ok(values) = <[U16]>::ref_from_bytes(bytes) => {
                first_out_of_range(values, count)
            }
            (4, 4) if let Ok(values) = <[U32]>::ref_from_bytes(bytes) => {
                first_out_of_range(values, count)
            }
            _ => self.iter().position(|value| value >= count),
        }
    }
}

/// Vectors of `N` floats of 2, 4 or 8 bytes each, read as `f32`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Floats<'a, const N: usize>(pub(super) Strided<'a>);

impl<'a, const N: usize> Floats<'a, N> {
    layout_methods!();

    #[inline]
    fn at(&self, index: usize) -> [f32; N] {
        std::array::from_fn(|component| match (self.0.width, self.0.bits(index, component)) {
            (2, bits) => from_half(bits as u16),
            (4, bits) => f32::from_bits(bits as u32),
            (_, bits) => f64::from_bits(bits) as f32,
        })
    }

    /// One vector.
    #[inline]
    pub fn get(&self, index: usize) -> Option<[f32; N]> {
        (index < self.len()).then(|| self.at(index))
    }

    /// All vectors.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = [f32; N]> + Clone + use<'a, N> {
        let this = *self;
        (0..self.len()).map(move |index| this.at(index))
    }
}

/// Widens an IEEE binary16.
fn from_half(bits: u16) -> f32 {
    let (sign, rest) = (u32::from(bits & 0x8000) << 16, u32::from(bits & 0x7FFF) << 13);
    match bits & 0x7C00 {
        0x7C00 => f32::from_bits(sign | rest | 0x7F80_0000),
        // The two exponent biases differ by 112. Multiplying also normalises subnormals.
        _ => f32::from_bits(sign | rest) * f32::from_bits((127 + 112) << 23),
    }
}
