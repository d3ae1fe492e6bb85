//! The one exception, and the texts of warnings.

use pyo3::prelude::*;
use zeromesh::{Remedy, Warning};

pyo3::create_exception!(
    zeromesh,
    Error,
    pyo3::exceptions::PyException,
    "A failure, with `kind`, `section`, `offset`, `needed_bytes` and `codes`."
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
        Some(Remedy::OutputFolder) => "; give a folder as `output`".into(),
        _ => String::new(),
    }
}

pub(crate) fn texts(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(|warning| format!("{warning}{}", advice(warning.remedy()))).collect()
}

pub(crate) fn codes(warnings: &[Warning]) -> Vec<&'static str> {
    warnings.iter().map(|warning| warning.code().as_str()).collect()
}

fn set_attributes(exception: &Bound<'_, PyAny>, error: &zeromesh::Error) -> PyResult<()> {
    exception.setattr("kind", error.kind().as_str())?;
    exception.setattr("section", error.section())?;
    exception.setattr("offset", error.offset())?;
    exception.setattr("needed_bytes", error.needed_bytes())?;
    exception.setattr("codes", codes(error.denied_warnings()))
}

pub(crate) fn raise(error: zeromesh::Error) -> PyErr {
    Python::attach(|py| {
        let exception = Error::new_err(format!("{error}{}", advice(error.remedy())));
        set_attributes(exception.value(py), &error).err().unwrap_or(exception)
    })
}
