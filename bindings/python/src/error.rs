//! The exceptions, and the texts of warnings.

use pyo3::exceptions::{PyFileNotFoundError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyType};
use std::io::ErrorKind::NotFound;
use std::path::Path;
use zeromesh::{Remedy, Warning};

pyo3::create_exception!(
    zeromesh,
    Error,
    pyo3::exceptions::PyException,
    "A failure, with `path`, `kind`, `section`, `offset`, `needed_bytes` and `codes`."
);

/// The words to put after a message, in this module's terms. They are empty if there is no advice.
fn advice(remedy: Option<Remedy>) -> String {
    match remedy {
        Some(Remedy::MaxDecodedBytes(bytes)) => {
            format!("; pass limits=Limits(max_decoded_bytes={bytes})")
        }
        Some(Remedy::MaxDepth) => "; raise `max_depth` in `limits`".into(),
        Some(Remedy::MaxWrappers) => "; raise `max_wrappers` in `limits`".into(),
        Some(Remedy::Center) => "; `convert` avoids that with center=True".into(),
        Some(Remedy::Scene) => {
            "; `open_scene` draws it, and so does `convert` with scene=True".into()
        }
        Some(Remedy::Assets) => "; pass their folder or archive as `assets`".into(),
        Some(Remedy::Import) => "; `open_scene` reads it, and `from_` finds it among others".into(),
        Some(Remedy::OutputFolder) => "; give a folder as `output`".into(),
        _ => String::new(),
    }
}

pub(crate) fn texts(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(|warning| format!("{warning}{}", advice(warning.remedy()))).collect()
}

pub(crate) fn codes(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(|warning| warning.code().to_string()).collect()
}

/// The class that is both an `Error` and a `FileNotFoundError`.
pub(crate) fn not_found_class(py: Python<'_>) -> PyResult<&Bound<'_, PyAny>> {
    static CLASS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let class = CLASS.get_or_try_init(py, || {
        let bases = (py.get_type::<Error>(), py.get_type::<PyFileNotFoundError>());
        let members = PyDict::new(py);
        members.set_item("__module__", "zeromesh")?;
        members.set_item("__doc__", "A file, or a member of an archive, does not exist.")?;
        py.get_type::<PyType>().call1(("NotFoundError", bases, members)).map(Bound::unbind)
    })?;
    Ok(class.bind(py))
}

/// Makes the exception for an error, which concerns the file at `path` if there is one.
pub(crate) fn exception<'py>(
    py: Python<'py>,
    error: &zeromesh::Error,
    path: Option<&Path>,
) -> PyResult<Bound<'py, PyAny>> {
    const ENOENT: i32 = 2;
    let path = path.map(Path::as_os_str);
    let message = format!("{error}{}", advice(error.remedy()));
    let exception = match path {
        Some(path) if error.io_kind() == Some(NotFound) => {
            // Python shows the number itself.
            let cause = message.split(" (os error").next();
            not_found_class(py)?.call1((ENOENT, cause, path))?
        }
        _ => py.get_type::<Error>().call1((message,))?,
    };
    exception.setattr("path", path)?;
    exception.setattr("kind", error.kind().as_str())?;
    exception.setattr("section", error.section())?;
    exception.setattr("offset", error.offset())?;
    exception.setattr("needed_bytes", error.needed_bytes())?;
    exception.setattr("codes", codes(error.denied_warnings()))?;
    Ok(exception)
}

pub(crate) fn raise_for(error: &zeromesh::Error, path: Option<&Path>) -> PyErr {
    Python::attach(|py| {
        exception(py, error, path).map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// Like [`raise_for`], for the functions that read only game meshes.
pub(crate) fn raise_for_mesh(error: &zeromesh::Error, path: Option<&Path>) -> PyErr {
    let raised = raise_for(error, path);
    if error.skip().is_some() {
        let note = "glTF, OBJ and Roblox models need `open_scene`, and archives `walk`.";
        let _ = Python::attach(|py| raised.add_note(py, note));
    }
    raised
}

pub(crate) fn raise(error: zeromesh::Error) -> PyErr {
    raise_for(&error, None)
}

/// The library's refusal of an option, which is its section, with the option spelt as a keyword.
pub(crate) fn wrong(error: zeromesh::Error) -> PyErr {
    let keyword = match error.section() {
        None => return PyValueError::new_err(error.to_string()),
        Some(word @ ("from" | "with")) => format!("{word}_"),
        Some(option) => option.replace('-', "_"),
    };
    PyValueError::new_err(format!("`{keyword}`: {}{}", error.message(), advice(error.remedy())))
}
