//! Memory maps.
#![allow(
    unsafe_code,
    reason = "a map is unsound if its file changes, which only the caller can rule out"
)]

use super::MeshFile;
use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::limits::Limits;
use std::fs::File;
use std::io;
use std::path::Path;

/// Stands for a caller's promise that files will not change while they are mapped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mapper(());

impl Mapper {
    pub fn map(self, file: &File) -> io::Result<Shared> {
        // SAFETY: a `Mapper` is only made inside the unsafe functions of this module, whose
        // callers make that promise.
        unsafe { memmap2::Mmap::map(file) }.map(Shared::new)
    }
}

impl MeshFile {
    /// Maps a file. The body of an uncompressed cache entry stays in the map. What cannot be
    /// mapped, such as a pipe, is read instead.
    ///
    /// # Safety
    ///
    /// No process may change or truncate the file while the result or a clone of it lives. A
    /// change is undefined behaviour, and a truncation ends the process with `SIGBUS`.
    ///
    /// ```
    /// // SAFETY: nothing writes to the corpus.
    /// let file = unsafe { zeromesh::MeshFile::map("corpus/roblox/head-5.00.mesh")? };
    /// let mesh = zeromesh::roblox::Mesh::parse(file.bytes())?;
    /// assert!(file.bytes().as_ptr_range().contains(&mesh.faces().as_ptr().cast()));
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub unsafe fn map(path: impl AsRef<Path>) -> Result<Self> {
        // SAFETY: the contract is the same.
        unsafe { Self::map_with(path, &Limits::default()) }
    }

    /// Like [`map`](Self::map), under other limits.
    ///
    /// # Safety
    ///
    /// As for [`map`](Self::map).
    pub unsafe fn map_with(path: impl AsRef<Path>, limits: &Limits) -> Result<Self> {
        let file = File::open(path)?;
        match Mapper(()).map(&file) {
            Ok(map) if !map.is_empty() => Self::from_shared(map, limits),
            _ => Self::from_file(file, limits),
        }
    }
}

impl super::Io {
    /// Maps every file.
    ///
    /// # Safety
    ///
    /// As for [`MeshFile::map`], for every file opened with the result.
    pub unsafe fn map() -> Self {
        Self { map_from: Some((1, Mapper(()))), ..Self::default() }
    }

    /// Maps files from 1 MiB up, where mapping starts to win, and reads smaller ones.
    ///
    /// # Safety
    ///
    /// As for [`MeshFile::map`], for every such file opened with the result.
    pub unsafe fn by_size() -> Self {
        Self { map_from: Some((Self::LARGE, Mapper(()))), is_by_size: true, ..Self::default() }
    }
}
