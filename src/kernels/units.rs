//! Scaling vectors to unit length.

use fearless_simd::{Level, dispatch};
use std::ops::RangeInclusive;

/// Scales the first three numbers of each vector, and makes any fourth a sign. Returns the
/// positions of those that it leaves alone, because their squared length is not among `usable`.
pub(crate) fn normalise<const N: usize>(
    vectors: &mut [[f32; N]],
    usable: RangeInclusive<f32>,
) -> Vec<usize> {
    with_level(Level::new(), vectors, usable)
}

fn with_level<const N: usize>(
    level: Level,
    vectors: &mut [[f32; N]],
    usable: RangeInclusive<f32>,
) -> Vec<usize> {
    let (least, most) = usable.into_inner();
    if dispatch!(level, _ => all(vectors, least, most)) {
        return Vec::new();
    }
    // Those that were scaled are near 1 now, which is always usable.
    let is_left = |&at: &usize| !(least..=most).contains(&square(&vectors[at]));
    (0..vectors.len()).filter(is_left).collect()
}

#[inline(always)]
fn square<const N: usize>(vector: &[f32; N]) -> f32 {
    vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]
}

/// Has no branch, so that the compiler vectorises it. Returns whether all were usable.
#[inline(always)]
fn all<const N: usize>(vectors: &mut [[f32; N]], least: f32, most: f32) -> bool {
    let mut are_usable = true;
    for vector in vectors {
        let square = square(vector);
        let is_usable = (square >= least) & (square <= most);
        are_usable &= is_usable;
        // One that is as near as floats get keeps its bits.
        let is_scaled = is_usable & ((square - 1.0).abs() >= 4e-7);
        let scale = if is_scaled { square.sqrt().recip() } else { 1.0 };
        for x in &mut vector[..3] {
            *x *= scale;
        }
        if let Some(sign) = vector.get_mut(3) {
            let rounded = if *sign < 0.0 { -1.0 } else { 1.0 };
            *sign = if is_usable { rounded } else { *sign };
        }
    }
    are_usable
}

#[test]
fn every_level_scales_the_same() {
    let cases =
        [[0.0, 3.0, 4.0, -0.5], [0.0; 4], [f32::INFINITY, 0.0, 0.0, 0.5], [1.0, 0.0, 0.0, 0.0]];
    let wanted = [[0.0, 0.6, 0.8, -1.0], cases[1], cases[2], [1.0, 0.0, 0.0, 1.0]];
    for level in super::levels() {
        let mut vectors = cases.repeat(21);
        let left = with_level(level, &mut vectors, 0.5..=99.0);
        assert_eq!(vectors, wanted.repeat(21));
        assert!(left.into_iter().eq((0..84).filter(|at| matches!(at % 4, 1 | 2))));
    }
}
