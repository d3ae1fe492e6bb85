//! Two calls of Linux that make writing many files quicker. Both keep work out of the time in which
//! the kernel locks the output folder, and `docs/performance.md` has what they gain.

use super::content::Content;
use rustix::fs::{AtFlags, CWD, FallocateFlags, Mode, OFlags, fallocate, linkat, open};
use rustix::io::Errno;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

/// Set once a file system has refused to give a file its name, so that nothing more is written twice.
static LINKING_FAILS: AtomicBool = AtomicBool::new(false);

/// Writes a new file without a name, and then names it. Returns `false` if the file system
/// cannot do that. Neither then nor after an error is anything left behind.
pub(super) fn write_new(folder: &Path, path: &Path, content: Content<'_>) -> io::Result<bool> {
    const READ_AND_WRITE: Mode = Mode::from_raw_mode(0o666);
    if LINKING_FAILS.load(Ordering::Relaxed) {
        return Ok(false);
    }
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let Ok(mut file) = open(folder, flags, READ_AND_WRITE).map(File::from) else {
        return Ok(false);
    };
    content.write_to(&mut file)?;
    // The first way needs Linux 6.10 or privileges.
    let linked = linkat(&file, "", CWD, path, AtFlags::EMPTY_PATH).or_else(|_| {
        let by_number = format!("/proc/self/fd/{}", file.as_raw_fd());
        linkat(CWD, by_number, CWD, path, AtFlags::SYMLINK_FOLLOW)
    });
    // A name that is taken or too long says nothing about the next file.
    if linked.is_err_and(|error| !matches!(error, Errno::EXIST | Errno::NAMETOOLONG)) {
        LINKING_FAILS.store(true, Ordering::Relaxed);
    }
    Ok(linked.is_ok())
}

/// Finds room on the disk for a file that will replace another, which ext4 otherwise does during
/// the rename. A refusal costs only that time.
pub(super) fn reserve(file: &File, size: usize) {
    let _ = fallocate(file, FallocateFlags::KEEP_SIZE, 0, size as u64);
}
