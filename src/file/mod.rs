//! Getting at a mesh's bytes: mapping or reading a file, and taking off its wrappers.

#[cfg_attr(not(feature = "second-life"), path = "no_asset_service.rs")]
mod asset_service;
pub(crate) mod compression;
#[cfg(any(feature = "dump", feature = "interchange"))]
pub(crate) mod home;
mod io;
#[cfg_attr(not(feature = "mmap"), path = "no_map.rs")]
mod map;
pub(crate) mod naming;
pub(crate) mod paths;
pub(crate) mod pipe;
pub(crate) mod read_log;
#[cfg(any(feature = "convert", feature = "roblox-cache"))]
pub(crate) mod temporary;
pub(crate) mod unwrap;
pub(crate) mod wrapper;

pub use io::Io;
pub use unwrap::unwrap;

use crate::bytes::shared::Shared;
use crate::bytes::stream::read_within;
use crate::error::Result;
use crate::limits::Limits;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// How the names of our temporary files and folders start and end.
pub(crate) const TEMPORARY: (&str, &str) = (".zeromesh-", ".tmp");

/// The bytes of a mesh, with any compression or Roblox cache wrapper taken off. Clones share them.
///
/// ```
/// let file = zeromesh::MeshFile::read("corpus/roblox/gem-2.00.mesh")?;
/// let mesh = zeromesh::roblox::Mesh::parse(file.bytes())?;
/// assert_eq!(mesh.faces().len(), 32);
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MeshFile(pub(crate) Shared);

impl MeshFile {
    /// Reads a file into memory. For files under about a megabyte this is as fast as mapping.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &Limits::default())
    }

    /// Like [`read`](Self::read), under other limits.
    pub fn read_with(path: impl AsRef<Path>, limits: &Limits) -> Result<Self> {
        Self::from_file(File::open(path)?, limits)
    }

    /// Reads to the end of a stream. Its length counts against [`Limits::max_decoded_bytes`].
    pub fn from_reader(reader: impl Read, limits: &Limits) -> Result<Self> {
        Self::from_vec(read_within(reader, &mut limits.budget(), "input")?, limits)
    }

    /// Takes over bytes that are already in memory. To borrow them instead, see [`unwrap`].
    pub fn from_vec(bytes: Vec<u8>, limits: &Limits) -> Result<Self> {
        Self::from_shared(bytes.into(), limits)
    }

    fn from_file(mut file: File, limits: &Limits) -> Result<Self> {
        if !file.metadata()?.is_file() {
            return Self::from_reader(file, limits);
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Self::from_vec(bytes, limits)
    }

    fn from_shared(whole: Shared, limits: &Limits) -> Result<Self> {
        unwrap::unwrapped(whole, limits).map(Self)
    }

    /// The unwrapped bytes, for a `parse` function. They never move, even if `self` does.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}
