//! What keeps a mesh's bytes alive.

use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::borrow::Cow;
use std::ops::Range;
use zeromesh::{Limits, MeshFile};

pub(crate) enum Source {
    File(MeshFile),
    /// A part of a Python object's memory, which cannot move or shrink while it is exported.
    Buffer(PyUntypedBuffer, Range<usize>),
}

impl Source {
    pub fn of_buffer(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(object)?;
        let whole = 0..buffer.len_bytes();
        if buffer.is_c_contiguous() {
            Ok(Self::Buffer(buffer, whole))
        } else {
            Err(PyValueError::new_err("the buffer is not contiguous"))
        }
    }

    /// # Safety
    ///
    /// The result must not outlive `self`, though `self` may move.
    pub unsafe fn bytes(&self) -> &'static [u8] {
        let (start, length) = match self {
            Self::File(file) => (file.bytes().as_ptr(), file.bytes().len()),
            Self::Buffer(_, part) if part.is_empty() => return &[],
            Self::Buffer(buffer, part) => {
                (buffer.buf_ptr().cast_const().cast::<u8>().wrapping_add(part.start), part.len())
            }
        };
        // SAFETY: both kinds of memory stay in place while `self` lives.
        unsafe { std::slice::from_raw_parts(start, length) }
    }

    pub fn unwrapped(self, limits: &Limits) -> zeromesh::Result<Self> {
        // SAFETY: only addresses and copies are kept.
        let whole = unsafe { self.bytes() };
        match (zeromesh::unwrap(whole, limits)?, self) {
            (Cow::Owned(bytes), _) => MeshFile::from_vec(bytes, limits).map(Self::File),
            (Cow::Borrowed(part), Self::Buffer(buffer, _)) => {
                let start = part.as_ptr().addr() - whole.as_ptr().addr();
                Ok(Self::Buffer(buffer, start..start + part.len()))
            }
            (_, file) => Ok(file),
        }
    }
}
