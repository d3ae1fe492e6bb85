//! Groups of three bracketed triples of decimals, `[1,2,3][4,5,6][7,8,9]`.
//!
//! A text mesh writes a vertex again for each of its faces, so seven groups in ten repeat an earlier
//! one to the byte. Those are found by a hash, and copied. Of the others, eight numbers are converted
//! at once if they have the usual shape, `-d.dddddddddd`. Each step is a loop of its own over a
//! window of text, so that none branches on what it finds.

use super::decimal;
use fearless_simd::{Level, dispatch, f32x4, i16x8, i32x4, prelude::*, u8x16, u8x32, u8x64, u16x8};
use zerocopy::FromZeros;

const WINDOW: usize = 4096;
/// The shortest group is three times `[0,0,0]`. A power of two, so that masking replaces bounds checks.
const MOST_GROUPS: usize = (WINDOW / 21).next_power_of_two();
/// The longest groups that are compared.
const COMPARED: usize = 96;
/// Positions in a group that is converted here are below this.
const CONVERTED: usize = 128;
/// What may be loaded from the start of a group.
const REACH: usize = CONVERTED + 64;
const HASH_BITS: u32 = 11;

/// Appends groups from `text[start..]` to `out`, until that has `wanted`, and returns where they end.
/// `make` is given the first eight numbers of one.
///
/// `tokenise` is the scalar twin, which reads exactly one group. This stops early, without a verdict,
/// near the end of the text and before anything that the twin refuses.
pub(crate) fn read_triples<T: Copy + FromZeros>(
    text: &[u8],
    start: usize,
    wanted: usize,
    out: &mut Vec<T>,
    make: impl Fn([f32; 8]) -> T,
    tokenise: impl Fn(&[u8]) -> Option<[f32; 8]>,
) -> usize {
    dispatch!(Level::new(), simd => read(simd, text, start, wanted, out, make, tokenise))
}

#[inline(always)]
fn read<S: Simd, T: Copy + FromZeros>(
    simd: S,
    text: &[u8],
    mut start: usize,
    wanted: usize,
    out: &mut Vec<T>,
    make: impl Fn([f32; 8]) -> T,
    tokenise: impl Fn(&[u8]) -> Option<[f32; 8]>,
) -> usize {
    let text = &text[..text.len().min(u32::MAX as usize)];
    // By hash: where a group starts, and its place in `out`.
    let mut seen = [[0, u32::MAX]; 1 << HASH_BITS];
    let mut ends = [0; WINDOW + 64];
    let mut new = [0; MOST_GROUPS];
    let mut repeated = [[0; 2]; MOST_GROUPS];
    loop {
        let rest = text.get(start..).unwrap_or_default();
        let found =
            find_ends(simd, &rest[..rest.len().saturating_sub(REACH).min(WINDOW)], &mut ends);
        let groups = (found / 3).min(wanted - out.len()).min(MOST_GROUPS);
        if groups == 0 {
            return start;
        }
        let span =
            |group: usize| [0, 3].map(|step| usize::from(ends[group % MOST_GROUPS * 3 + step]));
        let first = out.len();
        let mut repeats = 0;
        for group in 0..groups {
            let [from, to] = span(group);
            let current = rest[from..].first_chunk().expect("the window ends before the text");
            prefetch(simd, rest.as_ptr().wrapping_add(WINDOW + from));
            let place = (first + group) as u32;
            let [offset, earlier] = std::mem::replace(
                &mut seen[hash(current, to - from)],
                [(start + from) as u32, place],
            );
            let other = text[offset as usize..].first_chunk().expect("it has been in a window");
            let is_repeat = (earlier < place) & are_equal(simd, current, other, to - from);
            new[(group - repeats) % MOST_GROUPS] = group as u32;
            repeated[repeats % MOST_GROUPS] = [place, earlier];
            repeats += usize::from(is_repeat);
        }
        out.resize(first + groups, T::new_zeroed());
        for group in new[..groups - repeats].iter().map(|&group| group as usize) {
            let [from, to] = span(group);
            let open = to - rest[from..to].trim_ascii_start().len();
            let closes = [1, 2, 3]
                .map(|triple| usize::from(ends[group % MOST_GROUPS * 3 + triple]) - 1 - open);
            let mut numbers =
                convert(simd, rest[open..].first_chunk().expect("it lies in the window"), closes);
            if numbers.is_none() {
                numbers = tokenise(&rest[from..to]);
            }
            let Some(numbers) = numbers else {
                out.truncate(first);
                return start;
            };
            out[first + group] = make(numbers);
        }
        for &[place, earlier] in &repeated[..repeats] {
            out[place as usize] = out[earlier as usize];
        }
        start += usize::from(ends[3 * groups]);
    }
}

/// Has the next window fetched while this one is worked on.
#[inline(always)]
#[allow(unused_variables, reason = "only x86 has a safe way")]
fn prefetch<S: Simd>(simd: S, at: *const u8) {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = simd.level().as_sse4_2() {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn two_lines(_token: Sse4_2, at: *const u8) {
                _mm_prefetch::<_MM_HINT_T0>(at.cast());
                _mm_prefetch::<_MM_HINT_T0>(at.wrapping_add(48).cast());
            }
        );
        two_lines(token, at);
    }
}

/// Lists the position after each `]` in the whole blocks of a window, from `ends[1]` on. Returns
/// how many there are.
#[inline(always)]
fn find_ends<S: Simd>(simd: S, window: &[u8], ends: &mut [u16; WINDOW + 64]) -> usize {
    let mut found = 0;
    for (block, bytes) in window.as_chunks::<64>().0.iter().enumerate() {
        let mut mask = u8x64::from_slice(simd, bytes).simd_eq(b']').to_bitmask();
        let count = mask.count_ones() as usize;
        let slots = &mut ends[1 + found % WINDOW..][..64];
        let mut next = || {
            let end = block as u16 * 64 + mask.trailing_zeros() as u16 + 1;
            mask &= mask.wrapping_sub(1);
            end
        };
        // Writing a few too many is cheaper than a branch that depends on the count.
        slots[..4].fill_with(&mut next);
        if count > 4 {
            slots[4..10].fill_with(&mut next);
            slots[10..count.max(10)].fill_with(next);
        }
        found += count;
    }
    found
}

/// Where the last of the three parts that are compared starts.
#[inline(always)]
fn last_part(length: usize) -> usize {
    length.clamp(32, COMPARED) - 32
}

#[inline(always)]
fn hash(group: &[u8; COMPARED], length: usize) -> usize {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let word = |at: usize| u64::from_le_bytes(*group[at..].first_chunk().expect("it lies within"));
    let last = last_part(length);
    let mixed = word(3) ^ word(last / 2 + 6).rotate_left(4) ^ word(last + 20).rotate_left(21);
    (mixed.wrapping_mul(ODD) >> (64 - HASH_BITS)) as usize
}

/// It may say no of equal groups that are very short or long.
#[inline(always)]
fn are_equal<S: Simd>(simd: S, a: &[u8; COMPARED], b: &[u8; COMPARED], length: usize) -> bool {
    let last = last_part(length);
    let mut differences = u8x32::splat(simd, 0);
    for at in [0, last / 2, last] {
        differences |=
            u8x32::from_slice(simd, &a[at..][..32]) ^ u8x32::from_slice(simd, &b[at..][..32]);
    }
    (length <= COMPARED) & differences.simd_eq(0).all_true()
}

/// `group` starts with the first `[`, and `closes` has each `]`. `None` if it is spelt in a way that is left to the twin.
#[inline(always)]
fn convert<S: Simd>(simd: S, group: &[u8; REACH], closes: [usize; 3]) -> Option<[f32; 8]> {
    let opens = [0, closes[0] % CONVERTED + 1, closes[1] % CONVERTED + 1];
    if !((closes[2] < CONVERTED)
        & (group[0] == b'[')
        & (group[opens[1]] == b'[')
        & (group[opens[2]] == b'['))
    {
        return None;
    }
    // Each number lies between two delimiters.
    let mut spans = [[0; 2]; 9];
    for triple in 0..3 {
        let open = opens[triple];
        let commas =
            u8x32::from_slice(simd, &group[open + 1..][..32]).simd_eq(b',').to_bitmask() as u32;
        let first = open + 1 + commas.trailing_zeros() as usize;
        let second = open + 1 + (commas & commas.wrapping_sub(1)).trailing_zeros() as usize;
        spans[3 * triple..][..3].copy_from_slice(&[
            [open, first],
            [first, second],
            [second, closes[triple]],
        ]);
        if second >= closes[triple].min(open + 33) {
            return None;
        }
    }
    let start_of =
        |number: usize| spans[number][0] + 1 + usize::from(group[spans[number][0] + 1] == b' ');
    let mut quads = [i32x4::splat(simd, 0); 8];
    let mut signs = [0; 8];
    let mut unusual = 0u32;
    for number in 0..8 {
        let start = start_of(number);
        let is_negative = group[start] == b'-';
        let start = start + usize::from(is_negative);
        let is_usual;
        (quads[number], is_usual) =
            quads_of(simd, &group[start..][..16], spans[number][1].wrapping_sub(start));
        signs[number] = u32::from(is_negative) << 31;
        unusual |= u32::from(!is_usual) << number;
    }
    let mut numbers = [0.0; 8];
    for half in [0, 4] {
        magnitudes(simd, [quads[half], quads[half + 1], quads[half + 2], quads[half + 3]])
            .store_slice(&mut numbers[half..][..4]);
    }
    let mut numbers: [f32; 8] =
        std::array::from_fn(|number| f32::from_bits(numbers[number].to_bits() | signs[number]));
    // The ninth number is unused, and nearly always one digit.
    unusual |=
        u32::from(!(group[start_of(8)].is_ascii_digit() & (start_of(8) + 1 == closes[2]))) << 8;
    while unusual != 0 {
        let number = unusual.trailing_zeros() as usize % 9;
        let value = read_one(group, start_of(number), spans[number][1])?;
        if let Some(slot) = numbers.get_mut(number) {
            *slot = value;
        }
        unusual &= unusual - 1;
    }
    Some(numbers)
}

#[inline(never)]
fn read_one(group: &[u8; REACH], start: usize, stop: usize) -> Option<f32> {
    decimal::parse_prefix(&group[start..])
        .filter(|(_, length)| start + length == stop)
        .map(|(value, _)| value)
}

/// The eleven digits of an unsigned number, as numbers of three, four and four digits; and whether it
/// is one digit, and then nothing, or a point and up to ten more.
#[inline(always)]
fn quads_of<S: Simd>(simd: S, text: &[u8], length: usize) -> (i32x4<S>, bool) {
    const LONGEST: usize = 12;
    static KEPT: [[u8; 16]; 2] = [[0xFF; 16], [0; 16]];
    let kept = u8x16::from_slice(simd, &KEPT.as_flattened()[16 - length % 16..][..16]);
    let digits =
        (u8x16::from_slice(simd, text) ^ u8x16::from_slice(simd, b"0.00000000000000")) & kept;
    let highest = u8x16::from_slice(simd, &[9, 0, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9]);
    let is_usual =
        digits.max(highest).simd_eq(highest).all_true() & (1..=LONGEST).contains(&length);
    let pairs: i16x8<S> = ((digits.bitcast::<u16x8<S>>() * (10 << 8 | 1)) >> 8).bitcast();
    (
        simd.pairwise_dot_product_i16x8(
            pairs,
            i16x8::from_slice(simd, &[10, 1, 100, 1, 100, 1, 0, 0]),
        ),
        is_usual,
    )
}

#[inline(always)]
fn magnitudes<S: Simd>(simd: S, [a, b, c, d]: [i32x4<S>; 4]) -> f32x4<S> {
    let weights = i16x8::from_slice(simd, &[10_000, 1, 1, 0, 10_000, 1, 1, 0]);
    let first = simd.pairwise_dot_product_i16x8(simd.saturating_narrow_i32x4(a, b), weights);
    let second = simd.pairwise_dot_product_i16x8(simd.saturating_narrow_i32x4(c, d), weights);
    // Seven digits and four, each of which an `f32` holds.
    let high = simd.widen_f32x4(first.unzip_low(second).to_float());
    let low = simd.widen_f32x4(first.unzip_high(second).to_float());
    // Exact: a multiple of 1e-10 below 10 is at least 2^-49 of itself away from any midpoint between
    // two `f32`s, and the `f64` product is off by at most 2^-52.
    simd.narrow_f64x2((high.0 * 1e4 + low.0) * 1e-10, (high.1 * 1e4 + low.1) * 1e-10)
}

#[test]
fn every_level_reads_usual_groups_itself_and_tells_near_twins_apart() {
    let group = |n: usize| {
        format!("[-0.123456789,9.9999999999, {}.5][1,-2.,3e-2][0.{n:04},0.1234567,0]", n % 7)
    };
    let groups = Vec::from_iter((0..900).map(|n| group(n * n % 61)));
    let parse = |group: &String| -> [f32; 8] {
        let mut numbers = group.split(['[', ']', ',', ' ']).flat_map(str::parse);
        std::array::from_fn(|_| numbers.next().unwrap())
    };
    let text = groups.concat() + &" ".repeat(2 * REACH);
    for level in super::levels() {
        let mut out = Vec::new();
        dispatch!(level, simd => read(simd, text.as_bytes(), 0, groups.len(), &mut out, |numbers| numbers, |_| None));
        assert_eq!(out, Vec::from_iter(groups.iter().map(parse)));
    }
}
