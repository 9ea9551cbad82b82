//! The differential check that properties, fuzz targets and audits share.
//!
//! A solver's plan is replayed, which shows that its value can be reached. The oracle and the
//! reference show that nothing better can. Relations need neither, so they catch a mistake that
//! all three share. Nothing here catches a misreading of the statement.

use std::cell::Cell;

use super::evidence::{Coverage, Evidence};
use super::fault::Fault;
use super::file::{is_valid, print_one};
use super::oracles::{QUICK_BUDGET, Rung, quick_trusted_answers, replay, trusted_answers};
use super::paths::Solver;
use super::{Problem, Relation};
use crate::process::panics;
use crate::text::excerpt;

thread_local! {
    /// What the checks that passed on this thread have covered.
    static GATHERED: Cell<Evidence> = Cell::default();
}

/// The result of `work`, and the evidence of every check that it made. This sees into a user's
/// claim, which may call [`check`] and drop what that returns.
pub(crate) fn with_evidence<T>(work: impl FnOnce() -> T) -> (T, Evidence) {
    let outer = GATHERED.take();
    let result = work();
    let inner = GATHERED.replace(outer);
    gather(inner);
    (result, inner)
}

fn gather(evidence: Evidence) {
    let mut all = GATHERED.get();
    all += evidence;
    GATHERED.set(all);
}

/// Checks a solver on one valid instance with every check that applies to it. The
/// evidence says which did, and that may be none.
pub fn check<P: Problem>(
    instance: &P::Instance,
    solver: impl Fn(&P::Instance) -> P::Answer,
) -> Result<Evidence, Fault> {
    Ok(check_solver::<P>(instance, &solver, Depth::Full)?.evidence)
}

/// What a check may leave out for speed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Full,
    /// The relations, where the oracle has settled the answer. They cost more than all else there.
    TinyCase,
    /// Those, and most of the oracle's budget where the reference reaches.
    LargeCase,
}

pub(crate) struct Passed<A> {
    pub evidence: Evidence,
    /// For each path, unless it did not take the instance.
    pub answers: Vec<Option<A>>,
}

pub(crate) struct Failed<A> {
    pub fault: Fault,
    /// What the first failing path answered. A solver with state may not answer so again.
    pub answer: Option<A>,
}

impl<A> From<Failed<A>> for Fault {
    fn from(failed: Failed<A>) -> Self {
        failed.fault
    }
}

/// What one path has done with the instance so far.
struct PathResult<A> {
    answer: Option<A>,
    fault: Option<Fault>,
}

pub(crate) fn check_solver<P: Problem>(
    instance: &P::Instance,
    solver: &dyn Solver<P>,
    depth: Depth,
) -> Result<Passed<P::Answer>, Failed<P::Answer>> {
    let (mut results, replayed) = run_every_path::<P>(instance, solver);
    let mut evidence = Evidence::NOTHING_CHECKED;
    if results.iter().any(|result| result.answer.is_some() && result.fault.is_none()) {
        let trusted = match depth {
            Depth::Full | Depth::TinyCase => trusted_answers::<P>(instance, QUICK_BUDGET),
            Depth::LargeCase => quick_trusted_answers::<P>(instance),
        };
        let trusted = trusted.map_err(|why| Failed { fault: Fault::Oracles(why), answer: None })?;
        compare::<P>(&mut results, &trusted, solver.names());
        let reached = |wanted| trusted.iter().any(|(rung, _)| *rung == wanted);

        let is_settled = depth != Depth::Full && reached(Rung::Oracle);
        let has_failed = results.iter().any(|result| result.fault.is_some());
        let paths = if trusted.is_empty() { usize::MAX } else { 1 };
        let related = !is_settled && !has_failed && relate(instance, solver, &mut results, paths);
        evidence = Evidence {
            replay: Coverage::of(replayed),
            oracle: Coverage::of(reached(Rung::Oracle)),
            reference: Coverage::of(reached(Rung::Reference)),
            relations: Coverage::of(related),
        };
    }

    let named = results.iter().zip(solver.names());
    let paths =
        Vec::from_iter(named.filter(|(it, _)| it.fault.is_some()).map(|(_, name)| name.clone()));
    let mut answers = Vec::with_capacity(results.len());
    for PathResult { answer, fault } in results {
        match fault {
            None => answers.push(answer),
            Some(fault) if paths.is_empty() => return Err(Failed { fault, answer }),
            Some(fault) => {
                return Err(Failed {
                    fault: Fault::OnPaths { paths, fault: fault.into() },
                    answer,
                });
            }
        }
    }
    gather(evidence);
    Ok(Passed { evidence, answers })
}

/// Runs each path and replays its plan. Also tells whether there was any plan to replay.
fn run_every_path<P: Problem>(
    instance: &P::Instance,
    solver: &dyn Solver<P>,
) -> (Vec<PathResult<P::Answer>>, bool) {
    let (mut results, mut replayed) = (Vec::<PathResult<_>>::with_capacity(solver.count()), false);
    for path in 0..solver.count() {
        let (answer, mut fault) = match panics::catch(|| solver.answer(path, instance)) {
            Ok(answer) => (answer, None),
            Err(panic) => (None, Some(Fault::Panic(panic))),
        };
        if let Some(answer) = &answer {
            match replay::<P>(instance, answer) {
                Ok(has_plan) => replayed |= has_plan,
                Err(why) => fault = Some(Fault::IllegalPlan(why)),
            }
        }
        results.push(PathResult { answer, fault });
    }
    (results, replayed)
}

/// Compares each legal answer with the oracle's and the reference's, or else with the first path's.
fn compare<P: Problem>(
    results: &mut [PathResult<P::Answer>],
    trusted: &[(Rung, P::Answer)],
    names: &[String],
) {
    let mut first = None;
    for (path, PathResult { answer, fault }) in results.iter_mut().enumerate() {
        let (Some(answer), None) = (&*answer, &fault) else { continue };
        let (other, others) = *first.get_or_insert((path, answer));
        *fault = match trusted.iter().find(|(_, right)| !P::same_value(right, answer)) {
            Some((rung, _)) => Some(Fault::WrongValue(*rung)),
            None => (trusted.is_empty() && other != path && !P::same_value(others, answer))
                .then(|| Fault::PathsDisagree(names[other].clone())),
        };
    }
}

/// Checks the relations on the last `paths` of the paths that answered. Tells whether any relation
/// applied.
fn relate<P: Problem>(
    instance: &P::Instance,
    solver: &dyn Solver<P>,
    results: &mut [PathResult<P::Answer>],
    paths: usize,
) -> bool {
    let (relations, mut related) = (valid_relations::<P>(instance), false);
    let answered = results
        .iter_mut()
        .enumerate()
        .rev()
        .filter_map(|(path, result)| Some((path, result.answer.as_ref()?, &mut result.fault)));
    for (path, answer, fault) in answered.take(paths) {
        for relation in &relations {
            let how = match panics::catch(|| solver.answer(path, &relation.changed)) {
                Ok(None) => continue,
                Ok(Some(changed)) => match replay::<P>(&relation.changed, &changed) {
                    Ok(_) if (relation.holds)(answer, &changed) => {
                        related = true;
                        continue;
                    }
                    Ok(_) => "the answer does not follow".to_owned(),
                    Err(why) => Fault::IllegalPlan(why).to_string(),
                },
                Err(panic) => Fault::Panic(panic).to_string(),
            };
            let input = excerpt(print_one::<P>(&relation.changed).as_bytes(), 20);
            *fault = Some(Fault::BrokenRelation(format!(
                "{}. On this changed input, {how}\n{}",
                relation.claim,
                input.trim_end()
            )));
            break;
        }
    }
    related
}

pub(crate) fn valid_relations<P: Problem>(instance: &P::Instance) -> Vec<Relation<P>> {
    let mut relations = P::relations(instance);
    relations.retain(|relation| relation.changed != *instance && is_valid::<P>(&relation.changed));
    relations
}

/// Whether a solver's answer to the instance would be compared with anything.
pub(crate) fn is_within_reach<P: Problem>(instance: &P::Instance) -> bool {
    !trusted_answers::<P>(instance, QUICK_BUDGET).is_ok_and(|answers| answers.is_empty())
        || !valid_relations::<P>(instance).is_empty()
}
