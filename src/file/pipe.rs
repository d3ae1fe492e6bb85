//! Opening a named pipe without waiting for ever.

use crate::error::{Error, Result, Skip};
use std::fs::File;
use std::path::Path;
use std::time::Duration;

/// How long a named pipe may be without a writer.
const TIMEOUT: Duration = Duration::from_secs(5);

/// Opening a named pipe waits for a writer and cannot be given a deadline, so another thread does it.
pub(crate) fn open_pipe(path: &Path) -> Result<File> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let owned = path.to_owned();
    std::thread::Builder::new().spawn(move || sender.send(File::open(owned)))?;
    let opened = receiver.recv_timeout(TIMEOUT).map_err(|_| {
        // Opening the pipe for writing ends the wait of that thread.
        let _ = File::options().read(true).write(true).open(path);
        let seconds = TIMEOUT.as_secs();
        let why = format_args!("a pipe that nothing has written to for {seconds} seconds");
        Error::skipped(Skip::OutOfReach, why)
    });
    Ok(opened??)
}
