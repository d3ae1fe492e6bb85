//! CSGMDL 2 and 4, in which every byte is masked by its offset.

use super::whole_triangles;
use crate::bytes::Cursor;
use crate::error::{Error, Result};
use fearless_simd::{Level, dispatch};

const KEY: [u8; 31] = [
    0x56, 0x2E, 0x6E, 0x58, 0x31, 0x20, 0x30, 0x04, 0x34, 0x69, 0x0C, 0x77, 0x0C, 0x01, 0x5E, 0x00,
    0x1A, 0x60, 0x37, 0x69, 0x1D, 0x52, 0x2B, 0x07, 0x4F, 0x24, 0x59, 0x65, 0x53, 0x04, 0x7A,
];
/// A whole number of keys, and of vector registers.
const RUN: usize = KEY.len() * 32;
const KEYS: [u8; RUN + KEY.len()] = {
    let mut keys = [0; RUN + KEY.len()];
    let mut at = 0;
    while at < keys.len() {
        keys[at] = KEY[at % KEY.len()];
        at += 1;
    }
    keys
};
const VERTEX_SIZE: usize = 84;
const FIRST_VERTEX: usize = 50;

/// The numbers in `bytes`, which lie at `offset` and are at most `RUN` long.
#[inline(always)]
fn unmask(bytes: &[u8], offset: usize) -> impl Iterator<Item = u32> {
    let keys = KEYS[offset % KEY.len()..].as_chunks().0;
    let words = bytes.as_chunks().0.iter().zip(keys);
    words.map(|(&word, &key)| u32::from_le_bytes(word) ^ u32::from_le_bytes(key))
}

pub(super) fn number(cursor: &mut Cursor<'_>, section: &'static str) -> Result<usize> {
    let offset = cursor.offset();
    Ok(unmask(cursor.bytes(4, section)?, offset).sum::<u32>() as usize)
}

/// A run of masked `u32`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Words<'a> {
    words: &'a [[u8; 4]],
    pub offset: usize,
}

impl<'a> Words<'a> {
    /// A count, then that many.
    pub fn read(cursor: &mut Cursor<'a>, section: &'static str) -> Result<Self> {
        let count = number(cursor, section)?;
        Ok(Self { offset: cursor.offset(), words: cursor.slice(count, section)? })
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn part(&self, range: std::ops::Range<usize>) -> Option<Self> {
        Some(Self { words: self.words.get(range.clone())?, offset: self.offset + 4 * range.start })
    }

    pub fn get(&self, index: usize) -> Option<u32> {
        unmask(self.words.get(index)?, self.offset + 4 * index).next()
    }

    pub fn to_vec(self) -> Vec<u32> {
        let mut all = Vec::with_capacity(self.len());
        for run in self.words.as_flattened().chunks(RUN) {
            all.extend(unmask(run, self.offset));
        }
        all
    }

    pub fn highest(&self) -> u32 {
        #[inline(always)]
        fn highest(bytes: &[u8], offset: usize) -> u32 {
            let mut highest = 0;
            for run in bytes.chunks(RUN) {
                for word in unmask(run, offset) {
                    highest = highest.max(word);
                }
            }
            highest
        }
        dispatch!(Level::new(), _simd => highest(self.words.as_flattened(), self.offset))
    }
}

/// The vertices of CSGMDL 2 and 4, each unmasked when it is asked for.
#[derive(Clone, Copy, Debug)]
pub struct MaskedVertices<'a>(&'a [[u8; VERTEX_SIZE]]);

/// An unmasked vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// The position.
    pub position: [f32; 3],
    /// The normal, which may be zero.
    pub normal: [f32; 3],
    /// The RGBA of the part that the face came from.
    pub color: [u8; 4],
    /// The plane of the UV's projection: 1 to 6 for +X, +Y, +Z, -X, -Y and -Z.
    pub side: u8,
    /// The texture coordinate, in studs.
    pub uv: [f32; 2],
    /// The tangent, which has no sign and may be of any length.
    pub tangent: [f32; 3],
}

impl<'a> MaskedVertices<'a> {
    /// Reads on from the version, up to and including the indices.
    pub(super) fn read(cursor: &mut Cursor<'a>) -> Result<(Self, Words<'a>)> {
        cursor.bytes(32, "header")?;
        let count = number(cursor, "header")?;
        let size = number(cursor, "header")?;
        if size != VERTEX_SIZE {
            let message = format_args!("expected vertices of {VERTEX_SIZE} bytes, found {size}");
            return Err(Error::unsupported(("header", FIRST_VERTEX - 4), message));
        }
        let vertices = Self(cursor.slice(count, "vertices")?);
        let indices = Words::read(cursor, "indices")?;
        whole_triangles(indices.len(), indices.offset - 4)?;
        Ok((vertices, indices))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn words<const N: usize>(&self, index: usize) -> Option<[u32; N]> {
        let mut words = unmask(self.0.get(index)?, FIRST_VERTEX + index * VERTEX_SIZE);
        Some(std::array::from_fn(|_| words.next().unwrap_or_default()))
    }

    #[inline]
    pub(super) fn position(&self, index: usize) -> Option<[f32; 3]> {
        Some(self.words(index)?.map(f32::from_bits))
    }

    /// `None` past the last.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Vertex> {
        let words: [u32; 17] = self.words(index)?;
        let float = |at: usize| f32::from_bits(words[at]);
        Some(Vertex {
            position: [0, 1, 2].map(float),
            normal: [3, 4, 5].map(float),
            color: words[6].to_le_bytes(),
            side: words[7] as u8,
            uv: [8, 9].map(float),
            tangent: [14, 15, 16].map(float),
        })
    }
}
