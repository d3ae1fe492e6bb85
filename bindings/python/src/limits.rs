//! The class `Limits`.

use pyo3::prelude::*;
use std::collections::BTreeMap;
use zeromesh::Limits;

/// Ceilings on what one asset may cost.
#[pyclass(frozen, module = "zeromesh", name = "Limits")]
pub(crate) struct PyLimits(pub Limits);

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

    /// Gives pickle the arguments of `new`.
    fn __getnewargs_ex__(&self) -> ((), BTreeMap<&'static str, usize>) {
        let keywords = [
            ("max_decoded_bytes", self.0.max_decoded_bytes()),
            ("max_depth", self.0.max_depth()),
            ("max_wrappers", self.0.max_wrappers()),
        ];
        ((), keywords.into())
    }
}

impl PyLimits {
    pub fn or_default(given: Option<&Self>) -> Limits {
        given.map_or_else(Limits::default, |limits| limits.0)
    }
}
