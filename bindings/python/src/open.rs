//! Reading one file or buffer.

use crate::error::{raise_for, raise_for_mesh};
use crate::limits::PyLimits;
use crate::options::{self, NumberOrWord, Paths, Shaping, Words};
use crate::roblox::{Parsed, RobloxMesh};
use crate::scene::Scene;
use crate::source::Source;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use zeromesh::dump::{Dump, Entry, Io};
use zeromesh::scene::Options;
use zeromesh::{Asset, Format, Limits, MeshFile, Warning, WarningPolicy};

/// For smaller buffers, letting go of the GIL costs more than it frees.
const LONG_BUFFER: usize = 1 << 20;

/// A file that has been read without the GIL, and is yet to become a Python object.
#[allow(clippy::large_enum_variant, reason = "it is only passed up one call")]
pub(crate) enum Loaded {
    Roblox(Parsed),
    /// A scene comes with what its container says of it.
    Other(zeromesh::Scene, Vec<Warning>),
}

impl Loaded {
    pub fn of_source(
        source: Source,
        limits: &Limits,
        policy: WarningPolicy,
    ) -> zeromesh::Result<Self> {
        // SAFETY: the asset is either dropped here or stored beside its source.
        match Asset::parse_with(unsafe { source.bytes() }, limits)? {
            Asset::Roblox(mesh) => {
                let warnings = policy.apply(mesh.validate()?)?;
                Ok(Self::Roblox(Parsed::new(mesh, &warnings, *limits, policy, source)))
            }
            other => {
                let options = Options::default().with_warning_policy(policy);
                Ok(Self::Other(zeromesh::Scene::from_asset_with(&other, &options)?, Vec::new()))
            }
        }
    }

    /// `limits` and `policy` are those of the entry's dump.
    pub fn of_entry(
        entry: &Entry<'_>,
        limits: &Limits,
        policy: WarningPolicy,
    ) -> zeromesh::Result<Self> {
        if Format::detect(entry.bytes()?) != Some(Format::Roblox) {
            return Ok(Self::Other(entry.scene(&Options::default())?, entry.warnings().into()));
        }
        let of_container = policy.apply(entry.warnings().into())?;
        let mut loaded = Self::of_source(Source::File(entry.to_file()?), limits, policy)?;
        if let Self::Roblox(parsed) = &mut loaded {
            parsed.add_warnings(&of_container);
        }
        Ok(loaded)
    }

    pub fn into_object(self, py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
        match self {
            Self::Roblox(parsed) => Ok(Bound::new(py, RobloxMesh(parsed))?.into_any()),
            Self::Other(scene, more) => {
                Ok(Bound::new(py, Scene::new(py, scene, &more)?)?.into_any())
            }
        }
    }
}

fn not_one_file() -> PyErr {
    PyValueError::new_err("give one file, or a member as `archive!member`; `walk` takes many")
}

/// Whether a path may be that of a member of an archive.
fn may_be_member(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().contains(&b'!') && !path.exists()
}

/// Reads and validates a file. With `mmap`, the file must not change while any result lives.
#[pyfunction]
#[pyo3(signature = (path, *, mmap = false, limits = None, deny = None, allow = None))]
pub(crate) fn open<'py>(
    py: Python<'py>,
    path: PathBuf,
    mmap: bool,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let limits = &PyLimits::or_default(limits);
    let policy = options::policy(&deny, &allow)?;
    let loaded = py.detach(|| {
        if may_be_member(&path) {
            // SAFETY: asking for a map is the caller's promise, as documented.
            let io = if mmap { unsafe { Io::map() } } else { Io::read() };
            let dump = Dump::new([&path]).with_io(io).with_limits(limits).with_part_sizes();
            let entry = dump.with_warning_policy(policy).into_single()?;
            return Some(Loaded::of_entry(&entry, limits, policy));
        }
        let file = match mmap {
            // SAFETY: as above.
            true => unsafe { MeshFile::map_with(&path, limits) },
            false => MeshFile::read_with(&path, limits),
        };
        Some(file.and_then(|file| Loaded::of_source(Source::File(file), limits, policy)))
    });
    loaded
        .ok_or_else(not_one_file)?
        .map_err(|error| raise_for_mesh(&error, Some(&path)))?
        .into_object(py)
}

/// Reads any format into a scene: also glTF, OBJ, and a Roblox model or place, which is drawn whole.
#[pyfunction]
#[pyo3(signature = (
    path, *, assets = None, lod = None, pose = None, collision = false, scale = 1.0, turn = 0.0,
    center = false, texture = None, limits = None, deny = None, allow = None,
))]
pub(crate) fn open_scene(
    py: Python<'_>,
    path: PathBuf,
    assets: Option<Paths>,
    lod: Option<NumberOrWord>,
    pose: Option<BTreeMap<String, f32>>,
    collision: bool,
    scale: f32,
    turn: f32,
    center: bool,
    texture: Option<PathBuf>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Scene> {
    let limits = PyLimits::or_default(limits);
    let policy = options::policy(&deny, &allow)?;
    let options = Shaping { lod, pose, collision, scale, turn, center, texture }.options()?;
    let dump = Dump::new([&path]).with_limits(&limits).with_warning_policy(policy);
    let dump = dump.with_named_imports().with_part_sizes();
    let dump = options::with_scenes(py, dump, assets, &limits, &policy)?;
    let entry = py.detach(|| dump.into_single()).ok_or_else(not_one_file)?;
    let scene =
        py.detach(|| entry.scene(&options)).map_err(|error| raise_for(&error, Some(&path)))?;
    Scene::new(py, scene, entry.warnings())
}

/// Reads and validates a buffer without copying it. It must not be changed while any result lives.
#[pyfunction]
#[pyo3(signature = (buffer, *, limits = None, deny = None, allow = None))]
pub(crate) fn parse<'py>(
    buffer: &Bound<'py, PyAny>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let py = buffer.py();
    let (source, limits) = (Source::of_buffer(buffer)?, &PyLimits::or_default(limits));
    let policy = options::policy(&deny, &allow)?;
    let is_long = matches!(&source, Source::Buffer(_, part) if part.len() >= LONG_BUFFER);
    let load = || Loaded::of_source(source.unwrapped(limits)?, limits, policy);
    let loaded = if is_long { py.detach(load) } else { load() };
    loaded.map_err(|error| raise_for_mesh(&error, None))?.into_object(py)
}
