//! The box around strided positions.

use crate::geometry::bounds::Bounds;
use fearless_simd::{Level, dispatch, f32x4, f32x8, prelude::*, u8x16};

/// The box around the three little-endian floats that start each `stride`-byte record, without
/// non-finite values. `stride` is at least 12.
pub(crate) fn position_bounds(records: &[u8], stride: usize) -> Option<Bounds> {
    with_level(Level::new(), records, stride)
}

fn with_level(level: Level, records: &[u8], stride: usize) -> Option<Bounds> {
    // A constant stride frees the loop of bounds checks. These are the strides that formats use.
    let quick = match stride {
        _ if cfg!(target_endian = "big") => None,
        12 => dispatch!(level, simd => vector::<_, 12>(simd, records)),
        36 => dispatch!(level, simd => vector::<_, 36>(simd, records)),
        40 => dispatch!(level, simd => vector::<_, 40>(simd, records)),
        _ => None,
    };
    quick.or_else(|| scalar(records, stride))
}

fn position(record: &[u8]) -> [f32; 3] {
    let (floats, _) = record.as_chunks();
    [0, 1, 2].map(|axis| f32::from_le_bytes(floats[axis]))
}

fn scalar(records: &[u8], stride: usize) -> Option<Bounds> {
    Bounds::around(records.chunks_exact(stride).map(position))
}

/// NaN loses every comparison and so drops out. An infinity does not: it makes the result `None`,
/// and the scalar twin takes over.
#[inline(always)]
fn vector<S: Simd, const STRIDE: usize>(simd: S, records: &[u8]) -> Option<Bounds> {
    let mut min = [f32x8::splat(simd, f32::INFINITY); 4];
    let mut max = [f32x8::splat(simd, f32::NEG_INFINITY); 4];
    let mut rest = records;
    // A load takes a fourth float, which with a stride of 12 belongs to the next record.
    while rest.len() >= (8 * STRIDE).max(7 * STRIDE + 16) {
        for pair in 0..4 {
            let at = 2 * pair * STRIDE;
            let a: f32x4<S> = u8x16::from_slice(simd, &rest[at..][..16]).bitcast();
            let b: f32x4<S> = u8x16::from_slice(simd, &rest[at + STRIDE..][..16]).bitcast();
            let both = a.combine(b);
            min[pair] = both.simd_lt(min[pair]).select(both, min[pair]);
            max[pair] = both.simd_gt(max[pair]).select(both, max[pair]);
        }
        rest = &rest[8 * STRIDE..];
    }
    let (low, high) = min[0].min(min[1]).min(min[2].min(min[3])).split();
    let mut min = low.min(high);
    let (low, high) = max[0].max(max[1]).max(max[2].max(max[3])).split();
    let mut max = low.max(high);
    for record in rest.chunks_exact(STRIDE) {
        let [x, y, z] = position(record);
        let point = f32x4::from_slice(simd, &[x, y, z, 0.0]);
        min = point.simd_lt(min).select(point, min);
        max = point.simd_gt(max).select(point, max);
    }
    Bounds::new([min[0], min[1], min[2]], [max[0], max[1], max[2]])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::{levels, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn vector_equals_scalar(
            floats in prop::collection::vec(
                prop_oneof![400 => -9f32..9.0, 20 => Just(f32::NAN), 1 => Just(f32::INFINITY), 1 => Just(f32::NEG_INFINITY)],
                0..500,
            ),
            shift in 0..4usize,
        ) {
            let bytes: Vec<u8> = vec![0; shift].into_iter().chain(floats.iter().flat_map(|x| x.to_le_bytes())).collect();
            for level in levels() {
                for stride in [12, 36, 40] {
                    let records = &bytes[shift..][..floats.len() * 4 / stride * stride];
                    prop_assert_eq!(with_level(level, records, stride), scalar(records, stride));
                }
            }
        }
    }
}
