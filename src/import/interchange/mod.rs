//! The way into the readers of glTF and OBJ.

mod companions;
mod gltf;
mod obj;
mod unread;

use super::assembly::Assembly;
use super::request::{Find, Request, Wanted};
use crate::asset::format::Format;
use crate::asset::interchange;
use crate::bytes::foreign;
use crate::bytes::name::shown;
use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::MeshFile;
use crate::file::home::{Folder, Home, not_found, refusal};
use crate::limits::Limits;
use crate::scene::{Options, Scene};
use crate::scratch::Scratch;
use companions::Companions;
use std::cell::RefCell;
use std::path::Path;

/// Reads a file, and the buffers, materials and images that it names in its own folder or below.
pub fn open(path: impl AsRef<Path>, options: &Options, limits: &Limits) -> Result<Scene> {
    let path = path.as_ref();
    let file = MeshFile::read_with(path, limits)?;
    recognise_and_read(file.bytes(), &path.to_string_lossy(), path.parent(), options, limits)
}

/// Recognises the format by content. The model may name files in `folder` or below it, and no
/// others.
pub fn parse(
    bytes: &[u8],
    folder: Option<&Path>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    recognise_and_read(bytes, "", folder, options, limits)
}

/// `path` is that of the model's file, or empty if the model comes from memory.
fn recognise_and_read(
    bytes: &[u8],
    path: &str,
    folder: Option<&Path>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let format = interchange::format(bytes, path).ok_or_else(|| foreign::refusal(bytes))?;
    let folder = folder.map(Folder::new);
    let home = folder.as_ref().map(|folder| folder as &dyn Home);
    let stem = Path::new(path).file_stem().and_then(|stem| stem.to_str());
    let model_name = stem.or(options.name.as_deref());
    let read_file = &|path: &[&[u8]]| read_companion(home, path, limits);
    // No output is written here, so no file has to be protected from one.
    fill(format, bytes, Companions { read_file, home: None, model_name }, options, limits)
}

/// Reads a model whose files are in `home`. The name in `options` is taken for that of its file.
pub(crate) fn read(
    format: Format,
    bytes: &[u8],
    home: Option<&dyn Home>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let read_file = &|path: &[&[u8]]| read_companion(home, path, limits);
    let companions = Companions { read_file, home, model_name: options.name.as_deref() };
    fill(format, bytes, companions, options, limits)
}

fn read_companion(home: Option<&dyn Home>, path: &[&[u8]], limits: &Limits) -> Result<Shared> {
    let home = home.ok_or_else(|| refusal("the model comes from a stream, and has no folder"))?;
    home.read(path, limits.largest_read() as u64)
}

/// Reads a model whose files come from a callback. Returns `None` if it is no glTF and no OBJ.
pub(super) fn read_if_recognised(
    bytes: &[u8],
    find: Find<'_>,
    options: &Options,
    limits: &Limits,
) -> Option<Result<Scene>> {
    let format = interchange::format(bytes, "")?;
    let find = RefCell::new(find);
    let read_file = &|path: &[&[u8]]| {
        let path = path.join(&b'/');
        let request = Request::new(&shown(&path), None, Wanted::Companion);
        if request.path() != request.address() {
            return Err(refusal("it leads out of the file's folder"));
        }
        find.borrow_mut()(&request)?.ok_or_else(|| not_found(0))
    };
    let companions = Companions { read_file, home: None, model_name: options.name.as_deref() };
    Some(fill(format, bytes, companions, options, limits))
}

fn fill(
    format: Format,
    bytes: &[u8],
    companions: Companions<'_>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let scratch = Scratch::default();
    let mut assembly = Assembly::new(format, limits, options, &scratch);
    assembly.require_first_level()?;
    assembly.warn_if_collision_is_wanted();
    let outcome = match format {
        Format::Gltf => gltf::read(bytes, companions, &mut assembly),
        _ => obj::read(bytes, companions, &mut assembly),
    };
    outcome.map_err(|error| Limits::allow_for_whole_file(error, bytes.len()))?;
    assembly.finish()
}
