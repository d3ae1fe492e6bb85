//! The way into the readers of glTF and OBJ.

use super::assembly::Assembly;
use super::companions::Companions;
use super::request::{Find, Request, Wanted};
use super::{gltf, obj};
use crate::asset::format::Format;
use crate::asset::interchange;
use crate::bytes::foreign;
use crate::bytes::name::shown;
use crate::error::Result;
use crate::file::MeshFile;
use crate::file::home::{Folder, Home, not_found, refusal};
use crate::limits::Limits;
use crate::scene::{Options, Scene};
use crate::scratch::Scratch;
use std::cell::RefCell;
use std::path::Path;

/// Reads a file, and the buffers, materials and images that it names in its own folder or below.
pub fn open(path: impl AsRef<Path>, options: &Options, limits: &Limits) -> Result<Scene> {
    let path = path.as_ref();
    let file = MeshFile::read_with(path, limits)?;
    named(file.bytes(), &path.to_string_lossy(), path.parent(), options, limits)
}

/// Recognises the format by content. The model may name files in `folder` or below it, and no
/// others.
pub fn parse(
    bytes: &[u8],
    folder: Option<&Path>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    named(bytes, "", folder, options, limits)
}

fn named(
    bytes: &[u8],
    name: &str,
    folder: Option<&Path>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let format = interchange::format(bytes, name).ok_or_else(|| foreign::refusal(bytes))?;
    let folder = folder.map(Folder::new);
    read(format, bytes, folder.as_ref().map(|folder| folder as &dyn Home), options, limits)
}

pub(crate) fn read(
    format: Format,
    bytes: &[u8],
    home: Option<&dyn Home>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let home = |path: &[&[u8]]| {
        let home =
            home.ok_or_else(|| refusal("the model comes from a stream, and has no folder"))?;
        home.read(path, limits.largest_read() as u64)
    };
    fill(format, bytes, Companions { home: &home, limits: *limits }, options)
}

pub(super) fn read_asking(
    format: Format,
    bytes: &[u8],
    find: Find<'_>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let find = RefCell::new(find);
    let home = |path: &[&[u8]]| {
        let path = path.join(&b'/');
        let request = Request::new(&shown(&path), None, Wanted::Companion);
        if request.path() != request.address() {
            return Err(refusal("it leads out of the file's folder"));
        }
        find.borrow_mut()(&request)?.ok_or_else(|| not_found(0))
    };
    fill(format, bytes, Companions { home: &home, limits: *limits }, options)
}

fn fill(
    format: Format,
    bytes: &[u8],
    companions: Companions<'_>,
    options: &Options,
) -> Result<Scene> {
    let scratch = Scratch::default();
    let mut assembly = Assembly::new(format, &companions.limits, options, &scratch);
    assembly.require_level(1)?;
    assembly.warn_if_collision_is_wanted();
    let read = if format == Format::Gltf { gltf::read } else { obj::read };
    read(bytes, companions, &mut assembly)?;
    assembly.finish()
}
