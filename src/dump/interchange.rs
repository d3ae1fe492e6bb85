//! Reading glTF and OBJ files in a dump.

use super::Dump;
use crate::asset::format::Format;
pub(super) use crate::import::interchange::read;

impl Dump {
    /// Also reads [`Format::Gltf`] or [`Format::Obj`], wherever it is found. Such an entry has a
    /// [scene](super::Entry::scene) and a [record](super::Entry::record), but no asset.
    #[must_use]
    pub fn with_import(mut self, format: Format) -> Self {
        self.settings.imports.anywhere.push(format);
        self
    }

    /// Like [`with_import`](Self::with_import) for both, where the file is itself an input.
    #[must_use]
    pub fn with_named_imports(mut self) -> Self {
        self.settings.imports.if_named = true;
        self
    }
}
