//! What every call passes through: checks of pointers, the catching of panics, and the last error.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use zeromesh::ErrorKind;

/// The result of a call. Later versions may add values; treat any but ZM_OK as a failure.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum zm_status {
    ZM_OK = 0,
    /// The input holds no mesh of a known format.
    ZM_UNRECOGNISED = 1,
    /// A known format in a version that is not read.
    ZM_UNSUPPORTED = 2,
    /// The input ends before the data it declares.
    ZM_TRUNCATED = 3,
    /// The input contradicts itself or its format.
    ZM_INVALID = 4,
    /// One of the zm_limits would be exceeded.
    ZM_LIMIT = 5,
    /// The system refused to open or read the file.
    ZM_IO = 6,
    /// A null pointer, an index out of range or a buffer that is too small.
    ZM_BAD_ARGUMENT = 7,
    /// A fault in the library itself.
    ZM_INTERNAL = 8,
}

pub(crate) struct Failure {
    status: zm_status,
    message: String,
    offset: Option<u64>,
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

pub(crate) fn bad_argument(message: impl Into<String>) -> Failure {
    Failure { status: zm_status::ZM_BAD_ARGUMENT, message: message.into(), offset: None }
}

pub(crate) fn no_such(what: &str, index: usize) -> Failure {
    bad_argument(format!("there is no {what} {index}"))
}

impl From<zeromesh::Error> for Failure {
    fn from(error: zeromesh::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Unrecognised => zm_status::ZM_UNRECOGNISED,
            ErrorKind::Unsupported => zm_status::ZM_UNSUPPORTED,
            ErrorKind::Truncated => zm_status::ZM_TRUNCATED,
            ErrorKind::Limit => zm_status::ZM_LIMIT,
            ErrorKind::Io => zm_status::ZM_IO,
            _ => zm_status::ZM_INVALID,
        };
        Self { status, message: error.to_string(), offset: error.offset() }
    }
}

thread_local!(static LAST_ERROR: RefCell<(CString, Option<u64>)> = RefCell::default());

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

pub(crate) fn guarded(call: impl FnOnce() -> Outcome) -> zm_status {
    let outcome = catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Failure {
            status: zm_status::ZM_INTERNAL,
            message: format!("internal error: {}", cause.unwrap_or("unknown")),
            offset: None,
        })
    });
    let Err(failure) = outcome else { return zm_status::ZM_OK };
    let _ = LAST_ERROR.try_with(|last| last.replace((c_string(&failure.message), failure.offset)));
    failure.status
}

pub(crate) fn present<T>(pointer: Option<T>, name: &str) -> Outcome<T> {
    pointer.ok_or_else(|| bad_argument(format!("`{name}` is null")))
}

/// Runs a call that answers through `out`, which is written only on success.
pub(crate) fn answer<T>(
    out: Option<&mut std::mem::MaybeUninit<T>>,
    call: impl FnOnce() -> Outcome<T>,
) -> zm_status {
    guarded(|| {
        present(out, "out")?.write(call()?);
        Ok(())
    })
}

/// # Safety
///
/// `pointer` is null or points to `count` values that nothing else uses during `'a`.
pub(crate) unsafe fn room<'a, T>(
    pointer: *mut T,
    count: usize,
    needed: usize,
) -> Outcome<&'a mut [std::mem::MaybeUninit<T>]> {
    if pointer.is_null() || !pointer.is_aligned() {
        return Err(bad_argument("`out` is null or not aligned"));
    }
    if count < needed {
        return Err(bad_argument(format!("`out` has room for {count}, but {needed} are needed")));
    }
    // SAFETY: by this function's contract, and the checks above.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer.cast(), needed) })
}

/// # Safety
///
/// `data` is null or points to `size` bytes that do not change during `'a`.
pub(crate) unsafe fn bytes<'a>(data: *const std::ffi::c_void, size: usize) -> Outcome<&'a [u8]> {
    if data.is_null() || size > isize::MAX as usize {
        return Err(bad_argument("`data` is null, or `size` is negative"));
    }
    // SAFETY: by this function's contract, and the checks above.
    Ok(unsafe { std::slice::from_raw_parts(data.cast(), size) })
}

/// The message of this thread's last failed call, in UTF-8; empty if there was none. It lasts until
/// the thread's next failure, and holds no control characters.
#[unsafe(no_mangle)]
pub extern "C" fn zm_error_message() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().0.as_ptr()).unwrap_or(c"".as_ptr())
}

/// The byte of the unwrapped file at which that failure lies, or -1.
#[unsafe(no_mangle)]
pub extern "C" fn zm_error_offset() -> i64 {
    LAST_ERROR
        .try_with(|last| last.borrow().1)
        .ok()
        .flatten()
        .and_then(|offset| offset.try_into().ok())
        .unwrap_or(-1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guarded(|| panic!("on purpose")), zm_status::ZM_INTERNAL);
        assert_eq!(
            LAST_ERROR.with_borrow(|last| last.0.clone()).as_c_str(),
            c"internal error: on purpose"
        );
    }
}
