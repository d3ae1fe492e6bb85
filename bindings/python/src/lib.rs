//! The Python module. `zeromesh.pyi` describes it.

mod batch;
mod error;
mod options;
mod roblox;
mod scene;
mod source;
mod view;

use error::raise;
use options::Words;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use source::Source;
use std::path::PathBuf;
use zeromesh::dump::Dump;
use zeromesh::scene::Options;
use zeromesh::{Asset, Limits, MeshFile, WarningPolicy};

/// Ceilings on what one asset may cost.
#[pyclass(frozen, module = "zeromesh", name = "Limits")]
struct PyLimits(Limits);

#[pymethods]
impl PyLimits {
    #[new]
    #[pyo3(signature = (*, max_decoded_bytes = None, max_depth = None, max_wrappers = None))]
    fn new(
        max_decoded_bytes: Option<usize>,
        max_depth: Option<usize>,
        max_wrappers: Option<usize>,
    ) -> Self {
        let default = Limits::default();
        let limits = default
            .with_max_decoded_bytes(max_decoded_bytes.unwrap_or(default.max_decoded_bytes()))
            .with_max_depth(max_depth.unwrap_or(default.max_depth()))
            .with_max_wrappers(max_wrappers.unwrap_or(default.max_wrappers()));
        Self(limits)
    }
}

impl PyLimits {
    fn or_default(given: Option<&Self>) -> Limits {
        given.map_or_else(Limits::default, |limits| limits.0)
    }
}

#[allow(clippy::large_enum_variant, reason = "it is only passed up one call")]
enum Loaded {
    Roblox(roblox::Parsed),
    Other(zeromesh::Scene),
}

/// For smaller buffers, letting go of the GIL costs more than it frees.
const LONG_BUFFER: usize = 1 << 20;

/// Does the work, without the GIL if it is long, then makes the Python object.
fn load<'py>(
    py: Python<'py>,
    limits: &Limits,
    policy: WarningPolicy,
    is_long: bool,
    source: impl FnOnce() -> zeromesh::Result<Source> + Send,
) -> PyResult<Bound<'py, PyAny>> {
    let work = || {
        let source = source()?;
        // SAFETY: the asset is either dropped here or stored beside its source.
        Ok(match Asset::parse_with(unsafe { source.bytes() }, limits)? {
            Asset::Roblox(mesh) => {
                let warnings = policy.apply(mesh.validate()?)?;
                Loaded::Roblox(roblox::Parsed { mesh, warnings, policy, _source: source })
            }
            other => {
                let options = Options::default().with_warning_policy(policy);
                Loaded::Other(zeromesh::Scene::from_asset_with(&other, &options)?)
            }
        })
    };
    match if is_long { py.detach(work) } else { work() }.map_err(raise)? {
        Loaded::Roblox(parsed) => Ok(Bound::new(py, roblox::RobloxMesh(parsed))?.into_any()),
        Loaded::Other(scene) => Ok(Bound::new(py, scene::Scene::new(py, scene)?)?.into_any()),
    }
}

/// Reads and validates a file. With `mmap`, the file must not change while any result lives.
#[pyfunction]
#[pyo3(signature = (path, *, mmap = false, limits = None, deny = None, allow = None))]
fn open<'py>(
    py: Python<'py>,
    path: PathBuf,
    mmap: bool,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let limits = PyLimits::or_default(limits);
    let file = || match mmap {
        // SAFETY: asking for a map is the caller's promise, as documented.
        true => unsafe { MeshFile::map_with(&path, &limits) },
        false => MeshFile::read_with(&path, &limits),
    };
    load(py, &limits, options::policy(&deny, &allow)?, true, || file().map(Source::File))
}

/// Reads any format into a scene: also glTF, OBJ, and a Roblox model or place, which is drawn whole.
#[pyfunction]
#[pyo3(signature = (path, *, assets = None, limits = None, deny = None, allow = None))]
fn open_scene(
    py: Python<'_>,
    path: PathBuf,
    assets: Option<options::Paths>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<scene::Scene> {
    let limits = PyLimits::or_default(limits);
    let policy = options::policy(&deny, &allow)?;
    let dump = Dump::new([path]).with_limits(&limits).with_warning_policy(policy);
    let dump = options::with_scenes(py, dump.with_named_imports(), assets, &limits, &policy)?;
    let scene = py.detach(|| dump.into_single().map(|entry| entry.scene(&Default::default())));
    let scene = scene
        .ok_or_else(|| PyValueError::new_err("give one file, or a member as `archive!member`"))?;
    scene::Scene::new(py, scene.map_err(raise)?)
}

/// Reads and validates a buffer without copying it. It must not be changed while any result lives.
#[pyfunction]
#[pyo3(signature = (buffer, *, limits = None, deny = None, allow = None))]
fn parse<'py>(
    buffer: &Bound<'py, PyAny>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let (source, limits) = (Source::of_buffer(buffer)?, PyLimits::or_default(limits));
    let is_long = matches!(&source, Source::Buffer(_, part) if part.len() >= LONG_BUFFER);
    load(buffer.py(), &limits, options::policy(&deny, &allow)?, is_long, || {
        source.unwrapped(&limits)
    })
}

/// Reads Roblox, Second Life, STF and Freelancer meshes without copying them.
#[pymodule(name = "zeromesh")]
mod module {
    #[pymodule_export]
    use super::batch::{convert, extract, roblox_cache, scan};
    #[pymodule_export]
    use super::error::Error;
    #[pymodule_export]
    use super::roblox::{Facs, RobloxMesh, RobloxSkin};
    #[pymodule_export]
    use super::scene::{
        Image, Level, Material, Mesh, MorphTarget, Node, Primitive, Sampler, Scene, Skin,
    };
    #[pymodule_export]
    use super::{PyLimits, open, open_scene, parse};
}
