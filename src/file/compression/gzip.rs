//! gzip, through `flate2`.

use super::members::{Member, Members};
use super::{Reader, explained};
use crate::error::Result;
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use flate2::bufread::GzDecoder;
use std::io::BufRead;

pub(super) fn decompressor<'a>(
    input: impl BufRead + Send + 'a,
    limits: &Limits,
) -> Result<Reader<'a>> {
    Ok(explained(Members::<GzDecoder<_>>::new(input), Wrapper::Gzip, limits))
}

impl<R: BufRead> Member for GzDecoder<R> {
    type Input = R;
    const FIRST_BYTE: u8 = 0x1F;

    fn start(input: R) -> Self {
        Self::new(input)
    }

    fn into_input(self) -> R {
        self.into_inner()
    }
}
