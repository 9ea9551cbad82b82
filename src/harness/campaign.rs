//! An audit from start to end: search, repeat, shrink, repeat, confirm, report.

use std::time::{Duration, Instant};
use std::{panic, thread};

use super::batch::Found;
use super::edits::count_tokens;
use super::given::load;
use super::search::{Searched, roomy_thread, search};
use super::shrink::{Shrunk, shrink};
use super::trial::{Failure, Outcome, Stop, Terms, Trial};
use super::{Audit, AuditError, Counterexample, Evidence, Progress, Reach, Report, Verdict};
use crate::text::counted;

/// A failure is run again this often, or as often as fits the time, but at least once.
const REPEATS: u32 = 5;
const REPEAT_TIME: Duration = Duration::from_millis(500);

pub(super) fn run<T: Trial + Send>(trial: T, audit: &Audit) -> Result<Report, AuditError> {
    thread::scope(|scope| {
        let campaign = roomy_thread().spawn_scoped(scope, || search_and_report(trial, audit));
        let campaign = campaign
            .map_err(|error| AuditError::CannotRun(format!("cannot start a thread: {error}")))?;
        campaign.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

fn search_and_report<T: Trial>(mut trial: T, audit: &Audit) -> Result<Report, AuditError> {
    let given = if audit.inputs.is_empty() { None } else { Some(load(&mut trial, audit)?) };
    let started = Instant::now();
    let Searched { runs, tally, found } = search(&trial, given.as_deref(), audit)?;
    let search_time = started.elapsed();
    if tally.datasets == 0 {
        return Err(if audit.interrupted() {
            AuditError::Interrupted
        } else {
            AuditError::NoCases
        });
    }

    let mut warnings = trial.warnings();
    if tally.split_batches > 0 {
        warnings.push(format!(
            "{} went past the time or memory limit of one dataset; the datasets were tried one by one",
            counted(tally.split_batches, "input")
        ));
    }
    let (verdict, counterexample) = match found {
        Some(found) => {
            conclude(&trial, found, audit).map(|(verdict, example)| (verdict, Some(example)))?
        }
        None => (Verdict::Pass, None),
    };
    let counts = tally.situations.into_iter().chain(std::iter::repeat(0));
    Ok(Report {
        format: Report::FORMAT,
        problem: trial.name(),
        seed: audit.seed,
        runs,
        datasets: tally.datasets,
        verdict,
        counterexample,
        skipped: tally.skipped,
        evidence: Some(tally.evidence).filter(|evidence| *evidence != Evidence::default()),
        situations: trial
            .situations()
            .into_iter()
            .zip(counts)
            .map(|(name, count)| Reach { name, count })
            .collect(),
        warnings,
        interrupted: audit.interrupted(),
        search_time,
    })
}

/// Turns the first failure into the smallest one that repeats and is confirmed.
fn conclude<T: Trial>(
    trial: &T,
    found: Found<T::Dataset>,
    audit: &Audit,
) -> Result<(Verdict, Counterexample), AuditError> {
    let original = trial.weigh(&found.file);
    (audit.observer)(Progress::Shrinking { tokens: original.tokens });
    let mut example = Counterexample { original_input: original.text, ..Counterexample::default() };
    let (Found { file, failure }, repeated) = settle(trial, found, audit, &mut example)?;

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
    example.input = trial.weigh(&file).text;
    example.tokens = count_tokens(&example.input);
    example.notes.extend(confirmed.notes);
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

fn settle<T: Trial>(
    trial: &T,
    found: Found<T::Dataset>,
    audit: &Audit,
    example: &mut Counterexample,
) -> Result<(Found<T::Dataset>, Repeat<()>), AuditError> {
    // A proposal that hangs must not use up the budget, so each gets only part of the timeout.
    // The last run, below, gets all of it. That is also the one repeat that a timeout gets.
    let full_time = audit.time_for(found.file.len());
    let timed_out = found.failure.ran_out_of_time();
    let patience = if timed_out {
        (audit.timeout / 20).max(Duration::from_millis(200))
    } else {
        let started = Instant::now();
        match repeat(trial, &found.file, audit)? {
            Repeat::Failed(_) => Duration::from_secs(1).max(3 * started.elapsed()),
            Repeat::Passed => return Ok((found, Repeat::Passed)),
            Repeat::Interrupted => return Ok((found, Repeat::Interrupted)),
        }
    };

    let Shrunk { best, mut trail, runs, finished, unanswered } =
        shrink(trial, found.clone(), patience.min(full_time), audit);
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
        match repeat(trial, &file, audit)? {
            Repeat::Failed(failure) if failure.same_kind(&found.failure) || trail.is_empty() => {
                return Ok((Found { file, failure }, Repeat::Failed(())));
            }
            Repeat::Interrupted => {
                return Ok((if timed_out { found } else { best }, Repeat::Interrupted));
            }
            _ => trail.truncate(trail.len().div_ceil(2)),
        }
        match trail.pop() {
            Some(larger) => file = larger,
            None => return Ok((found, Repeat::Passed)),
        }
    }
}

fn repeat<T: Trial>(
    trial: &T,
    file: &[T::Dataset],
    audit: &Audit,
) -> Result<Repeat<Failure>, AuditError> {
    let started = Instant::now();
    let terms = Terms {
        time: audit.time_for(file.len()),
        cancelled: &|| audit.interrupted(),
        counting: false,
    };
    let mut runs = 0;
    loop {
        runs += 1;
        match trial.examine(file, terms) {
            Ok(Outcome::Failed(_)) if runs < REPEATS && started.elapsed() < REPEAT_TIME => {}
            Ok(Outcome::Failed(failure)) => return Ok(Repeat::Failed(failure)),
            Ok(Outcome::Passed(_)) => return Ok(Repeat::Passed),
            Err(Stop::Cancelled) => return Ok(Repeat::Interrupted),
            Err(Stop::Error(error)) => return Err(error),
        }
    }
}
