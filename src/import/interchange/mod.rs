//! The way into the readers of glTF and OBJ.

mod companions;
mod gltf;
mod obj;
mod unread;

use super::assembly::Assembly;
use super::request::{Find, Request, Wanted};
use crate::asset::format::Format;
use crate::asset::identity::Identity;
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

/// Reads a glTF or an OBJ, and the buffers, materials and images that it names in its own folder or
/// below. [`Scene::open`] does the same, and takes every other format too.
pub fn open(path: impl AsRef<Path>, options: &Options, limits: &Limits) -> Result<Scene> {
    let file = MeshFile::read_with(&path, limits)?;
    open_if_recognised(file.bytes(), path.as_ref(), options, limits)
        .unwrap_or_else(|| Err(foreign::refusal(file.bytes())))
}

/// Reads the bytes of the file at `path`. Returns `None` if they are no glTF and no OBJ.
pub(super) fn open_if_recognised(
    bytes: &[u8],
    path: &Path,
    options: &Options,
    limits: &Limits,
) -> Option<Result<Scene>> {
    let format = interchange::format(bytes, &path.to_string_lossy())?;
    let stem = path.file_stem().and_then(|stem| stem.to_str());
    Some(read_in_folder(format, bytes, stem, path.parent(), options, limits))
}

/// Recognises the format by content. The model may name files in `folder` or below it, and no
/// others.
pub fn parse(
    bytes: &[u8],
    folder: Option<&Path>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let format = interchange::format(bytes, "").ok_or_else(|| foreign::refusal(bytes))?;
    read_in_folder(format, bytes, None, folder, options, limits)
}

/// `stem` is the name of the model's file without its extension, unless it comes from memory.
fn read_in_folder(
    format: Format,
    bytes: &[u8],
    stem: Option<&str>,
    folder: Option<&Path>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let folder = folder.map(Folder::new);
    let home = folder.as_ref().map(|folder| folder as &dyn Home);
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
    assembly.scene.version = Identity::version_of_imported(format, bytes).into();
    assembly.require_first_level()?;
    assembly.warn_if_collision_is_wanted();
    let outcome = match format {
        Format::Gltf => gltf::read(bytes, companions, &mut assembly),
        _ => obj::read(bytes, companions, &mut assembly),
    };
    outcome.map_err(|error| Limits::allow_for_whole_file(error, bytes.len()))?;
    assembly.finish()
}
