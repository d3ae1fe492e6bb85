//! Finds out whether the outputs in a folder came from the inputs of this run.
//!
//! `o/1.glb` does not say whether it is from `a.tar` or from `b.tar`, and its date cannot tell. So
//! an output folder is tagged, in an extended attribute, with a hash of the folder or archive that
//! its outputs are named after.

use crate::dump::find::inputs::Inputs;
use crate::dump::find::paths::{file_of, is_pipe};
use crate::file::paths::resolve;
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};

type Tag = [u8; 16];

/// The tag of a folder that has been filled from several places, or from a pipe.
const MIXED: Tag = [0; 16];

/// Tags `folder` for this run. Returns whether each name there stands for the same input as it
/// does in this run, as far as that can be known.
pub(super) fn tag_folder(folder: &Path, is_empty: bool, inputs: &Inputs) -> bool {
    let only_file = only_file(inputs);
    let tag = tag_of(inputs, only_file.as_deref());
    let is_same = match attribute::get(folder) {
        _ if tag == MIXED => false,
        _ if is_empty => true,
        Some(earlier) => earlier == tag,
        // Without a tag, only the members of a single archive are in doubt: the names of other
        // outputs include those of their archives.
        None => only_file.is_none(),
    };
    attribute::set(folder, if is_same { tag } else { MIXED });
    is_same && !lies_in_tagged_folder(folder)
}

/// A run into any folder above this one may have put its outputs here too.
fn lies_in_tagged_folder(folder: &Path) -> bool {
    let Some(folder) = resolve(folder) else { return false };
    folder.ancestors().skip(1).any(is_tagged)
}

/// Whether a run has had `folder` as its output folder.
pub(super) fn is_tagged(folder: &Path) -> bool {
    attribute::get(folder).is_some()
}

/// The run's input, if that is a single file whose members are named without it.
fn only_file(inputs: &Inputs) -> Option<PathBuf> {
    if inputs.base.is_some() || !inputs.is_one() {
        return None;
    }
    inputs.known().next().map(file_of).filter(|file| !file.is_dir())
}

fn tag_of(inputs: &Inputs, only_file: Option<&Path>) -> Tag {
    if inputs.known().any(|input| is_pipe(&file_of(input))) {
        return MIXED;
    }
    let root = match only_file {
        Some(file) => resolve(file),
        None => inputs.base().resolved(),
    };
    let Some(root) = root else { return MIXED };
    let hash = Sha256::digest(root.as_os_str().as_encoded_bytes());
    *hash.first_chunk().expect("a hash is longer than a tag")
}

#[cfg(target_os = "linux")]
mod attribute {
    use super::{MIXED, Path, Tag};
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    const NAME: &str = "user.zeromesh.source";

    pub fn get(folder: &Path) -> Option<Tag> {
        let mut tag = MIXED;
        getxattr(folder, NAME, &mut tag).ok()?;
        Some(tag)
    }

    /// A file system without extended attributes leaves the folder untagged.
    pub fn set(folder: &Path, tag: Tag) {
        let _ = setxattr(folder, NAME, &tag, XattrFlags::empty());
    }
}

#[cfg(not(target_os = "linux"))]
mod attribute {
    use super::{Path, Tag};

    pub fn get(_: &Path) -> Option<Tag> {
        None
    }

    pub fn set(_: &Path, _: Tag) {}
}
