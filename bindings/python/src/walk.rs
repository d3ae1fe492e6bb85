//! Going through folders and archives, one mesh at a time.

use crate::error::exception;
use crate::limits::PyLimits;
use crate::open::Loaded;
use crate::options::{Filters, Inputs, Paths, Uniqueness, Words, policy, with_scenes};
use pyo3::prelude::*;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use zeromesh::dump::{Entries, Outcome};
use zeromesh::{Limits, WarningPolicy};

/// Yields each file's path with its mesh or its error, in the order of `scan`.
#[pyfunction]
#[pyo3(signature = (
    paths, *, scene = false, assets = None, from_ = None, only = None, unique = None,
    skipped = false, limits = None, deny = None, allow = None,
))]
pub(crate) fn walk(
    py: Python<'_>,
    paths: Paths,
    scene: bool,
    assets: Option<Paths>,
    from_: Words,
    only: Words,
    unique: Option<Uniqueness>,
    skipped: bool,
    limits: Option<&PyLimits>,
    deny: Words,
    allow: Words,
) -> PyResult<Walk> {
    let limits = PyLimits::or_default(limits);
    let policy = policy(&deny, &allow)?;
    let inputs =
        Inputs { paths: &paths, from: from_, only, unique, base: None, jobs: None, limits, policy };
    let (mut dump, filters) = inputs.dump()?;
    if scene || assets.is_some() {
        dump = with_scenes(py, dump, assets, &limits, &policy)?;
    }
    let entries = dump.with_named_imports().with_part_sizes().into_iter();
    Ok(Walk {
        entries: Mutex::new(Some(entries)),
        filters,
        limits,
        policy,
        yields_skipped: skipped,
    })
}

/// The iterator that `walk` returns.
#[pyclass(frozen, module = "zeromesh")]
pub(crate) struct Walk {
    /// This is `None` once the walk has ended.
    entries: Mutex<Option<Entries>>,
    filters: Filters,
    limits: Limits,
    policy: WarningPolicy,
    yields_skipped: bool,
}

/// What one step of a walk has come to.
#[allow(clippy::large_enum_variant, reason = "it is only passed up one call")]
enum Step {
    File(String, zeromesh::Result<Loaded>),
    Skipped,
    JustEnded,
    Ended,
}

impl Walk {
    fn step(&self) -> Step {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(remaining) = &mut *entries else { return Step::Ended };
        let Some(entry) = remaining.next() else {
            *entries = None;
            return Step::JustEnded;
        };
        drop(entries);
        let mut loaded = Loaded::of_entry(&entry, &self.limits, self.policy);
        // A skipped file that has a warning, such as a RAR archive, may hold meshes, and is not hidden.
        let has_warning =
            loaded.as_mut().err().is_some_and(|error| !entry.warnings_beside(error).is_empty());
        let is_skipped = matches!(Outcome::of(&loaded, entry.is_named()), Outcome::Skipped(_));
        if is_skipped && !has_warning && !self.yields_skipped {
            return Step::Skipped;
        }
        Step::File(entry.path().into(), loaded)
    }
}

#[pymethods]
impl Walk {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<(String, Bound<'py, PyAny>)>> {
        loop {
            match py.detach(|| self.step()) {
                Step::File(path, Ok(loaded)) => return Ok(Some((path, loaded.into_object(py)?))),
                Step::File(path, Err(error)) => {
                    let error = exception(py, &error, Some(Path::new(&path)))?;
                    return Ok(Some((path, error)));
                }
                Step::Skipped => py.check_signals()?,
                Step::JustEnded => self.filters.warn_of_unmatched(py)?,
                Step::Ended => return Ok(None),
            }
        }
    }
}
