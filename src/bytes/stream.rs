//! Reading a stream of unknown length.

use crate::error::Result;
use crate::limits::Budget;
use std::io::Read;

/// Reads to the end, and never holds much more than the budget allows.
pub(crate) fn read_within(
    mut reader: impl Read,
    budget: &mut Budget,
    section: &'static str,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        let step = bytes.len().max(1 << 16).min(budget.left.saturating_add(1));
        bytes.try_reserve_exact(step).map_err(std::io::Error::from)?;
        let read = reader.by_ref().take(step as u64).read_to_end(&mut bytes)?;
        budget.charge(read, 1, (section, 0))?;
        if read < step {
            return Ok(bytes);
        }
    }
}
