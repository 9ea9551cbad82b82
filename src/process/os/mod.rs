//! All that running a program needs from the operating system: [`start`] and [`Process`].
//!
//! `unix.rs` has them for every Unix. It takes what differs among those from `linux.rs` or from
//! `other_unix.rs`, which have the same items.

#[cfg(target_os = "linux")]
mod futex;
#[cfg(target_os = "linux")]
pub(super) mod linux;
#[cfg(all(unix, not(target_os = "linux")))]
pub(super) mod other_unix;
#[cfg(unix)]
pub(super) mod unix;

use std::io;
use std::time::Duration;

#[cfg(unix)]
pub(super) use libc as signals;

#[cfg(unix)]
pub(super) use self::unix::{is_marked_executable, signal_name, start, symlink};
use super::Ending;
use super::supervise::Capture;

/// A running program, with every process that it starts. Dropping it ends them all.
pub(super) trait Process {
    /// Waits until it prints or exits, but no longer than `pause`, and tells whether it has
    /// exited. What it has printed goes to `streams`: standard output, then standard error.
    fn wait(&mut self, pause: Duration, streams: &mut [Capture; 2]) -> io::Result<bool>;

    /// Here and in `end`, a resident size need only be on the right side of `memory_limit`.
    fn usage(&self, memory_limit: u64) -> ResourceUse;

    /// Ends every process that still runs, and takes the rest of the output.
    fn end(&mut self, memory_limit: u64, streams: &mut [Capture; 2]) -> io::Result<Exit>;

    fn has_read_input(&self) -> bool;
}

/// What a running program uses. A system that cannot tell gives the default.
#[derive(Default)]
pub(super) struct ResourceUse {
    pub resident: u64,
    /// Of its processes, and of the children that they have waited for.
    pub processor: Duration,
    /// Whether a thread is running, or waiting for the machine.
    pub is_runnable: bool,
}

/// What is known of a program at its end.
pub(super) struct Exit {
    pub ending: Ending,
    /// Resident bytes.
    pub peak: u64,
    pub processor: Duration,
}

/// Starts the command with `input` on its standard input.
#[cfg(not(unix))]
pub(super) fn start(_: std::process::Command, _input: &[u8]) -> io::Result<Box<dyn Process>> {
    Err(io::Error::other("running other programs needs a Unix system"))
}

/// As a Unix shell on such a system numbers them in its exit code.
#[cfg(not(unix))]
pub(super) mod signals {
    pub(crate) const SIGABRT: i32 = 6;
    pub(crate) const SIGKILL: i32 = 9;
    pub(crate) const SIGBUS: i32 = 10;
    pub(crate) const SIGSEGV: i32 = 11;
}

#[cfg(not(unix))]
pub(super) fn signal_name(_: i32) -> Option<String> {
    None
}

#[cfg(not(unix))]
pub(super) fn symlink(_original: &std::path::Path, _link: &std::path::Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(not(unix))]
pub(super) fn is_marked_executable(_: &std::path::Path) -> bool {
    false
}
