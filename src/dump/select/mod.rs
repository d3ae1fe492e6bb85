//! Leaving meshes out: by format and version, or because their like has been seen.

mod only;
pub(super) mod unique;

pub use only::Only;
pub use unique::Unique;

use super::entry::Entry;

#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub only: Vec<Only>,
    pub unique: Option<Unique>,
}

impl Selection {
    /// Skips an entry of the wrong format or version. Duplicates are found later, in input order.
    pub fn filter(&self, entry: &mut Entry<'_>) {
        only::apply(&self.only, entry);
    }
}
