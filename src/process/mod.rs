//! Running someone else's code: a program or a closure, within limits. This is no sandbox.

pub(crate) mod build;
mod clock;
pub(crate) mod command_line;
pub(crate) mod exit_status;
mod folder;
#[cfg(target_os = "linux")]
mod fork;
pub(crate) mod identity;
mod mirror;
mod os;
pub(crate) mod panics;
mod program;
pub(crate) mod sanitizer;
pub(crate) mod startup;
mod supervise;
pub(crate) mod symptom;
pub(crate) mod trace;
pub(crate) mod user_files;
pub(crate) mod worker;

/// Elsewhere every run of Python gets a fresh interpreter.
#[cfg(not(target_os = "linux"))]
mod fork {
    use super::{Run, RunError, RunRequest};

    #[derive(Debug, Default)]
    pub(super) struct Pool;

    impl Pool {
        pub(super) fn run(
            &self,
            _: &std::process::Command,
            _: usize,
            _: &RunRequest<'_>,
        ) -> Option<Result<Run, RunError>> {
            None
        }

        pub(super) fn uses_sets(&self) -> bool {
            false
        }
    }
}

use std::time::Duration;
use std::{fmt, io};

pub use self::program::{Program, ProgramError};
use self::symptom::Symptom;
use self::trace::Trace;

pub(crate) const MIB: u64 = 1 << 20;
/// A program's stack, in bytes.
const STACK: u64 = 512 * MIB;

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
    pub start: Start,
}

/// How a Python source file or a closure is started. Other programs always start afresh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    Fresh,
    /// As a fork of a running interpreter, or in a worker that has served before.
    Forked,
}

/// Past `room` bytes, keeps only the start and the end.
pub(crate) fn keep_ends(bytes: &mut Vec<u8>, room: usize) {
    if bytes.len() > room {
        bytes.drain(room / 2..bytes.len() - room / 2);
    }
}

/// What a command is run with.
#[derive(Clone, Copy)]
struct RunRequest<'a> {
    input: &'a [u8],
    /// The file that takes the place of standard output.
    output_file: Option<&'a std::path::Path>,
    limits: Limits<'a>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Exited(i32),
    #[cfg_attr(windows, allow(dead_code, reason = "it has no signals"))]
    Signalled(i32),
    /// It exited with code 0 all the same, as Python and Java do.
    ThreadDied,
    OutOfTime(Duration),
    OutOfMemory {
        limit: u64,
    },
    Flooded {
        stream: &'static str,
        limit: u64,
    },
    OutOfTimeFloodingStderr {
        limit: u64,
    },
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exited(code) => match exit_status::meaning(code) {
                Some((name, _)) => write!(f, "exited with code {code:#X} ({name})"),
                None => write!(f, "exited with code {code}"),
            },
            Self::Signalled(signal) => match os::signal_name(signal) {
                Some(name) => write!(f, "was killed by signal {signal} ({name})"),
                None => write!(f, "was killed by signal {signal}"),
            },
            Self::ThreadDied => f.write_str("crashed in a thread"),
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
    pub symptom: Symptom,
    /// Of the exception that ended the run or one of its threads.
    pub trace: Option<Trace>,
    /// The output file's contents, or else standard output.
    pub output: Vec<u8>,
    /// The start and the end of standard error.
    pub errors: Vec<u8>,
    pub lacks_output_file: bool,
    /// Whether any of standard input was read.
    pub read_input: bool,
    /// The time that it was charged.
    pub time: Duration,
    pub was_forked: bool,
}

impl Run {
    /// A run that did nothing else.
    pub(crate) fn ended(ending: Ending) -> Self {
        let (output, errors, lacks_output_file, read_input, time, was_forked) = Default::default();
        let (symptom, trace) = (Symptom::of(ending, None), None);
        Self {
            ending,
            symptom,
            trace,
            output,
            errors,
            lacks_output_file,
            read_input,
            time,
            was_forked,
        }
    }

    #[cfg(unix)]
    fn of_worker(ending: Ending, errors: Vec<u8>) -> Self {
        let run = Self { errors, read_input: true, ..Self::ended(ending) };
        let trace = Trace::of_ending(&run);
        Self { symptom: Symptom::of(ending, trace.as_ref()), trace, ..run }
    }

    /// Reads from standard error why it ended. `words` are its command.
    fn explained(mut self, words: &[std::ffi::OsString]) -> Self {
        self.trace = Trace::of_ending(&self);
        if let (Ending::Exited(code), None) = (self.ending, &self.trace) {
            self.trace = Trace::of_dead_thread(&self);
            if code == 0 && self.trace.is_some() {
                self.ending = Ending::ThreadDied;
            }
        }
        self.symptom = match startup::never_began(words, &self) {
            true => Symptom::NeverRan,
            false => Symptom::of(self.ending, self.trace.as_ref()),
        };
        self
    }

    /// As in "exited with code 1: KeyError: 5".
    pub(crate) fn how_it_ended(&self) -> String {
        format!("{}{}", self.ending, self.trace.as_ref().map(Trace::suffix).unwrap_or_default())
    }

    /// The part of standard error that tells most about a failure.
    pub(crate) fn last_words(&self) -> &[u8] {
        self.trace.as_ref().map_or(&self.errors, |trace| trace.text.as_bytes())
    }

    pub(crate) fn succeeded(&self) -> bool {
        self.ending == Ending::Exited(0)
    }

    /// Whether it failed by itself, and was not stopped at a limit.
    fn crashed(&self) -> bool {
        !self.succeeded()
            && matches!(self.ending, Ending::Exited(_) | Ending::Signalled(_) | Ending::ThreadDied)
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
