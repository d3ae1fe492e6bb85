//! What Linux offers for writing files with less waiting, and with nothing left behind.

use super::resume::reads_as;
use crate::file::Io;
use rustix::fs::{
    Advice, AtFlags, CWD, Mode, OFlags, RenameFlags, Timespec, Timestamps, UTIME_NOW, fadvise,
    futimens, linkat, open, renameat_with,
};
use rustix::io::Errno;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{SyncSender, TrySendError, sync_channel};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

pub fn create_nameless(folder: &Path) -> Option<File> {
    static CAN_LINK: LazyLock<bool> = LazyLock::new(|| Path::new("/proc/self/fd").exists());
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    CAN_LINK.then(|| open(folder, flags, Mode::from(0o666)).ok().map(File::from))?
}

pub fn link(file: &File, name: &Path) -> io::Result<()> {
    // The quicker way needs Linux 6.10 or privileges.
    static IS_REFUSED: AtomicBool = AtomicBool::new(false);
    if !IS_REFUSED.load(Relaxed) {
        match linkat(file, "", CWD, name, AtFlags::EMPTY_PATH) {
            Err(Errno::NOENT | Errno::PERM) => IS_REFUSED.store(true, Relaxed),
            linked => return Ok(linked?),
        }
    }
    let by_number = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(CWD, by_number, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

/// Dates the file at `path` now if it holds `bytes` already, and returns whether it did. That is all
/// that replacing it would change, unless it is a link or has another name.
pub fn renew(path: &Path, old: &Metadata, bytes: &[u8]) -> bool {
    const NOW: Timespec = Timespec { tv_sec: 0, tv_nsec: UTIME_NOW };
    let attempt = || {
        let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let file = File::from(open(path, flags, Mode::empty()).ok()?);
        // One request to the disk, instead of several that grow.
        let _ = fadvise(&file, 0, Io::LARGE.try_into().ok(), Advice::WillNeed);
        let now = Timestamps { last_access: NOW, last_modification: NOW };
        (reads_as(&file, bytes) && futimens(&file, &now).is_ok()).then_some(())
    };
    old.nlink() == 1 && old.len() == bytes.len() as u64 && attempt().is_some()
}

/// Renames over a regular file, or is `None` with nothing done. On a plain rename ext4 stops to find
/// blocks for the new one; an exchange is as atomic.
pub fn replace(from: &Path, to: &Path) -> Option<io::Result<()>> {
    let is_done = to.is_file() && renameat_with(CWD, from, CWD, to, RenameFlags::EXCHANGE).is_ok();
    is_done.then(|| remove_without_waiting(from))
}

/// Freeing a file's blocks can wait for the disk, and happens when its last descriptor closes. So the
/// name goes at once, and another thread closes the file. Such descriptors have a range of their
/// own, which bounds their number, and which a process with few to spare cannot reach.
fn remove_without_waiting(path: &Path) -> io::Result<()> {
    const PARKED: std::ops::Range<RawFd> = 48..64;
    let parked = open(path, OFlags::PATH | OFlags::NOFOLLOW | OFlags::CLOEXEC, Mode::empty())
        .and_then(|file| rustix::io::fcntl_dupfd_cloexec(file, PARKED.start));
    fs::remove_file(path)?;
    parked.into_iter().filter(|file| PARKED.contains(&file.as_raw_fd())).for_each(close_aside);
    Ok(())
}

/// Starting a thread costs more than closing a file, so each stays a moment for the next.
fn close_aside(file: OwnedFd) {
    static IDLE: Mutex<Vec<SyncSender<OwnedFd>>> = Mutex::new(Vec::new());
    let idle = || IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    let mut unsent = file;
    while let Some(closer) = { idle().pop() } {
        match closer.try_send(unsent) {
            Ok(()) => return,
            Err(TrySendError::Full(file) | TrySendError::Disconnected(file)) => unsent = file,
        }
    }
    let serve = move || {
        drop(unsent);
        loop {
            let (sender, receiver) = sync_channel(1);
            idle().push(sender);
            if receiver.recv_timeout(Duration::from_millis(100)).is_err() {
                break;
            }
        }
    };
    // If there is no thread to be had, the file closes here.
    drop(thread::Builder::new().spawn(serve));
}
