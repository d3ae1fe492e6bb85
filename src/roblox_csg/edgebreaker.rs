//! Edgebreaker: the triangles of a closed hull from about two bits each.

use crate::bytes::U32;

/// Says what is wrong with a hull.
type Result<T> = std::result::Result<T, &'static str>;

const C: u32 = 0b000;
const S: u32 = 0b100;
const R: u32 = 0b101;
const L: u32 = 0b110;
const E: u32 = 0b111;
/// An S is kept as its width plus this.
const SPLIT: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    words: &'a [U32],
    /// How many are still in `words`.
    unread: usize,
    /// The next ones, from the top down.
    window: u64,
    held: i32,
}

impl<'a> Bits<'a> {
    pub fn new(words: &'a [U32], count: usize) -> Self {
        Self { words, unread: count, window: 0, held: 0 }
    }

    #[inline]
    fn symbol(&mut self) -> Result<u32> {
        if self.held < 3 {
            self.refill()?;
        }
        let top = (self.window >> 61) as u32;
        // 1 for any symbol but C. The two are a coin toss, so nothing branches on it.
        let is_long = top >> 2;
        let size = 1 + 2 * is_long;
        self.window <<= size;
        self.held -= size as i32;
        Ok(top * is_long)
    }

    #[inline]
    fn refill(&mut self) -> Result<()> {
        // A partial word holds its bits at the low end.
        let taken = self.unread.min(32);
        if let Some((word, rest)) = self.words.split_first().filter(|_| taken > 0) {
            self.window |= u64::from(word.get()) << (64 - taken) >> self.held;
            self.words = rest;
            self.unread -= taken;
            self.held += taken as i32;
        }
        // Every hull ends in a symbol of three bits.
        if self.held < 3 { Err("the bits run out") } else { Ok(()) }
    }
}

/// A part of the boundary that waits while the other side of a split is filled.
#[derive(Clone, Copy)]
enum Aside {
    /// Still in the boundary's buffer.
    InPlace { front: usize, end: usize },
    /// Copied out, to the end of `saved`.
    Saved { start: usize },
}

/// Most blobs are small, so that making these anew would cost more than the decoding.
#[derive(Default)]
pub(super) struct Stacks {
    symbols: Vec<u32>,
    /// Each S that is open, with the sum at it.
    splits: Vec<(usize, i64)>,
    /// The current list is its end.
    boundary: Vec<u32>,
    saved: Vec<u32>,
    asides: Vec<Aside>,
}

pub(super) struct Size {
    pub vertices: usize,
    pub triangles: usize,
}

pub(super) struct Decoder<'a> {
    bits: Bits<'a>,
    stacks: &'a mut Stacks,
}

impl<'a> Decoder<'a> {
    /// The most working memory that a triangle takes.
    pub const BYTES_PER_TRIANGLE: usize = 64;

    pub fn new(bits: Bits<'a>, stacks: &'a mut Stacks) -> Self {
        Self { bits, stacks }
    }

    /// Decodes the next hull into the start of `out`.
    pub fn hull(&mut self, out: &mut [[U32; 3]]) -> Result<Size> {
        self.read_symbols(out.len())?;
        let triangles = self.stacks.symbols.len() + 1;
        Ok(Size { vertices: self.stacks.connect(&mut out[..triangles])?, triangles })
    }

    /// Finds the hull's end and the width of each split.
    fn read_symbols(&mut self, room: usize) -> Result<()> {
        const GROWTH: [i64; 8] = [-1, 0, 0, 0, -1, 1, 1, 3];
        let Stacks { symbols, splits, .. } = &mut *self.stacks;
        symbols.clear();
        splits.clear();
        let mut bits = self.bits;
        let mut sum = 0;
        for at in 0..room.saturating_sub(1) {
            let symbol = bits.symbol()?;
            symbols.push(symbol);
            sum += GROWTH[symbol as usize % 8];
            if symbol == S {
                splits.push((at, sum));
            } else if symbol == E {
                let Some((split, before)) = splits.pop() else {
                    self.bits = bits;
                    return if sum == 3 { Ok(()) } else { Err("the surface does not close") };
                };
                let width = u32::try_from(sum - before).map_err(|_| BAD_SPLIT)?;
                symbols[split] = width.saturating_add(SPLIT);
            }
        }
        Err("there are more triangles than the header says")
    }
}

const BAD_SPLIT: &str = "a split lies outside the boundary";

impl Stacks {
    /// Returns the number of vertices.
    fn connect(&mut self, out: &mut [[U32; 3]]) -> Result<usize> {
        let Self { symbols, boundary, saved, asides, .. } = self;
        boundary.clear();
        boundary.extend([2, 1, 0]);
        saved.clear();
        asides.clear();
        out[0] = [0, 1, 2].map(U32::new);
        let mut front = 0;
        let mut vertices = 3;
        for (&symbol, triangle) in symbols.iter().zip(&mut out[1..]) {
            let list = &boundary[front..];
            let length = list.len();
            if length < 3 {
                return Err("the boundary has fewer than three vertices");
            }
            let [last, first] = [list[length - 1], list[0]];
            let tip;
            match symbol {
                C => {
                    tip = vertices;
                    vertices += 1;
                    boundary.push(tip);
                }
                R => {
                    tip = list[1];
                    front += 1;
                }
                L => {
                    tip = list[length - 2];
                    boundary.pop();
                }
                E if length != 3 => return Err("a hole is closed that is no triangle"),
                E => {
                    tip = list[1];
                    match asides.pop() {
                        Some(Aside::InPlace { front: start, end }) => {
                            boundary.truncate(end);
                            front = start;
                        }
                        Some(Aside::Saved { start }) => {
                            boundary.truncate(front);
                            boundary.extend(saved.drain(start..));
                        }
                        None => {}
                    }
                }
                split => {
                    let width = (split - SPLIT) as usize;
                    if width < 3 || width > length - 2 {
                        return Err(BAD_SPLIT);
                    }
                    tip = list[width - 1];
                    let at = front + width - 1;
                    // Copying only the shorter side keeps any input within n log n.
                    if 2 * width <= length {
                        let end = boundary.len();
                        asides.push(Aside::InPlace { front: at, end });
                        boundary.extend_from_within(front..=at);
                        front = end;
                    } else {
                        asides.push(Aside::Saved { start: saved.len() });
                        saved.extend_from_slice(&boundary[at..]);
                        boundary.truncate(at + 1);
                    }
                }
            }
            *triangle = [tip, last, first].map(U32::new);
        }
        Ok(vertices as usize)
    }
}

#[test]
fn a_hull_with_two_splits_gives_the_triangles_that_the_rules_do() {
    // CCCRCCCRCCCSERSELRE
    let words = [0x1451_3D9F, 0x2F].map(U32::new);
    let mut out = [Default::default(); 20];
    let size = Decoder::new(Bits::new(&words, 39), &mut Stacks::default()).hull(&mut out).unwrap();
    assert_eq!([size.vertices, size.triangles], [12, 20]);
    let corners = Vec::from_iter(out.as_flattened().iter().map(|index| index.get()));
    assert_eq!(corners[..15], [0, 1, 2, 3, 0, 2, 4, 3, 2, 5, 4, 2, 1, 5, 2]);
    assert_eq!(
        corners[36..],
        [4, 11, 0, 3, 4, 0, 5, 11, 4, 7, 11, 5, 6, 7, 5, 10, 11, 7, 8, 10, 7, 9, 10, 8]
    );
    assert!(Decoder::new(Bits::new(&words, 38), &mut Stacks::default()).hull(&mut out).is_err());
    assert!(
        Decoder::new(Bits::new(&words, 39), &mut Stacks::default()).hull(&mut out[1..]).is_err()
    );
}
