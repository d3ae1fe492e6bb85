//! The choice between mapping and reading.

use crate::bytes::shared::Shared;
use std::fs::File;

/// Whether a [`Dump`](crate::dump::Dump) maps or reads its files. The default reads.
#[derive(Clone, Copy, Debug, Default)]
pub struct Io {
    /// The size from which files are mapped.
    pub(super) map_from: Option<(u64, super::map::Mapper)>,
    /// Whether the caller has left it to us when to map.
    pub(super) is_by_size: bool,
    /// Whether a tar is read even if it is large enough to be mapped.
    pub(crate) reads_tars: bool,
}

impl Io {
    /// The size from which mapping a file wins.
    pub(crate) const LARGE: u64 = 1 << 20;

    /// Never maps, so a file that changes meanwhile gives an error at worst.
    pub fn read() -> Self {
        Self::default()
    }

    /// Adapts the choice to work that uses every byte, if the choice is ours. A tar is then read:
    /// all threads can read members at once, but only one can walk and unmap a map.
    pub(crate) fn for_every_byte(self) -> Self {
        Self { reads_tars: self.is_by_size, ..self }
    }

    /// A map of the file, if the policy wants one and the system grants it.
    pub(crate) fn try_map(self, file: &File, size: u64) -> Option<Shared> {
        if let Some((_, mapper)) = self.map_from.filter(|&(from, _)| size >= from) {
            return mapper.map(file).ok();
        }
        None
    }
}
