//! The calls that differ between Unix systems, or that the standard library lacks.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::Once;

use rustix::process::{Pid, Resource, Rlimit, WaitId, WaitIdOptions, getrlimit, setrlimit, waitid};

use super::{Ending, MIB};

const STACK: u64 = 512 * MIB;

/// Sets what children inherit. Setting it in each child would rule out `posix_spawn`, which
/// starts programs much faster than `fork` does.
pub(super) fn prepare_for_children() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let stack = getrlimit(Resource::Stack);
        if stack.current.is_some_and(|current| current < STACK) {
            let current = Some(stack.maximum.map_or(STACK, |most| most.min(STACK)));
            let _ = setrlimit(Resource::Stack, Rlimit { current, ..stack });
        }
        let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), ..getrlimit(Resource::Core) });
        #[cfg(target_os = "linux")]
        let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
    });
}

/// Input comes from a file, as on a judge: it can be mapped, and need not be read.
pub(super) fn file_holding(bytes: &[u8]) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    let mut file = File::from(rustix::fs::memfd_create("input", rustix::fs::MemfdFlags::CLOEXEC)?);
    #[cfg(not(target_os = "linux"))]
    let mut file = tempfile::tempfile()?;
    file.write_all(bytes)?;
    file.rewind()?;
    Ok(file)
}

/// A descriptor that becomes readable when the process exits, where the system has one.
pub(super) fn exit_notice(_pid: Pid) -> Option<OwnedFd> {
    #[cfg(target_os = "linux")]
    return rustix::process::pidfd_open(_pid, rustix::process::PidfdFlags::empty()).ok();
    #[cfg(not(target_os = "linux"))]
    None
}

/// Leaves the child unreaped, so that its id cannot pass to a stranger before we signal it.
pub(super) fn has_exited(pid: Pid) -> io::Result<bool> {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    Ok(waitid(WaitId::Pid(pid), options)?.is_some())
}

/// Waits for the child. Returns how it ended and the peak resident bytes that the kernel noted.
pub(super) fn reap(pid: Pid) -> io::Result<(Ending, u64)> {
    let mut status = 0;
    loop {
        // SAFETY: `rusage` is plain integers, and `wait4` writes only to the two locals. Neither
        // std nor rustix reports one child's resource usage.
        let (reaped, usage) = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            (libc::wait4(pid.as_raw_nonzero().get(), &mut status, 0, &mut usage), usage)
        };
        if reaped > 0 {
            let status = ExitStatus::from_raw(status);
            let ending = status
                .code()
                .map_or(Ending::Signalled(status.signal().unwrap_or(0)), Ending::Exited);
            let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
            return Ok((ending, usage.ru_maxrss as u64 * unit));
        }
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
}
