//! Runs the subject, the program or the function under audit, from input text to output text.
//!
//! A program's ordinary build alone is judged on its output, time and memory. A checked build
//! (`--sanitize`) adds one thing: the fault that it reports.

use std::ffi::OsStr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::function::Function;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Phase, Review, RunOptions};
use crate::process::sanitizer::Diagnosis;
use crate::process::symptom::Symptom;
use crate::process::{Limits, MIB, Program, Run, RunError, Start};
use crate::text::counted;

/// Output past this size, beyond a multiple of the right one, is a flood.
pub(super) const OUTPUT_ALLOWANCE: u64 = 16 * MIB;
/// A checked build's time and memory for starting, and for writing its report.
const CHECKED_ALLOWANCE: (Duration, u64) = (Duration::from_secs(2), 1024 * MIB);
/// Beyond that, it gets this many times the limits,
const CHECKED_FACTOR: u32 = 3;
/// but no more than this many times what the ordinary build took.
const MAX_SLOWDOWN: u32 = 50;
/// In the search, a forked interpreter gets half of the limits, and no more time than this.
const FORKED_TIME: Duration = Duration::from_secs(1);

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
    /// Under `--sanitize`.
    checked: Option<Program>,
    /// Inputs of the search that the checked build finished, and those that it did not.
    checked_inputs: AtomicU64,
    unchecked_inputs: AtomicU64,
}

impl<'a> Runner<'a> {
    fn new(program: &Program, settings: &'a Settings) -> Result<Self, AuditError> {
        let program = program.isolated(program);
        let checked = settings.sanitize.then(|| program.checked(&|| settings.interrupted()));
        let checked = checked.transpose().map_err(AuditError::CannotRun)?;
        let (checked_inputs, unchecked_inputs) = Default::default();
        Ok(Self { program, settings, checked, checked_inputs, unchecked_inputs })
    }

    fn run(
        &self,
        input: &str,
        expected_bytes: usize,
        options: RunOptions<'_>,
    ) -> Result<(Run, Option<Failure>), Stop> {
        let limits = self.limits(expected_bytes, options);
        let run = self.run_within(input.as_bytes(), limits, options.is_search())?;
        let failure = Failure::of_ending(run.ending);
        let is_past_limits = failure.as_ref().is_some_and(Failure::is_time_or_memory);
        let Some(checked) = self.checked.as_ref().filter(|_| !is_past_limits) else {
            return Ok((run, failure));
        };
        let time = limits.time.saturating_mul(CHECKED_FACTOR).min(run.time * MAX_SLOWDOWN);
        let (second, diagnosis) = run_checked(checked, input, Limits { time, ..limits })?;
        if let Some(diagnosis) = diagnosis {
            return Ok((second, Some(Failure::of_diagnosis(diagnosis))));
        }
        let did_the_work = second.succeeded() && (second.read_input || !run.read_input);
        let count = if did_the_work { &self.checked_inputs } else { &self.unchecked_inputs };
        count.fetch_add(options.is_search().into(), Relaxed);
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
        Vec::from_iter(self.checked_build_note(input, failure))
    }

    /// What a checked build says about a finding, if it has not been asked yet.
    fn checked_build_note(&self, input: &str, failure: &Failure) -> Option<String> {
        let cancelled = || self.settings.interrupted();
        let was_asked = self.checked.is_some() && !failure.is_time_or_memory();
        if was_asked || !self.program.has_checked_build() || cancelled() {
            return None;
        }
        let checked = self.checked.clone().or_else(|| self.program.checked(&cancelled).ok())?;
        let time = if failure.is_time_or_memory() { Duration::ZERO } else { self.settings.timeout };
        let options = RunOptions::new(Phase::Confirm(failure.verdict), time, &cancelled);
        let limits = self.limits(failure.expected.len(), options);
        let diagnosis = run_checked(&checked, input, limits).ok()?.1?;
        Some(format!("a checked build (--sanitize) stops at {diagnosis}"))
    }

    fn review(&self, passed: bool) -> Result<Review, AuditError> {
        let mut review = Review::of(None, self.program.notes());
        if passed && self.checked.is_none() && self.program.has_checked_build() {
            review.notes.push(
                "--sanitize also searches with a checked build, for overflow and bad memory use"
                    .into(),
            );
        }
        let unchecked = self.unchecked_inputs.load(Relaxed);
        if passed && unchecked > 0 {
            let why = format!(
                "the checked build failed without a report, or was too slow or large, on {}",
                counted(unchecked, "input")
            );
            if self.checked_inputs.load(Relaxed) == 0 {
                return Err(AuditError::Inconclusive(format!("{why}, and finished none")));
            }
            review.warnings.push(format!("{why}; only the ordinary build was judged there"));
        }
        Ok(review)
    }
}

/// Runs a checked build, with its allowance on top of `limits`.
pub(super) fn run_checked(
    checked: &Program,
    input: &str,
    mut limits: Limits<'_>,
) -> Result<(Run, Option<Diagnosis>), Stop> {
    let (time, memory) = CHECKED_ALLOWANCE;
    limits.time = limits.time.saturating_add(time);
    limits.memory = limits.memory.saturating_mul(CHECKED_FACTOR.into()).saturating_add(memory);
    let run = run_program(checked, &[], input.as_bytes(), limits)?;
    let diagnosis = checked.diagnose(&run);
    Ok((run, diagnosis))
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
