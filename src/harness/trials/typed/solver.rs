//! A Rust solver from instance to answer, judged by the differential check.

use std::slice;
use std::time::Duration;

use super::limited::{LimitedSolver, Stage};
use super::subject::{TypedSubject, count_pass, own_bug};
use super::verbatim::TypedInput;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::threads::on_new_thread;
use crate::harness::campaign::trial::{Confirmed, Outcome, Phase, Review, RunOptions, Tally};
use crate::harness::problem::Problem;
use crate::harness::problem::check::{Depth, Failed, Passed, check_solver};
use crate::harness::problem::evidence::PathTally;
use crate::harness::problem::fault::Fault;
use crate::harness::problem::file::{print, print_answers, read_back};
use crate::harness::problem::oracles::{QUICK_BUDGET, trusted_answers};
use crate::harness::problem::paths::Solver;
use crate::harness::report::Verdict;
use crate::harness::trials::isolation::{Isolated, Isolation};
use crate::process::panics;
use crate::text::{Layout, Tokens};

/// A typed solver starts no process, so a long batch would only delay the report.
const LONGEST_BATCH: usize = 16;

pub(crate) struct SolverSubject<'a, P: Problem> {
    pub solver: &'a (dyn Solver<P> + Sync),
    /// Whether each input gets a new thread. Tuned solvers keep tables in thread-local state, and a
    /// finding must not hang on what an earlier input left there.
    pub on_new_threads: bool,
    pub layout: Layout,
    /// With whether a pass in a worker is enough. `None` in a property.
    pub isolation: Option<(&'a Isolation, bool)>,
}

/// The oracle's or the reference's answer. The expected one may be the very solver's on trial.
fn right_answer<P: Problem>(instance: &P::Instance) -> Option<P::Answer> {
    Some(trusted_answers::<P>(instance, QUICK_BUDGET).ok()?.pop()?.1)
}

fn shown<P: Problem>(instance: &P::Instance, answer: P::Answer) -> Vec<u8> {
    print_answers::<P>(slice::from_ref(instance), &[answer]).into()
}

/// The fault, with the solver's answer and a right one as judge output.
fn failure<P: Problem>(
    Failed { fault, answer }: Failed<P::Answer>,
    right: Option<P::Answer>,
    instance: &P::Instance,
) -> Failure {
    let (cause, paths) = match &fault {
        Fault::OnPaths { paths, fault } => (&**fault, paths.clone()),
        cause => (cause, Vec::new()),
    };
    let verdict = if let Fault::Panic(_) = cause { Verdict::Crash } else { Verdict::WrongAnswer };
    let shown = |answer| shown::<P>(instance, answer);
    Failure {
        paths,
        is_indirect: matches!(cause, Fault::BrokenRelation(_)),
        output: panics::catch(|| answer.map(shown)).ok().flatten().unwrap_or_default(),
        expected: right.map(shown).unwrap_or_default(),
        ..Failure::new(verdict, fault.to_string())
    }
}

impl<P: Problem> SolverSubject<'_, P> {
    /// Runs the differential check in the current process.
    fn check(&self, file: &[P::Instance], options: RunOptions<'_>) -> Result<Outcome, Stop> {
        if self.on_new_threads {
            return on_new_thread(|| Self { on_new_threads: false, ..*self }.check(file, options))?;
        }
        let mut tally = Tally { paths: PathTally::new(self.solver.names()), ..Tally::default() };
        let mut compared = Vec::new();
        for (index, instance) in file.iter().enumerate() {
            if (options.cancelled)() {
                return Err(Stop::Cancelled);
            }
            let solver = LimitedSolver {
                solver: self.solver,
                dataset: index,
                instance,
                indirect_calls: 0.into(),
            };
            match check_solver::<P>(instance, &solver, Depth::Full) {
                Ok(Passed { evidence, answers }) => {
                    tally.evidence += evidence;
                    tally.paths.count(evidence, &answers);
                    match answers.into_iter().flatten().last().filter(|_| evidence.compared()) {
                        Some(answer) => compared.push((instance, answer)),
                        None => tally.skipped += 1,
                    }
                }
                Err(Failed { fault: fault @ Fault::Oracles(_), .. }) => {
                    return Err(own_bug::<P>(fault, instance));
                }
                Err(failed) => match right_answer::<P>(instance) {
                    // The generator may have trusted the faulty solver that this instance is valid.
                    Some(right) if P::broken_promise(instance, Some(&right)).is_some() => {
                        tally.skipped += 1;
                    }
                    right => {
                        let failure = failure::<P>(failed, right, instance);
                        return Ok(Outcome::Failed(Failure { dataset: Some(index), ..failure }));
                    }
                },
            }
        }
        // Counted last, since a situation may call the solver and so change its state.
        for (instance, answer) in compared {
            count_pass::<P>(&mut tally, instance, &answer, options);
        }
        Ok(Outcome::Passed(tally))
    }
}

impl<P: Problem> TypedSubject<P> for SolverSubject<'_, P> {
    fn most_datasets(&self, asked: Option<usize>) -> Option<usize> {
        Some(asked.unwrap_or(LONGEST_BATCH).min(LONGEST_BATCH))
    }

    fn examine(
        &self,
        input: &TypedInput<P::Instance>,
        options: RunOptions<'_>,
    ) -> Result<Outcome, Stop> {
        let Some((isolation, is_enough)) = self.isolation else {
            return self.check(&input.instances, options);
        };
        let (text, is_search) = (print::<P>(&input.instances), options.is_search());
        let tally_of = |is_search, text: &str| {
            let file = read_back::<P>(text)?;
            let phase = if is_search { Phase::Search } else { Phase::Shrink(Verdict::Pass) };
            match self.check(&file, RunOptions::new(phase, Duration::MAX, &|| false)) {
                Ok(Outcome::Passed(tally)) => Some(tally),
                _ => None,
            }
        };
        let rehearsed = isolation.as_subject(text.len(), options, |limits| {
            let serve = |is_search, text: &str| (tally_of(is_search, text), String::new());
            let rehearsed = isolation.rehearse(serve, (is_search, &text), limits)?;
            let has_ended = matches!(rehearsed, Isolated::Returned(..));
            Ok((rehearsed, has_ended))
        });
        match rehearsed? {
            Isolated::Returned(Some(tally), _) if is_enough => Ok(Outcome::Passed(tally)),
            Isolated::Stopped(stopped) => {
                let Some(stage) = stopped.stage::<Stage>() else {
                    return self.check(&input.instances, options);
                };
                let instance = &input.instances[stage.dataset];
                let expected = right_answer::<P>(instance).map(|right| shown::<P>(instance, right));
                let failure = stage.failure::<P>(&stopped, instance, self.solver.names());
                Ok(Outcome::Failed(Failure {
                    lacks_answer: expected.is_none(),
                    expected: expected.unwrap_or_default(),
                    ..failure
                }))
            }
            _ => self.check(&input.instances, options),
        }
    }

    fn review(&self, passed: bool) -> Result<Review, AuditError> {
        Ok(Review::of(None, self.isolation.filter(|_| passed).and_then(|(it, _)| it.caveat())))
    }

    /// The check compared the solver with the oracles themselves, so this only explains.
    fn confirm(
        &self,
        input: &TypedInput<P::Instance>,
        failure: &Failure,
    ) -> Result<Confirmed, Stop> {
        let instance = &input.instances[failure.culprit(input.instances.len())];
        let contrast = right_answer::<P>(instance).and_then(|right| {
            P::contrast(instance, &right, &mut Tokens::of(&failure.output, self.layout))
        });
        Ok(Confirmed { contrast, ..Confirmed::default() })
    }
}
