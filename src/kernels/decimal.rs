//! Decimal text to `f32`, bit-equal to `str::parse`.

/// Every power of ten that an `f64` holds exactly.
const POWERS: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut i = 1;
    while i < powers.len() {
        powers[i] = powers[i - 1] * 10.0;
        i += 1;
    }
    powers
};

/// Reads the number that `text` starts with. Returns it and its length in bytes.
#[inline(always)]
pub(crate) fn parse_prefix(text: &[u8]) -> Option<(f32, usize)> {
    exact(text).or_else(|| general(text))
}

/// Handles the numbers for which one `f64` operation gives the correctly rounded result.
#[inline(always)]
fn exact(text: &[u8]) -> Option<(f32, usize)> {
    let negative = text.first() == Some(&b'-');
    let mut at = usize::from(negative);
    let mut mantissa = 0;
    let whole = digits(text, &mut at, &mut mantissa);
    let mut fraction = 0;
    if text.get(at) == Some(&b'.') {
        at += 1;
        fraction = digits(text, &mut at, &mut mantissa);
    }
    if !(1..=15).contains(&(whole + fraction)) {
        return None;
    }
    let mut exponent = -(fraction as i32);
    if let Some(b'e' | b'E') = text.get(at) {
        let sign = *text.get(at + 1)?;
        at += 1 + usize::from(sign == b'-' || sign == b'+');
        let mut written = 0;
        if !(1..=4).contains(&digits(text, &mut at, &mut written)) {
            return None;
        }
        exponent += if sign == b'-' { -(written as i32) } else { written as i32 };
    }
    if text.get(at) == Some(&b'#') {
        return None;
    }
    let power = POWERS.get(exponent.unsigned_abs() as usize)?;
    let mantissa = mantissa as i64 as f64;
    let wide = if exponent < 0 { mantissa / power } else { mantissa * power };
    // Rounding twice can only go wrong when the first result lies midway between two `f32`s.
    if wide.to_bits() & 0x1FFF_FFFF == 0x1000_0000 {
        return None;
    }
    Some((f32::from_bits((wide as f32).to_bits() | u32::from(negative) << 31), at))
}

/// Appends the digits at `at` to `value` and returns how many there were.
#[inline(always)]
pub(crate) fn digits(text: &[u8], at: &mut usize, value: &mut u64) -> usize {
    let start = *at;
    // Up to seven digits go in one word, without a branch on their number.
    if let Some(word) = text.get(start..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*word) ^ 0x3030_3030_3030_3030;
        let not_digits = (word | word.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
        let count = not_digits.trailing_zeros() as usize / 8;
        if count < 8 {
            let ones = word << 8 << (56 - 8 * count);
            let tens = (ones * 10 + (ones >> 8)) & 0x00FF_00FF_00FF_00FF;
            let hundreds = (tens * 100 + (tens >> 16)) & 0x0000_FFFF_0000_FFFF;
            let number = (hundreds * 10_000 + (hundreds >> 32)) & 0xFFFF_FFFF;
            *value = value.wrapping_mul(POWERS[count] as i64 as u64).wrapping_add(number);
            *at += count;
            return count;
        }
    }
    while let Some(digit @ b'0'..=b'9') = text.get(*at) {
        *value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        *at += 1;
    }
    *at - start
}

/// Everything else that `str::parse` takes, and the non-finite spellings of C runtimes.
#[cold]
fn general(text: &[u8]) -> Option<(f32, usize)> {
    let in_number = |b: &&u8| b.is_ascii_alphanumeric() || b"+-.#()".contains(b);
    let length = text.iter().take_while(in_number).count();
    let token = str::from_utf8(&text[..length]).ok()?;
    if let Ok(value) = token.parse() {
        return Some((value, length));
    }
    // Microsoft runtimes pad these with zeros up to the requested precision.
    let magnitude = match token.strip_prefix(['-', '+']).unwrap_or(token).trim_end_matches('0') {
        "1.#INF" => f32::INFINITY,
        "1.#QNAN" | "1.#SNAN" | "1.#IND" | "nan(ind)" | "nan(snan)" => f32::NAN,
        _ => return None,
    };
    Some((if token.starts_with('-') { -magnitude } else { magnitude }, length))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn assert_like_std(number: &str) {
        for tail in ["", ",", "][0.5,0.25,1]"] {
            let (value, length) = parse_prefix(format!("{number}{tail}").as_bytes()).unwrap();
            let expected: f32 = number.parse().unwrap();
            assert_eq!((value.to_bits(), length), (expected.to_bits(), number.len()), "{number}");
        }
    }

    #[test]
    fn halfway_and_extreme_numbers_round_like_std() {
        let numbers = "16777217 16777219 1.00000005960464 8388608.5 3.4028235e38 3.4028236e38 1e-45 \
            7e-46 -0 +1.5 .5 5. 1e-008 1E+22 9999999999999999999999 1.000000059604644775390626 inf";
        numbers.split_whitespace().for_each(assert_like_std);
    }

    #[test]
    fn c_runtime_spellings_are_non_finite() {
        assert_eq!(parse_prefix(b"-1.#INF00,"), Some((f32::NEG_INFINITY, 9)));
        for nan in ["1.#QNAN", "-1.#IND", "nan", "-nan(ind)"] {
            assert!(parse_prefix(nan.as_bytes()).unwrap().0.is_nan());
        }
        for junk in ["", "-", ".", "1e", "e5", "1.#X"] {
            assert_eq!(parse_prefix(junk.as_bytes()), None, "{junk}");
        }
    }

    proptest! {
        #![proptest_config(crate::kernels::seeded(5000))]
        #[test]
        fn equals_std(number in r"-?[0-9]{1,9}(\.[0-9]{0,11})?([eE][-+]?0?[0-4]?[0-9])?") {
            assert_like_std(&number);
        }
    }
}
