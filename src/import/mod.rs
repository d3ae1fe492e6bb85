//! Reads glTF, GLB and Wavefront OBJ into a [`Scene`]. Units and axes are kept as they are.
//!
//! ```
//! use zeromesh::{Limits, export, import, roblox::Version, scene::Options};
//!
//! let square = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
//! let scene = import::parse(square, None, &Options::default().with_scale(2.0), &Limits::default())?;
//! let written = export::roblox(&scene, Version::V2_00)?;
//! assert_eq!(zeromesh::roblox::Mesh::parse(&written.bytes)?.faces().len(), 2);
//! # Ok::<(), zeromesh::Error>(())
//! ```

pub(crate) mod gltf;
mod obj;

use crate::asset::format::Format;
use crate::asset::interchange;
use crate::bytes::foreign;
use crate::error::Result;
use crate::file::MeshFile;
use crate::limits::Limits;
use crate::scene::assembly::Assembly;
use crate::scene::{Options, Scene};
use std::path::Path;

/// Reads a file, and for glTF the buffers and images that it names in its own folder or below.
pub fn open(path: impl AsRef<Path>, options: &Options, limits: &Limits) -> Result<Scene> {
    let path = path.as_ref();
    let file = MeshFile::read_with(path, limits)?;
    let format = interchange::format(file.bytes(), &path.to_string_lossy());
    let format = format.ok_or_else(|| foreign::refusal(file.bytes()))?;
    read(format, file.bytes(), path.parent(), options, limits)
}

/// Recognises the format by content. A glTF may name files in `folder` or below it, and no others.
pub fn parse(
    bytes: &[u8],
    folder: Option<&Path>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let format = interchange::format(bytes, "").ok_or_else(|| foreign::refusal(bytes))?;
    read(format, bytes, folder, options, limits)
}

pub(crate) fn read(
    format: Format,
    bytes: &[u8],
    folder: Option<&Path>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let scratch = crate::scratch::Scratch::default();
    let mut assembly = Assembly::new(limits, options, &scratch);
    assembly.levels(1)?;
    assembly.warn_if_collision_is_wanted();
    if format == Format::Gltf {
        gltf::read(bytes, folder, &mut assembly)?;
    } else {
        obj::read(bytes, &mut assembly)?;
    }
    assembly.finish()
}
