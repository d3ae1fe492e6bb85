//! bzip2, through the crate of that name.

use super::members::{Member, Members};
use super::{Reader, explained};
use crate::error::Result;
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use bzip2::bufread::BzDecoder;
use std::io::BufRead;

#[inline]
pub(crate) fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes, [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..])
}

pub(super) fn decompressor<'a>(
    input: impl BufRead + Send + 'a,
    limits: &Limits,
) -> Result<Reader<'a>> {
    Ok(explained(Members::<BzDecoder<_>>::new(input), Wrapper::Bzip2, limits))
}

impl<R: BufRead> Member for BzDecoder<R> {
    type Input = R;
    const FIRST_BYTE: u8 = b'B';

    fn start(input: R) -> Self {
        Self::new(input)
    }

    fn into_input(self) -> R {
        self.into_inner()
    }
}
