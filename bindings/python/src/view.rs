//! NumPy arrays: over memory that another Python object owns, and to and from vectors.

use numpy::npyffi::{self, PY_ARRAY_API, npy_intp};
use numpy::{Element, PyArrayDescrMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::ptr::null_mut;

const _: () = assert!(
    cfg!(target_endian = "little"),
    "views give a file's little-endian numbers native types"
);

/// A read-only array of `rows`, `stride` bytes apart and each of the packed shape `row`, at any
/// alignment.
///
/// # Safety
///
/// That memory stays valid for as long as `owner` lives.
pub(crate) unsafe fn strided<T: Element>(
    owner: &Bound<'_, PyAny>,
    data: *const u8,
    rows: usize,
    stride: usize,
    row: &[usize],
) -> PyResult<Py<PyAny>> {
    let (mut shape, mut strides) = ([rows as npy_intp; 3], [stride as npy_intp; 3]);
    for (axis, &length) in row.iter().enumerate() {
        shape[axis + 1] = length as npy_intp;
        strides[axis + 1] =
            (row[axis + 1..].iter().product::<usize>() * size_of::<T>()) as npy_intp;
    }
    let py = owner.py();
    // SAFETY: NumPy copies the shape and strides, and takes over the references to the type and
    // to the owner. Without flags the array cannot be written.
    unsafe {
        let (kind, dtype) = (
            npyffi::get_type_object(py, npyffi::NpyTypes::PyArray_Type),
            T::get_dtype(py).into_dtype_ptr(),
        );
        let array = PY_ARRAY_API.PyArray_NewFromDescr(
            py,
            kind,
            dtype,
            1 + row.len() as i32,
            shape.as_mut_ptr(),
            strides.as_mut_ptr(),
            data.cast_mut().cast(),
            0,
            null_mut(),
        );
        let array = Bound::from_owned_ptr_or_err(py, array)?;
        match PY_ARRAY_API.PyArray_SetBaseObject(
            py,
            array.as_ptr().cast(),
            owner.clone().into_ptr(),
        ) {
            0 => Ok(array.unbind()),
            _ => Err(PyErr::fetch(py)),
        }
    }
}

/// A read-only array over packed numbers.
///
/// # Safety
///
/// `numbers` stay valid for as long as `owner` lives.
pub(crate) unsafe fn packed<T: Element>(
    owner: &Bound<'_, PyAny>,
    numbers: &[T],
    row: &[usize],
) -> PyResult<Py<PyAny>> {
    let width: usize = row.iter().product();
    // SAFETY: the rows lie within `numbers`.
    unsafe {
        strided::<T>(
            owner,
            numbers.as_ptr().cast(),
            numbers.len() / width,
            width * size_of::<T>(),
            row,
        )
    }
}

/// An array that owns its numbers.
pub(crate) fn owned<T: Element>(
    py: Python<'_>,
    numbers: Vec<T>,
    shape: &[usize],
) -> PyResult<Py<PyAny>> {
    use numpy::PyArrayMethods;
    Ok(numpy::PyArray1::from_vec(py, numbers).reshape(shape)?.into_any().unbind())
}

/// Column-major matrices, as an array that is indexed by row and then column.
pub(crate) fn matrices(
    py: Python<'_>,
    matrices: impl Iterator<Item = [f32; 16]>,
) -> PyResult<Py<PyAny>> {
    let numbers: Vec<f32> =
        matrices.flat_map(|matrix| (0..16).map(move |i| matrix[i % 4 * 4 + i / 4])).collect();
    let count = numbers.len() / 16;
    owned(py, numbers, &[count, 4, 4])
}

/// Copies anything that NumPy can make an array of. It must have `N` columns, and `keyword` is what
/// an error calls it.
pub(crate) fn rows<T: Element + Copy, const N: usize>(
    values: &Bound<'_, PyAny>,
    keyword: &str,
) -> PyResult<Vec<[T; N]>> {
    let py = values.py();
    // A view onto a file is neither packed nor aligned, and this makes it both.
    let array = py.import("numpy")?.call_method1("require", (values, T::get_dtype(py), "CA"))?;
    let array: PyReadonlyArrayDyn<'_, T> = array.extract()?;
    match array.shape() {
        [0] => Ok(Vec::new()),
        [_, columns] if *columns == N => Ok(array.as_slice()?.as_chunks().0.to_vec()),
        shape => {
            let message = format!("`{keyword}`: expected the shape [n, {N}], found {shape:?}");
            Err(PyValueError::new_err(message))
        }
    }
}
