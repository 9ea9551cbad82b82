//! What follows the first failure: repeat it, shrink it, repeat that, and have it confirmed.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::error::{AuditError, Stop};
use super::failure::{Failure, Found};
use super::hearing::{OnBetter, Shrunk};
use super::settings::{Progress, Settings};
use super::shrink::shrink;
use super::trial::{Outcome, RunOptions, Trial};
use crate::choice::weight::Weight;
use crate::harness::report::{Counterexample, Report, Verdict};
use crate::text::counted;

/// A failure is run again this often, or as often as fits the time, but at least once.
const REPEATS: u32 = 5;
pub(super) const REPEAT_TIME: Duration = Duration::from_millis(500);

const UNCONFIRMED: &str = "the audit had not ended when this was saved, so it is not confirmed";

/// Turns the first failure into the smallest one that repeats and is confirmed. `draft` is the
/// report without its counterexample.
pub(super) fn conclude<T: Trial>(
    trial: &T,
    found: Found<T::Dataset>,
    settings: &Settings,
    draft: &Report,
    given_file: Option<PathBuf>,
) -> Result<(Verdict, Counterexample), AuditError> {
    let original = trial.weigh(&found.file);
    let blank =
        Counterexample { original_input: original.text.clone(), given_file, ..Default::default() };
    let keep = |found: &Found<T::Dataset>, weight: &Weight| {
        if let Some(keeper) = &settings.keeper {
            let example = Counterexample { notes: vec![UNCONFIRMED.to_owned()], ..blank.clone() };
            let counterexample = Some(showing(example, weight.clone(), found.failure.clone()));
            keeper(Report { verdict: found.failure.verdict, counterexample, ..draft.clone() });
        }
    };
    keep(&found, &original);
    (settings.observer)(Progress::Shrinking { tokens: original.tokens });
    let mut example = blank.clone();
    let (Found { file, failure }, repeated) =
        shrink_and_rerun(trial, found, settings, &keep, &mut example)?;

    let confirmed = trial.confirm(&file, &failure)?;
    let mut verdict = failure.verdict;
    let mut example = showing(example, trial.weigh(&file), failure);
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
    example.can_shrink_further =
        !(example.shrink_finished || confirmed.is_fixed || verdict == Verdict::Flaky);
    example.notes.extend(confirmed.notes);
    example.notes.extend(confirmed.caveat.filter(|_| example.input != example.original_input));
    example.agreed = confirmed.agreed;
    (example.confirmed_by, example.contrast, example.readings) =
        (confirmed.by, confirmed.contrast, confirmed.readings);
    Ok((verdict, example))
}

fn showing(example: Counterexample, input: Weight, failure: Failure) -> Counterexample {
    let Failure { reason, output, expected, errors: stderr, .. } = failure;
    let (tokens, input) = (input.tokens, input.text);
    Counterexample { input, tokens, reason, output, expected, stderr, ..example }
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
    keep: OnBetter<'_, T::Dataset>,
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

    let on_better: OnBetter<'_, _> = if timed_out { &|_, _| {} } else { keep };
    let Shrunk { best, mut history, runs, finished, unanswered } =
        shrink(trial, found.clone(), candidate_timeout.min(full_time), settings, on_better);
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
