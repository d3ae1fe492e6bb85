//! Writers for a [`Scene`](crate::Scene): glTF, OBJ, Roblox meshes and pictures.
//!
//! Except for [`roblox()`], each writes the first level that the scene holds. To choose another,
//! build the scene with [`Options::with_level`](crate::scene::Options::with_level).
//!
//! ```
//! use zeromesh::{Asset, MeshFile, Scene, export};
//!
//! let file = MeshFile::read("corpus/roblox/head-5.00.mesh")?;
//! let scene = Scene::from_asset(&Asset::parse(file.bytes())?)?;
//! assert!(export::glb(&scene)?.starts_with(b"glTF"));
//! # Ok::<(), zeromesh::Error>(())
//! ```

mod gltf;
mod losses;
mod obj;
mod png;
#[cfg(feature = "preview")]
mod preview;
pub(crate) mod roblox;

pub use gltf::{glb, gltf, gltf_losses};
pub use obj::obj;

pub(crate) use obj::{StreamedObjects, obj_for_file, word as obj_word};
#[cfg(feature = "preview")]
pub use preview::{Picture, contact_sheet, preview};
pub use roblox::roblox;

use crate::error::Warning;

const GENERATOR: &str = concat!("zeromesh ", env!("CARGO_PKG_VERSION"));

/// A file, the files that it refers to, and what its format could not hold.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Exported {
    /// The main file.
    pub bytes: Vec<u8>,
    /// Names, without any folder, and contents of the files that belong beside it.
    pub companions: Vec<(String, Vec<u8>)>,
    /// One entry for each kind of data that was dropped or changed.
    pub warnings: Vec<Warning>,
    /// Set in the conversion of a Roblox model that is drawn whole: see
    /// [`Scene::missing`](crate::Scene::missing).
    pub missing: Option<Vec<String>>,
    /// What follows `bytes` in a main file that is too large for memory. No caller outside the
    /// crate ever gets a result that has this.
    pub(crate) streamed: Option<StreamedObjects>,
}

impl Exported {
    pub(crate) fn new(bytes: Vec<u8>, warnings: Vec<Warning>) -> Self {
        Self { bytes, warnings, ..Self::default() }
    }
}
