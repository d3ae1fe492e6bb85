//! One frame through zstd's own library, which is in C.

use super::{Budget, Fault};
use zstd_safe::DCtx;
use zstd_safe::zstd_sys::ZSTD_ErrorCode as Code;

#[derive(Default)]
pub struct State(Option<DCtx<'static>>);

pub fn declared_size(bytes: &[u8]) -> Option<u64> {
    zstd_safe::get_frame_content_size(bytes).ok()?
}

/// The library returns its error codes negated.
fn fault(code: usize) -> Fault {
    match code.wrapping_neg() {
        code if code == Code::ZSTD_error_dstSize_tooSmall as usize => Fault::NoRoom,
        code if code == Code::ZSTD_error_srcSize_wrong as usize => Fault::EndsEarly,
        _ => Fault::Damaged(zstd_safe::get_error_name(code).to_lowercase()),
    }
}

impl State {
    pub fn unpack(&mut self, bytes: &[u8], out: &mut Vec<u8>, _: &Budget) -> Result<usize, Fault> {
        let size = zstd_safe::find_frame_compressed_size(bytes).map_err(fault)?;
        self.0 = self.0.take().or_else(DCtx::try_create);
        let decoder = self.0.as_mut().ok_or_else(|| Fault::Damaged("out of memory".into()))?;
        decoder.decompress(out, &bytes[..size]).map(|_| size).map_err(fault)
    }
}
