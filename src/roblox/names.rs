//! Tables of NUL-terminated names.

use crate::bytes::until_nul;
use std::borrow::Cow;

/// The longest name, in bytes. Any number of bones can share one name, so without a ceiling a
/// small file could ask for endless copying.
pub(super) const LONGEST_NAME: usize = 1024;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NameTable<'a>(pub &'a [u8]);

impl<'a> NameTable<'a> {
    /// The name that starts at `offset`.
    pub fn at(self, offset: usize) -> Option<Cow<'a, str>> {
        let rest = self.0.get(offset..).filter(|rest| !rest.is_empty())?;
        Some(String::from_utf8_lossy(until_nul(&rest[..rest.len().min(LONGEST_NAME)])))
    }

    /// Every name in order, without its terminator. The last one may lack it.
    pub fn raw(self) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.0.split_inclusive(|&b| b == 0).map(|name| name.strip_suffix(&[0]).unwrap_or(name))
    }

    pub fn iter(self) -> impl Iterator<Item = Cow<'a, str>> + Clone {
        self.raw().map(String::from_utf8_lossy)
    }
}
