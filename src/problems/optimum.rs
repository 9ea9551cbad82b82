//! The optimum for generators, shrinkers and situations.

use crate::harness::campaign::threads::is_solver_on_trial;
use crate::harness::problem::Problem;
use crate::process::{panics, worker};

/// The solver's answer if its plan replays, and otherwise the reference's.
///
/// The callers also run while the solver itself is under test. If its panic or its wrong plan
/// crashed them, the audit would end without a finding. It may also hang, so in such an audit
/// only a worker asks it.
pub(super) fn optimum<P: Problem>(
    instance: &P::Instance,
    solve: fn(&P::Instance) -> P::Answer,
) -> P::Answer {
    let replays = |answer: &P::Answer| P::replay(instance, answer).is_some_and(|walk| walk.is_ok());
    let ask = || solve(instance);
    let quick = || if is_solver_on_trial() { worker::if_quick(ask) } else { Some(ask()) };
    let quick = panics::catch(|| quick().filter(replays)).ok().flatten();
    quick.or_else(|| P::reference(instance)).expect("a built-in reference reaches every instance")
}

#[cfg(test)]
mod tests {
    use super::super::exams::{Answer, Exams, Instance, Tenths};
    use super::*;
    use crate::harness::campaign::threads::{on_new_thread, with_solver_on_trial};

    #[test]
    fn the_reference_stands_in_for_a_solver_that_panics_gives_an_illegal_plan_or_is_on_trial() {
        let exams = Instance { hours: 7, courses: vec![[10, 9, 8, 7, 6, 5, 4, 3, 2, 1]] };
        let total = |solve| optimum::<Exams>(&exams, solve).total;
        assert_eq!(total(|_| panic!()), Tenths(30));
        assert_eq!(total(|_| Answer { total: Tenths(40), hours: vec![10] }), Tenths(30));
        assert_eq!(total(|_| Answer { total: Tenths(10), hours: vec![1] }), Tenths(10));
        let asked = || total(|_| Answer { total: Tenths(10), hours: vec![1] });
        assert_eq!(with_solver_on_trial(|| on_new_thread(asked)), Ok(Ok(Tenths(30))));
    }
}
