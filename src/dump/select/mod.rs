//! Leaving meshes out: by format and version, or because their bytes have been seen.

mod only;
pub(super) mod unique;

pub use only::Only;

use super::entry::Entry;

#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub only: Vec<Only>,
    pub is_unique: bool,
}

impl Selection {
    /// Skips an entry of the wrong format or version. Duplicates are found later, in input order.
    pub fn filter(&self, entry: &mut Entry<'_>) {
        only::apply(&self.only, entry);
    }
}
