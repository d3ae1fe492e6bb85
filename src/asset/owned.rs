//! An asset that keeps its own bytes.

use super::Asset;
use crate::error::Result;
use crate::file::MeshFile;
use crate::limits::Limits;
use std::fmt;
use std::sync::Arc;

self_cell::self_cell!(
    struct Cell {
        owner: MeshFile,
        #[covariant]
        dependent: Asset,
    }
);

/// A [`MeshFile`] together with its parsed view, so that it can be stored or sent to another
/// thread. The bytes are not copied, and clones share both.
///
/// ```
/// use zeromesh::{Asset, MeshFile, OwnedAsset};
///
/// let owned = OwnedAsset::new(MeshFile::read("corpus/roblox/gem-2.00.mesh")?)?;
/// let faces = std::thread::spawn(move || match owned.asset() {
///     Asset::Roblox(mesh) => mesh.faces().len(),
///     _ => 0,
/// });
/// assert_eq!(faces.join().unwrap(), 32);
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone)]
pub struct OwnedAsset(Arc<Cell>);

impl OwnedAsset {
    /// Parses the file as [`Asset::parse`] does. It is not validated.
    pub fn new(file: MeshFile) -> Result<Self> {
        Self::new_with(file, &Limits::default())
    }

    /// Like [`new`](Self::new), under other limits.
    pub fn new_with(file: MeshFile, limits: &Limits) -> Result<Self> {
        let cell = Cell::try_new(file, |file| Asset::parse_with(file.bytes(), limits))?;
        Ok(Self(Arc::new(cell)))
    }

    /// The view, which borrows from the file.
    pub fn asset(&self) -> &Asset<'_> {
        self.0.borrow_dependent()
    }

    /// The file.
    pub fn file(&self) -> &MeshFile {
        self.0.borrow_owner()
    }
}

impl fmt::Debug for OwnedAsset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnedAsset")
            .field("format", &self.asset().format())
            .field("file", self.file())
            .finish()
    }
}
