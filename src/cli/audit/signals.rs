//! Turns the signals that would end the process into a request to stop.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::TERM_SIGNALS;

/// A flag that is set by Ctrl-C, a request to terminate or, unless under `nohup`, a hang-up.
pub(super) fn interrupt_flag() -> Arc<AtomicBool> {
    let interrupt = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    if !is_ignored(libc::SIGHUP) {
        let _ = signal_hook::flag::register(libc::SIGHUP, interrupt.clone());
    }
    for &signal in TERM_SIGNALS {
        let _ = signal_hook::flag::register(signal, interrupt.clone());
    }
    interrupt
}

#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: `sigaction` is plain data, and with no new action the call only writes to the local.
    // Neither std nor signal-hook can read a signal's disposition.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
