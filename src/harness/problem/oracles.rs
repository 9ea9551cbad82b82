//! The answers that a solver's is held to: the exhaustive oracle's and the reference's.

use std::fmt;

use super::Problem;

/// The oracle's steps in a routine check: a few milliseconds.
pub(crate) const QUICK_BUDGET: u64 = 400_000;
/// The oracle's steps on a large fuzz case that the reference reaches. It mostly gives up there.
const FUZZING_BUDGET: u64 = 2_000;
/// The oracle's steps before an accusation.
const CONFIRMING_BUDGET: u64 = 4_000_000;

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

/// Whether there was a plan to replay.
pub(super) fn replay<P: Problem>(
    instance: &P::Instance,
    answer: &P::Answer,
) -> Result<bool, String> {
    P::replay(instance, answer)
        .transpose()
        .map(|walked| walked.is_some())
        .map_err(|why| why.to_string())
}

/// The oracle's and the reference's answers, where they reach, replayed and in agreement.
pub(crate) fn trusted_answers<P: Problem>(
    instance: &P::Instance,
    budget: u64,
) -> Result<Vec<(Rung, P::Answer)>, String> {
    agreed::<P>(instance, P::oracle(instance, budget), P::reference(instance))
}

/// The same, but the oracle gets little time where the reference reaches.
pub(super) fn quick_trusted_answers<P: Problem>(
    instance: &P::Instance,
) -> Result<Vec<(Rung, P::Answer)>, String> {
    let reference = P::reference(instance);
    let oracle =
        P::oracle(instance, if reference.is_some() { FUZZING_BUDGET } else { QUICK_BUDGET });
    agreed::<P>(instance, oracle, reference)
}

fn agreed<P: Problem>(
    instance: &P::Instance,
    oracle: Option<P::Answer>,
    reference: Option<P::Answer>,
) -> Result<Vec<(Rung, P::Answer)>, String> {
    let rungs = [(Rung::Oracle, oracle), (Rung::Reference, reference)];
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

/// Whether the oracle, or else the reference, confirms an expected answer, or why neither does.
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
