//! The choice between mapping and reading.

use crate::bytes::shared::Shared;
use std::fs::File;

/// Whether a [`Dump`](crate::dump::Dump) maps or reads its files. The default reads.
#[derive(Clone, Copy, Debug, Default)]
pub struct Io {
    /// The size from which files are mapped.
    #[cfg(feature = "mmap")]
    pub(super) map_from: Option<(u64, super::map::Mapper)>,
    /// Whether it is left to us when to map.
    pub(super) is_by_size: bool,
    pub(crate) reads_tars: bool,
}

impl Io {
    /// The size from which mapping a file wins.
    #[cfg(any(feature = "mmap", target_os = "linux"))]
    pub(crate) const LARGE: u64 = 1 << 20;

    /// Never maps, so a file that changes meanwhile gives an error at worst.
    pub fn read() -> Self {
        Self::default()
    }

    /// For work that uses every byte. Walking and unmapping a tar are serial, and reading its
    /// members is not, so it is then read if the choice is ours.
    #[cfg(feature = "convert")]
    pub(crate) fn for_every_byte(self) -> Self {
        Self { reads_tars: self.is_by_size, ..self }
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
