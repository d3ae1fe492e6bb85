//! The lowest and highest of a run of unaligned integers.
//!
//! Each loop is compiled once per instruction set and vectorised by the compiler.

use crate::bytes::{U16, U32};
use fearless_simd::{Level, dispatch};
use std::ops::RangeInclusive;

/// An unsigned integer as a file stores it.
pub(crate) trait Index: Copy {
    type Native: Copy + Ord + Default + Into<u64>;
    fn native(self) -> Self::Native;
}

impl Index for u8 {
    type Native = u8;
    #[inline(always)]
    fn native(self) -> u8 {
        self
    }
}

impl Index for U16 {
    type Native = u16;
    #[inline(always)]
    fn native(self) -> u16 {
        self.get()
    }
}

impl Index for U32 {
    type Native = u32;
    #[inline(always)]
    fn native(self) -> u32 {
        self.get()
    }
}

impl Index for u32 {
    type Native = u32;
    #[inline(always)]
    fn native(self) -> u32 {
        self
    }
}

/// 0 if there is none.
pub(crate) fn highest_index<T: Index>(indices: &[T]) -> u64 {
    dispatch!(Level::new(), _simd => highest(indices))
}

/// The position of the first index that is not below `count`.
pub(crate) fn first_out_of_range<T: Index>(indices: &[T], count: usize) -> Option<usize> {
    if highest_index(indices) < count as u64 {
        return None;
    }
    indices.iter().position(|index| index.native().into() >= count as u64)
}

/// From the lowest index to the highest; `None` if there are no indices.
pub(crate) fn index_range(indices: &[U32]) -> Option<RangeInclusive<usize>> {
    let (low, high) = dispatch!(Level::new(), _simd => lowest_and_highest(indices));
    (low <= high).then_some(low as usize..=high as usize)
}

/// The position of the first run, given by its start and length, that ends after `count`.
pub(crate) fn first_run_past(starts: &[U32], lengths: &[U32], count: usize) -> Option<usize> {
    let mut ends =
        starts.iter().zip(lengths).map(|(start, length)| start.get().saturating_add(length.get()));
    let highest = dispatch!(Level::new(), _simd => ends.clone().fold(0, u32::max));
    if highest as usize <= count { None } else { ends.position(|end| end as usize > count) }
}

/// The highest of the first four bytes of any record.
pub(crate) fn max_of_leading_bytes(records: &[[u8; 8]]) -> u8 {
    dispatch!(Level::new(), _simd => highest_leading(records))
}

#[inline(always)]
fn highest<T: Index>(indices: &[T]) -> u64 {
    let mut high = T::Native::default();
    for index in indices {
        high = high.max(index.native());
    }
    high.into()
}

#[inline(always)]
fn lowest_and_highest(indices: &[U32]) -> (u32, u32) {
    let (mut low, mut high) = (u32::MAX, 0);
    for index in indices {
        low = low.min(index.get());
        high = high.max(index.get());
    }
    (low, high)
}

#[inline(always)]
fn highest_leading(records: &[[u8; 8]]) -> u8 {
    let (blocks, tail) = records.as_flattened().as_chunks::<64>();
    let mut lanes = [0; 64];
    for block in blocks {
        for (lane, byte) in lanes.iter_mut().zip(block) {
            *lane = (*lane).max(*byte);
        }
    }
    lanes.chunks(8).chain(tail.chunks(8)).flat_map(|record| &record[..4]).fold(0, |a, &b| a.max(b))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::{levels, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn vector_equals_scalar(values in prop::collection::vec(any::<u32>(), 1..300)) {
            let wide: Vec<U32> = values.iter().map(|&v| U32::new(v)).collect();
            let narrow: Vec<U16> = values.iter().map(|&v| U16::new(v as u16)).collect();
            let records: Vec<[u8; 8]> = values.iter().map(|&v| (u64::from(v & 0x7f3f_1f5f) | 0xff << 32).to_le_bytes()).collect();
            let (low, high) = (*values.iter().min().unwrap(), *values.iter().max().unwrap());
            for level in levels() {
                prop_assert_eq!(dispatch!(level, _s => lowest_and_highest(&wide)), (low, high));
                prop_assert_eq!(dispatch!(level, _s => highest(&wide)), u64::from(high));
                prop_assert_eq!(Some(dispatch!(level, _s => highest(&narrow))), values.iter().map(|&v| u64::from(v as u16)).max());
                prop_assert_eq!(Some(dispatch!(level, _s => highest_leading(&records))), records.iter().flat_map(|r| &r[..4]).copied().max());
            }
            prop_assert_eq!(first_out_of_range(&wide, high as usize), values.iter().position(|&v| v == high));
            prop_assert_eq!(first_out_of_range(&wide, high as usize + 1), None);
        }
    }
}
