//! Opening a model together with the files that it names.

use crate::asset::{limits, zm_asset, zm_limits};
use crate::boundary::{answer, bytes, c_string, zm_status};
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;
use zeromesh::import::{self, Request};
use zeromesh::{Format, MeshFile, OwnedAsset};

/// A file that a model names. Its strings last until the callback returns.
#[repr(C)]
pub struct zm_request {
    /// As a Roblox model has it. It may be anything, so do not open it.
    pub address: *const c_char,
    /// The id's digits, or a relative path that cannot lead out of a folder.
    pub path: *const c_char,
    /// Of a Roblox asset, or 0.
    pub id: u64,
}

/// Returns the bytes of a file and sets `size`, or returns null if there is no such file. They are
/// copied before the next call.
pub type zm_find_file = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        request: *const zm_request,
        size: *mut usize,
    ) -> *const c_void,
>;

/// Reads any format into a scene: also glTF, OBJ, and a Roblox model or place, which is drawn whole.
/// No file is opened: `find` is asked for each that is named, on this thread, and may be null.
/// `data` is not needed afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_open_scene(
    data: *const c_void,
    size: usize,
    find: zm_find_file,
    user: *mut c_void,
    limits: Option<&zm_limits>,
    out: Option<&mut MaybeUninit<*mut zm_asset>>,
) -> zm_status {
    let ask = |request: &Request| {
        let [address, path] = [request.address(), request.path()].map(c_string);
        let request = zm_request {
            address: address.as_ptr(),
            path: path.as_ptr(),
            id: request.id().unwrap_or(0),
        };
        let mut size = 0;
        // SAFETY: the header asks for a function of this type, which returns so many bytes or null.
        Ok(find
            .and_then(|find| unsafe { bytes(find(user, &request, &mut size), size) }.ok())
            .map(Vec::from))
    };
    answer(out, || {
        let limits = &self::limits(limits);
        // SAFETY: the caller vouches for these bytes.
        let bytes = zeromesh::unwrap(unsafe { bytes(data, size) }?, limits)?;
        let scene = import::with_files(&bytes, ask, &Default::default(), limits)?;
        let is_head = scene.format() == Some(Format::Roblox) && !scene.poses().is_empty();
        let mut asset = zm_asset::of_scene(scene);
        if is_head {
            let file = MeshFile::from_vec(bytes.into_owned(), limits)?;
            asset.head = Some(OwnedAsset::new_with(file, limits)?);
        }
        Ok(asset.into_handle())
    })
}
