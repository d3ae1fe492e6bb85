//! Reading ahead. A disk is fastest with more reads in flight than there are threads.

use std::path::Path;

/// Asks the system to start reading these files, unless the first is in its cache already. That
/// costs a warm run three calls for each batch, and holds no memory and no file.
#[cfg(target_os = "linux")]
pub(crate) fn request<'p>(paths: impl Iterator<Item = &'p Path>) {
    use rustix::fs::{Advice, fadvise};
    let mut paths = paths.peekable();
    let Some(first) = paths.peek().copied().and_then(open) else { return };
    if !is_uncached(&first) {
        return;
    }
    for file in paths.filter_map(open) {
        // A larger file is mapped, or only its start is read.
        let _ = fadvise(&file, 0, crate::file::Io::LARGE.try_into().ok(), Advice::WillNeed);
    }
}

/// Opens a file without waiting, in case it has been replaced by a pipe.
#[cfg(target_os = "linux")]
fn open(path: &Path) -> Option<std::os::fd::OwnedFd> {
    use rustix::fs::{Mode, OFlags};
    rustix::fs::open(path, OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty()).ok()
}

/// Whether reading the first byte of a file has to wait for the disk.
#[cfg(target_os = "linux")]
fn is_uncached(file: &std::os::fd::OwnedFd) -> bool {
    use rustix::io::{Errno, ReadWriteFlags, preadv2};
    use std::time::{Duration, Instant};
    /// No cache takes this long, and no disk is quicker.
    const SLOW: Duration = Duration::from_micros(50);
    let start = Instant::now();
    let read = |flags| preadv2(file, &mut [std::io::IoSliceMut::new(&mut [0])], 0, flags);
    match read(ReadWriteFlags::NOWAIT) {
        // This file system cannot say whether a read would wait, so one is timed.
        Err(Errno::OPNOTSUPP) => read(ReadWriteFlags::empty()).is_ok() && start.elapsed() > SLOW,
        outcome => outcome == Err(Errno::AGAIN),
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn request<'p>(_: impl Iterator<Item = &'p Path>) {}
