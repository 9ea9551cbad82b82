//! Measures running processes on macOS, through libproc. The crate of that name needs Apple's SDK
//! to build, so the calls are made here.

use std::time::Duration;

use mach2::mach_time::mach_timebase_info;
use rustix::process::Pid;

use super::ResourceUse;

const MOST_MEMBERS: usize = 1024;

/// Of the root and of the group that it leads, if any.
pub(super) fn usage(root: Pid) -> ResourceUse {
    let (root, mut group) = (root.as_raw_nonzero().get(), [0; MOST_MEMBERS]);
    // SAFETY: it writes no more than the size that it is given.
    unsafe { libc::proc_listpgrppids(root, group.as_mut_ptr().cast(), size_of_val(&group) as _) };
    let others = group.into_iter().filter(|&id: &libc::pid_t| id > 0 && id != root);
    let (mut resident, mut ticks, mut is_runnable) = (0, 0, false);
    for id in others.chain([root]) {
        // SAFETY: both are plain integers, and each call writes only the structure that it names.
        // For a process that is gone they stay zero.
        let (used, task) = unsafe {
            let (mut used, mut task): (libc::rusage_info_v2, libc::proc_taskinfo) =
                std::mem::zeroed();
            let size = size_of_val(&task) as _;
            libc::proc_pid_rusage(id, libc::RUSAGE_INFO_V2, (&raw mut used).cast());
            libc::proc_pidinfo(id, libc::PROC_PIDTASKINFO, 0, (&raw mut task).cast(), size);
            (used, task)
        };
        // Unlike the resident size, it leaves out the libraries that all processes share.
        resident += used.ri_phys_footprint;
        ticks += used.ri_user_time + used.ri_system_time;
        ticks += used.ri_child_user_time + used.ri_child_system_time;
        is_runnable |= task.pti_numrunning > 0;
    }
    ResourceUse { resident, processor: time_of(ticks), is_runnable: Some(is_runnable) }
}

/// A tick is a nanosecond on Intel's processors, and about 42 on Apple's.
fn time_of(ticks: u64) -> Duration {
    let mut tick = mach_timebase_info { numer: 1, denom: 1 };
    // SAFETY: it writes only to the local.
    unsafe { mach_timebase_info(&mut tick) };
    Duration::from_nanos(ticks) * tick.numer / tick.denom
}
