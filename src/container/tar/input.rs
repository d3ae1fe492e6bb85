//! A tar's bytes, which are only ever read forwards.

use super::header::BLOCK;
use crate::container::store::Store;
use crate::error::Result;
use std::io::{self, Read};

pub(super) enum Input {
    Store(Store),
    Stream(Stream),
}

/// A reader that knows how far it has come.
pub(super) struct Stream {
    reader: Box<dyn Read + Send>,
    offset: u64,
}

impl Stream {
    pub fn new(reader: Box<dyn Read + Send>) -> Self {
        Self { reader, offset: 0 }
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Goes on to `offset`, or to the end.
    pub fn skip_to(&mut self, offset: u64) -> Result<()> {
        let distance = offset.saturating_sub(self.offset);
        io::copy(&mut self.take(distance), &mut io::sink())?;
        Ok(())
    }
}

impl Read for Stream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.reader.read(out).inspect(|&read| self.offset += read as u64)
    }
}

impl Input {
    /// Fills `out` from `offset`. Returns `false` if the input ends first, and `out` then starts
    /// with what there was.
    pub fn fill(&mut self, offset: u64, mut out: &mut [u8]) -> Result<bool> {
        let size = out.len() as u64;
        match self {
            Self::Store(store) if offset >= store.len() => Ok(size == 0 && offset == store.len()),
            Self::Store(store) if offset + size > store.len() => {
                store.read_at(offset, &mut out[..(store.len() - offset) as usize]).map(|()| false)
            }
            Self::Store(store) => store.read_at(offset, out).map(|()| true),
            Self::Stream(stream) => {
                stream.skip_to(offset)?;
                Ok(io::copy(&mut stream.take(size), &mut out)? == size)
            }
        }
    }

    pub fn block(&mut self, offset: u64) -> Result<Option<[u8; BLOCK]>> {
        let mut block = [0; BLOCK];
        Ok(self.fill(offset, &mut block)?.then_some(block))
    }
}
