//! The shrink loop: takes each proposal that is valid, smaller and fails in the same way.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use super::error::{AuditError, Stop};
use super::failure::{Failure, Found};
use super::settings::{Progress, Settings};
use super::trial::{Outcome, RunOptions, Trial};
use crate::choice::edits::{Build, Edits, halvings};
use crate::choice::weight::{Weight, fingerprint};

/// Fresh starts that may end no smaller than the best before we give up on them.
const FRUITLESS_RESTARTS: u32 = 6;
const HISTORY_KEPT: usize = 32;

pub(crate) struct Shrunk<D> {
    pub best: Found<D>,
    /// Earlier and larger files, to fall back on if the best does not fail again.
    pub history: Vec<Vec<D>>,
    pub runs: u64,
    pub finished: bool,
    /// How often a helper failed on a proposal, and its first message.
    pub unanswered: Option<(u64, AuditError)>,
}

/// The budget has run out, or the user has had enough.
struct Halt;

struct Shrinker<'a, T: Trial> {
    trial: &'a T,
    settings: &'a Settings,
    started: Instant,
    /// The time that each proposal gets.
    candidate_timeout: Duration,
    rejected: HashSet<u64>,
    /// The file being shrunk. After a fresh start it is larger than the best.
    current: Found<T::Dataset>,
    weight: Weight,
    best_weight: Weight,
    shrunk: Shrunk<T::Dataset>,
}

pub(crate) fn shrink<T: Trial>(
    trial: &T,
    found: Found<T::Dataset>,
    candidate_timeout: Duration,
    settings: &Settings,
) -> Shrunk<T::Dataset> {
    let weight = trial.weigh(&found.file);
    let shrunk = Shrunk {
        best: found.clone(),
        history: Vec::new(),
        runs: 0,
        finished: false,
        unanswered: None,
    };
    let mut shrinker = Shrinker {
        trial,
        settings,
        started: Instant::now(),
        candidate_timeout,
        rejected: HashSet::new(),
        current: found,
        best_weight: weight.clone(),
        weight,
        shrunk,
    };
    shrinker.shrunk.finished = shrinker.run().is_ok();
    shrinker.shrunk
}

impl<T: Trial> Shrinker<'_, T> {
    fn run(&mut self) -> Result<(), Halt> {
        self.reduce_tokens()?;
        self.simplify_values()?;
        if self.current.failure.grows_with_the_batch() {
            return Ok(());
        }
        // Where no single edit keeps the failure, another small input may still have it.
        let mut fruitless = 0;
        for round in 0.. {
            if fruitless == FRUITLESS_RESTARTS {
                break;
            }
            let best = self.shrunk.best.file.clone();
            let candidate =
                self.ask(|trial, options| trial.restart(&best, round, options.cancelled))?;
            let Some(Some(file)) = candidate else { break };
            let before = self.best_weight.clone();
            if let Some(failure) = self.fails(&file)? {
                self.accept(self.trial.weigh(&file), Found { file, failure });
                self.reduce_tokens()?;
                if self.best_weight < before {
                    self.simplify_values()?;
                }
                fruitless += u32::from(self.best_weight.tokens == before.tokens);
            }
        }
        Ok(())
    }

    /// Takes only steps that save tokens, so that a short budget goes where it counts.
    fn reduce_tokens(&mut self) -> Result<(), Halt> {
        while self.drop_datasets()? | self.edit_datasets(true)? {}
        Ok(())
    }

    fn simplify_values(&mut self) -> Result<(), Halt> {
        while self.edit_datasets(false)? {
            self.reduce_tokens()?;
        }
        Ok(())
    }

    /// Drops datasets, or puts the simplest in their place.
    fn drop_datasets(&mut self) -> Result<bool, Halt> {
        let before = self.weight.clone();
        let simplest = self.trial.simplest();
        let file = self.current.file.clone();
        let culprit = self.current.failure.culprit(file.len());
        let filled = |kept: usize| {
            let filler = std::iter::repeat_n(simplest.clone(), culprit + 1 - kept).flatten();
            filler.chain(file[culprit + 1 - kept..=culprit].iter().cloned()).collect::<Vec<_>>()
        };
        let shortcuts = [
            simplest.iter().cloned().collect(),
            file[culprit..=culprit].to_vec(),
            file[culprit.saturating_sub(1)..=culprit].to_vec(),
            filled(0),
            filled(1),
            file[..=culprit].to_vec(),
        ];
        for shortcut in shortcuts {
            self.attempt(shortcut, None, false)?;
        }

        self.drop_counter_periods()?;
        for level in halvings(self.current.file.len()) {
            let mut kept = Vec::new();
            for run in level {
                let file = &self.current.file;
                // Dropping either of two equal neighbours gives the same file.
                let Some(datasets) = file.get(run.clone()).filter(|datasets| *datasets != kept)
                else {
                    continue;
                };
                kept = datasets.to_vec();
                let (head, tail) = (&file[..run.start], &file[run.end..]);
                let filler: Vec<_> =
                    std::iter::repeat_n(simplest.clone(), run.len()).flatten().collect();
                let (dropped, replaced) = ([head, tail].concat(), [head, &filler, tail].concat());
                if self.attempt(dropped, None, false)? || self.attempt(replaced, None, false)? {
                    kept.clear();
                }
            }
        }
        Ok(self.weight < before)
    }

    /// A counter that wraps fails again only if a whole number of its periods is dropped.
    fn drop_counter_periods(&mut self) -> Result<(), Halt> {
        for period in [1 << 16, 1 << 8, 1 << 7] {
            while let Some(spare) = self.current.file.len().checked_sub(period + 1) {
                let file = &self.current.file;
                let without = |start: usize| [&file[..start], &file[start + period..]].concat();
                let (early, late) = (without(0), without(spare));
                if !(self.attempt(early, None, false)? || self.attempt(late, None, false)?) {
                    break;
                }
            }
        }
        Ok(())
    }

    /// One pass over the proposals for each dataset. After a success it goes on from the same
    /// place in the new list, since what failed before it will most likely fail again.
    fn edit_datasets(&mut self, must_save_tokens: bool) -> Result<bool, Halt> {
        let (trial, mut progressed) = (self.trial, false);
        let simplest = trial.simplest();
        for index in (0..self.current.file.len()).rev() {
            let mut resume = Some(0);
            while let Some(skip) = resume.take() {
                let dataset = self.current.file[index].clone();
                if Some(&dataset) == simplest.as_ref() {
                    break;
                }
                let (mut place, mut outcome) = (0, Ok(false));
                let mut offer = |build: Build<'_, T::Dataset>| {
                    if matches!(outcome, Ok(false)) && place >= skip {
                        let mut file = self.current.file.clone();
                        file[index] = build();
                        outcome = self.attempt(file, Some(index), must_save_tokens);
                        resume = matches!(outcome, Ok(true)).then_some(place);
                    }
                    place += 1;
                };
                trial.simplify(&dataset, &mut Edits::new(&dataset, &mut offer));
                progressed |= outcome?;
            }
        }
        Ok(progressed)
    }

    fn attempt(
        &mut self,
        file: Vec<T::Dataset>,
        edited: Option<usize>,
        must_save_tokens: bool,
    ) -> Result<bool, Halt> {
        self.ask(|_, _| Ok(()))?;
        let weight = self.trial.weigh(&file);
        let too_heavy =
            weight >= self.weight || (must_save_tokens && weight.tokens == self.weight.tokens);
        let fingerprint = fingerprint(&weight.text);
        if too_heavy || self.rejected.contains(&fingerprint) {
            return Ok(false);
        }
        let valid = match edited {
            Some(index) => self.ask(|trial, options| trial.is_valid(&file[index], options))?,
            None => Some(true),
        };
        if valid == Some(true)
            && let Some(failure) = self.fails(&file)?
        {
            self.accept(weight, Found { file, failure });
            return Ok(true);
        }
        self.rejected.insert(fingerprint);
        Ok(false)
    }

    fn fails(&mut self, file: &[T::Dataset]) -> Result<Option<Failure>, Halt> {
        if file.is_empty() {
            return Ok(None);
        }
        self.shrunk.runs += 1;
        Ok(match self.ask(|trial, options| trial.examine(file, options))? {
            Some(Outcome::Failed(failure)) if failure.same_kind(&self.current.failure) => {
                Some(failure)
            }
            _ => None,
        })
    }

    fn accept(&mut self, weight: Weight, found: Found<T::Dataset>) {
        if weight < self.best_weight {
            let Shrunk { best, history, .. } = &mut self.shrunk;
            if history.len() == HISTORY_KEPT {
                *history = std::mem::take(history).into_iter().step_by(2).collect();
            }
            history.push(std::mem::replace(best, found.clone()).file);
            self.best_weight = weight.clone();
            (self.settings.observer)(Progress::Shrinking { tokens: weight.tokens });
        }
        (self.current, self.weight) = (found, weight);
    }

    /// Puts a question to the trial within the budget. `None` if a helper failed to answer.
    fn ask<R>(
        &mut self,
        question: impl FnOnce(&T, RunOptions<'_>) -> Result<R, Stop>,
    ) -> Result<Option<R>, Halt> {
        let (settings, started) = (self.settings, self.started);
        let cancelled = || settings.interrupted() || started.elapsed() >= settings.shrink_time;
        if cancelled() {
            return Err(Halt);
        }
        match question(self.trial, RunOptions::new(self.candidate_timeout, &cancelled)) {
            Ok(answer) => Ok(Some(answer)),
            Err(Stop::Cancelled) => Err(Halt),
            Err(Stop::Error(error)) => {
                self.shrunk.unanswered.get_or_insert((0, error)).0 += 1;
                Ok(None)
            }
        }
    }
}
