//! Rules on candidates, on all cores, and keeps the best of those that fail.
//!
//! Later candidates run ahead, but evaluations count only in order and up to the one that decides.
//! So the result is that of one core.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use super::error::{AuditError, Stop};
use super::failure::{Failure, Found};
use super::pipeline::{Pipeline, with_pipeline};
use super::settings::{Progress, Settings};
use super::trial::{Outcome, RunOptions, Trial};
use crate::choice::evaluator::{Evaluation, Halt, Mismatch, Question, is_decided};
use crate::choice::weight::{Weight, fingerprint};
use crate::process::Cancelled;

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

/// Hears of each new best.
pub(crate) type OnBetter<'a, D> = &'a dyn Fn(&Found<D>, &Weight);

pub(super) enum Candidate<D> {
    /// Made of datasets that are known to be valid.
    Valid(Vec<D>),
    /// With the index of the dataset that may not be.
    Edited(Vec<D>, usize),
    Known(Evaluation),
}

pub(super) struct Job<D> {
    question: Question,
    file: Vec<D>,
    edited: Option<usize>,
    weight: Weight,
}

enum Answer {
    Invalid,
    Valid,
    Examined(Result<Outcome, Stop>),
}

pub(super) struct Heard<D>(Result<(Job<D>, Result<Answer, Stop>), Evaluation>);

pub(super) struct Hearing<'a, T: Trial> {
    trial: &'a T,
    settings: &'a Settings,
    pub is_over: Cancelled<'a>,
    on_better: OnBetter<'a, T::Dataset>,
    pipeline: Pipeline<'a, Job<T::Dataset>, Heard<T::Dataset>>,
    /// Of the series that is being heard.
    evaluations: Vec<Evaluation>,
    rejected: HashSet<u64>,
    /// The file being shrunk. After a fresh start it is larger than the best.
    pub current: Found<T::Dataset>,
    pub weight: Weight,
    pub best_weight: Weight,
    /// A failure that was heard after the current one, and did not take its place.
    aside: Option<Found<T::Dataset>>,
    pub shrunk: Shrunk<T::Dataset>,
}

/// Lends `shrinker` a hearing that lasts for the budget. A candidate gets `time_limit`.
pub(super) fn hold<T: Trial>(
    trial: &T,
    found: Found<T::Dataset>,
    time_limit: Duration,
    settings: &Settings,
    on_better: OnBetter<'_, T::Dataset>,
    shrinker: impl FnOnce(&mut Hearing<'_, T>) -> Result<(), Halt>,
) -> Shrunk<T::Dataset> {
    let started = Instant::now();
    let is_over = || settings.interrupted() || started.elapsed() >= settings.shrink_time;
    let work = |job: Job<T::Dataset>, is_unwanted: Cancelled<'_>| {
        let cancelled = || is_unwanted() || is_over();
        let answer = answer(trial, &job, RunOptions::new(time_limit, &cancelled).quick());
        Heard(Ok((job, answer)))
    };
    with_pipeline(settings.jobs, &work, |pipeline| {
        let weight = trial.weigh(&found.file);
        let (evaluations, rejected, aside, history, runs, finished, unanswered) =
            Default::default();
        let mut hearing = Hearing {
            trial,
            settings,
            is_over: &is_over,
            on_better,
            pipeline,
            evaluations,
            rejected,
            shrunk: Shrunk { best: found.clone(), history, runs, finished, unanswered },
            current: found,
            best_weight: weight.clone(),
            weight,
            aside,
        };
        Shrunk { finished: shrinker(&mut hearing).is_ok(), ..hearing.shrunk }
    })
}

fn answer<T: Trial>(
    trial: &T,
    job: &Job<T::Dataset>,
    options: RunOptions<'_>,
) -> Result<Answer, Stop> {
    if (options.cancelled)() {
        return Err(Stop::Cancelled);
    }
    Ok(match job.edited {
        Some(index) if !trial.is_valid(&job.file[index], options)? => Answer::Invalid,
        _ if job.question == Question::IsValid => Answer::Valid,
        _ => Answer::Examined(trial.examine(&job.file, options)),
    })
}

impl<T: Trial> Hearing<'_, T> {
    pub(super) fn within_budget(&self) -> Result<(), Halt> {
        if (self.is_over)() { Err(Halt) } else { Ok(()) }
    }

    /// As [`Evaluator::ask`](crate::choice::evaluator::Evaluator::ask), for whole files.
    pub(super) fn ask(
        &mut self,
        question: Question,
        candidates: impl IntoIterator<Item = Candidate<T::Dataset>>,
        patience: usize,
    ) -> Result<Vec<Evaluation>, Halt> {
        self.within_budget()?;
        for candidate in candidates {
            self.submit(question, candidate, usize::MAX)?;
            if self.advance(true, patience)? {
                break;
            }
        }
        self.close(patience)
    }

    /// Adds a candidate to the series. To improve, it must have fewer than `token_limit` tokens.
    pub(super) fn submit(
        &mut self,
        question: Question,
        candidate: Candidate<T::Dataset>,
        token_limit: usize,
    ) -> Result<(), Halt> {
        self.within_budget()?;
        let (file, edited) = match candidate {
            Candidate::Valid(file) => (file, None),
            Candidate::Edited(file, index) => (file, Some(index)),
            Candidate::Known(evaluation) => {
                self.pipeline.push_result(Heard(Err(evaluation)));
                return Ok(());
            }
        };
        let job = Job { question, weight: self.trial.weigh(&file), file, edited };
        let is_too_heavy = question == Question::Improves
            && (job.weight >= self.weight || job.weight.tokens >= token_limit);
        if job.file.is_empty() || is_too_heavy || self.was_rejected(&job) {
            self.pipeline.push_result(Heard(Err(Evaluation::Skipped)));
        } else {
            self.pipeline.push(job);
        }
        Ok(())
    }

    fn was_rejected(&self, job: &Job<T::Dataset>) -> bool {
        job.question != Question::IsValid && self.rejected.contains(&fingerprint(&job.weight.text))
    }

    /// Rules on the answers that are in, and tells whether the series is decided.
    pub(super) fn advance(&mut self, more_follow: bool, patience: usize) -> Result<bool, Halt> {
        while !is_decided(&self.evaluations, patience) {
            let evaluation = match self.pipeline.pop(more_follow) {
                Some(Heard(Ok((job, answer)))) => self.rule(job, answer)?,
                Some(Heard(Err(evaluation))) => evaluation,
                None => return Ok(false),
            };
            self.evaluations.push(evaluation);
        }
        self.pipeline.clear();
        Ok(true)
    }

    /// Ends the series.
    pub(super) fn close(&mut self, patience: usize) -> Result<Vec<Evaluation>, Halt> {
        self.advance(false, patience)?;
        Ok(std::mem::take(&mut self.evaluations))
    }

    fn rule(
        &mut self,
        job: Job<T::Dataset>,
        answer: Result<Answer, Stop>,
    ) -> Result<Evaluation, Halt> {
        // Its twin was still running when it was submitted.
        if self.was_rejected(&job) {
            return Ok(Evaluation::Skipped);
        }
        let evaluation = match self.answered(answer)? {
            None | Some(Answer::Invalid) => Evaluation::Invalid,
            Some(Answer::Valid) => return Ok(Evaluation::Yes),
            Some(Answer::Examined(outcome)) => {
                self.shrunk.runs += 1;
                match self.answered(outcome)? {
                    Some(Outcome::Failed(failure)) if failure.same_kind(&self.current.failure) => {
                        self.grant(job, failure);
                        return Ok(Evaluation::Yes);
                    }
                    _ => Evaluation::Passes,
                }
            }
        };
        self.rejected.insert(fingerprint(&job.weight.text));
        Ok(evaluation)
    }

    /// `None` if a helper failed to answer, which is noted.
    pub(super) fn answered<R>(&mut self, answer: Result<R, Stop>) -> Result<Option<R>, Halt> {
        match answer {
            Ok(answer) => Ok(Some(answer)),
            Err(Stop::Cancelled) => Err(Halt),
            Err(Stop::Error(error)) => {
                self.shrunk.unanswered.get_or_insert((0, error)).0 += 1;
                Ok(None)
            }
        }
    }

    fn grant(&mut self, job: Job<T::Dataset>, failure: Failure) {
        let found = Found { file: job.file, failure };
        match job.question {
            Question::Improves => self.accept(job.weight, found),
            Question::Fails | Question::IsValid => self.aside = Some(found),
        }
    }

    /// Goes on from the latest candidate that failed, however large it is.
    pub(super) fn start_afresh(&mut self) {
        if let Some(found) = self.aside.take() {
            self.accept(self.trial.weigh(&found.file), found);
        }
    }

    fn accept(&mut self, weight: Weight, found: Found<T::Dataset>) {
        if weight < self.best_weight {
            let Shrunk { best, history, .. } = &mut self.shrunk;
            if history.len() == HISTORY_KEPT {
                *history = std::mem::take(history).into_iter().step_by(2).collect();
            }
            history.push(std::mem::replace(best, found.clone()).file);
            self.best_weight = weight.clone();
            (self.on_better)(&found, &weight);
            (self.settings.observer)(Progress::Shrinking { tokens: weight.tokens });
        }
        (self.current, self.weight, self.aside) = (found, weight, None);
    }

    /// The output of several datasets does not tell where in one of them the fault lies.
    pub(super) fn mismatch(&self) -> Option<Mismatch> {
        let Found { file, failure } = self.aside.as_ref().unwrap_or(&self.current);
        let [_, agreed] = (file.len() == 1).then(|| self.trial.agreed(failure))?;
        Mismatch::new(&failure.expected, agreed)
    }
}
