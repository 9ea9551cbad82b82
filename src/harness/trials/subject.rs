//! Runs the subject, the program or the function under audit, from input text to output text.
//!
//! A program's ordinary build alone is judged on its output, time and memory.

use std::ffi::OsStr;
use std::time::Duration;

use super::checked::{self, CheckedRunner};
use super::function::Function;
use super::usual_times::UsualTimes;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{BuildState, CheckedBuild, Phase, Review, RunOptions};
use crate::process::exit_status::STACK_OVERFLOW;
use crate::process::symptom::Symptom;
use crate::process::{Cancelled, Ending, Limits, MIB, Program, Run, RunError, Start};

/// Output past this size, beyond a multiple of the right one, is a flood.
pub(super) const OUTPUT_ALLOWANCE: u64 = 16 * MIB;
/// In the search, a forked interpreter gets half of the limits, and no more time than this.
const FORKED_TIME: Duration = Duration::from_secs(1);
const SMALL_STACK: &str = "on Windows a program's stack is fixed when it is linked, often at 1 or \
    2 MiB, and a judge may give more. A C, C++ or Rust source file that gainsay builds gets 512 MiB";

pub(crate) enum Subject<'a> {
    Program(Box<Runner<'a>>),
    Function(Function<'a>),
}

impl<'a> Subject<'a> {
    pub(crate) fn program(program: &Program, settings: &'a Settings) -> Result<Self, AuditError> {
        Ok(Self::Program(Runner::new(program, settings)?.into()))
    }

    /// The run on an input whose right output has `expected_bytes`, and its failure if it did
    /// not end well.
    pub(super) fn run(
        &self,
        input: &str,
        expected_bytes: usize,
        options: RunOptions<'_>,
    ) -> Result<(Run, Option<Failure>), Stop> {
        match self {
            Self::Program(runner) => runner.run(input, expected_bytes, options),
            Self::Function(function) => function.run_as_subject(input, options),
        }
    }

    /// Whether its output may differ from run to run, with the order of a set.
    pub(super) fn has_hash_order(&self) -> bool {
        matches!(self, Self::Program(runner) if runner.program.has_hash_order())
    }

    pub(super) fn checked_build(&self) -> Option<&dyn CheckedBuild> {
        let Self::Program(runner) = self else { return None };
        Some(&**runner)
    }

    pub(super) fn review(&self, passed: bool) -> Result<Review, AuditError> {
        match self {
            Self::Program(runner) => runner.review(passed),
            Self::Function(function) => {
                Ok(Review::of(None, function.isolation().caveat().filter(|_| passed)))
            }
        }
    }
}

pub(crate) struct Runner<'a> {
    pub(super) program: Program,
    pub(super) settings: &'a Settings,
    checked: Option<CheckedRunner>,
    usual_times: UsualTimes,
}

impl<'a> Runner<'a> {
    fn new(program: &Program, settings: &'a Settings) -> Result<Self, AuditError> {
        let program = program.isolated(program);
        let checked = CheckedRunner::new(&program, settings)?;
        Ok(Self { program, settings, checked, usual_times: UsualTimes::new(settings.timeout) })
    }

    fn run(
        &self,
        input: &str,
        expected_bytes: usize,
        options: RunOptions<'_>,
    ) -> Result<(Run, Option<Failure>), Stop> {
        let time = self.usual_times.limit(input.len(), options);
        let limits = Limits { time, ..self.limits(expected_bytes, options) };
        let run = self.run_within(input.as_bytes(), limits, options.is_search())?;
        if run.succeeded() {
            self.usual_times.note(input.len(), run.time);
        }
        let failure = Failure::of_ending(run.ending);
        if let Some(checked) = &self.checked
            && !failure.as_ref().is_some_and(Failure::is_time_or_memory)
            && let Some((second, failure)) = checked.check(input, &run, limits, options)?
        {
            return Ok((second, Some(failure)));
        }
        Ok((run, failure))
    }

    /// A fork is spared the time and memory of a start, so near a limit a fresh interpreter decides.
    fn run_within(&self, input: &[u8], limits: Limits<'_>, is_search: bool) -> Result<Run, Stop> {
        let run = |limits| run_program(&self.program, &[], input, limits);
        if !(is_search && limits.start == Start::Forked && self.program.can_fork(input)) {
            return run(limits);
        }
        let (time, memory) = ((limits.time / 2).min(FORKED_TIME), limits.memory / 2);
        let forked = run(Limits { time, memory, ..limits })?;
        match Failure::of_ending(forked.ending) {
            Some(failure) if failure.is_time_or_memory() => {
                run(Limits { start: Start::Fresh, ..limits })
            }
            _ => Ok(forked),
        }
    }

    fn limits<'o>(&self, expected_bytes: usize, options: RunOptions<'o>) -> Limits<'o> {
        Limits {
            time: options.time_limit,
            memory: self.settings.memory,
            output: OUTPUT_ALLOWANCE + 4 * expected_bytes as u64,
            cancelled: options.cancelled,
            start: options.start,
        }
    }

    /// Notes on what may lie behind a finding. A program that `must_read` cannot do without its input.
    pub(super) fn explain(&self, input: &str, failure: &Failure, must_read: bool) -> Vec<String> {
        let program = &self.program;
        if (must_read || program.uses_local_files())
            && !program.has_input_file()
            && !failure.read_input
        {
            return vec!["the program did not read its standard input. If it should use named files, give --files IN:OUT".into()];
        }
        if failure.ending == Some(Ending::Exited(STACK_OVERFLOW)) && !program.has_checked_build() {
            return vec![SMALL_STACK.into()];
        }
        let cancelled = || self.settings.interrupted();
        let options =
            RunOptions::new(Phase::Confirm(failure.verdict), self.settings.timeout, &cancelled);
        let limits = self.limits(failure.expected.len(), options);
        Vec::from_iter(
            self.checked.as_ref().and_then(|checked| checked.note(input, failure, limits)),
        )
    }

    fn review(&self, passed: bool) -> Result<Review, AuditError> {
        let mut review = Review::of(None, self.program.notes());
        if let Some(checked) = self.checked.as_ref().filter(|_| passed) {
            review += checked.review_of_a_pass()?;
        }
        Ok(review)
    }
}

impl CheckedBuild for Runner<'_> {
    fn state(&self) -> BuildState {
        self.checked.as_ref().map_or(BuildState::Absent, CheckedRunner::state)
    }

    fn bad_access(
        &self,
        input: &str,
        time: Duration,
        cancelled: Cancelled<'_>,
    ) -> Result<Option<Failure>, Stop> {
        let Some(checked) = &self.checked else { return Ok(None) };
        let options = RunOptions::new(Phase::Search, self.settings.timeout, cancelled);
        let limits = self.limits(OUTPUT_ALLOWANCE as usize, options);
        let slowed =
            checked::slowed(limits, self.usual_times.slowest(input.len()).unwrap_or_default());
        checked.search(input, Limits { time: slowed.time.min(time), ..slowed })
    }
}

/// Runs a program or a helper. One that could not even start is an error, and no crash.
pub(super) fn run_program(
    program: &Program,
    arguments: &[&OsStr],
    input: &[u8],
    limits: Limits<'_>,
) -> Result<Run, Stop> {
    let why = match program.run(arguments, input, limits) {
        Ok(run) if run.symptom == Symptom::NeverRan => program.never_ran(&run),
        Ok(run) => return Ok(run),
        Err(RunError::Cancelled) => return Err(Stop::Cancelled),
        Err(RunError::Io(error)) => program.cannot_start(&error),
    };
    Err(AuditError::CannotRun(why).into())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::process::Ending;

    #[test]
    fn output_is_a_flood_past_the_allowance_and_four_times_the_right_one() {
        let ending = |bytes: u64| {
            let program = Program::new(["head", "-c", &bytes.to_string(), "/dev/zero"]).unwrap();
            let (settings, options) =
                (Settings::default(), RunOptions::new(Phase::Search, Duration::MAX, &|| false));
            Runner::new(&program, &settings).unwrap().run("", 1000, options).unwrap().0.ending
        };
        let most = (16 << 20) + 4000;
        assert_eq!(ending(most), Ending::Exited(0));
        assert!(matches!(ending(most + 1), Ending::Flooded { .. }));
    }
}
