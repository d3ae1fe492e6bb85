//! `scan` and `convert`, which run without the GIL. They read rather than map, so that a file
//! that changes cannot take the interpreter down.

use crate::PyLimits;
use crate::error::raise;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use zeromesh::convert::{Converter, Guard, Target};
use zeromesh::dump::{Dump, Entry};
use zeromesh::{ErrorKind, Warning};

#[derive(FromPyObject)]
pub(crate) enum Paths {
    One(PathBuf),
    Many(Vec<PathBuf>),
}

impl Paths {
    fn dump(&self, jobs: Option<usize>, limits: Option<&PyLimits>) -> Dump {
        let dump = match self {
            Self::One(path) => Dump::new([path]),
            Self::Many(paths) => Dump::new(paths),
        };
        dump.with_jobs(jobs.unwrap_or(0)).with_limits(&PyLimits::or_default(limits))
    }
}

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

/// Parses and validates files, folders and archives. Returns what `zeromesh scan --json` prints.
#[pyfunction]
#[pyo3(signature = (paths, *, jobs = None, limits = None))]
pub(crate) fn scan<'py>(
    py: Python<'py>,
    paths: Paths,
    jobs: Option<usize>,
    limits: Option<&PyLimits>,
) -> PyResult<Bound<'py, PyAny>> {
    let (dump, mut lines) = (paths.dump(jobs, limits), Vec::new());
    let ended =
        py.detach(|| dump.for_each(|entry| entry.record().to_json(), collect_into(&mut lines)));
    ended.break_value().map_or(Ok(()), Err)?;
    py.import("json")?.call_method1("loads", (format!("[{}]", lines.join(",")),))
}

/// An input's path, and its output with any warnings.
type Row = (String, zeromesh::Result<(PathBuf, Vec<Warning>)>);

/// Converts one file to the format of `output`'s extension, or with `to`, anything into a folder.
#[pyfunction]
#[pyo3(signature = (paths, output, *, to = None, lod = None, mesh_version = None, resume = false, jobs = None, limits = None))]
#[allow(clippy::too_many_arguments, reason = "they are keywords")]
pub(crate) fn convert<'py>(
    py: Python<'py>,
    paths: Paths,
    output: PathBuf,
    to: Option<&str>,
    lod: Option<usize>,
    mesh_version: Option<&str>,
    resume: bool,
    jobs: Option<usize>,
    limits: Option<&PyLimits>,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let wrong = |error: zeromesh::Error| PyValueError::new_err(error.to_string());
    let needs_to = || {
        PyValueError::new_err(
            "give one file and an output ending in .glb, .gltf, .obj or .mesh, or give `to` and a folder",
        )
    };
    let target = to
        .map(str::parse)
        .transpose()
        .map_err(wrong)?
        .or(Target::of_path(&output))
        .ok_or_else(needs_to)?;
    let converter =
        lod.into_iter().fold(Converter::new(target).with_resume(resume), Converter::with_level);
    let converter = mesh_version
        .map(str::parse)
        .transpose()
        .map_err(wrong)?
        .into_iter()
        .fold(converter, Converter::with_mesh_version);
    let (dump, mut rows) = (paths.dump(jobs, limits), Vec::<Row>::new());

    py.detach(|| match (to, &paths) {
        (None, Paths::Many(_)) => Err(needs_to()),
        (None, Paths::One(path)) => {
            let entry = dump.into_iter().next().filter(Entry::is_named).ok_or_else(needs_to)?;
            let warnings = entry
                .asset()
                .and_then(|asset| converter.convert(&asset, &output, &Guard::new([path])));
            rows.push((entry.path().into(), Ok((output, warnings.map_err(raise)?))));
            Ok(())
        }
        (Some(_), _) => {
            let mut collect = collect_into(&mut rows);
            let ended = converter.convert_dump(&dump, &output, |done| {
                collect((done.path, done.outcome.map(|status| (status.output, status.warnings))))
            });
            ended.map_err(raise)?.break_value().map_or(Ok(()), Err)
        }
    })?;
    rows.into_iter().map(|row| describe(py, row)).collect()
}

fn describe(py: Python<'_>, (path, outcome): Row) -> PyResult<Bound<'_, PyDict>> {
    let row = PyDict::new(py);
    row.set_item("path", path)?;
    match outcome {
        Ok((output, warnings)) => {
            row.set_item("status", "ok")?;
            row.set_item("output", output.into_os_string())?;
            row.set_item("warnings", warnings.iter().map(ToString::to_string).collect::<Vec<_>>())?;
        }
        Err(error) if error.kind() == ErrorKind::Unrecognised => {
            row.set_item("status", "skipped")?;
            row.set_item("reason", error.to_string())?;
        }
        Err(error) => {
            let details = PyDict::new(py);
            details.set_item("kind", error.kind().as_str())?;
            details.set_item("section", error.section())?;
            details.set_item("offset", error.offset())?;
            details.set_item("message", error.to_string())?;
            row.set_item("status", "error")?;
            row.set_item("error", details)?;
        }
    }
    Ok(row)
}
