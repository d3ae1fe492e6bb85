//! What the tool does about signals.
#![allow(unsafe_code, reason = "only the C library can look at and handle signals")]

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::channel;

/// The thread that waits for a signal only removes files, and needs little stack.
const WATCHER_STACK: usize = 128 << 10;

/// Whether the tool was started with this signal ignored, as `nohup` does with `SIGHUP`.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call changes nothing.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

pub fn handle_signals() {
    clean_up_on_signals();
    explain_bus_errors();
    // With this signal ignored, a write past `ulimit -f` fails like one to a full disk, and does
    // not kill the process with a temporary file left behind.
    // SAFETY: ignoring a signal installs no handler.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Removes temporary files when the tool is told to stop. The process still dies of the signal, so
/// that a shell's loop ends too.
fn clean_up_on_signals() {
    let (sender, receiver) = channel::<Signals>();
    let watch = move || {
        let Ok(mut signals) = receiver.recv() else { return };
        if let Some(signal) = signals.forever().next() {
            let _ = zeromesh::remove_temporary_files(|| emulate_default_handler(signal));
        }
    };
    // Signals are caught only once there is a thread to answer them.
    if std::thread::Builder::new().stack_size(WATCHER_STACK).spawn(watch).is_err() {
        return;
    }
    let caught = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    if let Ok(signals) = Signals::new(caught) {
        let _ = sender.send(signals);
    }
}

/// Reading past the end of a mapped file that has shrunk raises `SIGBUS`. The run cannot go on, but
/// it can say why it ends.
fn explain_bus_errors() {
    extern "C" fn explain(_signal: i32) {
        const MESSAGE: &str = "error: a mapped input shrank or could not be read, so the run \
                               ends here; with `--io read` only that input fails\n";
        static HAS_BEEN_SAID: AtomicBool = AtomicBool::new(false);
        // SAFETY: `write`, `_exit` and `pause` may be called in a signal handler, and the message
        // is valid for its length.
        unsafe {
            if !HAS_BEEN_SAID.swap(true, Ordering::SeqCst) {
                libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
                libc::_exit(1);
            }
            // Another thread has met the same fault, and is about to end the process.
            libc::pause();
        }
    }
    // SAFETY: the handler has the signature that `signal` expects, and does only what one may.
    unsafe { libc::signal(libc::SIGBUS, explain as extern "C" fn(i32) as libc::sighandler_t) };
}
