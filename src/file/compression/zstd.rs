//! zstd through its reference library.

use super::{Reader, damaged, starts_zstd_frame};
use crate::error::{Error, Result};
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use std::io::{self, BufRead, Read};
use zstd_safe::zstd_sys::ZSTD_ErrorCode as Code;
use zstd_safe::{DCtx, DParameter, InBuffer, OutBuffer};

pub(super) fn decompressor<'a>(
    input: impl BufRead + Send + 'a,
    limits: &Limits,
) -> Result<Reader<'a>> {
    Ok(Box::new(Frames::new(input, limits)?))
}

pub struct Frames<R> {
    input: R,
    decoder: DCtx<'static>,
    limits: Limits,
    in_frame: bool,
}

fn out_of_memory() -> Error {
    io::Error::from(io::ErrorKind::OutOfMemory).into()
}

/// The library returns its error codes negated.
fn explain(code: usize, limits: &Limits) -> Error {
    let is = |known: Code| code.wrapping_neg() == known as usize;
    if is(Code::ZSTD_error_frameParameter_windowTooLarge) {
        limits.too_large(("zstd", 0))
    } else if is(Code::ZSTD_error_memory_allocation) {
        out_of_memory()
    } else {
        damaged(Wrapper::Zstd, false, zstd_safe::get_error_name(code).to_lowercase())
    }
}

impl<R: BufRead> Frames<R> {
    pub fn new(input: R, limits: &Limits) -> Result<Self> {
        let mut decoder = DCtx::try_create().ok_or_else(out_of_memory)?;
        let widest = if usize::BITS > 32 { 31 } else { 30 };
        decoder
            .set_parameter(DParameter::WindowLogMax(limits.largest_window().ilog2().min(widest)))
            .map_err(|code| explain(code, limits))?;
        Ok(Self { input, decoder, limits: *limits, in_frame: false })
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut out = OutBuffer::around(out);
        while out.pos() == 0 && out.capacity() > 0 {
            let mut input = InBuffer::around(self.input.fill_buf()?);
            if !self.in_frame && !starts_zstd_frame(input.src) {
                break;
            }
            let step = self.decoder.decompress_stream(&mut out, &mut input);
            self.in_frame = step.map_err(|code| io::Error::other(explain(code, &self.limits)))? > 0;
            if self.in_frame && input.src.is_empty() && out.pos() == 0 {
                return Err(io::Error::other(damaged(Wrapper::Zstd, true, "")));
            }
            let used = input.pos();
            self.input.consume(used);
        }
        Ok(out.pos())
    }
}
