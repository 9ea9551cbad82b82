//! The differential check that properties, fuzz targets and audits share.
//!
//! A solver's plan is replayed, which shows that its value can be reached. The oracle and the
//! reference show that nothing better can. Relations need neither, so they catch a mistake that
//! all three share. Nothing here catches a misreading of the statement.

use std::cell::Cell;
use std::fmt;

use super::evidence::{Coverage, Evidence};
use super::file::{is_valid, print_one};
use super::{Problem, Relation};
use crate::process::panics;
use crate::text::excerpt;

/// The oracle's steps in a routine check: a few milliseconds.
pub(crate) const QUICK_BUDGET: u64 = 400_000;
/// The oracle's steps before an accusation.
const CONFIRMING_BUDGET: u64 = 4_000_000;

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

/// A source of evidence about an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rung {
    /// The exhaustive oracle.
    Oracle,
    /// The plain second algorithm.
    Reference,
}

impl fmt::Display for Rung {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Oracle => "the exhaustive oracle",
            Self::Reference => "the reference",
        })
    }
}

/// How a solver failed [`check`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The solver panicked with this message.
    #[error("the solver panicked: {0}")]
    Panic(String),
    /// The plan breaks a rule, or does not reach the claimed value.
    #[error("the solver's plan does not replay: {0}")]
    IllegalPlan(String),
    /// The value is not the one that this rung finds.
    #[error("the solver's value differs from that of {0}")]
    WrongValue(Rung),
    /// The solver passes on the instance, and fails on a changed one. The text shows that one.
    #[error("the solver breaks a relation: {0}")]
    BrokenRelation(String),
    /// The problem's own oracles are at fault, not the solver.
    #[error("the oracles cannot be trusted here: {0}")]
    Oracles(String),
}

/// Checks a solver on one valid instance against every rung of evidence that reaches it. The
/// evidence says which did, and that may be none.
pub fn check<P: Problem>(
    instance: &P::Instance,
    solver: impl Fn(&P::Instance) -> P::Answer,
) -> Result<Evidence, Fault> {
    check_answer::<P>(instance, &solver, Relate::Always).map(|(evidence, _)| evidence)
}

/// When relations are checked. They cost more than all else on a tiny instance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relate {
    Always,
    PastTheOracle,
}

pub(crate) type Solver<'a, P> = dyn Fn(&<P as Problem>::Instance) -> <P as Problem>::Answer + 'a;

pub(crate) fn check_answer<P: Problem>(
    instance: &P::Instance,
    solver: &Solver<'_, P>,
    relate: Relate,
) -> Result<(Evidence, P::Answer), Fault> {
    let solve = |instance| panics::catch(|| solver(instance)).map_err(Fault::Panic);
    let answer = solve(instance)?;
    let replayed = replay::<P>(instance, &answer).map_err(Fault::IllegalPlan)?;

    let trusted = trusted_answers::<P>(instance, QUICK_BUDGET).map_err(Fault::Oracles)?;
    if let Some((rung, _)) = trusted.iter().find(|(_, right)| !P::same_value(right, &answer)) {
        return Err(Fault::WrongValue(*rung));
    }
    let reached = |wanted| Coverage::of(trusted.iter().any(|(rung, _)| *rung == wanted));

    let is_settled = relate == Relate::PastTheOracle && reached(Rung::Oracle).checked == 1;
    let relations = if is_settled { Vec::new() } else { valid_relations::<P>(instance) };
    for relation in &relations {
        let after = solve(&relation.changed).and_then(|changed| {
            replay::<P>(&relation.changed, &changed).map_err(Fault::IllegalPlan)?;
            Ok(changed)
        });
        let how = match after {
            Ok(changed) if (relation.holds)(&answer, &changed) => continue,
            Ok(_) => "the answer does not follow".to_owned(),
            Err(fault) => fault.to_string(),
        };
        let input = excerpt(print_one::<P>(&relation.changed).as_bytes(), 20);
        return Err(Fault::BrokenRelation(format!(
            "{}. On this changed input, {how}\n{}",
            relation.claim,
            input.trim_end()
        )));
    }

    let evidence = Evidence {
        replay: Coverage::of(replayed),
        oracle: reached(Rung::Oracle),
        reference: reached(Rung::Reference),
        relations: Coverage::of(!relations.is_empty()),
    };
    gather(evidence);
    Ok((evidence, answer))
}

fn valid_relations<P: Problem>(instance: &P::Instance) -> Vec<Relation<P>> {
    let mut relations = P::relations(instance);
    relations.retain(|relation| relation.changed != *instance && is_valid::<P>(&relation.changed));
    relations
}

/// Whether a solver's answer to the instance would be compared with anything.
pub(crate) fn is_within_reach<P: Problem>(instance: &P::Instance) -> bool {
    !trusted_answers::<P>(instance, QUICK_BUDGET).is_ok_and(|answers| answers.is_empty())
        || !valid_relations::<P>(instance).is_empty()
}

/// Whether there was a plan to replay.
fn replay<P: Problem>(instance: &P::Instance, answer: &P::Answer) -> Result<bool, String> {
    P::replay(instance, answer)
        .transpose()
        .map(|walked| walked.is_some())
        .map_err(|why| why.to_string())
}

/// The answers of the rungs that reach the instance, replayed and in agreement.
pub(crate) fn trusted_answers<P: Problem>(
    instance: &P::Instance,
    budget: u64,
) -> Result<Vec<(Rung, P::Answer)>, String> {
    let rungs =
        [(Rung::Oracle, P::oracle(instance, budget)), (Rung::Reference, P::reference(instance))];
    let answers: Vec<_> =
        rungs.into_iter().filter_map(|(rung, answer)| Some((rung, answer?))).collect();
    for (rung, answer) in &answers {
        replay::<P>(instance, answer)
            .map_err(|why| format!("the plan of {rung} does not replay: {why}"))?;
    }
    match &answers[..] {
        [(_, oracle), (_, reference)] if !P::same_value(oracle, reference) => {
            Err("the exhaustive oracle and the reference disagree".to_owned())
        }
        _ => Ok(answers),
    }
}

/// The strongest rung that confirms an expected answer, or why none does.
pub(crate) fn confirm<P: Problem>(
    instance: &P::Instance,
    expected: &P::Answer,
) -> Result<Rung, String> {
    replay::<P>(instance, expected)
        .map_err(|why| format!("the expected plan does not replay: {why}"))?;
    match trusted_answers::<P>(instance, CONFIRMING_BUDGET)?.first() {
        Some((rung, right)) if P::same_value(right, expected) => Ok(*rung),
        Some((rung, _)) => Err(format!("the expected value differs from that of {rung}")),
        None => Err("neither the oracle nor a reference can confirm the expected value".to_owned()),
    }
}
