//! The optimum for generators, shrinkers and situations.

use crate::harness::problem::Problem;
use crate::process::panics;

/// The solver's answer if its plan replays, and otherwise the reference's.
///
/// The callers also run while the solver itself is on trial. Its panic or its nonsense must not
/// bring them down, or the audit would end without a finding.
pub(super) fn optimum<P: Problem>(instance: &P::Instance) -> P::Answer {
    let replays = |answer: &P::Answer| P::replay(instance, answer).is_some_and(|walk| walk.is_ok());
    let quick = panics::catch(|| P::expected(instance).filter(replays)).ok().flatten();
    quick.or_else(|| P::reference(instance)).expect("a built-in reference reaches every instance")
}
