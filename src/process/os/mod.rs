//! All that running a program needs from the operating system: [`start`] and [`Process`].
//!
//! `windows.rs` has them for Windows, and `unix.rs` for every Unix. That takes what differs among
//! those from `linux.rs` or from `other_unix.rs`, which have the same items.

#[cfg(target_os = "linux")]
mod futex;
#[cfg(target_os = "linux")]
pub(super) mod linux;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(all(unix, not(target_os = "linux")))]
pub(super) mod other_unix;
#[cfg(unix)]
pub(super) mod unix;
#[cfg(windows)]
mod windows;

use std::io;
use std::time::Duration;

#[cfg(unix)]
pub(super) use libc as signals;

#[cfg(unix)]
pub(super) use self::unix::{PROGRAM_EXTENSIONS, is_marked_executable, link, signal_name, start};
#[cfg(windows)]
pub(super) use self::windows::{
    PROGRAM_EXTENSIONS, is_marked_executable, link, signal_name, signals, start,
};
use super::Ending;
use super::supervise::Capture;

/// A running program, with every process that it starts. Dropping it ends them all.
pub(super) trait Process {
    /// Waits for its exit, but no longer than `pause`, and tells whether it has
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
    pub is_runnable: Option<bool>,
}

/// What is known of a program at its end.
pub(super) struct Exit {
    pub ending: Ending,
    /// Resident bytes.
    pub peak: u64,
    pub processor: Duration,
}
