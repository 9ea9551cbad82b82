//! An audit from start to end: search, repeat, shrink, repeat, confirm, report.

use std::time::{Duration, Instant};
use std::{panic, thread};

use super::batch::Found;
use super::edits::count_tokens;
use super::input_files::load;
use super::search::{Searched, large_stack_thread, search};
use super::shrink::{Shrunk, shrink};
use super::trial::{Failure, Outcome, RunOptions, Stop, Trial};
use super::{Audit, AuditError, Counterexample, Evidence, Progress, Reach, Report, Verdict};
use crate::text::counted;

/// A failure is run again this often, or as often as fits the time, but at least once.
const REPEATS: u32 = 5;
const REPEAT_TIME: Duration = Duration::from_millis(500);

pub(super) fn run<T: Trial + Send>(trial: T, audit: &Audit) -> Result<Report, AuditError> {
    thread::scope(|scope| {
        let campaign = large_stack_thread().spawn_scoped(scope, || search_and_report(trial, audit));
        let campaign = campaign
            .map_err(|error| AuditError::CannotRun(format!("cannot start a thread: {error}")))?;
        campaign.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

fn search_and_report<T: Trial>(mut trial: T, audit: &Audit) -> Result<Report, AuditError> {
    let loaded = if audit.inputs.is_empty() { None } else { Some(load(&mut trial, audit)?) };
    let started = Instant::now();
    let Searched { runs, tally, found } = search(&trial, loaded.as_deref(), audit)?;
    let search_time = started.elapsed();
    if tally.datasets == 0 {
        return Err(if audit.interrupted() {
            AuditError::Interrupted
        } else {
            AuditError::NoCases
        });
    }

    let (verdict, counterexample) = match found {
        Some(found) => {
            conclude(&trial, found, audit).map(|(verdict, example)| (verdict, Some(example)))?
        }
        None => (Verdict::Pass, None),
    };
    let mut warnings = trial.review()?;
    if tally.split_batches > 0 {
        warnings.push(format!(
            "{} went past the time or memory limit of one dataset; the datasets were tried one by one",
            counted(tally.split_batches, "input")
        ));
    }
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
    let (Found { file, failure }, repeated) = shrink_and_rerun(trial, found, audit, &mut example)?;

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

fn shrink_and_rerun<T: Trial>(
    trial: &T,
    found: Found<T::Dataset>,
    audit: &Audit,
    example: &mut Counterexample,
) -> Result<(Found<T::Dataset>, Repeat<()>), AuditError> {
    // A proposal that hangs must not use up the budget, so each gets only part of the timeout.
    // The last run, below, gets all of it. That is also the one repeat that a timeout gets.
    let full_time = audit.time_for(found.file.len());
    let timed_out = found.failure.ran_out_of_time();
    let candidate_timeout = if timed_out {
        (audit.timeout / 20).max(Duration::from_millis(200))
    } else {
        let started = Instant::now();
        match repeat(trial, &found.file, audit)? {
            Repeat::Failed(_) => Duration::from_secs(1).max(3 * started.elapsed()),
            Repeat::Passed => return Ok((found, Repeat::Passed)),
            Repeat::Interrupted => return Ok((found, Repeat::Interrupted)),
        }
    };

    let Shrunk { best, mut history, runs, finished, unanswered } =
        shrink(trial, found.clone(), candidate_timeout.min(full_time), audit);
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
    audit: &Audit,
) -> Result<Repeat<Failure>, AuditError> {
    let started = Instant::now();
    let options = RunOptions {
        time_limit: audit.time_for(file.len()),
        cancelled: &|| audit.interrupted(),
        count_situations: false,
    };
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

    use super::super::fake::{Behaviour, Fake, OUT_OF_TIME, ends, wrong};
    use super::*;
    use crate::process::Ending;

    fn audit() -> Audit {
        Audit::new().cases(10).jobs(1).shrink_time(Duration::MAX)
    }

    fn finding(audit: &Audit, behaviour: &Behaviour<'_>) -> (Verdict, u32) {
        let report = run(Fake(behaviour), audit).unwrap();
        (report.verdict, report.counterexample.unwrap().input.trim().parse().unwrap())
    }

    #[test]
    fn the_first_failure_wins_and_only_what_came_before_it_is_counted() {
        for jobs in [1, 4] {
            let late_ones = Fake(&|file, _| Ok(wrong().filter(|_| file[0] >= 103)));
            let report = run(late_ones, &audit().jobs(jobs)).unwrap();
            assert_eq!(
                (report.verdict, report.runs, report.datasets),
                (Verdict::WrongAnswer, 4, 4)
            );
            assert_eq!(report.counterexample.unwrap().original_input, "103\n");
        }
        let report = run(Fake(&|_, _| Ok(None)), &audit()).unwrap();
        assert_eq!((report.verdict, report.runs, report.datasets), (Verdict::Pass, 10, 10));
        assert!(report.warnings.is_empty() && report.evidence.is_none() && !report.interrupted);
    }

    #[test]
    fn a_later_input_is_cancelled_by_a_failure_and_an_earlier_one_is_not() {
        let later_is_cancelled = AtomicBool::new(false);
        let later_has_begun = AtomicBool::new(false);
        let wait_for = |is_so: &dyn Fn() -> bool| {
            while !is_so() {
                thread::yield_now();
            }
        };
        let behaviour: &Behaviour<'_> = &|file, options| {
            match file[0] {
                100 => wait_for(&|| later_is_cancelled.load(Relaxed)),
                101 => wait_for(&|| later_has_begun.load(Relaxed)),
                102 => {
                    later_has_begun.store(true, Relaxed);
                    wait_for(options.cancelled);
                    later_is_cancelled.store(true, Relaxed);
                }
                _ => return Ok(None),
            }
            if (options.cancelled)() { Err(Stop::Cancelled) } else { Ok(wrong()) }
        };
        assert_eq!(finding(&audit().jobs(3), behaviour), (Verdict::WrongAnswer, 100));
    }

    #[test]
    fn a_failure_is_flaky_if_one_of_its_repeats_passes() {
        let passing_on_run = |passes: u32| {
            let runs = AtomicU32::new(0);
            finding(&audit(), &|file, _| {
                Ok(wrong().filter(|_| runs.fetch_add(1, Relaxed) != passes && file[0] >= 7))
            })
        };
        assert_eq!(passing_on_run(1), (Verdict::Flaky, 100));
        assert_eq!(passing_on_run(5), (Verdict::Flaky, 100));
        assert_eq!(passing_on_run(6), (Verdict::WrongAnswer, 7));
    }

    #[test]
    fn a_slow_failure_is_repeated_only_once() {
        let runs = AtomicU32::new(0);
        let slow_then_gone: &Behaviour<'_> = &|_, _| {
            let run = runs.fetch_add(1, Relaxed);
            thread::sleep(REPEAT_TIME * u32::from(run == 1));
            Ok(wrong().filter(|_| run != 2))
        };
        assert_eq!(finding(&audit(), slow_then_gone).0, Verdict::WrongAnswer);
    }

    #[test]
    fn a_timeout_must_hold_under_the_whole_limit() {
        let audit = audit().timeout(Duration::from_secs(100));
        // The program takes as many seconds as its input says, and a little more.
        let slow: &Behaviour<'_> = &|file, options| {
            Ok(ends(OUT_OF_TIME).filter(|_| options.time_limit.as_secs() <= file[0].into()))
        };
        assert_eq!(finding(&audit, slow), (Verdict::Timeout, 100));

        let hangs: &Behaviour<'_> = &|file, options| {
            assert!([100, 5].contains(&options.time_limit.as_secs()));
            Ok(ends(OUT_OF_TIME).filter(|_| file[0] >= 7))
        };
        assert_eq!(finding(&audit, hangs), (Verdict::Timeout, 7));
    }

    #[test]
    fn a_shrunk_input_that_fails_otherwise_in_the_end_gives_way_to_a_larger_one() {
        let crashes_given_time: &Behaviour<'_> = &|file, options| {
            let crashes = file[0] < 100 && options.time_limit == audit().timeout;
            Ok(ends(if crashes { Ending::Exited(1) } else { OUT_OF_TIME }))
        };
        assert_eq!(finding(&audit(), crashes_given_time), (Verdict::Timeout, 100));

        let runs = AtomicU32::new(0);
        let changes_its_way: &Behaviour<'_> = &|_, _| {
            Ok(ends(if runs.fetch_add(1, Relaxed) == 0 { OUT_OF_TIME } else { Ending::Exited(1) }))
        };
        assert_eq!(finding(&audit(), changes_its_way), (Verdict::Crash, 100));
    }

    #[test]
    fn our_own_bug_voids_a_finding_wherever_it_shows() {
        let bug = AuditError::OwnBug("ours".to_owned());
        for at in [100, 0] {
            let trial =
                Fake(&|file, _| if file[0] == at { Err(bug.clone().into()) } else { Ok(wrong()) });
            assert_eq!(run(trial, &audit()).unwrap_err(), bug);
        }
        let panics = Fake(&|_, _| panic!("ours"));
        assert!(matches!(run(panics, &audit()), Err(AuditError::OwnBug(_))));
    }

    #[test]
    fn an_interrupt_keeps_what_has_been_shown_to_fail() {
        let interrupted_at = |number: u32, failure: Option<Failure>| {
            let flag = Arc::new(AtomicBool::new(false));
            let behaviour: &Behaviour<'_> = &|file, options| {
                flag.fetch_or(file[0] == number, Relaxed);
                if (options.cancelled)() {
                    return Err(Stop::Cancelled);
                }
                Ok(failure.clone().filter(|_| file[0] >= 10))
            };
            let report = run(Fake(behaviour), &audit().interrupt_on(flag.clone()))?;
            assert!(report.interrupted);
            Ok((report.verdict, report.counterexample.map(|example| example.input)))
        };
        assert_eq!(interrupted_at(100, wrong()), Err(AuditError::Interrupted));
        assert_eq!(interrupted_at(101, None), Ok((Verdict::Pass, None)));
        assert_eq!(interrupted_at(9, wrong()), Ok((Verdict::WrongAnswer, Some("10\n".into()))));
        // A smaller input has timed out only under part of the limit.
        assert_eq!(
            interrupted_at(9, ends(OUT_OF_TIME)),
            Ok((Verdict::Timeout, Some("100\n".into())))
        );
    }
}
