//! Counts of what was checked and what was skipped.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::text::escape;

/// How many instances one kind of check covered. A skipped check is never a passed one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// Instances that passed the check.
    pub checked: u64,
    /// Instances that the check could not be applied to.
    pub skipped: u64,
}

impl Coverage {
    pub(super) fn of(checked: bool) -> Self {
        Self { checked: checked.into(), skipped: (!checked).into() }
    }
}

impl AddAssign for Coverage {
    fn add_assign(&mut self, other: Self) {
        self.checked += other.checked;
        self.skipped += other.skipped;
    }
}

/// What each kind of check covered and skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// Replay of the solver's plan.
    pub replay: Coverage,
    /// Comparison with the exhaustive oracle.
    pub oracle: Coverage,
    /// Comparison with the reference.
    pub reference: Coverage,
    /// Changes with a known effect on the answer.
    pub relations: Coverage,
}

impl Evidence {
    /// Of one instance that no path of the solver takes.
    pub(super) const NOTHING_CHECKED: Self = {
        let skipped = Coverage { checked: 0, skipped: 1 };
        Self { replay: skipped, oracle: skipped, reference: skipped, relations: skipped }
    };

    /// Whether any answer was compared with anything.
    pub(crate) fn compared(&self) -> bool {
        self.oracle.checked + self.reference.checked + self.relations.checked > 0
    }

    /// Whether any check could have failed.
    pub(crate) fn applied(&self) -> bool {
        self.compared() || self.replay.checked > 0
    }
}

impl AddAssign for Evidence {
    fn add_assign(&mut self, other: Self) {
        self.replay += other.replay;
        self.oracle += other.oracle;
        self.reference += other.reference;
        self.relations += other.relations;
    }
}

/// How many instances one code path of a solver answered.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PathEvidence {
    /// The name that it has in its [`Paths`](crate::Paths).
    pub name: String,
    /// Instances on which its answer passed a comparison.
    pub answered: u64,
    /// Instances that it could not take, or on which nothing could be compared.
    pub skipped: u64,
    /// The answers that were compared with the exhaustive oracle's.
    pub oracle: u64,
}

/// The evidence of each path, in the order of the solver's list.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PathTally(pub Vec<PathEvidence>);

impl PathTally {
    pub(crate) fn new(names: &[String]) -> Self {
        let blank = |name: &String| PathEvidence { name: name.clone(), ..Default::default() };
        Self(names.iter().map(blank).collect())
    }

    /// Counts one instance that passed.
    pub(crate) fn count<A>(&mut self, evidence: Evidence, answers: &[Option<A>]) {
        for (path, answer) in self.0.iter_mut().zip(answers) {
            if answer.is_some() && evidence.compared() {
                path.answered += 1;
                path.oracle += evidence.oracle.checked;
            } else {
                path.skipped += 1;
            }
        }
    }

    /// A sentence for each path that nothing was learnt about.
    pub(crate) fn untested(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter(|path| path.answered == 0).map(|path| {
            let name = escape(path.name.as_bytes());
            format!(
                "the code path `{name}` was not tested: it took no instance that could be checked"
            )
        })
    }
}

impl AddAssign for PathTally {
    fn add_assign(&mut self, other: Self) {
        self.0.resize(self.0.len().max(other.0.len()), PathEvidence::default());
        for (path, more) in self.0.iter_mut().zip(other.0) {
            path.name = more.name;
            path.answered += more.answered;
            path.skipped += more.skipped;
            path.oracle += more.oracle;
        }
    }
}
