//! CSGPHS 8: a zstd frame of plain hulls and coded ones.

use super::edgebreaker::{Bits, Decoder, Stacks};
use super::hull::Hull;
use crate::bytes::{Cursor, F32, U32, whole_records, zstd};
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
use crate::scratch::Scratch;
use std::ops::Range;

const PLAIN: &str = "plain hulls";

#[derive(Clone, Debug)]
pub(super) struct Unpacked {
    /// The frame's content, in which the positions stay.
    content: Vec<u8>,
    triangles: Vec<[U32; 3]>,
    /// The plain hulls first.
    spans: Vec<Span>,
    plain: usize,
}

#[derive(Clone, Debug)]
struct Span {
    /// Bytes of the content.
    positions: Range<usize>,
    triangles: Range<usize>,
}

impl Unpacked {
    /// The offset of the frame.
    pub const START: usize = 12;

    pub fn read(cursor: &mut Cursor<'_>, limits: &Limits, scratch: &Scratch) -> Result<Self> {
        let spare = *cursor.record::<u8>("header")?;
        if spare != 0 {
            let message = format_args!("expected 0 before the frame, found {spare}");
            return Err(Error::unsupported(("header", Self::START - 1), message));
        }
        let place = ("zstd", Self::START);
        let mut budget = limits.budget();
        let mut content = Vec::new();
        let used = scratch.lend(|decoder: &mut zstd::Decoder| {
            decoder.unpack(cursor.rest(), &mut content, &mut budget, place.into())
        })?;
        cursor.bytes(used, "zstd")?;
        let mut unpacked =
            Self { content: Vec::new(), triangles: Vec::new(), spans: Vec::new(), plain: 0 };
        let decode =
            |stacks: &mut Stacks| unpacked.decode(Cursor::new(&content), stacks, &mut budget);
        scratch.lend(decode).map_err(|error| error.inside(place))?;
        Ok(Self { content, ..unpacked })
    }

    /// The memory that it holds.
    pub fn size(&self) -> usize {
        size_of_val(&*self.content) + size_of_val(&*self.triangles) + size_of_val(&*self.spans)
    }

    fn decode(
        &mut self,
        mut cursor: Cursor<'_>,
        stacks: &mut Stacks,
        budget: &mut Budget,
    ) -> Result<()> {
        let [hulls, vertices, triangles, _, _, plain, bits, words, positions, ..] =
            cursor.record::<[U32; 15]>("header")?.map(U32::index);
        if plain > 0 {
            self.add_plain(cursor.split(plain, PLAIN)?, budget)?;
        }
        let place = ("symbols", cursor.offset());
        let words = whole_records(cursor.bytes(words, "symbols")?);
        let mut at = cursor.offset();
        cursor.bytes(positions, "positions")?;
        // A hull takes three bits at least, and every triangle but its first takes one.
        if bits.div_ceil(32) > words.len()
            || hulls > bits / 3
            || triangles.saturating_sub(hulls) > bits
        {
            let message = format_args!(
                "{} words cannot hold {bits} bits for {triangles} triangles",
                words.len()
            );
            return Err(Error::invalid(place, message));
        }
        if positions as u64 != 12 * vertices as u64 {
            let message = format_args!("{positions} bytes are not {vertices} vertices");
            return Err(Error::invalid(("positions", at), message));
        }
        budget.charge(hulls, size_of::<Span>(), place)?;
        budget.charge(triangles, size_of::<[U32; 3]>() + Decoder::BYTES_PER_TRIANGLE, place)?;
        self.plain = self.spans.len();
        self.spans.reserve_exact(hulls);
        let first = self.triangles.len();
        self.triangles.resize(first + triangles, Default::default());
        let mut decoder = Decoder::new(Bits::new(words, bits), stacks);
        let mut next = first;
        for hull in 0..hulls {
            let size = decoder
                .hull(&mut self.triangles[next..])
                .map_err(|cause| Error::invalid(place, format_args!("in hull {hull}, {cause}")))?;
            let end = at.saturating_add(size.vertices.saturating_mul(12));
            self.spans.push(Span { positions: at..end, triangles: next..next + size.triangles });
            at = end;
            next += size.triangles;
        }
        if at != cursor.offset() || next != self.triangles.len() {
            let message =
                format_args!("the hulls do not have {vertices} vertices and {triangles} triangles");
            return Err(Error::invalid(place, message));
        }
        Ok(())
    }

    fn add_plain(&mut self, mut cursor: Cursor<'_>, budget: &mut Budget) -> Result<()> {
        let place = (PLAIN, cursor.offset());
        let last = |offsets: &[U32]| offsets.last().map_or(0, |last| last.index());
        let index_offsets: &[U32] = cursor.counted_slice(PLAIN)?;
        let indices: &[U32] = cursor.slice(last(index_offsets), PLAIN)?;
        let float_offsets: &[U32] = cursor.counted_slice(PLAIN)?;
        let floats_at = cursor.offset();
        cursor.slice::<F32>(last(float_offsets), PLAIN)?;
        let are_sound = |offsets: &[U32]| {
            offsets.is_sorted_by_key(|offset| offset.get())
                && offsets.iter().all(|offset| offset.get() % 3 == 0)
        };
        if index_offsets.len() != float_offsets.len()
            || !are_sound(index_offsets)
            || !are_sound(float_offsets)
        {
            return Err(Error::invalid(place, "expected two lists of offsets that rise in threes"));
        }
        budget.charge(indices.len(), size_of::<U32>(), place)?;
        budget.charge(index_offsets.len(), size_of::<Span>(), place)?;
        self.triangles.extend(indices.as_chunks().0);
        let pairs = index_offsets.windows(2).zip(float_offsets.windows(2));
        self.spans.extend(pairs.map(|(indices, floats)| Span {
            positions: floats_at + 4 * floats[0].index()..floats_at + 4 * floats[1].index(),
            triangles: indices[0].index() / 3..indices[1].index() / 3,
        }));
        Ok(())
    }

    /// How many hulls come before the coded ones, and the bytes of those ones' positions.
    pub fn coded_positions(&self) -> (usize, &[u8]) {
        let coded = &self.spans[self.plain..];
        let bytes = coded
            .first()
            .zip(coded.last())
            .map_or(0..0, |(first, last)| first.positions.start..last.positions.end);
        (self.plain, &self.content[bytes])
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub fn hull(&self, index: usize) -> Hull<'_> {
        let Span { positions, triangles } = self.spans[index].clone();
        Hull {
            positions: whole_records(&self.content[positions]),
            triangles: &self.triangles[triangles],
        }
    }
}
