//! Classes that only hold values, and can be pickled.

/// Declares frozen classes whose fields are all properties. They are pickled as a dictionary of those
/// fields, so that a later release can tell which of its own are missing.
macro_rules! records {
    ($($(#[$comment:meta])* struct $name:ident { $($field:ident: $kind:ty,)* })*) => {$(
        $(#[$comment])*
        #[pyclass(frozen, get_all, module = "zeromesh")]
        pub(crate) struct $name {
            $(pub $field: $kind,)*
        }

        #[pymethods]
        impl $name {
            fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<crate::record::Reduced<'py>> {
                crate::record::reduce(this, &[$(stringify!($field)),*])
            }

            #[staticmethod]
            fn _restore(fields: &Bound<'_, PyAny>) -> PyResult<Self> {
                Ok(Self { $($field: fields.get_item(stringify!($field))?.extract()?,)* })
            }
        }
    )*};
}

pub(crate) use records;

use pyo3::prelude::*;
use pyo3::types::PyDict;

/// What `__reduce__` returns: the function that restores an object, and its one argument.
pub(crate) type Reduced<'py> = (Bound<'py, PyAny>, (Bound<'py, PyDict>,));

/// Reduces an object to these of its properties, for the `_restore` of its class.
pub(crate) fn reduce<'py>(object: &Bound<'py, PyAny>, names: &[&str]) -> PyResult<Reduced<'py>> {
    let fields = PyDict::new(object.py());
    for name in names {
        fields.set_item(name, object.getattr(name)?)?;
    }
    Ok((object.get_type().getattr("_restore")?, (fields,)))
}
