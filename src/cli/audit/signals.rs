//! Turns the signals that would end the process into a request to stop.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// A flag that is set by Ctrl-C, a request to terminate or, unless under `nohup`, a hang-up.
#[cfg(unix)]
pub(super) fn interrupt_flag() -> Arc<AtomicBool> {
    let interrupt = Arc::new(AtomicBool::new(false));
    if !is_ignored(libc::SIGHUP) {
        let _ = signal_hook::flag::register(libc::SIGHUP, interrupt.clone());
    }
    for &signal in signal_hook::consts::TERM_SIGNALS {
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

/// A flag that is set by Ctrl-C. Ctrl-Break reaches the programs too, so it must end us at once,
/// before their deaths are taken for crashes.
#[cfg(windows)]
pub(super) fn interrupt_flag() -> Arc<AtomicBool> {
    use std::sync::LazyLock;
    use std::sync::atomic::Ordering::Relaxed;

    use windows_sys::Win32::System::Console::{CTRL_C_EVENT, SetConsoleCtrlHandler};

    static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
    extern "system" fn handle(event: u32) -> i32 {
        INTERRUPT.fetch_or(event == CTRL_C_EVENT, Relaxed);
        (event == CTRL_C_EVENT).into()
    }
    // SAFETY: the handler runs on a thread of its own. The `ctrlc` crate takes every event.
    unsafe { SetConsoleCtrlHandler(Some(handle), 1) };
    INTERRUPT.clone()
}

/// If we are killed, a program's own job object ends it. This one also holds a program that is
/// just being started, which would stay suspended for good.
#[cfg(windows)]
pub(super) fn end_children_with_us() -> Result<(), win32job::JobError> {
    let mut limits = win32job::ExtendedLimitInfo::new();
    let job = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())?;
    // To close it would end us too.
    std::mem::ManuallyDrop::new(job).assign_current_process()
}
