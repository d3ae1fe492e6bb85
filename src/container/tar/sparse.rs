//! Files that are stored without their runs of zeros, in GNU's four ways.

use super::header::{BLOCK, decimal, number};
use std::io::{self, BufRead, BufReader, Read};

/// A map has two numbers for each run, and no real file has so many.
pub(super) const MOST_NUMBERS: usize = 1 << 21;

#[derive(Clone, Default)]
pub(super) struct Sparse {
    /// The size of the file with its zeros.
    pub size: u64,
    /// The offset and the length of each stored run, in turn.
    pub map: Vec<u64>,
    /// Whether the map is instead at the start of the data.
    pub is_map_in_data: bool,
}

impl Sparse {
    /// Takes the value of a pax key, which is given without its `GNU.sparse.`.
    pub fn set(&mut self, key: &[u8], value: &[u8]) -> Option<()> {
        match key {
            b"size" | b"realsize" => self.size = decimal(value)?,
            b"major" => self.is_map_in_data = value == b"1",
            b"offset" | b"numbytes" | b"map" if self.map.len() < MOST_NUMBERS => {
                for number in value.split(|&byte| byte == b',') {
                    self.map.push(decimal(number)?);
                }
            }
            _ => {}
        }
        Some(())
    }

    /// Takes the fields of an old GNU header or of one of the blocks that continue it.
    pub fn add_fields(&mut self, fields: &[u8]) -> Option<()> {
        for field in fields.as_chunks::<12>().0.iter().take_while(|field| field[0] != 0) {
            self.map.push(number(field)?);
        }
        (self.map.len() < MOST_NUMBERS).then_some(())
    }

    /// The whole file, given its stored data. `None` if the map is damaged.
    pub fn expand(mut self, stored: impl Read) -> Option<impl Read> {
        let mut stored = BufReader::new(stored);
        if self.is_map_in_data {
            self.map = read_map(&mut stored)?;
        }
        let mut end = 0;
        for &[offset, length] in self.map.as_chunks().0 {
            end = offset.checked_add(length).filter(|_| offset >= end)?;
        }
        (end <= self.size).then_some(Expanded { sparse: self, stored, run: 0, offset: 0 })
    }
}

/// Reads a count of runs and then the map. Each number has a line, and padding fills the block.
fn read_map(stored: &mut impl BufRead) -> Option<Vec<u64>> {
    /// A 64-bit number has up to 20 digits, and a line break follows.
    const LONGEST_LINE: u64 = 21;
    let mut used = 0;
    let mut next = || {
        let mut line = Vec::new();
        used += stored.take(LONGEST_LINE).read_until(b'\n', &mut line).ok()?;
        decimal(line.strip_suffix(b"\n")?)
    };
    let runs = next().filter(|&runs| runs < MOST_NUMBERS as u64 / 2)?;
    let map = (0..2 * runs).map(|_| next()).collect::<Option<_>>()?;
    stored.read_exact(&mut [0; BLOCK][..used.next_multiple_of(BLOCK) - used]).ok()?;
    Some(map)
}

struct Expanded<R> {
    sparse: Sparse,
    stored: R,
    /// The first run that does not end before `offset`.
    run: usize,
    offset: u64,
}

impl<R: Read> Read for Expanded<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let runs = self.sparse.map.as_chunks().0;
        while runs.get(self.run).is_some_and(|[start, length]| start + length <= self.offset) {
            self.run += 1;
        }
        let [start, length] = runs.get(self.run).copied().unwrap_or([self.sparse.size, 0]);
        let read = if self.offset < start {
            io::repeat(0).take(start - self.offset).read(out)?
        } else {
            self.stored.by_ref().take(start + length - self.offset).read(out)?
        };
        self.offset += read as u64;
        Ok(read)
    }
}
