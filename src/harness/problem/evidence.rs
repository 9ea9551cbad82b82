//! Counts of what was checked and what was skipped.

use std::ops::AddAssign;

use serde::Serialize;

/// How many instances one kind of check covered. A skipped check is never a passed one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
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

/// What each rung of evidence checked and skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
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
