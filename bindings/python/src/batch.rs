//! `scan`, `convert` and `extract`, which run without the GIL. They read rather than map, so that
//! a file that changes cannot take the interpreter down.
#![allow(clippy::too_many_arguments, reason = "they are keywords")]

use crate::PyLimits;
use crate::error::raise;
use crate::options::{
    Inputs, Lod, Paths, Shaping, Words, policy, warn_of_unmatched, with_imports, with_scenes, wrong,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use zeromesh::Skip;
use zeromesh::convert::{Conversion, Converted, Converter, Guard, Target};
use zeromesh::dump::Dump;
use zeromesh::roblox::Version;

/// Collects results, and now and then lets Python handle Ctrl-C.
fn collect_into<T>(results: &mut Vec<T>) -> impl FnMut(T) -> ControlFlow<PyErr> {
    let mut checked = Instant::now();
    move |result| {
        results.push(result);
        if checked.elapsed() < Duration::from_millis(100) {
            return ControlFlow::Continue(());
        }
        checked = Instant::now();
        Python::attach(|py| py.check_signals())
            .map_or_else(ControlFlow::Break, ControlFlow::Continue)
    }
}

fn parse_rows<'py>(py: Python<'py>, lines: &[String]) -> PyResult<Bound<'py, PyAny>> {
    py.import("json")?.call_method1("loads", (format!("[{}]", lines.join(",")),))
}

/// Parses and validates files, folders and archives. Returns what `zeromesh scan --json` prints.
#[pyfunction]
#[pyo3(signature = (paths, *, only = None, unique = false, jobs = None, limits = None, deny = None, allow = None))]
pub(crate) fn scan<'py>(
    py: Python<'py>,
    paths: Paths,
    only: Words,
    unique: bool,
    jobs: Option<usize>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let policy = policy(&deny, &allow)?;
    let (dump, filters) =
        Inputs { paths: &paths, only, unique, base: None, jobs, limits, policy }.dump()?;
    let mut lines = Vec::new();
    let ended =
        py.detach(|| dump.for_each(|entry| entry.record().to_json(), collect_into(&mut lines)));
    ended.break_value().map_or(Ok(()), Err)?;
    warn_of_unmatched(py, &filters)?;
    parse_rows(py, &lines)
}

/// The cache databases and folders of the Roblox clients that are installed.
#[pyfunction]
pub(crate) fn roblox_cache() -> PyResult<Vec<PathBuf>> {
    zeromesh::dump::roblox_cache().map_err(raise)
}

/// Writes each mesh's own bytes, unwrapped, into a folder.
#[pyfunction]
#[pyo3(signature = (paths, output, *, only = None, unique = false, base = None, resume = false, jobs = None, limits = None, deny = None, allow = None))]
pub(crate) fn extract<'py>(
    py: Python<'py>,
    paths: Paths,
    output: PathBuf,
    only: Words,
    unique: bool,
    base: Option<PathBuf>,
    resume: bool,
    jobs: Option<usize>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let policy = policy(&deny, &allow)?;
    let (dump, filters) =
        Inputs { paths: &paths, only, unique, base, jobs, limits, policy }.dump()?;
    let extraction = Conversion::extraction().with_resume(resume);
    let rows = py.detach(|| to_folder(&extraction, &dump, &output))?;
    warn_of_unmatched(py, &filters).and_then(|()| describe(py, rows))
}

/// Converts one file to the format of `output`'s extension, or anything into a folder.
#[pyfunction]
#[pyo3(signature = (
    paths, output, *, to = None, lod = None, mesh_version = None, vertex_size = None, pose = None,
    collision = false, scale = 1.0, turn = 0.0, center = false, scene = false, assets = None, texture = None,
    from_ = None, only = None, unique = false, base = None, resume = false, jobs = None, limits = None,
    deny = None, allow = None,
))]
pub(crate) fn convert<'py>(
    py: Python<'py>,
    paths: Paths,
    output: PathBuf,
    to: Option<&str>,
    lod: Option<Lod>,
    mesh_version: Option<&str>,
    vertex_size: Option<u8>,
    pose: Option<BTreeMap<String, f32>>,
    collision: bool,
    scale: f32,
    turn: f32,
    center: bool,
    scene: bool,
    assets: Option<Paths>,
    texture: Option<PathBuf>,
    from_: Words,
    only: Words,
    unique: bool,
    base: Option<PathBuf>,
    resume: bool,
    jobs: Option<usize>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let policy = policy(&deny, &allow)?;
    let to = to.map(str::parse::<Target>).transpose().map_err(wrong)?;
    let version = mesh_version.map(str::parse).transpose().map_err(wrong)?;
    let version = version.or(vertex_size.map(|_| Version::V2_00));
    if vertex_size.is_some_and(|size| !matches!(size, 36 | 40) || version != Some(Version::V2_00)) {
        return Err(PyValueError::new_err("`vertex_size` is 36 or 40, and only for version 2.00"));
    }
    let named = Target::of_path(&output).filter(|_| to.is_none());
    let is_folder = to.is_some() || output.is_dir() || output.extension().is_none();
    if named.is_none() && !is_folder {
        return Err(wrong_output());
    }
    let default = if version.is_some() { Target::Mesh } else { Target::Glb };
    let mut converter = Converter::new(to.or(named).unwrap_or(default)).with_resume(resume);
    if let Some(version) = version {
        converter = converter.with_mesh_version(version);
    }
    if let Some(size) = vertex_size {
        converter = converter.with_vertex_colors(size == 40);
    }
    let guard = Guard::new(paths.as_slice())
        .with_assets(assets.iter().flat_map(Paths::as_slice).chain(&texture));
    let options = Shaping { lod, pose, collision, scale, turn, center, texture }.options()?;
    let conversion = Conversion::new(converter).with_options(options);
    let (dump, filters) =
        Inputs { paths: &paths, only, unique, base, jobs, limits, policy }.dump()?;
    let mut dump = with_imports(dump, from_)?;
    if scene || assets.is_some() {
        dump = with_scenes(py, dump, assets, &PyLimits::or_default(limits), &policy)?;
    }
    let rows = py.detach(|| match (named, &paths) {
        (None, _) => to_folder(&conversion, &dump, &output),
        (Some(_), Paths::One(_)) => {
            to_file(&conversion, dump, &guard, &output).map(|row| vec![row])
        }
        (Some(_), Paths::Many(_)) => Err(wrong_output()),
    });
    let rows = rows?;
    warn_of_unmatched(py, &filters).and_then(|()| describe(py, rows))
}

fn wrong_output() -> PyErr {
    PyValueError::new_err(
        "give one file and an output ending in .glb, .gltf, .obj or .mesh, or give a folder",
    )
}

fn to_folder(conversion: &Conversion, dump: &Dump, folder: &Path) -> PyResult<Vec<Converted>> {
    let mut rows = Vec::new();
    let ended = conversion.to_folder(dump, folder, collect_into(&mut rows)).map_err(raise)?;
    ended.break_value().map_or(Ok(rows), Err)
}

fn to_file(
    conversion: &Conversion,
    dump: Dump,
    guard: &Guard,
    output: &Path,
) -> PyResult<Converted> {
    let entry = dump.with_part_sizes().into_single().ok_or_else(wrong_output)?;
    let converted = conversion.to_file(&entry, output, guard);
    match &converted.outcome {
        Err(error) if error.skip() != Some(Skip::Filtered) => Err(raise(error.clone())),
        _ => Ok(converted),
    }
}

fn describe(py: Python<'_>, converted: Vec<Converted>) -> PyResult<Bound<'_, PyAny>> {
    let rows = parse_rows(py, &Vec::from_iter(converted.iter().map(Converted::to_json)))?;
    // JSON cannot hold every path that Python can.
    for (index, status) in converted
        .into_iter()
        .enumerate()
        .filter_map(|(index, row)| Some((index, row.outcome.ok()?)))
    {
        rows.get_item(index)?.set_item("output", status.output.into_os_string())?;
    }
    Ok(rows)
}
