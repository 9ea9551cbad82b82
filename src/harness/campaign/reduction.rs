//! Repeats a failure, shrinks it, and repeats the result.

use std::time::{Duration, Instant};

use super::error::{AuditError, Stop};
use super::failure::{Failure, Found};
use super::hearing::{OnBetter, Shrunk};
use super::settings::Settings;
use super::shrink::shrink;
use super::trial::{Outcome, RunOptions, Trial};
use crate::harness::report::Counterexample;
use crate::text::counted;

/// A failure is run again this often, or as often as fits the time, but at least once.
pub(super) const REPEATS: u32 = 5;
pub(super) const REPEAT_TIME: Duration = Duration::from_millis(500);

const SLOW_AND_NOT_STUCK: &str = "the program seems slow and not stuck: much smaller inputs finish \
    in time. Each step of shrinking then takes longer than --timeout";

pub(super) enum Repeat<F> {
    Failed(F),
    Passed,
    Interrupted,
}

/// The smallest failure, and what its last run showed.
type Reduced<D> = (Found<D>, Repeat<()>);

pub(super) struct Reduction<'a, T: Trial> {
    pub trial: &'a T,
    pub settings: &'a Settings,
    /// Gets each smaller input that has failed under the whole limit.
    pub keep: OnBetter<'a, T::Dataset>,
    /// Gets the counts and the notes.
    pub example: &'a mut Counterexample,
}

impl<T: Trial> Reduction<'_, T> {
    pub(super) fn run(
        mut self,
        found: Found<T::Dataset>,
    ) -> Result<Reduced<T::Dataset>, AuditError> {
        if found.failure.ran_out_of_time() {
            return self.reduce_timeout(found);
        }
        let started = Instant::now();
        match repeat(self.trial, &found.file, self.settings)? {
            Repeat::Failed(_) => {}
            Repeat::Passed => return Ok((found, Repeat::Passed)),
            Repeat::Interrupted => return Ok((found, Repeat::Interrupted)),
        }
        // A proposal that hangs must not use up the budget.
        let time_limit = Duration::from_secs(1).max(3 * started.elapsed());
        let time_limit = time_limit.min(self.settings.time_for(found.file.len()));
        let shrunk = self.shrink(&found, time_limit, self.settings.shrink_time, self.keep)?;
        self.rerun(found, shrunk, true)
    }

    /// A hang shows under a small part of the limit, so half of the budget goes to that. What
    /// comes of it under the whole limit tells how to spend the rest.
    fn reduce_timeout(
        &mut self,
        found: Found<T::Dataset>,
    ) -> Result<Reduced<T::Dataset>, AuditError> {
        let (budget, probe_time) = (self.settings.shrink_time, self.settings.probe_time());
        let started = Instant::now();
        let shrunk = self.shrink(&found, probe_time, budget / 2, &|_, _| {})?;
        let (left, smallest) = (budget.saturating_sub(started.elapsed()), shrunk.best.file.clone());
        let (found, repeated) = self.rerun(found, shrunk, false)?;
        let is_slow = found.file != smallest;
        if !matches!(repeated, Repeat::Failed(()))
            || !found.failure.ran_out_of_time()
            || (self.example.shrink_finished && !is_slow)
        {
            return Ok((found, repeated));
        }
        (self.keep)(&found, &self.trial.weigh(&found.file));

        // With a margin, so that the result does not pass on a better day.
        let ample_time = self.settings.time_for(found.file.len()).saturating_mul(3) / 2;
        self.example.notes.extend(is_slow.then(|| SLOW_AND_NOT_STUCK.to_owned()));
        let shrunk = match is_slow {
            true if left < ample_time => {
                self.example.shrink_finished = false;
                return Ok((found, repeated));
            }
            true => self.shrink(&found, ample_time, left, self.keep)?,
            false => self.shrink(&found, probe_time, left, &|_, _| {})?,
        };
        if shrunk.history.is_empty() {
            Ok((found, repeated))
        } else {
            self.rerun(found, shrunk, is_slow)
        }
    }

    fn shrink(
        &mut self,
        found: &Found<T::Dataset>,
        time_limit: Duration,
        shrink_time: Duration,
        on_better: OnBetter<'_, T::Dataset>,
    ) -> Result<Shrunk<T::Dataset>, AuditError> {
        let settings = Settings { shrink_time, ..self.settings.clone() };
        let mut shrunk = shrink(self.trial, found.clone(), time_limit, &settings, on_better);
        self.example.shrink_runs += shrunk.runs;
        self.example.shrink_finished = shrunk.finished;
        match shrunk.unanswered.take() {
            Some((_, bug @ AuditError::OwnBug(_))) => return Err(bug),
            Some((count, why)) => self.example.notes.push(format!(
                "shrinking passed over {} that could not be judged. The first: {why}",
                counted(count, "smaller input")
            )),
            None => {}
        }
        Ok(shrunk)
    }

    /// Runs the best under the whole limit, and larger inputs until one fails again. Unless the
    /// best `has_failed` so already, an interrupt goes back to what was `found`.
    fn rerun(
        &self,
        found: Found<T::Dataset>,
        shrunk: Shrunk<T::Dataset>,
        has_failed: bool,
    ) -> Result<Reduced<T::Dataset>, AuditError> {
        let Shrunk { best, mut history, .. } = shrunk;
        let mut file = best.file.clone();
        loop {
            match repeat(self.trial, &file, self.settings)? {
                Repeat::Failed(failure)
                    if failure.same_kind(&found.failure) || history.is_empty() =>
                {
                    return Ok((Found { file, failure }, Repeat::Failed(())));
                }
                Repeat::Interrupted => {
                    return Ok((if has_failed { best } else { found }, Repeat::Interrupted));
                }
                _ => history.truncate(history.len().div_ceil(2)),
            }
            match history.pop() {
                Some(larger) => file = larger,
                None => return Ok((found, Repeat::Passed)),
            }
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
