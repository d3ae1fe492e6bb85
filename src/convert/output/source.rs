//! Whether the outputs in a folder came from the inputs of this run.
//!
//! `o/1.glb` does not say whether it is from `a.tar` or from `b.tar`, and its date cannot tell. So
//! the folder gets an extended attribute with a hash of what its names start below.

use crate::dump::find::inputs::{Base, Inputs};
use crate::dump::find::paths::{file_of, is_pipe, resolve};
use sha2::{Digest, Sha256};
use std::path::Path;

type Mark = [u8; 16];

/// For outputs of several sources, or of a pipe.
const MIXED: Mark = [0; 16];

/// Notes that this run writes into `folder`. Returns whether an output's name there stands for the
/// same input as it does now, as far as that can be known.
pub(super) fn enter(folder: &Path, is_empty: bool, inputs: &Inputs) -> bool {
    let only_file = inputs
        .known()
        .next()
        .map(file_of)
        .filter(|file| inputs.base.is_none() && inputs.is_one() && !file.is_dir());
    let (Base::Shared(base) | Base::Given(base)) = inputs.base();
    let root = resolve(only_file.as_ref().unwrap_or(&Path::new(".").join(base)));
    let own = match root.filter(|_| !inputs.known().any(|input| is_pipe(&file_of(input)))) {
        Some(root) => {
            *Sha256::digest(root.as_os_str().as_encoded_bytes()).first_chunk().unwrap_or(&MIXED)
        }
        None => MIXED,
    };
    let found = if is_empty { Some(own) } else { attribute::get(folder) };
    // Without a mark, only the members of an only archive are in doubt: nothing names their archive.
    let is_same = own != MIXED && found.map_or(only_file.is_none(), |found| found == own);
    attribute::set(folder, if is_same { own } else { MIXED });
    is_same
}

#[cfg(target_os = "linux")]
mod attribute {
    use super::{MIXED, Mark, Path};
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    const NAME: &str = "user.zeromesh.source";

    pub fn get(folder: &Path) -> Option<Mark> {
        let mut mark = MIXED;
        getxattr(folder, NAME, &mut mark).ok().map(|_| mark)
    }

    pub fn set(folder: &Path, mark: Mark) {
        let _ = setxattr(folder, NAME, &mark, XattrFlags::empty());
    }
}

#[cfg(not(target_os = "linux"))]
mod attribute {
    pub fn get(_: &super::Path) -> Option<super::Mark> {
        None
    }

    pub fn set(_: &super::Path, _: super::Mark) {}
}
