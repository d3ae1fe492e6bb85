//! The table of lengths that divides a file into its JSON and its buffers.

use crate::bytes::{Cursor, U32, foreign};
use crate::error::{Error, Result};
use crate::limits::Budget;

pub(super) struct Container<'a> {
    pub json: Cursor<'a>,
    pub buffers: Vec<&'a [u8]>,
    /// Whatever follows the last buffer.
    pub trailing: Cursor<'a>,
}

pub(super) fn prototype() -> Error {
    Error::unrecognised(
        "a file of the abandoned STF prototype (Scene Transfer Format), which shares only the magic number",
    )
}

impl<'a> Container<'a> {
    pub fn parse(bytes: &'a [u8], budget: &mut Budget) -> Result<Self> {
        if !bytes.starts_with(b"STF0") {
            return Err(foreign::refusal(bytes));
        }
        if bytes.get(12..16) == Some(b"none") {
            return Err(prototype());
        }
        match Self::current(Cursor::new(bytes), budget) {
            Ok(container) if container.trailing.rest().is_empty() => Ok(container),
            _ if fits_early_prototype(bytes) == Some(true) => Err(prototype()),
            outcome => outcome,
        }
    }

    fn current(mut file: Cursor<'a>, budget: &mut Budget) -> Result<Self> {
        let [_magic, version, _reserved] = file.record::<[U32; 3]>("header")?.map(U32::get);
        if version != 0 {
            return Err(Error::unsupported(
                ("header", 4),
                format_args!("expected container version 0, found {version}"),
            ));
        }
        let lengths: &[[u8; 8]] = file.counted_slice("buffer lengths")?;
        budget.charge(lengths.len(), size_of::<&[u8]>(), ("buffer lengths", 12))?;
        let mut lengths = lengths
            .iter()
            .map(|length| usize::try_from(u64::from_le_bytes(*length)).unwrap_or(usize::MAX));
        let json = lengths
            .next()
            .ok_or_else(|| Error::invalid(("header", 12), "expected at least 1 buffer, found 0"))?;
        let json = file.split(json, "JSON")?;
        let buffers = lengths.map(|length| file.bytes(length, "buffer")).collect::<Result<_>>()?;
        Ok(Self { json, buffers, trailing: file })
    }
}

/// Early prototypes store the table's size in bytes, and 32-bit lengths.
fn fits_early_prototype(bytes: &[u8]) -> Option<bool> {
    let mut file = Cursor::new(bytes.get(12..)?);
    let table = file.count("").ok().filter(|size| *size > 0 && size.is_multiple_of(4))?;
    let lengths: &[U32] = file.slice(table / 4, "").ok()?;
    let total: u64 = lengths.iter().map(|length| u64::from(length.get())).sum();
    // A current file that was cut can have just this length, but not with its JSON here.
    Some(total == file.rest().len() as u64 && file.rest().starts_with(b"{"))
}
