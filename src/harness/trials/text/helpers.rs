//! What all of the user's helpers share: generators, validators, the oracle and the checker.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fmt;

use crate::choice::weight::fingerprint;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::RunOptions;
use crate::harness::trials::function::{Function, Ran};
use crate::harness::trials::subject::run_program;
use crate::process::{Limits, MIB, Program, Run, Start};
use crate::text::excerpt;

/// A helper gets this many times the program's time: an oracle is slow by nature.
pub(super) const TIME_FACTOR: u32 = 3;
const MAX_OUTPUT: u64 = 64 * MIB;
const MAX_MEMORY: u64 = 4096 * MIB;
/// Variety is judged on this many inputs at most.
const MAX_COUNTED: u64 = 10_000;

pub(super) fn limits(
    RunOptions { time_limit, cancelled, start, .. }: RunOptions<'_>,
) -> Limits<'_> {
    let time = time_limit.saturating_mul(TIME_FACTOR);
    Limits { time, memory: MAX_MEMORY, output: MAX_OUTPUT, cancelled, start }
}

pub(super) fn call(
    helper: &Program,
    arguments: &[&OsStr],
    input: &[u8],
    options: RunOptions<'_>,
) -> Result<Run, Stop> {
    run_program(helper, arguments, input, limits(options))
}

/// It stays in the solver's worker, which has the answer to compare with.
pub(super) fn call_function(
    function: &Function<'_>,
    input: &str,
    options: RunOptions<'_>,
) -> Result<Ran, Stop> {
    function.run(input, Limits { start: Start::Forked, ..limits(options) })
}

/// The reason why a function says no, if it does. Any other failure is an error.
pub(super) fn refusal_of(
    function: &Function<'_>,
    input: &str,
    options: RunOptions<'_>,
) -> Result<Option<Failure>, Stop> {
    match call_function(function, input, options)?.1 {
        Some(failure) if !failure.verdict.is_wrong_output() => {
            Err(fault_on(input, &failure.reason))
        }
        refusal => Ok(refusal),
    }
}

/// An oracle or a repair: it reads an input, and prints.
pub(crate) enum Helper<'a> {
    Program(Box<Program>),
    Function(Function<'a>),
}

impl Helper<'_> {
    pub(super) fn program(&self) -> Option<&Program> {
        if let Self::Program(program) = self { Some(program) } else { None }
    }

    pub(super) fn run(&self, input: &str, options: RunOptions<'_>) -> Result<Ran, Stop> {
        match self {
            Self::Program(program) => {
                let mut run = call(program, &[], input.as_bytes(), options)?;
                run.read_input |= program.has_input_file();
                let failure = Failure::of_ending(run.ending);
                Ok((run, failure))
            }
            Self::Function(function) => call_function(function, input, options),
        }
    }

    /// As [`failure_of`].
    pub(super) fn failure(&self, role: &str, (run, failure): &Ran, advice: &str) -> String {
        match (self, failure) {
            (Self::Program(program), _) => failure_of(role, program, run, advice),
            (Self::Function(_), failure) => {
                let reason = failure.as_ref().map_or("", |it| &it.reason);
                format!("the {role} failed: {}", reason.replacen(&format!("the {role}"), "it", 1))
            }
        }
    }
}

impl fmt::Display for Helper<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Program(program) => program.fmt(f),
            Self::Function(_) => f.write_str("the function"),
        }
    }
}

/// The error that blames a helper, with the input that shows its fault.
pub(super) fn fault_on(input: &str, what: &str) -> Stop {
    let input = excerpt(input.as_bytes(), 12);
    AuditError::Helper(format!("{}\nInput:\n{}", what.trim_end(), input.trim_end())).into()
}

/// As in "the oracle failed: ./brute exited with code 1", followed by `advice` and its errors.
pub(super) fn failure_of(role: &str, helper: &Program, run: &Run, advice: &str) -> String {
    let mut message = format!("the {role} failed: {helper} {}{advice}\n", run.how_it_ended());
    for (name, text) in [("error", run.last_words()), ("output", &run.output)] {
        if !text.trim_ascii().is_empty() {
            message += &format!("Its standard {name}:\n{}", excerpt(text, 12));
            break;
        }
    }
    message.trim_end().to_owned()
}

/// Counts the inputs that one helper has made or read, and how many of them differ.
#[derive(Default)]
pub(super) struct InputCount {
    all: u64,
    distinct: HashSet<u64>,
}

impl InputCount {
    /// False once enough inputs have been counted, and this one is left out.
    pub(super) fn note(&mut self, input: &str) -> bool {
        let has_room = self.all < MAX_COUNTED;
        if has_room {
            self.all += 1;
            self.distinct.insert(fingerprint(input));
        }
        has_room
    }

    pub(super) fn all_and_distinct(&self) -> (u64, u64) {
        (self.all, self.distinct.len() as u64)
    }
}
