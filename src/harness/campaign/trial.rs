//! What a campaign needs from the thing on trial. It asks for nothing in any other way.

use std::ops::AddAssign;
use std::time::Duration;

use super::error::{AuditError, Stop};
use super::failure::Failure;
use crate::choice::edits::Edits;
use crate::choice::weight::Weight;
use crate::harness::problem::evidence::{Evidence, PathTally};
use crate::harness::report::extent::Extent;
use crate::process::{Cancelled, Start};
use crate::text::agreed_bytes;

/// An input is a list of datasets, called a file.
pub(crate) trait Trial: Sync {
    type Dataset: Clone + PartialEq + Send + Sync;

    fn name(&self) -> &'static str;

    fn situations(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The file with this index in the seed's series. It is empty past the series' end.
    fn generate(&self, index: u64, cancelled: Cancelled<'_>) -> Result<Vec<Self::Dataset>, Stop>;

    fn answers(&self) -> Answers {
        Answers::Unwanted
    }

    /// Reads and validates a file that the user gave. It and its answer are already decoded.
    fn load(
        &mut self,
        text: Vec<u8>,
        answer: Option<Vec<u8>>,
        cancelled: Cancelled<'_>,
    ) -> Result<Vec<Self::Dataset>, Stop>;

    fn weigh(&self, file: &[Self::Dataset]) -> Weight;

    /// Runs the subject on the file and judges it.
    fn examine(&self, file: &[Self::Dataset], options: RunOptions<'_>) -> Result<Outcome, Stop>;

    fn simplify(&self, dataset: &Self::Dataset, edits: &mut Edits<'_, Self::Dataset>);

    /// The bytes of a failure's output, and of the right one, before they first differ.
    fn agreed(&self, failure: &Failure) -> [usize; 2] {
        agreed_bytes([&failure.output, &failure.expected], |_, _| false)
    }

    /// Asked of each dataset that `simplify` proposes, before the subject gets it.
    fn is_valid(&self, dataset: &Self::Dataset, options: RunOptions<'_>) -> Result<bool, Stop>;

    /// The least dataset, which stands in for those that only need to be there.
    fn simplest(&self) -> Option<Self::Dataset> {
        None
    }

    /// A random restart: a fresh file that may shrink to less than `best`. It may be empty;
    /// `None` ends the series.
    fn restart(
        &self,
        best: &[Self::Dataset],
        round: u64,
        cancelled: Cancelled<'_>,
    ) -> Result<Option<Vec<Self::Dataset>>, Stop>;

    /// Makes sure that the fault is the subject's and not ours, and explains it.
    fn confirm(&self, file: &[Self::Dataset], failure: &Failure) -> Result<Confirmed, Stop>;

    /// Looks back on all the runs: what to tell the user, or why there is no verdict.
    fn review(&self, passed: bool) -> Result<Review, AuditError>;
}

/// Whether a file that the user gave has its answer beside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Answers {
    Unwanted,
    Welcome,
    Needed,
}

/// How one file is examined.
#[derive(Clone, Copy)]
pub(crate) struct RunOptions<'a> {
    pub time_limit: Duration,
    pub cancelled: Cancelled<'a>,
    /// Only the search counts situations and tests the helpers, which takes more runs.
    pub is_search: bool,
    pub start: Start,
}

impl<'a> RunOptions<'a> {
    /// For a run after the search.
    pub(crate) fn new(time_limit: Duration, cancelled: Cancelled<'a>) -> Self {
        Self { time_limit, cancelled, is_search: false, start: Start::Fresh }
    }

    pub(crate) fn quick(self) -> Self {
        Self { start: Start::Quick, ..self }
    }

    pub(crate) fn searching(self) -> Self {
        Self { is_search: true, ..self.quick() }
    }
}

pub(crate) enum Outcome {
    Passed(Tally),
    Failed(Failure),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub datasets: u64,
    /// Datasets that nothing could be compared with.
    pub skipped: u64,
    /// Batches that passed a limit only as a whole.
    pub split_batches: u64,
    /// What the program was charged.
    pub time: Duration,
    pub evidence: Evidence,
    pub paths: PathTally,
    pub situations: Vec<u64>,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.datasets += other.datasets;
        self.skipped += other.skipped;
        self.split_batches += other.split_batches;
        self.time += other.time;
        self.evidence += other.evidence;
        self.paths += other.paths;
        self.situations.resize(self.situations.len().max(other.situations.len()), 0);
        for (count, more) in self.situations.iter_mut().zip(other.situations) {
            *count += more;
        }
    }
}

/// What is known about a failure once it is confirmed.
#[derive(Default)]
pub(crate) struct Confirmed {
    pub by: Option<String>,
    pub contrast: Option<String>,
    /// The bytes of the output, and of the right one, that come before the fault.
    pub agreed: [usize; 2],
    pub readings: Vec<&'static str>,
    pub notes: Vec<String>,
    /// A note for the case that shrinking has changed the input.
    pub caveat: Option<String>,
    /// The input cannot be edited, so more time would not shrink it.
    pub is_fixed: bool,
}

/// What a trial has to say about the audit as a whole.
#[derive(Default)]
pub(crate) struct Review {
    /// What weakens the verdict.
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    pub extent: Option<Extent>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tallies_add_up() {
        let tally = |count, situations: &[u64]| Tally {
            datasets: count,
            skipped: count + 1,
            split_batches: count + 2,
            situations: situations.into(),
            ..Tally::default()
        };
        let mut sum = tally(3, &[3]);
        sum += tally(5, &[4, 5]);
        assert_eq!((sum.datasets, sum.skipped, sum.split_batches), (8, 10, 12));
        assert_eq!(sum.situations, [7, 5]);
    }
}
