//! gzip and bzip2, whose files may be several streams in a row and then padding.

use std::io::{self, BufRead, Read};

/// A decoder of one stream.
pub trait Member: Read {
    type Input: BufRead;
    /// What each stream starts with.
    const FIRST_BYTE: u8;

    fn start(input: Self::Input) -> Self;
    fn into_input(self) -> Self::Input;
}

pub struct Members<M>(Option<M>);

impl<M: Member> Members<M> {
    pub fn new(input: M::Input) -> Self {
        Self(Some(M::start(input)))
    }
}

impl<M: Member> Read for Members<M> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(out)?;
            if read > 0 || out.is_empty() {
                return Ok(read);
            }
            if let Some(mut input) = self.0.take().map(M::into_input)
                && input.fill_buf()?.first() == Some(&M::FIRST_BYTE)
            {
                self.0 = Some(M::start(input));
            }
        }
        Ok(0)
    }
}
