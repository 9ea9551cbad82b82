//! The subject's checked build, which runs after the ordinary one and adds the fault it reports.
//!
//! Under `--sanitize` it is built first and gets every input, and each report is a failure. By
//! default it is built while the search goes on, and gets the inputs that the campaign sends back.
//! Then only a bad access is a failure, and other undefined behaviour a warning.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::subject::run_program;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::{Sanitize, Settings};
use crate::harness::campaign::trial::{BuildState, Review, RunOptions};
use crate::process::panics::lock;
use crate::process::sanitizer::{Diagnosis, first_undefined_behaviour};
use crate::process::{Limits, MIB, Program, Run};
use crate::text::{counted, excerpt};

/// A checked build's time and memory for starting, and for writing its report.
const ALLOWANCE: (Duration, u64) = (Duration::from_secs(2), 1024 * MIB);
/// Beyond that, it gets this many times the limits,
const LIMIT_FACTOR: u32 = 3;
/// but no more than this many times what the ordinary build took.
const MAX_SLOWDOWN: u32 = 50;
const MAX_WARNINGS: usize = 3;
const INPUT_LINES: usize = 8;

/// What the thread that builds shares with the runs.
#[derive(Default)]
struct Build {
    program: OnceLock<Result<Program, String>>,
    is_unwanted: AtomicBool,
}

pub(super) struct CheckedRunner {
    is_strict: bool,
    build: Arc<Build>,
    builder: Option<JoinHandle<()>>,
    /// Inputs of the search that it finished, and those that it did not.
    finished: AtomicU64,
    unfinished: AtomicU64,
    /// For each place with undefined behaviour, its report and the shortest input that shows it.
    undefined: Mutex<BTreeMap<String, (Diagnosis, String)>>,
}

impl CheckedRunner {
    /// `None` if the program is not to be checked.
    pub(super) fn new(program: &Program, settings: &Settings) -> Result<Option<Self>, AuditError> {
        let (build, is_strict) = (Arc::<Build>::default(), settings.sanitize == Sanitize::Strictly);
        let mut builder = None;
        if is_strict {
            let checked = program.checked(&|| settings.interrupted());
            let _ = build.program.set(Ok(checked.map_err(AuditError::CannotRun)?));
        } else if settings.sanitize == Sanitize::Never || !program.has_checked_build() {
            return Ok(None);
        } else {
            let (program, own) = (program.clone(), build.clone());
            let work =
                move || drop(own.program.set(program.checked(&|| own.is_unwanted.load(Relaxed))));
            match thread::Builder::new().spawn(work) {
                Ok(thread) => builder = Some(thread),
                Err(error) => drop(build.program.set(Err(error.to_string()))),
            }
        }
        let (finished, unfinished, undefined) = Default::default();
        Ok(Some(Self { is_strict, build, builder, finished, unfinished, undefined }))
    }

    fn program(&self) -> Option<&Program> {
        self.build.program.get()?.as_ref().ok()
    }

    /// A strict build has had every input, so none needs to come back.
    pub(super) fn state(&self) -> BuildState {
        // In this order, since the thread may end in between.
        let is_building = self.builder.as_ref().is_some_and(|thread| !thread.is_finished());
        match self.program() {
            Some(_) if !self.is_strict => BuildState::Ready,
            None if is_building => BuildState::Building,
            _ => BuildState::Absent,
        }
    }

    /// Its run and its failure, if it has one on an input on which the ordinary build had this run.
    pub(super) fn check(
        &self,
        input: &str,
        ordinary: &Run,
        limits: Limits<'_>,
        options: RunOptions<'_>,
    ) -> Result<Option<(Run, Failure)>, Stop> {
        let Some(program) = self.program().filter(|_| self.is_strict || options.is_checked) else {
            return Ok(None);
        };
        let limits = slowed(limits, ordinary.time);
        let (run, diagnosis) = match self.is_strict {
            true => run_checked(program, input, limits)?,
            false => run_checked(&program.lenient(), input, limits)?,
        };
        if options.is_search() {
            self.count(run.succeeded() && (run.read_input || !ordinary.read_input));
        }
        let diagnosis = diagnosis.filter(|it| self.is_strict || it.is_bad_access());
        Ok(diagnosis.map(|diagnosis| (run, Failure::of_diagnosis(diagnosis))))
    }

    fn count(&self, has_finished: bool) {
        if has_finished { &self.finished } else { &self.unfinished }.fetch_add(1, Relaxed);
    }

    /// The bad access on an input that has passed, if there is one. Other undefined behaviour is noted.
    pub(super) fn search(&self, input: &str, limits: Limits<'_>) -> Result<Option<Failure>, Stop> {
        let Some(program) = self.program() else { return Ok(None) };
        let (run, diagnosis) = match run_checked(&program.lenient(), input, limits) {
            // Nobody has asked for this build, so one that cannot start must not end the audit.
            Err(Stop::Error(_)) => {
                self.count(false);
                return Ok(None);
            }
            ran => ran?,
        };
        self.count(run.succeeded() || diagnosis.is_some());
        if let Some(diagnosis) = diagnosis.clone().filter(Diagnosis::is_bad_access) {
            return Ok(Some(Failure::of_diagnosis(diagnosis).with_outputs(run, None)));
        }
        let place = first_undefined_behaviour(&run.errors).or(diagnosis.map(|it| it.place));
        let place = place.filter(|place| {
            let known = lock(&self.undefined);
            known
                .get(place)
                .map_or(known.len() < MAX_WARNINGS, |(_, it)| 2 * input.len() < it.len())
        });
        // Only a strict run names the user's own line, and shows that the report is not the
        // program's own text.
        if let Some(place) = place
            && let (_, Some(diagnosis)) = run_checked(program, input, limits)?
        {
            lock(&self.undefined).insert(place, (diagnosis, input.to_owned()));
        }
        Ok(None)
    }

    /// What it says about a finding, if it is ready and has not been asked yet.
    pub(super) fn note(
        &self,
        input: &str,
        failure: &Failure,
        limits: Limits<'_>,
    ) -> Option<String> {
        let is_over_limit = failure.is_time_or_memory();
        let was_asked = failure.is_checked || (self.is_strict && !is_over_limit);
        let time = if is_over_limit { Duration::ZERO } else { limits.time };
        let program = self.program().filter(|_| !was_asked)?;
        let diagnosis = run_checked(program, input, Limits { time, ..limits }).ok()?.1?;
        Some(format!("a checked build (--sanitize) stops at {diagnosis}"))
    }

    pub(super) fn review_of_a_pass(&self) -> Result<Review, AuditError> {
        let undefined = lock(&self.undefined);
        let warnings = undefined.values().map(|(diagnosis, input)| {
            format!(
                "the ordinary build passes, but on this input a checked build stops at {diagnosis}\n{}\
                 With --sanitize, that is a finding",
                excerpt(input.as_bytes(), INPUT_LINES)
            )
        });
        let lacking = self.build.program.get().and_then(|built| built.as_ref().err()).map(|_| {
            "there is no checked build, so bad memory use with a right output cannot show. The \
             sanitizers may not be installed: --sanitize shows the compiler's error"
                .to_owned()
        });
        let mut review = Review::of(warnings, lacking);
        // What was asked for and falls short is a warning.
        let shortfalls = if self.is_strict { &mut review.warnings } else { &mut review.notes };
        if self.program().is_some_and(Program::lacks_sanitizers) {
            shortfalls.push(
                "the compiler has no sanitizers, so only the standard containers were checked. \
                 An overflow, or a bad access to a plain array, cannot show"
                    .to_owned(),
            );
        }
        let (finished, unfinished) = (self.finished.load(Relaxed), self.unfinished.load(Relaxed));
        if unfinished > 0 {
            let why = format!(
                "the checked build failed without a report, or was too slow or large, on {}",
                counted(unfinished, "input")
            );
            if self.is_strict && finished == 0 {
                return Err(AuditError::Inconclusive(format!("{why}, and finished none")));
            }
            shortfalls.push(format!("{why}; only the ordinary build was judged there"));
        }
        Ok(review)
    }
}

/// Ends the compiler, so that a finding never waits for it.
impl Drop for CheckedRunner {
    fn drop(&mut self) {
        self.build.is_unwanted.store(true, Relaxed);
        let _ = self.builder.take().map(JoinHandle::join);
    }
}

/// The ordinary build's limits, with the time that a checked one needs for the same work.
pub(super) fn slowed(limits: Limits<'_>, ordinary_time: Duration) -> Limits<'_> {
    let time = limits.time.saturating_mul(LIMIT_FACTOR).min(ordinary_time * MAX_SLOWDOWN);
    Limits { time, ..limits }
}

/// Runs a checked build, with its allowance on top of `limits`.
pub(super) fn run_checked(
    checked: &Program,
    input: &str,
    mut limits: Limits<'_>,
) -> Result<(Run, Option<Diagnosis>), Stop> {
    let (time, memory) = ALLOWANCE;
    limits.time = limits.time.saturating_add(time);
    limits.memory = limits.memory.saturating_mul(LIMIT_FACTOR.into()).saturating_add(memory);
    let run = run_program(checked, &[], input.as_bytes(), limits)?;
    let diagnosis = checked.diagnose(&run);
    Ok((run, diagnosis))
}
