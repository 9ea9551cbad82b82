//! What follows the first failure: repeat it, shrink it, repeat that, and have it confirmed.

use std::time::{Duration, Instant};

use super::error::{AuditError, Stop};
use super::failure::{Failure, Found};
use super::settings::{Progress, Settings};
use super::shrink::{Shrunk, shrink};
use super::trial::{Outcome, RunOptions, Trial};
use crate::harness::report::{Counterexample, Verdict};
use crate::text::counted;

/// A failure is run again this often, or as often as fits the time, but at least once.
const REPEATS: u32 = 5;
pub(super) const REPEAT_TIME: Duration = Duration::from_millis(500);

/// Turns the first failure into the smallest one that repeats and is confirmed.
pub(super) fn conclude<T: Trial>(
    trial: &T,
    found: Found<T::Dataset>,
    settings: &Settings,
) -> Result<(Verdict, Counterexample), AuditError> {
    let original = trial.weigh(&found.file);
    (settings.observer)(Progress::Shrinking { tokens: original.tokens });
    let mut example = Counterexample { original_input: original.text, ..Counterexample::default() };
    let (Found { file, failure }, repeated) =
        shrink_and_rerun(trial, found, settings, &mut example)?;

    let confirmed = trial.confirm(&file, &failure)?;
    let mut verdict = failure.verdict;
    example.reason = failure.reason;
    match repeated {
        Repeat::Failed(()) => {}
        Repeat::Interrupted => {
            example.notes.push("the audit was interrupted before this input was run again".into())
        }
        Repeat::Passed => {
            example.reason =
                format!("the same input also passed, after this {verdict}: {}", example.reason);
            verdict = Verdict::Flaky;
        }
    }
    let shrunk = trial.weigh(&file);
    (example.input, example.tokens) = (shrunk.text, shrunk.tokens);
    example.notes.extend(confirmed.notes);
    example.agreed = confirmed.agreed;
    (example.confirmed_by, example.contrast, example.readings) =
        (confirmed.by, confirmed.contrast, confirmed.readings);
    (example.output, example.expected, example.stderr) =
        (failure.output, failure.expected, failure.errors);
    Ok((verdict, example))
}

enum Repeat<F> {
    Failed(F),
    Passed,
    Interrupted,
}

fn shrink_and_rerun<T: Trial>(
    trial: &T,
    found: Found<T::Dataset>,
    settings: &Settings,
    example: &mut Counterexample,
) -> Result<(Found<T::Dataset>, Repeat<()>), AuditError> {
    // A proposal that hangs must not use up the budget, so each gets only part of the timeout.
    // The last run, below, gets all of it. That is also the one repeat that a timeout gets.
    let full_time = settings.time_for(found.file.len());
    let timed_out = found.failure.ran_out_of_time();
    let candidate_timeout = if timed_out {
        settings.probe_time()
    } else {
        let started = Instant::now();
        match repeat(trial, &found.file, settings)? {
            Repeat::Failed(_) => Duration::from_secs(1).max(3 * started.elapsed()),
            Repeat::Passed => return Ok((found, Repeat::Passed)),
            Repeat::Interrupted => return Ok((found, Repeat::Interrupted)),
        }
    };

    let Shrunk { best, mut history, runs, finished, unanswered } =
        shrink(trial, found.clone(), candidate_timeout.min(full_time), settings);
    (example.shrink_runs, example.shrink_finished) = (runs, finished);
    match unanswered {
        Some((_, bug @ AuditError::OwnBug(_))) => return Err(bug),
        Some((count, why)) => example.notes.push(format!(
            "shrinking passed over {} that could not be judged. The first: {why}",
            counted(count, "smaller input")
        )),
        None => {}
    }

    let mut file = best.file.clone();
    loop {
        match repeat(trial, &file, settings)? {
            Repeat::Failed(failure) if failure.same_kind(&found.failure) || history.is_empty() => {
                return Ok((Found { file, failure }, Repeat::Failed(())));
            }
            Repeat::Interrupted => {
                return Ok((if timed_out { found } else { best }, Repeat::Interrupted));
            }
            _ => history.truncate(history.len().div_ceil(2)),
        }
        match history.pop() {
            Some(larger) => file = larger,
            None => return Ok((found, Repeat::Passed)),
        }
    }
}

fn repeat<T: Trial>(
    trial: &T,
    file: &[T::Dataset],
    settings: &Settings,
) -> Result<Repeat<Failure>, AuditError> {
    let started = Instant::now();
    let cancelled = || settings.interrupted();
    let options = RunOptions::new(settings.time_for(file.len()), &cancelled);
    let mut runs = 0;
    loop {
        runs += 1;
        match trial.examine(file, options) {
            Ok(Outcome::Failed(_)) if runs < REPEATS && started.elapsed() < REPEAT_TIME => {}
            Ok(Outcome::Failed(failure)) => return Ok(Repeat::Failed(failure)),
            Ok(Outcome::Passed(_)) => return Ok(Repeat::Passed),
            Err(Stop::Cancelled) => return Ok(Repeat::Interrupted),
            Err(Stop::Error(error)) => return Err(error),
        }
    }
}
