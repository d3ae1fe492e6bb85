//! `scan`, `convert` and `extract`, which run without the GIL. They read rather than map, so that
//! a file that changes cannot take the interpreter down.

use crate::error::{raise, raise_for, wrong};
use crate::limits::PyLimits;
use crate::options::{
    Inputs, NumberOrWord, Paths, Shaping, Uniqueness, Words, output_choices, parsed, policy,
    with_scenes,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use zeromesh::Skip;
use zeromesh::convert::{Conversion, Converted, Destination, Guard};
use zeromesh::dump::{Dump, Entry};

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
#[pyo3(signature = (
    paths, *, deep = false, with_ = None, from_ = None, only = None, unique = None, base = None,
    jobs = None, limits = None, deny = None, allow = None,
))]
pub(crate) fn scan<'py>(
    py: Python<'py>,
    paths: Paths,
    deep: bool,
    with_: Words,
    from_: Words,
    only: Words,
    unique: Option<Uniqueness>,
    base: Option<PathBuf>,
    jobs: Option<usize>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let (limits, policy) = (PyLimits::or_default(limits), policy(&deny, &allow)?);
    let inputs = Inputs { paths: &paths, from: from_, only, unique, base, jobs, limits, policy };
    let (mut dump, filters) = inputs.dump()?;
    dump = dump.with_deep(deep);
    for detail in parsed(&with_)? {
        dump = dump.with_detail(detail);
    }
    let mut lines = Vec::new();
    let ended =
        py.detach(|| dump.for_each(|entry| entry.record().to_json(), collect_into(&mut lines)));
    ended.break_value().map_or(Ok(()), Err)?;
    filters.warn_of_unmatched(py)?;
    parse_rows(py, &lines)
}

/// The cache databases and folders of the Roblox clients that are installed.
#[pyfunction]
pub(crate) fn roblox_cache() -> PyResult<Vec<PathBuf>> {
    zeromesh::dump::roblox_cache().map_err(raise)
}

/// Writes each mesh's own bytes, unwrapped, into a folder; or one mesh to a file.
#[pyfunction]
#[pyo3(signature = (
    paths, output, *, from_ = None, only = None, unique = None, base = None, resume = false,
    jobs = None, limits = None, deny = None, allow = None,
))]
pub(crate) fn extract<'py>(
    py: Python<'py>,
    paths: Paths,
    output: PathBuf,
    from_: Words,
    only: Words,
    unique: Option<Uniqueness>,
    base: Option<PathBuf>,
    resume: bool,
    jobs: Option<usize>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let (limits, policy) = (PyLimits::or_default(limits), policy(&deny, &allow)?);
    let inputs = Inputs { paths: &paths, from: from_, only, unique, base, jobs, limits, policy };
    let (dump, filters) = inputs.dump()?;
    let extraction = Conversion::extraction().with_resume(resume);
    let rows =
        py.detach(|| match Conversion::entry_to_extract(&dump, &output).map_err(wrong)? {
            Some(entry) => to_file(&extraction, &entry, &dump, &output),
            None => to_folder(&extraction, &dump, &output),
        })?;
    filters.warn_of_unmatched(py)?;
    describe(py, rows)
}

/// Converts one file to the format of `output`'s extension, or anything into a folder.
#[pyfunction]
#[pyo3(signature = (
    paths, output, *, to = None, lod = None, mesh_version = None, vertex_size = None, pose = None,
    collision = false, scale = 1.0, turn = 0.0, center = false, scene = false, assets = None, texture = None,
    from_ = None, only = None, unique = None, base = None, resume = false, jobs = None, limits = None,
    deny = None, allow = None,
))]
pub(crate) fn convert<'py>(
    py: Python<'py>,
    paths: Paths,
    output: PathBuf,
    to: Option<&str>,
    lod: Option<NumberOrWord>,
    mesh_version: Option<NumberOrWord>,
    vertex_size: Option<u32>,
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
    unique: Option<Uniqueness>,
    base: Option<PathBuf>,
    resume: bool,
    jobs: Option<usize>,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyAny>> {
    let (limits, policy) = (PyLimits::or_default(limits), policy(&deny, &allow)?);
    let choices = output_choices(to, mesh_version, vertex_size)?;
    let destination = choices.destination(&output, &paths.0).map_err(wrong)?;
    let inputs = Inputs { paths: &paths, from: from_, only, unique, base, jobs, limits, policy };
    let (mut dump, filters) = inputs.dump()?;
    dump = dump.with_named_imports();
    if let Some(texture) = &texture {
        dump = dump.with_protected_file(texture);
    }
    if scene || assets.is_some() {
        dump = with_scenes(py, dump, assets, &limits, &policy)?;
    }
    let options = Shaping { lod, pose, collision, scale, turn, center, texture }.options()?;
    let (Destination::File(converter) | Destination::Folder(converter)) = destination;
    let conversion = Conversion::new(converter).with_options(options).with_resume(resume);
    let rows = py.detach(|| match destination {
        Destination::Folder(_) => to_folder(&conversion, &dump, &output),
        Destination::File(_) => {
            let several =
                || PyValueError::new_err("`output` is one file, and there are several meshes");
            let entry = dump.clone().with_part_sizes().into_single().ok_or_else(several)?;
            to_file(&conversion, &entry, &dump, &output)
        }
    })?;
    filters.warn_of_unmatched(py)?;
    describe(py, rows)
}

fn to_folder(conversion: &Conversion, dump: &Dump, folder: &Path) -> PyResult<Vec<Converted>> {
    let mut rows = Vec::new();
    let ended = conversion.to_folder(dump, folder, collect_into(&mut rows)).map_err(raise)?;
    ended.break_value().map_or(Ok(rows), Err)
}

/// Writes the one entry of a dump. Unlike in a folder, its failure raises.
fn to_file(
    conversion: &Conversion,
    entry: &Entry<'_>,
    dump: &Dump,
    output: &Path,
) -> PyResult<Vec<Converted>> {
    let converted = conversion.to_file(entry, output, &Guard::for_dump(dump));
    match &converted.outcome {
        Err(error) if error.skip() != Some(Skip::Filtered) => {
            Err(raise_for(error, Some(Path::new(entry.path()))))
        }
        _ => Ok(vec![converted]),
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
