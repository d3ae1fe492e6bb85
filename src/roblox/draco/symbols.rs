//! Draco's two entropy codings, raw and tagged.

use super::rans::{Rans, USUAL_PRECISION};
use super::reader::Reader;
use fearless_simd::{prelude::*, u32x4};

/// The unsigned symbols of one attribute, `N` for each point.
pub(super) enum Symbols<'a, const N: usize> {
    /// Each symbol is entropy-coded.
    Raw(Rans<'a>),
    Tagged(Tagged<'a, N>),
}

impl<'a, const N: usize> Symbols<'a, N> {
    /// The widest tagged symbols of which four can be cut from one unaligned 64-bit load.
    const WIDEST: u8 = 14;

    #[inline(always)]
    pub fn read(reader: &mut Reader<'a>, points: usize) -> Option<Self> {
        match reader.byte()? {
            0 => {
                let rans = Rans::read(reader, USUAL_PRECISION)?;
                // Encoders give even a zero one bit, and `draco-core` insists on it.
                if rans.alphabet > usize::from(Self::WIDEST) + 1 || rans.has_zero() {
                    return None;
                }
                let widths = widths(rans, points)?;
                let bits = widths.iter().map(|&width| usize::from(width)).sum::<usize>() * N;
                Some(Self::Tagged(Tagged { widths, packed: reader.slice(bits.div_ceil(8))? }))
            }
            1 => {
                let alphabet_bits = reader.byte().filter(|bits| (1..=18).contains(bits))?;
                Rans::read(reader, (3 * u32::from(alphabet_bits) / 2).clamp(USUAL_PRECISION, 20))
                    .map(Self::Raw)
            }
            _ => None,
        }
    }

    /// A number that every symbol is below.
    #[inline(always)]
    pub fn ceiling(&self) -> usize {
        match self {
            Self::Raw(rans) => rans.alphabet,
            Self::Tagged(Tagged { widths, .. }) => {
                1 << widths.iter().fold(0, |widest, &width| width.max(widest))
            }
        }
    }

    pub fn is_all_zero(&self) -> bool {
        matches!(self, Self::Raw(rans) if rans.alphabet == 1)
    }

    /// Calls `visit` with each of `items`, one per point, and that point's symbols.
    #[inline(always)]
    pub fn for_each<S: Simd, T>(
        self,
        simd: S,
        items: &mut [T],
        mut visit: impl FnMut(&mut T, u32x4<S>),
    ) -> Option<()> {
        match self {
            Self::Raw(mut rans) => rans.for_each(
                items,
                #[inline(always)]
                |item, symbols: [u32; N]| {
                    let lane = |lane: usize| if lane < N { symbols[lane] } else { 0 };
                    visit(item, [lane(0), lane(1), lane(2), lane(3)].simd_into(simd));
                },
            ),
            Self::Tagged(tagged) => {
                let mut points = tagged.points();
                for item in items {
                    visit(item, points.next(simd));
                }
                Some(())
            }
        }
    }
}

/// Inlined into the decoder, this loop finds no register for the coder's state.
#[inline(never)]
fn widths(mut rans: Rans<'_>, points: usize) -> Option<Vec<u8>> {
    let mut widths = vec![0; points];
    rans.for_each(&mut widths, |width, [symbol]| *width = symbol as u8).map(|()| widths)
}

/// Each point's bit width is entropy-coded, and its symbols are packed at that width.
pub(super) struct Tagged<'a, const N: usize> {
    widths: Vec<u8>,
    packed: &'a [u8],
}

pub(super) struct Points<'t, const N: usize> {
    widths: std::slice::Iter<'t, u8>,
    packed: &'t [u8],
    bit: usize,
}

impl<const N: usize> Tagged<'_, N> {
    #[inline(always)]
    pub fn points(&self) -> Points<'_, N> {
        Points { widths: self.widths.iter(), packed: self.packed, bit: 0 }
    }
}

impl<const N: usize> Points<'_, N> {
    #[inline(always)]
    pub fn next<S: Simd>(&mut self, simd: S) -> u32x4<S> {
        let width = self.widths.next().map_or(0, |&width| u32::from(width));
        let rest = &self.packed[self.bit / 8..];
        let word = match rest.first_chunk() {
            Some(word) => u64::from_le_bytes(*word),
            None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        } >> (self.bit % 8);
        self.bit += N * width as usize;
        let third = word >> (2 * width);
        let lanes: u32x4<S> =
            [word as u32, (word >> width) as u32, third as u32, (third >> width) as u32]
                .simd_into(simd);
        lanes & ((1 << width) - 1)
    }
}
