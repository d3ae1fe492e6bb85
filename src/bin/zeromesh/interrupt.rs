//! Leaves no temporary file behind when the tool is told to stop.
#![allow(unsafe_code, reason = "only the C library can say whether a signal is ignored")]

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;
use std::sync::mpsc::channel;

/// As under `nohup`, which must go on working.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call changes nothing.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// The process still dies of the signal, so that a shell's loop ends too.
pub fn clean_up_on_signals() {
    let (sender, receiver) = channel::<Signals>();
    let watch = move || {
        if let Some(signal) = receiver.recv().ok().and_then(|mut signals| signals.forever().next())
        {
            let _ = zeromesh::remove_temporary_files(|| emulate_default_handler(signal));
        }
    };
    // Signals are caught only once there is a thread to answer them.
    if std::thread::Builder::new().stack_size(128 << 10).spawn(watch).is_ok()
        && let Ok(signals) =
            Signals::new([SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&own| !is_ignored(own)))
    {
        let _ = sender.send(signals);
    }
}
