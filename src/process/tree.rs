//! A running program and every process that it starts.
//!
//! The tree has a process group of its own. A member that leaves the group is still found
//! through `/proc`: as a descendant, or once orphaned as our child with the tree's mark in its
//! environment. Without `/proc`, only the group is known.

use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use std::{fs, io, thread};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, retry_on_intr};
use rustix::param::clock_ticks_per_second;
use rustix::process::{
    Pid, Signal, WaitOptions, kill_process, kill_process_group, waitpgid, waitpid,
};

use super::Ending;
use super::system::{self, Reaped};

const MARK: &str = "GAINSAY_RUN";

pub(super) struct ProcessTree<'p> {
    root: Pid,
    /// Readable once the root has exited.
    pub exit_notice: Option<OwnedFd>,
    /// `None` if the root is our own child.
    parent: Option<&'p dyn Parent>,
    mark: String,
    ended: bool,
    _switch: Option<[OwnedFd; 2]>,
}

/// A process of ours that forks roots, one at a time. They show its environment, and so its mark.
pub(super) trait Parent: Sync {
    fn tree(&self) -> &ProcessTree<'_>;

    /// Waits for its child.
    fn reap(&self) -> io::Result<Reaped>;
}

/// What the tree uses at one moment.
pub(super) struct Usage {
    pub resident: u64,
    /// Of the members, and of the children that they have waited for.
    pub processor: Duration,
    /// Whether a thread is running, or waiting for the machine.
    pub is_runnable: bool,
}

impl<'p> ProcessTree<'p> {
    pub(super) fn start(command: &mut Command) -> io::Result<(Self, Child)> {
        static STARTED: AtomicU64 = AtomicU64::new(0);
        system::prepare_for_children();
        let id = format!("{}.{}", std::process::id(), STARTED.fetch_add(1, Ordering::Relaxed));
        let child = command.env(MARK, &id).process_group(0).spawn()?;
        Ok((Self::new(Pid::from_child(&child), format!("{MARK}={id}"), None), child))
    }

    /// `root` leads a process group. Only a notice can tell that another's child has exited.
    pub(super) fn forked(root: Pid, parent: &'p dyn Parent) -> io::Result<Self> {
        let tree = Self::new(root, parent.tree().mark.clone(), Some(parent));
        if tree.exit_notice.is_some() { Ok(tree) } else { Err(io::ErrorKind::Unsupported.into()) }
    }

    fn new(root: Pid, mark: String, parent: Option<&'p dyn Parent>) -> Self {
        let (_switch, exit_notice) = (system::dead_mans_switch(root), system::exit_notice(root));
        Self { root, exit_notice, parent, mark, ended: false, _switch }
    }

    pub(super) fn has_exited(&self) -> io::Result<bool> {
        let Some(notice) = &self.exit_notice else { return system::has_exited(self.root) };
        let mut watched = [PollFd::new(notice, PollFlags::IN)];
        Ok(retry_on_intr(|| poll(&mut watched, Some(&Timespec::default())))? > 0)
    }

    /// Our first thread's children, to which Linux hands orphans, but for the root and its parent.
    fn adopted(&self) -> Vec<Pid> {
        let parent = self.parent.map(|parent| parent.tree().root);
        let mut all = pids(&read(format!("/proc/self/task/{}/children", std::process::id())));
        all.retain(|&pid| pid != self.root && Some(pid) != parent);
        all
    }

    pub(super) fn usage(&self, memory_limit: u64) -> Usage {
        let mut members = vec![self.root];
        members.extend(self.adopted().into_iter().filter(|&pid| self.marked(pid) == Some(true)));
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
        Usage { resident, processor, is_runnable }
    }

    /// Ends and reaps every member. Returns how the root ended, whether its peak resident size
    /// was past `memory_limit`, and its processor time.
    pub(super) fn end(&mut self, memory_limit: u64) -> io::Result<(Ending, bool, Duration)> {
        self.ended = true;
        let _ = kill_process_group(self.root, Signal::KILL);
        let _ = kill_process(self.root, Signal::KILL);
        let reaped = self.parent.map_or_else(|| system::reap(self.root), Parent::reap);
        while matches!(waitpgid(self.root, WaitOptions::empty()), Ok(_) | Err(Errno::INTR)) {}
        while self.end_strays() {}
        let Reaped { ending, peak, processor } = reaped?;
        // Linux starts a child's peak at its parent's, so only a higher one is the child's own.
        Ok((
            ending,
            peak > memory_limit && peak > size_in("/proc/self/status", "VmHWM:") + super::MIB,
            processor,
        ))
    }

    /// Whether any was found. Ending one may orphan more.
    fn end_strays(&self) -> bool {
        let mut found = false;
        for pid in self.adopted() {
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

impl Drop for ProcessTree<'_> {
    fn drop(&mut self) {
        if !self.ended {
            let _ = self.end(u64::MAX);
        }
    }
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
