//! Running someone else's code: a program within limits, or a closure whose panic is caught.
//! This is no sandbox.

pub(crate) mod build;
pub(crate) mod panics;
mod program;
#[cfg(unix)]
mod supervise;
#[cfg(unix)]
mod system;
#[cfg(unix)]
mod tree;

use std::time::Duration;
use std::{fmt, io};

pub use program::{Program, ProgramError};

#[cfg(unix)]
use supervise::supervise;

#[cfg(not(unix))]
fn supervise(_: Job<'_>) -> Result<Run, RunError> {
    Err(io::Error::other("running other programs needs a Unix system").into())
}

pub(crate) const MIB: u64 = 1 << 20;

/// Asked every few milliseconds whether a run is still wanted.
pub(crate) type Cancelled<'a> = &'a (dyn Fn() -> bool + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    pub time: Duration,
    /// Peak resident size, in bytes.
    pub memory: u64,
    /// Bytes of output.
    pub output: u64,
    pub cancelled: Cancelled<'a>,
}

/// A command that is ready to start.
struct Job<'a> {
    command: std::process::Command,
    input: &'a [u8],
    /// The file that takes the place of standard output.
    output_file: Option<&'a std::path::Path>,
    limits: Limits<'a>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Exited(i32),
    Signalled(i32),
    OutOfTime(Duration),
    OutOfMemory { limit: u64 },
    Flooded { stream: &'static str, limit: u64 },
    OutOfTimeFloodingStderr { limit: u64 },
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exited(code) => write!(f, "exited with code {code}"),
            Self::Signalled(signal) => match signal_hook::low_level::signal_name(signal) {
                Some(name) => write!(f, "was killed by signal {signal} ({name})"),
                None => write!(f, "was killed by signal {signal}"),
            },
            Self::OutOfTime(limit) => write!(f, "did not finish within {limit:?}"),
            Self::OutOfMemory { limit } => {
                write!(f, "used more than {} MiB of memory", limit / MIB)
            }
            Self::Flooded { stream, limit } => {
                write!(f, "wrote more than {} MiB to {stream}", limit / MIB)
            }
            Self::OutOfTimeFloodingStderr { limit } => {
                write!(
                    f,
                    "wrote more than {} MiB to standard error and did not finish",
                    limit / MIB
                )
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub ending: Ending,
    pub output: Vec<u8>,
    /// The start and the end of standard error.
    pub errors: Vec<u8>,
    pub lacks_output_file: bool,
}

impl Run {
    pub(crate) fn succeeded(&self) -> bool {
        self.ending == Ending::Exited(0)
    }

    /// Whether a shell or an interpreter started, and then could not find the program itself.
    pub(crate) fn never_began(&self) -> bool {
        let errors = String::from_utf8_lossy(&self.errors);
        let signs: &[&str] = match self.ending {
            Ending::Exited(126 | 127) => {
                &["not found", "No such file", "Permission denied", "cannot open"]
            }
            Ending::Exited(2) => &["can't open file", "cannot open"],
            Ending::Exited(1) => &["Could not find or load main class"],
            _ => &[],
        };
        self.output.is_empty() && signs.iter().any(|sign| errors.contains(sign))
    }
}

#[derive(Debug)]
pub(crate) enum RunError {
    Cancelled,
    Io(io::Error),
}

impl From<io::Error> for RunError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}
