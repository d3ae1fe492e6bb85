//! An asset's warnings, and the rules that deny or allow them.

use crate::asset::zm_asset;
use crate::boundary::{
    Outcome, advice, answer, bad_argument, c_string, guarded, no_such, present, zm_status,
};
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use zeromesh::{Warning, WarningPolicy};

struct Described {
    warning: Warning,
    code: CString,
    message: CString,
}

pub(crate) struct Warnings {
    /// Those that are allowed stay here too, because the caller may hold their strings.
    all: Vec<Described>,
    /// The positions in `all` of those that are given.
    given: Vec<usize>,
}

impl Warnings {
    pub fn new(warnings: &[Warning]) -> Self {
        let describe = |warning: &Warning| Described {
            warning: warning.clone(),
            code: c_string(warning.code().as_str()),
            message: c_string(&format!("{warning}{}", advice(warning.remedy()))),
        };
        Self { all: warnings.iter().map(describe).collect(), given: (0..warnings.len()).collect() }
    }

    pub fn count(&self) -> usize {
        self.given.len()
    }

    fn get(&self, index: usize) -> Outcome<&Described> {
        let position = self.given.get(index).ok_or_else(|| no_such("warning", index))?;
        Ok(&self.all[*position])
    }

    fn apply(&mut self, policy: &WarningPolicy) -> Outcome {
        let is_given = |position: &usize| !policy.allows(self.all[*position].warning.code());
        self.given = (0..self.all.len()).filter(is_given).collect();
        policy.apply(self.all.iter().map(|described| described.warning.clone()).collect())?;
        Ok(())
    }
}

/// The text of something that was odd in the file, or had to be repaired.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_warning(
    asset: Option<&zm_asset>,
    warning: usize,
    out: Option<&mut MaybeUninit<*const c_char>>,
) -> zm_status {
    answer(out, || Ok(present(asset, "asset")?.warnings.get(warning)?.message.as_ptr()))
}

/// A warning, in the form that a program can act on.
#[repr(C)]
pub struct zm_warning_info {
    /// Such as "repaired-positions". docs/warnings.md lists the codes; later versions may add some.
    pub code: *const c_char,
    /// The text of zm_get_warning. Its wording may change.
    pub message: *const c_char,
    /// How many things are concerned, such as vertices or assets. It is at least 1.
    pub count: usize,
    /// As zm_error_needed_bytes, if the limit on bytes cost a part of the file. Otherwise 0.
    pub needed_bytes: u64,
}

/// Describes one warning.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_warning_info(
    asset: Option<&zm_asset>,
    warning: usize,
    out: Option<&mut MaybeUninit<zm_warning_info>>,
) -> zm_status {
    answer(out, || {
        let described = present(asset, "asset")?.warnings.get(warning)?;
        Ok(zm_warning_info {
            code: described.code.as_ptr(),
            message: described.message.as_ptr(),
            count: described.warning.count(),
            needed_bytes: described.warning.needed_bytes().unwrap_or(0),
        })
    })
}

/// Splits a list at its commas.
///
/// # Safety
///
/// `list` is null or a NUL-terminated string.
unsafe fn names(list: *const c_char) -> Vec<String> {
    if list.is_null() {
        return Vec::new();
    }
    // SAFETY: by this function's contract.
    let text = unsafe { CStr::from_ptr(list) }.to_string_lossy();
    text.split(',').map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

/// Returns ZM_DENIED if the asset has a warning that `deny` names, and takes those that `allow`
/// names off its list. Each is null, or codes between commas, such as "trailing-bytes,stand-in", or
/// "all". A code beats "all", and otherwise `deny` wins. An unknown code is ZM_BAD_ARGUMENT.
///
/// The asset stays open either way. A later call replaces these rules. This call changes the asset,
/// so no other thread may use it meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_check_warnings(
    asset: Option<&mut zm_asset>,
    deny: *const c_char,
    allow: *const c_char,
) -> zm_status {
    guarded(|| {
        // SAFETY: the header asks for strings or null.
        let policy = unsafe { WarningPolicy::from_names(names(deny), names(allow)) };
        let policy = policy.map_err(|error| bad_argument(error.to_string()))?;
        present(asset, "asset")?.warnings.apply(&policy)
    })
}
