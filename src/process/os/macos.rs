//! Measures running processes on macOS, through libproc. The crate of that name needs Apple's SDK
//! to build, so the calls are made here.

use std::ptr::null_mut;
use std::time::Duration;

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
    let processor = Duration::from_secs(ticks).checked_div(ticks_per_second());
    let is_runnable = processor.and(Some(is_runnable));
    ResourceUse { resident, processor: processor.unwrap_or_default(), is_runnable }
}

/// Or 0 if the system does not tell. `mach_timebase_info` would be wrong under Rosetta.
fn ticks_per_second() -> u32 {
    let (name, mut rate, mut size) = (c"hw.tbfrequency", 0_u64, size_of::<u64>());
    // SAFETY: it writes no more than `size` bytes, to the local.
    unsafe { libc::sysctlbyname(name.as_ptr(), (&raw mut rate).cast(), &mut size, null_mut(), 0) };
    rate.try_into().unwrap_or(0)
}
