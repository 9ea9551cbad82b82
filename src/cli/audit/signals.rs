//! Turns the signals that would end the process into a request to stop.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::TERM_SIGNALS;

/// A flag that is set by Ctrl-C, a request to terminate or a hang-up.
pub(super) fn interrupt_flag() -> Arc<AtomicBool> {
    let interrupt = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGHUP, interrupt.clone());
    for &signal in TERM_SIGNALS {
        let _ = signal_hook::flag::register(signal, interrupt.clone());
    }
    interrupt
}
