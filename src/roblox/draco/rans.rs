//! Range asymmetric numeral systems (rANS), the entropy coder under both of Draco's schemes.

use super::reader::Reader;

/// The precision of bit widths, and of any alphabet with up to 256 symbols in use.
pub(super) const USUAL_PRECISION: u32 = 12;
const USUAL_SLOTS: usize = 1 << USUAL_PRECISION;

/// A symbol's share of the slots.
#[derive(Clone, Copy)]
struct Share {
    symbol: u32,
    first: u32,
    count: u32,
}

/// An rANS decoder. It reads its bytes backwards.
pub(super) struct Rans<'a> {
    pub alphabet: usize,
    /// The symbols that occur.
    shares: Vec<Share>,
    /// There are `1 << precision` slots.
    precision: u32,
    state: u32,
    bytes: &'a [u8],
}

impl<'a> Rans<'a> {
    pub fn read(reader: &mut Reader<'a>, precision: u32) -> Option<Self> {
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

    pub fn has_zero(&self) -> bool {
        self.shares.first().is_some_and(|share| share.symbol == 0)
    }

    /// Calls `visit` with each of `items` and the next `N` symbols. `None` if the bytes run out.
    #[inline(always)]
    pub fn for_each<T, const N: usize>(
        &mut self,
        items: &mut [T],
        visit: impl FnMut(&mut T, [u32; N]),
    ) -> Option<()> {
        if let [only] = self.shares[..] {
            // An iterator's `for_each` may not be inlined, and `visit` would keep its state in memory.
            return each_item(items, visit, || Some(only.symbol));
        }
        let commonest = *self.shares.iter().max_by_key(|share| share.count)?;
        let (precision, mut state) =
            (self.precision, State { value: self.state, bytes: self.bytes });
        if precision == USUAL_PRECISION
            && commonest.count < 7 << (precision - 3)
            && self.shares.len() <= 256
        {
            // For each slot: its share's count, its share's first slot, and which share that is.
            let mut slots = Vec::with_capacity(USUAL_SLOTS);
            let mut symbols = [0; 256];
            for ((index, share), symbol) in (0..).zip(&self.shares).zip(&mut symbols) {
                slots.resize(
                    (share.first + share.count) as usize,
                    share.count << 20 | share.first << 8 | index,
                );
                *symbol = share.symbol;
            }
            let slots: &[u32; USUAL_SLOTS] = slots.first_chunk()?;
            return each_item(
                items,
                visit,
                #[inline(always)]
                || {
                    state.refill_without_branches()?;
                    let slot = state.value as usize % USUAL_SLOTS;
                    state.value = (state.value >> USUAL_PRECISION) * (slots[slot] >> 20)
                        + (slot as u32 - (slots[slot] >> 8 & 0xFFF));
                    Some(symbols[slots[slot] as u8 as usize])
                },
            );
        }

        // Where one symbol is nearly all there is, branches predict well and spare the look-ups.
        let mut owners = Vec::with_capacity(1 << precision);
        for (index, share) in self.shares.iter().enumerate() {
            owners.resize((share.first + share.count) as usize, index as u16);
        }
        each_item(
            items,
            visit,
            #[inline(always)]
            || {
                state.refill(precision)?;
                let (slot, rest) = (state.value & ((1 << precision) - 1), state.value >> precision);
                let share = match slot.wrapping_sub(commonest.first) < commonest.count {
                    true => commonest,
                    false => self.shares[usize::from(owners[slot as usize])],
                };
                state.value = rest * share.count + (slot - share.first);
                Some(share.symbol)
            },
        )
    }
}

#[inline(always)]
fn each_item<T, const N: usize>(
    items: &mut [T],
    mut visit: impl FnMut(&mut T, [u32; N]),
    mut next: impl FnMut() -> Option<u32>,
) -> Option<()> {
    for item in items {
        let mut symbols = [0; N];
        for symbol in &mut symbols {
            *symbol = next()?;
        }
        visit(item, symbols);
    }
    Some(())
}

/// The coder's number, which is topped up from the end of `bytes` whenever it gets small.
struct State<'a> {
    value: u32,
    bytes: &'a [u8],
}

impl State<'_> {
    #[inline(always)]
    fn refill(&mut self, precision: u32) -> Option<()> {
        while self.value < 4 << precision {
            self.value = self.value << 8 | u32::from(*self.bytes.split_off_last()?);
        }
        Some(())
    }

    /// At the usual precision no symbol uses up more than two bytes.
    #[inline(always)]
    fn refill_without_branches(&mut self) -> Option<()> {
        use std::hint::select_unpredictable as select;
        let [.., second, first] = *self.bytes else { return self.refill(USUAL_PRECISION) };
        let (needs_one, needs_two) =
            (self.value < 4 << USUAL_PRECISION, self.value < 4 << (USUAL_PRECISION - 8));
        let (one, two) = (
            self.value << 8 | u32::from(first),
            self.value << 16 | u32::from(u16::from_le_bytes([second, first])),
        );
        self.value = select(needs_two, two, select(needs_one, one, self.value));
        self.bytes =
            &self.bytes[..self.bytes.len() - usize::from(needs_one) - usize::from(needs_two)];
        Some(())
    }
}
