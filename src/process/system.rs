//! The calls that differ between Unix systems, or that the standard library lacks.

use std::fs::{File, FileTimes};
use std::io::{self, Seek, Write};
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::Once;
use std::time::{Duration, UNIX_EPOCH};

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
    file.set_times(FileTimes::new().set_accessed(UNIX_EPOCH))?;
    Ok(file)
}

/// A program that maps the file, or opens `/dev/stdin` anew, moves only its time of access.
pub(super) fn was_read(mut file: &File) -> bool {
    let accessed = file.metadata().and_then(|metadata| metadata.accessed());
    !(file.stream_position().is_ok_and(|at| at == 0) && accessed.is_ok_and(|at| at == UNIX_EPOCH))
}

/// Descriptors that make the kernel kill a process group when they close, as they do if we are
/// killed. They are the ends of a pipe, each set to signal the group when the other goes. The
/// usual parent-death signal reaches one process only, and rules out `posix_spawn`.
#[cfg(target_os = "linux")]
pub(super) fn dead_mans_switch(group: Pid) -> Option<[OwnedFd; 2]> {
    use std::os::fd::AsRawFd;

    const F_SETSIG: libc::c_int = 10;
    let (reader, writer) = io::pipe().ok()?;
    let ends = [OwnedFd::from(reader), OwnedFd::from(writer)];
    let owner = -group.as_raw_nonzero().get();
    let settings =
        [(libc::F_SETOWN, owner), (F_SETSIG, libc::SIGKILL), (libc::F_SETFL, libc::O_ASYNC)];
    for (command, value) in settings {
        for end in &ends {
            // SAFETY: these commands take an integer, and the descriptor is ours and open.
            // Neither std nor rustix has them.
            unsafe { libc::fcntl(end.as_raw_fd(), command, value) };
        }
    }
    Some(ends)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn dead_mans_switch(_group: Pid) -> Option<[OwnedFd; 2]> {
    None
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

/// What is known of a process at its end.
pub(super) struct Reaped {
    pub ending: Ending,
    /// Resident bytes.
    pub peak: u64,
    pub processor: Duration,
}

impl Reaped {
    pub(super) fn new(status: ExitStatus, peak: u64, processor: Duration) -> Self {
        let signalled = Ending::Signalled(status.signal().unwrap_or(0));
        Self { ending: status.code().map_or(signalled, Ending::Exited), peak, processor }
    }
}

/// Waits for the child.
pub(super) fn reap(pid: Pid) -> io::Result<Reaped> {
    let mut status = 0;
    loop {
        // SAFETY: `rusage` is plain integers, and `wait4` writes only to the two locals. Neither
        // std nor rustix reports one child's resource usage.
        let (reaped, usage) = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            (libc::wait4(pid.as_raw_nonzero().get(), &mut status, 0, &mut usage), usage)
        };
        if reaped > 0 {
            let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
            let times = [usage.ru_utime, usage.ru_stime]
                .map(|time| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000));
            let peak = usage.ru_maxrss as u64 * unit;
            return Ok(Reaped::new(ExitStatus::from_raw(status), peak, times[0] + times[1]));
        }
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
}
