//! What every call passes through: checks of pointers, the catching of panics, and the last error.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use zeromesh::{ErrorKind, Remedy};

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
    /// The asset has a warning that zm_check_warnings was told to deny.
    ZM_DENIED = 9,
}

pub(crate) struct Failure {
    status: zm_status,
    message: CString,
    offset: Option<u64>,
    needed_bytes: Option<u64>,
}

impl Failure {
    fn new(status: zm_status, message: &str) -> Self {
        Self { status, message: c_string(message), offset: None, needed_bytes: None }
    }

    /// The failure of a call that opens only game meshes.
    pub fn of_view(error: zeromesh::Error) -> Self {
        if error.kind() != ErrorKind::Unrecognised {
            return error.into();
        }
        let message = format!("{error}; glTF, OBJ and Roblox models need zm_open_scene");
        Self::new(zm_status::ZM_UNRECOGNISED, &message)
    }
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

pub(crate) fn bad_argument(message: impl Into<String>) -> Failure {
    Failure::new(zm_status::ZM_BAD_ARGUMENT, &message.into())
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
            ErrorKind::Denied => zm_status::ZM_DENIED,
            _ => zm_status::ZM_INVALID,
        };
        let message = c_string(&format!("{error}{}", advice(error.remedy())));
        Self { status, message, offset: error.offset(), needed_bytes: error.needed_bytes() }
    }
}

/// The words to put after a message, in the header's terms. They are empty if there is no advice.
pub(crate) fn advice(remedy: Option<Remedy>) -> String {
    match remedy {
        Some(Remedy::MaxDecodedBytes(bytes)) => {
            format!("; raise zm_limits.max_decoded_bytes to {bytes}")
        }
        Some(Remedy::MaxDepth) => "; raise zm_limits.max_depth".into(),
        Some(Remedy::MaxWrappers) => "; raise zm_limits.max_wrappers".into(),
        Some(Remedy::Scene) => "; zm_open_scene draws it".into(),
        _ => String::new(),
    }
}

thread_local!(static LAST_ERROR: RefCell<Option<Failure>> = const { RefCell::new(None) });

/// Reads from this thread's last failure, if there was one.
fn last_error<T>(read: impl FnOnce(&Failure) -> Option<T>) -> Option<T> {
    LAST_ERROR.try_with(|last| last.borrow().as_ref().and_then(read)).ok().flatten()
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

pub(crate) fn guarded(call: impl FnOnce() -> Outcome) -> zm_status {
    let outcome = catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        let message = format!("internal error: {}", cause.unwrap_or("unknown"));
        Err(Failure::new(zm_status::ZM_INTERNAL, &message))
    });
    let Err(failure) = outcome else { return zm_status::ZM_OK };
    let status = failure.status;
    let _ = LAST_ERROR.try_with(|last| last.replace(Some(failure)));
    status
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
    last_error(|failure| Some(failure.message.as_ptr())).unwrap_or(c"".as_ptr())
}

/// The byte of the unwrapped file at which that failure lies, or -1.
#[unsafe(no_mangle)]
pub extern "C" fn zm_error_offset() -> i64 {
    last_error(|failure| failure.offset?.try_into().ok()).unwrap_or(-1)
}

/// If zm_limits.max_decoded_bytes caused that failure: a value to try again with. Otherwise 0.
#[unsafe(no_mangle)]
pub extern "C" fn zm_error_needed_bytes() -> u64 {
    last_error(|failure| failure.needed_bytes).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guarded(|| panic!("on purpose")), zm_status::ZM_INTERNAL);
        assert_eq!(
            last_error(|failure| Some(failure.message.clone())).unwrap().as_c_str(),
            c"internal error: on purpose"
        );
    }
}
