//! Draco's two entropy codings, both built on range asymmetric numeral systems (rANS).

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

/// The unsigned symbols of one attribute, `N` for each point.
pub(super) enum Symbols<'a, const N: usize> {
    /// Each symbol is entropy-coded.
    Raw(Rans<'a>),
    /// Each point's bit width is entropy-coded, and its symbols are packed at that width.
    Tagged { widths: Vec<u8>, packed: &'a [u8] },
}

impl<'a, const N: usize> Symbols<'a, N> {
    /// The widest tagged symbols of which four can be cut from one unaligned 64-bit load.
    const WIDEST: u8 = 14;

    pub fn read(reader: &mut Reader<'a>, points: usize) -> Option<Self> {
        match reader.byte()? {
            0 => {
                let mut rans = Rans::read(reader, 12)?;
                if rans.alphabet > usize::from(Self::WIDEST) + 1 {
                    return None;
                }
                let mut widths = vec![0; points];
                rans.for_each(&mut widths, |width, [symbol]| *width = symbol as u8)?;
                let bits = widths.iter().map(|&width| usize::from(width)).sum::<usize>() * N;
                Some(Self::Tagged { widths, packed: reader.slice(bits.div_ceil(8))? })
            }
            1 => {
                let alphabet_bits = reader.byte().filter(|bits| (1..=18).contains(bits))?;
                Rans::read(reader, (3 * u32::from(alphabet_bits) / 2).clamp(12, 20)).map(Self::Raw)
            }
            _ => None,
        }
    }

    pub fn is_all_zero(&self) -> bool {
        matches!(self, Self::Raw(rans) if rans.alphabet == 1)
    }

    /// Calls `visit` with each of `items`, one per point, and that point's symbols.
    #[inline]
    pub fn for_each<T>(
        self,
        items: &mut [T],
        mut visit: impl FnMut(&mut T, [u32; N]),
    ) -> Option<()> {
        match self {
            Self::Raw(mut rans) => rans.for_each(items, visit),
            Self::Tagged { widths, packed } => {
                let mut bit = 0;
                for (item, width) in items.iter_mut().zip(widths) {
                    let (rest, width) = (&packed[bit / 8..], usize::from(width));
                    let word = match rest.first_chunk() {
                        Some(word) => u64::from_le_bytes(*word),
                        None => {
                            rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
                        }
                    } >> (bit % 8);
                    visit(
                        item,
                        std::array::from_fn(|i| (word >> (i * width)) as u32 & ((1 << width) - 1)),
                    );
                    bit += N * width;
                }
                Some(())
            }
        }
    }
}

/// A symbol's share of the slots.
#[derive(Clone, Copy)]
struct Share {
    symbol: u32,
    first: u32,
    count: u32,
}

/// An rANS decoder. It reads its bytes backwards.
pub(super) struct Rans<'a> {
    alphabet: usize,
    /// The symbols that occur.
    shares: Vec<Share>,
    /// There are `1 << precision` slots.
    precision: u32,
    state: u32,
    bytes: &'a [u8],
}

impl<'a> Rans<'a> {
    fn read(reader: &mut Reader<'a>, precision: u32) -> Option<Self> {
        let alphabet = reader.varint().filter(|size| (1..=1 << 16).contains(size))?;
        let mut shares = Vec::with_capacity(alphabet.min(256) as usize);
        let (mut symbol, mut first) = (0, 0);
        while symbol < alphabet && first <= 1 << precision {
            // The low two bits count the bytes that follow; 3 marks a run of unused symbols.
            let token = reader.byte()?;
            let mut count = u32::from(token >> 2);
            if token & 3 == 3 {
                symbol += count + 1;
                continue;
            }
            for extra in 0..token & 3 {
                count |= u32::from(reader.byte()?) << (6 + 8 * extra);
            }
            if count > 0 {
                shares.push(Share { symbol, first, count });
            }
            (symbol, first) = (symbol + 1, first + count);
        }
        let length = reader.varint()? as usize;
        let bytes: &[u8] = reader.slice(length)?;
        // The top two bits of the last byte count the other bytes of the first state.
        let (bytes, tail) =
            bytes.split_at_checked(length.checked_sub(usize::from(bytes.last()? >> 6) + 1)?)?;
        let stored = tail.iter().rev().fold(0, |state, &byte| state << 8 | u32::from(byte));
        let state = (stored & u32::MAX >> (34 - 8 * tail.len())) + (4 << precision);
        let sound = symbol == alphabet && first == 1 << precision && state < 1024 << precision;
        sound.then_some(Self { alphabet: alphabet as usize, shares, precision, state, bytes })
    }

    /// Calls `visit` with each of `items` and the next `N` symbols. `None` if the bytes run out.
    #[inline]
    fn for_each<T, const N: usize>(
        &mut self,
        items: &mut [T],
        mut visit: impl FnMut(&mut T, [u32; N]),
    ) -> Option<()> {
        if let [only] = self.shares[..] {
            items.iter_mut().for_each(|item| visit(item, [only.symbol; N]));
            return Some(());
        }
        let precision = self.precision;
        let mut owners = Vec::with_capacity(1 << precision);
        for (index, share) in self.shares.iter().enumerate() {
            owners.resize((share.first + share.count) as usize, index as u16);
        }
        let (shares, floor, slots) = (&self.shares[..], 4 << precision, (1 << precision) - 1);
        let (mut state, mut bytes) = (self.state, self.bytes);
        for item in items {
            let mut symbols = [0; N];
            for symbol in &mut symbols {
                while state < floor {
                    state = state << 8 | u32::from(*bytes.split_off_last()?);
                }
                let slot = state & slots;
                let share = shares[usize::from(owners[slot as usize])];
                state = (state >> precision) * share.count + slot - share.first;
                *symbol = share.symbol;
            }
            visit(item, symbols);
        }
        Some(())
    }
}
