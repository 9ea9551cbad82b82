//! A trial of a solver, a function or a program on a `Problem`.

use std::borrow::Cow;
use std::slice;

use arbitrary::Unstructured;

use super::check::{QUICK_BUDGET, Relate, check_answer, confirm, trusted_answers};
use super::draw::Stream;
use super::edits::{Weight, count_tokens};
use super::file::{
    distinguish_all, expected_answers, is_valid, parse, print, print_answers, print_one,
};
use super::judge::{judge_datasets, judge_end};
use super::trial::{Confirmed, Failure, Outcome, RunOptions, Stop, Tally, Trial, run_subject};
use super::{
    Audit, AuditError, Edits, Fault, Problem, Rejection, Size, Verdict, panics, restart, schedule,
};
use crate::process::{Cancelled, Ending, Program, Run};
use crate::text::{Tokens, excerpt};

/// A typed solver starts no process, so a long batch would only delay the report.
const TYPED_BATCH: usize = 16;
/// A finding that needs more datasets than this says so.
const MANY_DATASETS: usize = 100;

pub(super) type Claim<'a, I> = dyn Fn(&I) -> Result<(), String> + Sync + 'a;

pub(super) enum Subject<'a, P: Problem> {
    Solver(&'a (dyn Fn(&P::Instance) -> P::Answer + Sync)),
    Claim(&'a Claim<'a, P::Instance>),
    Function(&'a (dyn Fn(&str) -> String + Sync)),
    Program(&'a Program),
}

pub(super) struct ProblemTrial<'a, P: Problem> {
    subject: Subject<'a, P>,
    audit: &'a Audit,
    /// A given file repeats a name, which the fault may need.
    keeps_names: bool,
}

fn own_bug<P: Problem>(why: impl std::fmt::Display, instance: &P::Instance) -> Stop {
    let input = excerpt(print_one::<P>(instance).as_bytes(), 60);
    AuditError::OwnBug(format!("{why}\n{}", input.trim_end())).into()
}

impl<'a, P: Problem> ProblemTrial<'a, P> {
    pub(super) fn new(subject: Subject<'a, P>, audit: &'a Audit) -> Self {
        Self { subject, audit, keeps_names: false }
    }

    fn datasets_asked(&self) -> Option<usize> {
        match self.subject {
            Subject::Claim(_) => Some(1),
            Subject::Solver(_) => Some(self.audit.datasets.unwrap_or(TYPED_BATCH).min(TYPED_BATCH)),
            Subject::Function(_) | Subject::Program(_) => self.audit.datasets,
        }
    }

    /// The file as the subject gets it.
    fn with_distinct_names<'f>(&self, file: &'f [P::Instance]) -> Cow<'f, [P::Instance]> {
        let mut file = Cow::Borrowed(file);
        if file.len() > 1 && !self.keeps_names {
            distinguish_all::<P>(file.to_mut());
        }
        file
    }

    fn count(
        tally: &mut Tally,
        instance: &P::Instance,
        answer: &P::Answer,
        options: RunOptions<'_>,
    ) {
        tally.datasets += 1;
        if options.count_situations {
            tally.situations.resize(P::SITUATIONS.len(), 0);
            for (count, situation) in tally.situations.iter_mut().zip(P::SITUATIONS) {
                *count += u64::from(situation.holds(instance, answer));
            }
        }
    }

    fn examine_solver(
        solver: &dyn Fn(&P::Instance) -> P::Answer,
        file: &[P::Instance],
        options: RunOptions<'_>,
    ) -> Result<Outcome, Stop> {
        let mut tally = Tally::default();
        for (index, instance) in file.iter().enumerate() {
            if (options.cancelled)() {
                return Err(Stop::Cancelled);
            }
            match check_answer::<P>(instance, solver, Relate::Always) {
                Ok((evidence, answer)) => {
                    tally.evidence += evidence;
                    if evidence.compared() {
                        Self::count(&mut tally, instance, &answer, options);
                    } else {
                        tally.skipped += 1;
                    }
                }
                Err(fault @ Fault::Oracles(_)) => return Err(own_bug::<P>(fault, instance)),
                Err(fault) => {
                    let verdict = if let Fault::Panic(_) = fault {
                        Verdict::Crash
                    } else {
                        Verdict::WrongAnswer
                    };
                    let shown = |answer: P::Answer| {
                        print_answers::<P>(slice::from_ref(instance), &[answer]).into()
                    };
                    let right = trusted_answers::<P>(instance, QUICK_BUDGET)
                        .ok()
                        .and_then(|mut all| all.pop());
                    return Ok(Outcome::Failed(Failure {
                        dataset: Some(index),
                        is_indirect: matches!(fault, Fault::BrokenRelation(_)),
                        output: panics::catch(|| shown(solver(instance))).unwrap_or_default(),
                        expected: right.map(|(_, answer)| shown(answer)).unwrap_or_default(),
                        ..Failure::new(verdict, fault.to_string())
                    }));
                }
            }
        }
        Ok(Outcome::Passed(tally))
    }

    /// `run` takes the input and the length of the right output.
    fn examine_text(
        &self,
        file: &[P::Instance],
        options: RunOptions<'_>,
        run: impl FnOnce(&str, usize) -> Result<(Run, Option<Failure>), Stop>,
    ) -> Result<Outcome, Stop> {
        let Some(answers) = expected_answers::<P>(file) else {
            return Ok(Outcome::Passed(Tally { skipped: file.len() as u64, ..Tally::default() }));
        };
        let expected = print_answers::<P>(file, &answers);
        let (run, failure) = run(&print::<P>(file), expected.len())?;
        if let Some(failure) =
            failure.map_or_else(|| self.judge(file, &answers, &run.output), |f| Ok(Some(f)))?
        {
            return Ok(Outcome::Failed(failure.with_outputs(run, expected.into())));
        }
        let mut tally = Tally::default();
        for (instance, answer) in file.iter().zip(&answers) {
            Self::count(&mut tally, instance, answer, options);
        }
        Ok(Outcome::Passed(tally))
    }

    fn judge(
        &self,
        file: &[P::Instance],
        answers: &[P::Answer],
        output: &[u8],
    ) -> Result<Option<Failure>, Stop> {
        let mut tokens = Tokens::of(output, self.audit.layout);
        let judged = judge_datasets::<P>(file, answers, &mut tokens)
            .and_then(|()| judge_end(file.len(), &mut tokens));
        let Err(rejected) = judged else { return Ok(None) };
        let index = rejected.dataset - 1;
        let verdict = match rejected.rejection {
            Rejection::Malformed(_) => Verdict::MalformedOutput,
            Rejection::Wrong(_) => Verdict::WrongAnswer,
            Rejection::BeatsOptimum(why) => return Err(own_bug::<P>(why, &file[index])),
        };
        let reason =
            if file.len() == 1 { rejected.rejection.to_string() } else { rejected.to_string() };
        Ok(Some(Failure { dataset: Some(index), ..Failure::new(verdict, reason) }))
    }

    /// Whether the output is right for the first dataset and then ends, and the second passes alone.
    fn stops_after_the_first(
        &self,
        file: &[P::Instance],
        answers: &[P::Answer],
        failure: &Failure,
    ) -> bool {
        let mut tokens = Tokens::of(&failure.output, self.audit.layout);
        let options = RunOptions {
            time_limit: self.audit.timeout,
            cancelled: &|| self.audit.interrupted(),
            count_situations: false,
        };
        failure.dataset == Some(1)
            && judge_datasets::<P>(&file[..1], answers, &mut tokens).is_ok()
            && tokens.finish().is_ok()
            && matches!(self.examine(&file[1..2], options), Ok(Outcome::Passed(_)))
    }
}

impl<P: Problem> Trial for ProblemTrial<'_, P> {
    type Dataset = P::Instance;

    fn name(&self) -> &'static str {
        P::NAME
    }

    fn situations(&self) -> Vec<&'static str> {
        P::SITUATIONS.iter().map(|situation| situation.name()).collect()
    }

    fn generate(&self, index: u64, _: Cancelled<'_>) -> Result<Vec<P::Instance>, Stop> {
        let mut file =
            schedule::input::<P>(self.audit.seed, index, self.audit.size, self.datasets_asked());
        distinguish_all::<P>(&mut file);
        Ok(file)
    }

    fn load(&mut self, text: &[u8], _: Cancelled<'_>) -> Result<Vec<P::Instance>, Stop> {
        let file = parse::<P>(text).map_err(|error| AuditError::BadInput(error.to_string()))?;
        self.keeps_names |= *self.with_distinct_names(&file) != *file;
        Ok(file)
    }

    fn weigh(&self, file: &[P::Instance]) -> Weight {
        Weight::of::<P>(&self.with_distinct_names(file))
    }

    fn examine(&self, file: &[P::Instance], options: RunOptions<'_>) -> Result<Outcome, Stop> {
        let file = &*self.with_distinct_names(file);
        match self.subject {
            Subject::Solver(solver) => Self::examine_solver(solver, file, options),
            Subject::Claim(claim) => Ok(match panics::catch(|| file.iter().try_for_each(claim)) {
                Ok(Ok(())) => Outcome::Passed(Tally::default()),
                Ok(Err(why)) => Outcome::Failed(Failure::new(Verdict::WrongAnswer, why)),
                Err(panic) => {
                    Outcome::Failed(Failure::new(Verdict::Crash, format!("panicked: {panic}")))
                }
            }),
            Subject::Function(function) => self.examine_text(file, options, |input, _| {
                let (output, failure) = match panics::catch(|| function(input)) {
                    Ok(output) => (output.into(), None),
                    Err(panic) => (
                        Vec::new(),
                        Some(Failure::new(Verdict::Crash, Fault::Panic(panic).to_string())),
                    ),
                };
                Ok((
                    Run {
                        ending: Ending::Exited(0),
                        output,
                        errors: Vec::new(),
                        lacks_output_file: false,
                    },
                    failure,
                ))
            }),
            Subject::Program(program) => {
                self.examine_text(file, options, |input, expected_bytes| {
                    let run =
                        run_subject(program, input, expected_bytes, self.audit.memory, options)?;
                    let failure = Failure::of_ending(run.ending);
                    Ok((run, failure))
                })
            }
        }
    }

    fn simplify(&self, instance: &P::Instance, edits: &mut Edits<'_, P::Instance>) {
        P::simplify(instance, edits);
    }

    fn is_valid(&self, instance: &P::Instance, _: RunOptions<'_>) -> Result<bool, Stop> {
        Ok(is_valid::<P>(instance))
    }

    fn simplest(&self) -> Option<P::Instance> {
        Some(P::generate(&mut Unstructured::new(&[]), Size::Tiny)).filter(is_valid::<P>)
    }

    fn restart(
        &self,
        best: &[P::Instance],
        round: u64,
        _: Cancelled<'_>,
    ) -> Result<Option<Vec<P::Instance>>, Stop> {
        let tokens = |instance: &P::Instance| count_tokens(&print_one::<P>(instance));
        let least = self.simplest().map_or(0, |simplest| tokens(&simplest));
        let largest = best.iter().max_by_key(|instance| tokens(instance));
        let largest = largest.filter(|largest| {
            round < restart::ROUNDS && best.len() <= 3 && tokens(largest) > least
        });
        let mut stream = Stream::new(!self.audit.seed, round);
        Ok(largest.map(|largest| {
            let most = self.datasets_asked().unwrap_or(usize::MAX).min(P::FRAMING.most_datasets());
            let mut file = restart::candidates::<P>(largest, &mut stream, most);
            file.retain(is_valid::<P>);
            file
        }))
    }

    fn confirm(&self, file: &[P::Instance], failure: &Failure) -> Result<Confirmed, Stop> {
        let file = &*self.with_distinct_names(file);
        if let Some(invalid) = file.iter().find(|instance| !is_valid::<P>(instance)) {
            return Err(own_bug::<P>("the generator made an invalid instance", invalid));
        }
        let mut confirmed =
            Confirmed { readings: P::readings(file, &failure.output), ..Confirmed::default() };
        let answers = match self.subject {
            Subject::Claim(_) => None,
            _ => expected_answers::<P>(file),
        };
        let Some(answers) = answers else { return Ok(confirmed) };
        // A crash names no dataset. The last one is as far as the program can have come.
        let index = failure.dataset.unwrap_or(file.len() - 1);

        let (instance, answer) = (&file[index], &answers[index]);
        let mut output = Tokens::of(&failure.output, self.audit.layout);
        if let Subject::Solver(_) = self.subject {
            // `check` compared the solver with the oracles themselves.
            confirmed.contrast = P::contrast(instance, answer, &mut output);
            return Ok(confirmed);
        }
        let rung = confirm::<P>(instance, answer).map_err(|why| own_bug::<P>(why, instance))?;
        confirmed.by = Some(rung.to_string());
        let before = judge_datasets::<P>(&file[..index], &answers, &mut output);
        if before.is_ok() && failure.verdict == Verdict::WrongAnswer {
            confirmed.contrast = P::contrast(instance, answer, &mut output);
        }
        if self.stops_after_the_first(file, &answers, failure) {
            confirmed.notes.push(
                "the program stops after the first dataset. If it is written for one dataset per input, \
                 audit it with --datasets 1"
                    .to_owned(),
            );
        }
        if file.len() > MANY_DATASETS {
            confirmed.notes.push(format!(
                "this input has {} datasets. The statement allows that, but a judge may give fewer; \
                 --datasets N audits with at most N",
                file.len()
            ));
        }
        Ok(confirmed)
    }
}
