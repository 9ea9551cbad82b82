//! What only Linux offers: finding and measuring a program's processes through `/proc`.
//!
//! A process that leaves the program's group is still found: as a descendant, or once orphaned as
//! our own child with the run's mark in its environment.

use std::os::fd::{AsRawFd, OwnedFd};
use std::process::{Child, Command};
use std::sync::Once;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use std::{fs, io, thread};

use rustix::fs::{MemfdFlags, memfd_create};
use rustix::param::clock_ticks_per_second;
use rustix::process::{
    Pid, PidfdFlags, Signal, WaitOptions, getpid, kill_process, pidfd_open, set_child_subreaper,
    setpgid, waitpid,
};

use super::ResourceUse;
pub(crate) use super::futex::Threads;
use super::unix::{ProcessGroup, Reap};
use crate::process::MIB;

const MARK: &str = "GAINSAY_RUN";
/// The bytes in a unit of `ru_maxrss`.
pub(crate) const RUSAGE_UNIT: u64 = 1024;

pub(super) fn anonymous_file() -> io::Result<fs::File> {
    Ok(memfd_create("input", MemfdFlags::CLOEXEC)?.into())
}

/// A child's peak resident size starts at its parent's, so only a higher one is its own.
pub(super) fn may_be_inherited(peak: u64) -> bool {
    peak <= size_in("/proc/self/status", "VmHWM:") + MIB
}

pub(crate) fn resident_now(pid: Pid) -> u64 {
    size_in(&format!("/proc/{pid}/status"), "VmRSS:")
}

/// The group of a process that `server` has forked. Only a notice can tell that it has exited.
pub(crate) fn forked<'p>(
    root: Pid,
    server: &ProcessGroup<'_>,
    reap: Reap<'p>,
) -> io::Result<ProcessGroup<'p>> {
    let descendants = Descendants::of(root, server.descendants.mark.clone(), Some(server.root));
    let group = ProcessGroup { root, descendants, reap: Some(reap) };
    if group.descendants.exit_notice.is_some() {
        Ok(group)
    } else {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Keeps track of all that one process, the root, starts.
pub(crate) struct Descendants {
    /// Readable once the root has exited.
    pub(super) exit_notice: Option<OwnedFd>,
    /// The fork server that made the root, if it is not our own child. They share their mark.
    server: Option<Pid>,
    mark: String,
    _switch: Option<[OwnedFd; 2]>,
}

impl Descendants {
    pub(super) fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        static ADOPT_ORPHANS: Once = Once::new();
        static STARTED: AtomicU64 = AtomicU64::new(0);
        ADOPT_ORPHANS.call_once(|| _ = set_child_subreaper(Some(getpid())));
        let id = format!("{}.{}", std::process::id(), STARTED.fetch_add(1, Ordering::Relaxed));
        let child = command.env(MARK, &id).spawn()?;
        Ok((Self::of(Pid::from_child(&child), format!("{MARK}={id}"), None), child))
    }

    /// In a group of its own, it is ended if we are killed. Nothing that it starts has a mark.
    pub(super) fn of_worker(root: Pid) -> Self {
        let _ = setpgid(Some(root), Some(root));
        Self::of(root, format!("{MARK}=worker"), None)
    }

    fn of(root: Pid, mark: String, server: Option<Pid>) -> Self {
        let _switch = dead_mans_switch(root);
        Self { exit_notice: pidfd_open(root, PidfdFlags::empty()).ok(), server, mark, _switch }
    }

    /// Our first thread's children, to which Linux hands orphans, but for the root and its server.
    fn adopted(&self, root: Pid) -> Vec<Pid> {
        let mut all = pids(&read(format!("/proc/self/task/{}/children", std::process::id())));
        all.retain(|&pid| pid != root && Some(pid) != self.server);
        all
    }

    pub(in crate::process) fn usage(&self, root: Pid, memory_limit: u64) -> ResourceUse {
        let mut members = vec![root];
        members
            .extend(self.adopted(root).into_iter().filter(|&pid| self.marked(pid) == Some(true)));
        let (mut ticks, mut is_runnable) = (0, false);
        let mut next = 0;
        while let Some(&pid) = members.get(next) {
            for thread in fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten()
            {
                members.extend(pids(&read(thread.path().join("children"))));
                is_runnable = is_runnable || is_runnable_in(&read(thread.path().join("stat")));
            }
            ticks += processor_ticks_in(&read(format!("/proc/{pid}/stat")));
            next += 1;
        }
        let sizes =
            |file, key| members.iter().map(move |pid| size_in(&format!("/proc/{pid}/{file}"), key));
        let peaks: Vec<_> = sizes("status", "VmHWM:").collect();
        let mut resident = peaks.iter().copied().max().unwrap_or(0);
        if resident <= memory_limit && peaks.iter().sum::<u64>() > memory_limit {
            // Forked processes share pages; this slower figure counts each page once.
            resident = sizes("smaps_rollup", "Pss:").sum();
        }
        let processor = Duration::from_millis(ticks * 1000 / clock_ticks_per_second());
        ResourceUse { resident, processor, is_runnable: Some(is_runnable) }
    }

    /// Ends the orphans that have left the group, and tells whether there were any. Ending one may
    /// orphan more.
    pub(super) fn end_strays(&self, root: Pid) -> bool {
        let mut found = false;
        for pid in self.adopted(root) {
            // The environment is unreadable for a moment while a process starts a new program.
            for _ in 0..20 {
                match self.marked(pid) {
                    Some(true) => {
                        let _ = kill_process(pid, Signal::KILL);
                        found |= waitpid(Some(pid), WaitOptions::empty()).is_ok();
                    }
                    None if has_left_our_session(pid) => {
                        if let Ok(None) = waitpid(Some(pid), WaitOptions::NOHANG) {
                            thread::sleep(Duration::from_micros(500));
                            continue;
                        }
                        found = true;
                    }
                    _ => {}
                }
                break;
            }
        }
        found
    }

    /// `None` if the process shows no environment.
    fn marked(&self, pid: Pid) -> Option<bool> {
        let environment =
            fs::read(format!("/proc/{pid}/environ")).ok().filter(|all| !all.is_empty())?;
        Some(environment.split(|&byte| byte == 0).any(|entry| entry == self.mark.as_bytes()))
    }
}

/// Descriptors that make the kernel kill a process group when they close, as they do if we are
/// killed. They are the ends of a pipe, each set to signal the group when the other goes. The
/// usual parent-death signal reaches one process only, and rules out `posix_spawn`.
fn dead_mans_switch(group: Pid) -> Option<[OwnedFd; 2]> {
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

fn has_left_our_session(pid: Pid) -> bool {
    let session = |process: &str| session_in(&read(format!("/proc/{process}/stat")));
    session(&pid.to_string()).is_some_and(|its| Some(its) != session("self"))
}

/// In a container the session may be 0, led from outside. rustix's `getsid` cannot return that.
fn session_in(stat: &str) -> Option<u32> {
    fields_of(stat).nth(3)?.parse().ok()
}

/// `D` is a wait for a disk, or for a lock in the kernel whose holder may lack a processor.
fn is_runnable_in(stat: &str) -> bool {
    matches!(fields_of(stat).next(), Some("R" | "D"))
}

/// User and system time, its own and its reaped children's.
fn processor_ticks_in(stat: &str) -> u64 {
    fields_of(stat).skip(11).take(4).filter_map(|ticks| ticks.parse::<u64>().ok()).sum()
}

/// The fields of a `stat` file after the name, which may hold anything. The first is the state.
fn fields_of(stat: &str) -> impl Iterator<Item = &str> {
    stat.rsplit_once(')').unwrap_or_default().1.split_ascii_whitespace()
}

fn pids(list: &str) -> Vec<Pid> {
    list.split_ascii_whitespace().filter_map(|pid| Pid::from_raw(pid.parse().ok()?)).collect()
}

/// A process may be gone at any moment, and then its files are empty to us.
fn read(path: impl AsRef<std::path::Path>) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

/// The bytes on a line such as `VmHWM:  1234 kB`.
fn size_in(path: &str, key: &str) -> u64 {
    let kibibytes =
        |line: &str| line.strip_prefix(key)?.trim_end_matches("kB").trim().parse::<u64>().ok();
    read(path).lines().find_map(kibibytes).unwrap_or(0) * 1024
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_for_the_machine_is_no_sleep_and_reaped_children_have_worked() {
        let stat = |state| format!("7 (R) {state} 1 2 3 4 5 6 7 8 9 10 1000 200 30 4 20 0");
        assert_eq!(
            ["R", "D", "S", "T", "Z"].map(|state| is_runnable_in(&stat(state))),
            [true, true, false, false, false]
        );
        assert_eq!(processor_ticks_in(&stat("S")), 1234);
    }

    #[test]
    fn a_session_is_read_past_any_name_and_may_be_led_from_outside_a_container() {
        assert_eq!(session_in("7 (a) S 1 2 (b) Z 4 5 6 0 -1"), Some(6));
        assert_eq!(session_in("1 (cat) R 0 0 0 0 -1"), Some(0));
        assert_eq!(session_in(""), None);
    }
}
