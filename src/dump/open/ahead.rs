//! Reading ahead. A disk is fastest with more reads in flight than there are threads.

use std::path::Path;

/// Asks the system to start reading these files, unless the first is in its cache already. That
/// costs a warm run three calls for each batch, and holds no memory and no file.
#[cfg(target_os = "linux")]
pub(crate) fn request<'p>(paths: impl Iterator<Item = &'p Path>) {
    use rustix::fs::{Advice, Mode, OFlags, fadvise, open};
    use rustix::io::{Errno, ReadWriteFlags, preadv2};
    use std::time::{Duration, Instant};
    /// No cache takes this long, and no disk is quicker.
    const SLOW: Duration = Duration::from_micros(50);
    let open =
        |path| open(path, OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty()).ok();
    let mut paths = paths.peekable();
    let is_cold = paths.peek().copied().and_then(open).is_some_and(|first| {
        let start = Instant::now();
        let read = |flags| preadv2(&first, &mut [std::io::IoSliceMut::new(&mut [0])], 0, flags);
        match read(ReadWriteFlags::NOWAIT) {
            Err(Errno::OPNOTSUPP) => {
                read(ReadWriteFlags::empty()).is_ok() && start.elapsed() > SLOW
            }
            outcome => outcome == Err(Errno::AGAIN),
        }
    });
    if !is_cold {
        return;
    }
    for file in paths.filter_map(open) {
        // A larger file is mapped, or only its start is read.
        let _ = fadvise(&file, 0, crate::file::Io::LARGE.try_into().ok(), Advice::WillNeed);
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn request<'p>(_: impl Iterator<Item = &'p Path>) {}
