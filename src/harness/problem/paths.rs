//! The code paths of a solver: each method, lane width and instruction set.

use std::sync::Arc;

use super::Problem;
use super::check::{Depth, check_solver};
use super::evidence::Evidence;
use super::fault::Fault;

type OfInstance<P, T> = Arc<dyn Fn(&<P as Problem>::Instance) -> T + Send + Sync>;

/// A solver as the list of its code paths.
///
/// A solver that picks its method by size never shows the exhaustive oracle the one for large
/// instances. Listed here, each path gets every instance that it can take. List the function that
/// chooses among them last.
///
/// ```
/// use gainsay::problems::exams::{self, Answer, Exams, Instance, Tenths};
///
/// // A shortcut that is only meant for no hours at all, and forgets that a grade may be free.
/// let no_study = |exams: &Instance| Answer { total: Tenths(0), hours: vec![0; exams.courses.len()] };
/// let paths = gainsay::Paths::<Exams>::new()
///     .path_if("no-study", |exams| exams.hours == 0, no_study)
///     .path("solve", exams::solve);
///
/// let report = gainsay::Audit::new().seed(1).cases(100).paths(&paths)?;
/// assert_eq!(report.counterexample.unwrap().failed_paths, ["no-study"]);
/// # Ok::<(), gainsay::AuditError>(())
/// ```
#[must_use]
pub struct Paths<P: Problem> {
    names: Vec<String>,
    conditions: Vec<OfInstance<P, bool>>,
    solvers: Vec<OfInstance<P, P::Answer>>,
}

impl<P: Problem> Paths<P> {
    /// An empty list.
    pub fn new() -> Self {
        Self { names: Vec::new(), conditions: Vec::new(), solvers: Vec::new() }
    }

    /// Adds a path that takes every valid instance.
    ///
    /// # Panics
    /// If the list already has this name.
    pub fn path(
        self,
        name: impl Into<String>,
        solve: impl Fn(&P::Instance) -> P::Answer + Send + Sync + 'static,
    ) -> Self {
        self.path_if(name, |_| true, solve)
    }

    /// Adds a path that is right only where `can_take` holds. Give the very test that the solver
    /// uses, such as "the sums fit 32 bits", so that it is on trial too.
    ///
    /// # Panics
    /// If the list already has this name.
    pub fn path_if(
        mut self,
        name: impl Into<String>,
        can_take: impl Fn(&P::Instance) -> bool + Send + Sync + 'static,
        solve: impl Fn(&P::Instance) -> P::Answer + Send + Sync + 'static,
    ) -> Self {
        let name = name.into();
        assert!(!self.names.contains(&name), "two code paths are named {name:?}");
        self.names.push(name);
        self.conditions.push(Arc::new(can_take));
        self.solvers.push(Arc::new(solve));
        self
    }

    /// Runs [`check`](crate::check) on every path that can take the instance. Where the oracle or
    /// the reference reaches, the relations are checked on the last such path alone. Where neither
    /// does, they are checked on each, and the paths must agree.
    pub fn check(&self, instance: &P::Instance) -> Result<Evidence, Fault> {
        Ok(check_solver::<P>(instance, self, Depth::Full)?.evidence)
    }
}

impl<P: Problem> Default for Paths<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Problem> Clone for Paths<P> {
    fn clone(&self) -> Self {
        Self {
            names: self.names.clone(),
            conditions: self.conditions.clone(),
            solvers: self.solvers.clone(),
        }
    }
}

/// What the differential check runs: a list of paths, or a function, which is one path without a
/// name.
pub(crate) trait Solver<P: Problem> {
    /// Empty for a function.
    fn names(&self) -> &[String];

    fn count(&self) -> usize;

    fn takes(&self, path: usize, instance: &P::Instance) -> bool;

    /// `None` if the path does not take the instance.
    fn answer(&self, path: usize, instance: &P::Instance) -> Option<P::Answer>;
}

impl<P: Problem> Solver<P> for Paths<P> {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn count(&self) -> usize {
        self.names.len()
    }

    fn takes(&self, path: usize, instance: &P::Instance) -> bool {
        self.conditions[path](instance)
    }

    fn answer(&self, path: usize, instance: &P::Instance) -> Option<P::Answer> {
        self.takes(path, instance).then(|| self.solvers[path](instance))
    }
}

impl<P: Problem, F: Fn(&P::Instance) -> P::Answer> Solver<P> for F {
    fn names(&self) -> &[String] {
        &[]
    }

    fn count(&self) -> usize {
        1
    }

    fn takes(&self, _: usize, _: &P::Instance) -> bool {
        true
    }

    fn answer(&self, _: usize, instance: &P::Instance) -> Option<P::Answer> {
        Some(self(instance))
    }
}
