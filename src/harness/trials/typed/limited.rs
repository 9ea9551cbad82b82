//! Marks each call of a typed solver, so that in a worker the limits apply to it and not to the
//! oracles, and a stop names its dataset and its code path.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use crate::harness::campaign::failure::Failure;
use crate::harness::problem::Problem;
use crate::harness::problem::check::valid_relations;
use crate::harness::problem::fault::blame;
use crate::harness::problem::file::print_one;
use crate::harness::problem::paths::Solver;
use crate::harness::trials::isolation::failure_of;
use crate::process::worker::{Stopped, limited};
use crate::text::excerpt;

pub(super) struct LimitedSolver<'a, P: Problem> {
    pub solver: &'a dyn Solver<P>,
    pub dataset: usize,
    pub instance: &'a P::Instance,
    /// The calls so far on instances that relations have made.
    pub indirect_calls: Cell<usize>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Stage {
    pub dataset: usize,
    path: usize,
    /// The number of the call among the indirect ones, if it is one.
    indirect_call: Option<usize>,
}

impl Stage {
    pub(super) fn failure<P: Problem>(
        &self,
        stopped: &Stopped,
        instance: &P::Instance,
        names: &[String],
    ) -> Failure {
        let (failure, paths) =
            (failure_of("solver", stopped), Vec::from_iter(names.get(self.path).cloned()));
        let mut reason = blame(&paths, &failure.reason);
        // Each path that is checked gets all the relations in turn.
        let relation = |call| {
            valid_relations::<P>(instance)
                .iter()
                .cycle()
                .nth(call)
                .map(|it| print_one::<P>(&it.changed))
        };
        if let Some(changed) = self.indirect_call.and_then(relation) {
            let changed = excerpt(changed.as_bytes(), 20);
            reason += &format!(
                ", on this input that a relation makes from the one below\n{}",
                changed.trim_end()
            );
        }
        let is_indirect = self.indirect_call.is_some();
        Failure { reason, paths, dataset: Some(self.dataset), is_indirect, ..failure }
    }
}

impl<P: Problem> Solver<P> for LimitedSolver<'_, P> {
    fn names(&self) -> &[String] {
        self.solver.names()
    }

    fn count(&self) -> usize {
        self.solver.count()
    }

    fn takes(&self, path: usize, instance: &P::Instance) -> bool {
        self.solver.takes(path, instance)
    }

    fn answer(&self, path: usize, instance: &P::Instance) -> Option<P::Answer> {
        let is_indirect = !std::ptr::eq(instance, self.instance);
        let indirect_call =
            is_indirect.then(|| self.indirect_calls.replace(self.indirect_calls.get() + 1));
        limited(&Stage { dataset: self.dataset, path, indirect_call }, || {
            self.solver.answer(path, instance)
        })
    }
}
