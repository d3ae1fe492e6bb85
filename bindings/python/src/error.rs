//! The one exception.

use pyo3::prelude::*;

pyo3::create_exception!(
    zeromesh,
    Error,
    pyo3::exceptions::PyException,
    "A failure, with `kind`, `section` and `offset`."
);

pub(crate) fn raise(error: zeromesh::Error) -> PyErr {
    Python::attach(|py| {
        let exception = Error::new_err(error.to_string());
        let value = exception.value(py);
        let described = value
            .setattr("kind", error.kind().as_str())
            .and(value.setattr("section", error.section()))
            .and(value.setattr("offset", error.offset()));
        described.err().unwrap_or(exception)
    })
}
