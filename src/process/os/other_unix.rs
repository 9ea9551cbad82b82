//! What `linux.rs` gives, for other Unix systems. Only the process group is known there. What it
//! uses is known while it runs on macOS, and elsewhere only once it has ended.

use std::os::fd::OwnedFd;
use std::process::{Child, Command};
use std::{fs, io};

use rustix::process::Pid;

use super::ResourceUse;
#[cfg(target_os = "macos")]
use super::macos::usage;

pub(super) const RUSAGE_UNIT: u64 = if cfg!(target_vendor = "apple") { 1 } else { 1024 };

pub(super) fn anonymous_file() -> io::Result<fs::File> {
    tempfile::tempfile()
}

pub(super) fn may_be_inherited(_peak: u64) -> bool {
    false
}

pub(crate) fn resident_now(pid: Pid) -> u64 {
    usage(pid).resident
}

#[cfg(not(target_os = "macos"))]
fn usage(_root: Pid) -> ResourceUse {
    ResourceUse::default()
}

pub(crate) struct Threads {
    pub were_idle: bool,
}

impl Threads {
    pub(crate) fn now() -> Self {
        Self { were_idle: true }
    }

    pub(crate) fn at_fork_of(self, _worker: Pid) -> Self {
        self
    }

    pub(crate) fn is_blocked(&self, _worker: Pid) -> Option<bool> {
        None
    }
}

pub(crate) struct Descendants {
    pub(super) exit_notice: Option<OwnedFd>,
}

impl Descendants {
    pub(super) fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        Ok((Self { exit_notice: None }, command.spawn()?))
    }

    /// It stays in our group, so that Ctrl-C ends it too.
    pub(super) fn of_worker(_root: Pid) -> Self {
        Self { exit_notice: None }
    }

    pub(in crate::process) fn usage(&self, root: Pid, _memory_limit: u64) -> ResourceUse {
        usage(root)
    }

    pub(super) fn end_strays(&self, _root: Pid) -> bool {
        false
    }
}
