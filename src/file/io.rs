//! The choice between mapping and reading.

use crate::bytes::shared::Shared;
use std::fs::File;

/// Whether a [`Dump`](crate::dump::Dump) maps or reads its files. The default reads.
#[derive(Clone, Copy, Debug, Default)]
pub struct Io {
    /// The size from which files are mapped.
    #[cfg(feature = "mmap")]
    pub(super) map_from: Option<(u64, super::map::Mapper)>,
}

impl Io {
    /// Never maps, so a file that changes meanwhile gives an error at worst.
    pub fn read() -> Self {
        Self::default()
    }

    /// Whether it is left to us when to map.
    pub(crate) fn is_by_size(self) -> bool {
        #[cfg(feature = "mmap")]
        return self.map_from.is_some_and(|(from, _)| from > 1);
        #[cfg(not(feature = "mmap"))]
        false
    }

    /// A map of the file, if the policy wants one and the system grants it.
    pub(crate) fn try_map(self, file: &File, size: u64) -> Option<Shared> {
        #[cfg(feature = "mmap")]
        if let Some((_, mapper)) = self.map_from.filter(|&(from, _)| size >= from) {
            return mapper.map(file).ok();
        }
        let _ = (file, size);
        None
    }
}
