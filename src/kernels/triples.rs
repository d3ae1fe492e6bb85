//! Bracketed triples of decimals, `[1,2,3][4,5,6][7,8,9]`, nine numbers at a time.
//!
//! A first pass lists where the numbers of a window end. A second converts eight of them at once
//! if they have the usual shape, `-d.dddddddd`, and hands the others to [`decimal`](super::decimal).
//! The scalar twin is the caller's own tokeniser, which resumes wherever this kernel stops.

/// Reads up to `wanted` groups of three triples that follow the `]` at `text[start]`, and passes
/// the first eight numbers of each to `emit`. Returns the position of the last `]` consumed.
///
/// It stops early, without a verdict, at anything it does not expect, and at once without AVX2.
#[inline]
pub(crate) fn read_triples(
    text: &[u8],
    start: usize,
    wanted: usize,
    emit: impl FnMut([f32; 8]),
) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = fearless_simd::Level::new().as_avx2() {
        return avx2::read(token, text, start, wanted, emit);
    }
    let _ = (text, wanted, emit);
    start
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use crate::kernels::decimal;
    use fearless_simd::kernel;
    use std::arch::x86_64::*;
    use zerocopy::transmute;

    /// The bytes indexed at a time: a power of two, so that masking replaces bounds checks.
    const WINDOW: usize = 4096;
    /// The groups that fit in a window: the shortest is three times `[0,0,0]`.
    const MOST_GROUPS: usize = WINDOW / 21;
    /// A window, and room for a load that starts at its last byte.
    type Window = [u8; WINDOW + 32];
    /// The position of each `,` and `]` in a window, and room for one block's surplus writes.
    type Ends = [u16; WINDOW + 64];

    kernel!(
        pub(super) fn read(
            _avx2: Avx2,
            text: &[u8],
            start: usize,
            wanted: usize,
            emit: impl FnMut([f32; 8]),
        ) -> usize {
            let (mut start, mut wanted, mut emit) = (start, wanted, emit);
            let mut ends: Ends = [0; _];
            let mut converted = [([0.0; 8], 0); MOST_GROUPS];
            let mut padded: Window;
            while wanted > 0 {
                let rest = &text[start..];
                let window = match rest.first_chunk() {
                    Some(window) => window,
                    None => {
                        padded = [0; _];
                        padded[..rest.len()].copy_from_slice(rest);
                        &padded
                    }
                };
                let found = find_ends(window, rest.len().min(WINDOW), &mut ends);
                let groups = (found.saturating_sub(1) / 9).min(wanted).min(MOST_GROUPS);
                let ends_of =
                    |group: usize| ends[group * 9..].first_chunk().expect("counted above");
                // Converting has no branches, so that its long chains overlap from group to group.
                for (group, slot) in converted[..groups].iter_mut().enumerate() {
                    // The next window is fetched meanwhile, at a little more than the usual pace.
                    let ahead = rest.as_ptr().wrapping_add(WINDOW + group * 96);
                    _mm_prefetch::<_MM_HINT_T0>(ahead.cast());
                    _mm_prefetch::<_MM_HINT_T0>(ahead.wrapping_add(48).cast());
                    *slot = convert_group(window, ends_of(group));
                }
                for (group, (numbers, unusual)) in converted[..groups].iter_mut().enumerate() {
                    if finish_group(window, ends_of(group), numbers, *unusual).is_none() {
                        return start + usize::from(ends[group * 9]);
                    }
                    emit(*numbers);
                }
                if groups == 0 {
                    break;
                }
                start += usize::from(ends[groups * 9]);
                wanted -= groups;
            }
            start
        }
    );

    #[inline]
    #[target_feature(enable = "avx2,bmi1,popcnt")]
    fn find_ends(window: &Window, length: usize, ends: &mut Ends) -> usize {
        let delimiters = |half: [u8; 32]| {
            let bytes: __m256i = transmute!(half);
            let commas = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b',' as i8));
            let brackets = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b']' as i8));
            u64::from(_mm256_movemask_epi8(_mm256_or_si256(commas, brackets)) as u32)
        };
        let mut found = 0;
        for (block, bytes) in
            window.as_chunks::<64>().0.iter().take(length.div_ceil(64)).enumerate()
        {
            let [low, high]: [[u8; 32]; 2] = transmute!(*bytes);
            let mut mask = delimiters(low) | delimiters(high) << 32;
            let count = mask.count_ones() as usize;
            let slots = &mut ends[found % WINDOW..][..64];
            let mut next = || {
                let end = block as u16 * 64 + mask.trailing_zeros() as u16;
                mask &= mask.wrapping_sub(1);
                end
            };
            // Writing a few too many is cheaper than a branch that depends on the count.
            slots[..10].fill_with(&mut next);
            if count > 10 {
                slots[10..16].fill_with(&mut next);
                slots[16..count.max(16)].fill_with(next);
            }
            found += count;
        }
        found
    }

    /// `ends[0]` closes the previous group; the others end this group's nine numbers. Returns
    /// the first eight, and a bit for each that was not of the usual shape and is wrong.
    #[inline]
    #[target_feature(enable = "avx2,bmi1")]
    fn convert_group(window: &Window, ends: &[u16; 10]) -> ([f32; 8], u8) {
        let at = |number: usize| usize::from(ends[number]) % WINDOW;
        let load = |number: usize| -> __m128i {
            transmute!(*window[at(number)..].first_chunk::<16>().expect("the window has room"))
        };
        let ([starts @ .., _, _], [_, stops @ .., _]) = (*ends, *ends);
        let (starts, stops): (__m128i, __m128i) = (transmute!(starts), transmute!(stops));
        let bits = _mm256_slli_epi32::<3>(_mm256_cvtepu16_epi32(_mm_sub_epi16(stops, starts)));
        let zero = _mm256_setzero_si256();
        // Packing the two halves later restores the order 0 to 7.
        let a = convert::<0b0001>(
            [load(0), load(1), load(4), load(5)],
            _mm256_unpacklo_epi32(bits, zero),
        );
        let b = convert::<0b0110>(
            [load(2), load(3), load(6), load(7)],
            _mm256_unpackhi_epi32(bits, zero),
        );
        let pack = |a: __m256i, b: __m256i| _mm256_packs_epi32(a, b);

        let fraction = _mm256_madd_epi16(pack(a.quads, b.quads), _mm256_set1_epi32(0x0001_2710));
        let whole = _mm256_mullo_epi32(pack(a.whole, b.whole), _mm256_set1_epi32(100_000_000));
        let scaled = _mm256_add_epi32(whole, fraction);
        // Exact: a multiple of 1e-8 below 10 is at least 2^-44 of itself away from any midpoint
        // between two `f32`s, and the `f64` product is off by at most 2^-52.
        let unscale =
            |half| _mm256_cvtpd_ps(_mm256_mul_pd(_mm256_cvtepi32_pd(half), _mm256_set1_pd(1e-8)));
        let magnitude = _mm256_set_m128(
            unscale(_mm256_extracti128_si256::<1>(scaled)),
            unscale(_mm256_castsi256_si128(scaled)),
        );
        let sign = _mm256_castsi256_ps(_mm256_slli_epi32::<31>(pack(a.negative, b.negative)));
        let usual = _mm256_movemask_ps(_mm256_castsi256_ps(pack(a.usual, b.usual)));
        (transmute!(_mm256_or_ps(magnitude, sign)), !usual as u8)
    }

    /// Reads the numbers that [`convert_group`] could not, and checks the ninth.
    #[inline(always)]
    fn finish_group(
        window: &Window,
        ends: &[u16; 10],
        numbers: &mut [f32; 8],
        mut unusual: u8,
    ) -> Option<()> {
        let at = |number: usize| usize::from(ends[number]) % WINDOW;
        while unusual != 0 {
            let number = unusual.trailing_zeros() as usize % 8;
            numbers[number] =
                read_one(window, at(number), at(number + 1), number.is_multiple_of(3))?;
            unusual &= unusual - 1;
        }
        // The ninth number is unused, and nearly always one digit.
        if !matches!(
            window[at(8)..],
            [b',', b'0'..=b'9', b']', ..] | [b',', b' ', b'0'..=b'9', b']', ..]
        ) {
            read_one(window, at(8), at(9), false).filter(|_| window[at(9)] == b']')?;
        }
        Some(())
    }

    /// Four numbers taken apart, one in each 64-bit lane.
    struct Lanes {
        whole: __m256i,
        /// The fraction, padded to eight digits, as two numbers of four.
        quads: __m256i,
        negative: __m256i,
        /// All ones where the number has the usual shape and the other fields hold.
        usual: __m256i,
    }

    /// Each of `texts` starts at the delimiter before a number, and `bits` is 8 times the distance
    /// to the one after. `OPENS` has a bit for each lane that starts a triple.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn convert<const OPENS: u8>(texts: [__m128i; 4], bits: __m256i) -> Lanes {
        let splat = |value: i64| _mm256_set1_epi64x(value);
        let by_lane = |opens: i64, follows: i64| -> __m256i {
            let pick = |lane: u8| if OPENS >> lane & 1 == 1 { opens } else { follows };
            _mm256_setr_epi64x(pick(0), pick(1), pick(2), pick(3))
        };
        let (even, odd) =
            (_mm256_set_m128i(texts[2], texts[0]), _mm256_set_m128i(texts[3], texts[1]));
        let (low, high) = (_mm256_unpacklo_epi64(even, odd), _mm256_unpackhi_epi64(even, odd));
        let byte_at = |shift| _mm256_and_si256(_mm256_srlv_epi64(low, shift), splat(0xFF));
        let is = |bytes, value: u8| _mm256_cmpeq_epi64(bytes, splat(value.into()));
        let step_if = |shift, mask| _mm256_add_epi64(shift, _mm256_and_si256(mask, splat(8)));

        let delimiter = _mm256_and_si256(low, by_lane(0xFFFF, 0xFF));
        let mut faults =
            _mm256_xor_si256(delimiter, by_lane(u16::from_le_bytes(*b"][").into(), b','.into()));
        let mut shift = by_lane(16, 8);
        shift = step_if(shift, is(byte_at(shift), b' '));
        let negative = is(byte_at(shift), b'-');
        shift = step_if(shift, negative);

        // What is left: a digit, then nothing or a point, then up to eight digits.
        let left = _mm256_sub_epi64(bits, shift);
        let keep = |bytes, bits| _mm256_andnot_si256(_mm256_sllv_epi64(splat(-1), bits), bytes);
        let head = _mm256_xor_si256(
            _mm256_srlv_epi64(low, shift),
            splat(u16::from_le_bytes(*b"0.").into()),
        );
        let head = keep(_mm256_and_si256(head, splat(0xFFFF)), _mm256_max_epi32(left, splat(8)));
        faults = _mm256_or_si256(faults, _mm256_subs_epu8(head, splat(9)));
        faults = _mm256_or_si256(faults, _mm256_subs_epu16(left, splat(80)));

        let digits = _mm256_or_si256(
            _mm256_srlv_epi64(low, _mm256_add_epi64(shift, splat(16))),
            _mm256_sllv_epi64(high, _mm256_sub_epi64(splat(48), shift)),
        );
        let digits = keep(
            _mm256_xor_si256(digits, _mm256_set1_epi8(b'0' as i8)),
            _mm256_subs_epu16(left, splat(16)),
        );
        faults = _mm256_or_si256(faults, _mm256_subs_epu8(digits, _mm256_set1_epi8(9)));
        let pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(0x010A));
        Lanes {
            whole: head,
            quads: _mm256_madd_epi16(pairs, _mm256_set1_epi32(0x0001_0064)),
            negative,
            usual: _mm256_cmpeq_epi64(faults, _mm256_setzero_si256()),
        }
    }

    /// The number between the delimiters at `before` and `after`, in any spelling.
    #[inline(never)]
    fn read_one(window: &Window, before: usize, after: usize, opens: bool) -> Option<f32> {
        let text = match (window[before], &window[before + 1..]) {
            (b']', rest) if opens => rest.trim_ascii_start().strip_prefix(b"[")?,
            (b',', rest) if !opens => rest,
            _ => return None,
        }
        .trim_ascii_start();
        let (value, length) = decimal::parse_prefix(text)?;
        (window.len() - text[length..].trim_ascii_start().len() == after).then_some(value)
    }
}
