//! What a campaign needs from the thing on trial. A `Problem` and a set of scripts both give it.

use std::ops::AddAssign;
use std::time::Duration;

use super::edits::Weight;
use super::{AuditError, Edits, Evidence, Verdict};
use crate::process::{Cancelled, Ending, Limits, MIB, Program, Run, RunError};
use crate::text::excerpt;

/// Output past this size, beyond a multiple of the right one, is a flood.
const OUTPUT_ALLOWANCE: u64 = 16 * MIB;
const FLOOD_KEPT: usize = 64 * 1024;

/// An input is a list of datasets, called a file.
pub(super) trait Trial: Sync {
    type Dataset: Clone + PartialEq + Send + Sync;

    fn name(&self) -> &'static str;

    fn situations(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The file with this index in the seed's series.
    fn generate(&self, index: u64, cancelled: Cancelled<'_>) -> Result<Vec<Self::Dataset>, Stop>;

    /// Reads and validates a file that the user gave.
    fn load(&mut self, text: &[u8], cancelled: Cancelled<'_>) -> Result<Vec<Self::Dataset>, Stop>;

    fn weigh(&self, file: &[Self::Dataset]) -> Weight;

    /// Runs the subject on the file and judges it.
    fn examine(&self, file: &[Self::Dataset], options: RunOptions<'_>) -> Result<Outcome, Stop>;

    fn simplify(&self, dataset: &Self::Dataset, edits: &mut Edits<'_, Self::Dataset>);

    /// Whether a simplified dataset is valid.
    fn is_valid(&self, dataset: &Self::Dataset, options: RunOptions<'_>) -> Result<bool, Stop>;

    /// The least dataset, which stands in for those that only need to be there.
    fn simplest(&self) -> Option<Self::Dataset> {
        None
    }

    /// A fresh file that may shrink to less than `best`. It may be empty; `None` ends the series.
    fn restart(
        &self,
        best: &[Self::Dataset],
        round: u64,
        cancelled: Cancelled<'_>,
    ) -> Result<Option<Vec<Self::Dataset>>, Stop>;

    /// Makes sure that the fault is the subject's and not ours, and explains it.
    fn confirm(&self, file: &[Self::Dataset], failure: &Failure) -> Result<Confirmed, Stop>;

    /// Looks back on all the runs: warnings for the user, or why there is no verdict.
    fn review(&self) -> Result<Vec<String>, AuditError> {
        Ok(Vec::new())
    }
}

/// How one file is examined.
#[derive(Clone, Copy)]
pub(super) struct RunOptions<'a> {
    pub time_limit: Duration,
    pub cancelled: Cancelled<'a>,
    /// Whether situations are counted. That takes several more solves.
    pub count_situations: bool,
}

/// Why a step has no outcome.
#[derive(Debug)]
pub(super) enum Stop {
    Cancelled,
    Error(AuditError),
}

impl From<AuditError> for Stop {
    fn from(error: AuditError) -> Self {
        Self::Error(error)
    }
}

impl From<Stop> for AuditError {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Self::Interrupted,
            Stop::Error(error) => error,
        }
    }
}

pub(super) enum Outcome {
    Passed(Tally),
    Failed(Failure),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub datasets: u64,
    /// Datasets that nothing could be compared with.
    pub skipped: u64,
    /// Batches that passed a limit only as a whole.
    pub split_batches: u64,
    pub evidence: Evidence,
    pub situations: Vec<u64>,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.datasets += other.datasets;
        self.skipped += other.skipped;
        self.split_batches += other.split_batches;
        self.evidence += other.evidence;
        self.situations.resize(self.situations.len().max(other.situations.len()), 0);
        for (count, more) in self.situations.iter_mut().zip(other.situations) {
            *count += more;
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub verdict: Verdict,
    pub reason: String,
    /// The index of the dataset at fault, where the output tells.
    pub dataset: Option<usize>,
    pub ending: Option<Ending>,
    /// The solver failed not on this input, but on one that a relation made from it.
    pub is_indirect: bool,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    pub expected: Vec<u8>,
}

impl Failure {
    pub(super) fn new(verdict: Verdict, reason: String) -> Self {
        let (output, errors, expected) = Default::default();
        Self {
            verdict,
            reason,
            dataset: None,
            ending: None,
            is_indirect: false,
            output,
            errors,
            expected,
        }
    }

    /// The failure of a run that did not end well.
    pub(super) fn of_ending(ending: Ending) -> Option<Self> {
        let verdict = match ending {
            Ending::Exited(0) => return None,
            Ending::Exited(_) | Ending::Signalled(_) => Verdict::Crash,
            Ending::OutOfTime(_) => Verdict::Timeout,
            Ending::OutOfMemory { .. } => Verdict::MemoryLimit,
            Ending::Flooded { .. } | Ending::OutOfTimeFloodingStderr { .. } => Verdict::OutputLimit,
        };
        Some(Self { ending: Some(ending), ..Self::new(verdict, format!("the program {ending}")) })
    }

    pub(super) fn with_outputs(mut self, run: Run, expected: Vec<u8>) -> Self {
        let Run { mut output, errors, lacks_output_file, ending } = run;
        if lacks_output_file && ending == Ending::Exited(0) {
            self.reason = "the program did not create its output file".to_owned();
        }
        if self.verdict == Verdict::OutputLimit {
            output.truncate(FLOOD_KEPT);
        }
        Self { output, errors, expected, ..self }
    }

    /// Whether the program was stopped by the clock.
    pub(super) fn ran_out_of_time(&self) -> bool {
        matches!(self.ending, Some(Ending::OutOfTime(_) | Ending::OutOfTimeFloodingStderr { .. }))
    }

    /// Whether fewer datasets in one input might have avoided it.
    pub(super) fn grows_with_the_batch(&self) -> bool {
        self.ran_out_of_time() || self.verdict == Verdict::MemoryLimit
    }

    /// The same verdict, and for a crash the same signal or exit code. An indirect failure may
    /// give way to a direct one, which is easier to read, but not the other way round.
    pub(super) fn same_kind(&self, other: &Self) -> bool {
        if self.is_indirect || other.is_indirect {
            return other.is_indirect;
        }
        self.verdict == other.verdict
            && self.ran_out_of_time() == other.ran_out_of_time()
            && (self.verdict != Verdict::Crash || self.ending == other.ending)
    }
}

/// What is known about a failure once it is confirmed.
#[derive(Default)]
pub(super) struct Confirmed {
    pub by: Option<String>,
    pub contrast: Option<String>,
    pub readings: Vec<&'static str>,
    pub notes: Vec<String>,
}

/// Runs the program under audit on an input whose right output has `expected_bytes`.
pub(super) fn run_subject(
    program: &Program,
    input: &str,
    expected_bytes: usize,
    memory: u64,
    options: RunOptions<'_>,
) -> Result<Run, Stop> {
    let output = OUTPUT_ALLOWANCE + 4 * expected_bytes as u64;
    let limits = Limits { time: options.time_limit, memory, output, cancelled: options.cancelled };
    let run =
        program.run(&[], input.as_bytes(), limits).map_err(|error| stop_of(program, error))?;
    if run.never_began() {
        let errors = excerpt(&run.errors, 4);
        return Err(
            AuditError::CannotRun(format!("cannot run {program}:\n{}", errors.trim_end())).into()
        );
    }
    Ok(run)
}

pub(super) fn stop_of(program: &Program, error: RunError) -> Stop {
    match error {
        RunError::Cancelled => Stop::Cancelled,
        RunError::Io(error) => AuditError::CannotRun(program.cannot_start(&error)).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::super::fake::{OUT_OF_MEMORY, OUT_OF_TIME, ends, wrong};
    use super::*;

    const FLOODED: Ending = Ending::Flooded { stream: "standard output", limit: 0 };
    const FLOODED_STDERR: Ending = Ending::OutOfTimeFloodingStderr { limit: 0 };

    #[test]
    fn each_ending_has_its_verdict() {
        assert!(ends(Ending::Exited(0)).is_none());
        for (ending, verdict, grows) in [
            (Ending::Exited(1), Verdict::Crash, false),
            (Ending::Signalled(6), Verdict::Crash, false),
            (OUT_OF_TIME, Verdict::Timeout, true),
            (OUT_OF_MEMORY, Verdict::MemoryLimit, true),
            (FLOODED, Verdict::OutputLimit, false),
            (FLOODED_STDERR, Verdict::OutputLimit, true),
        ] {
            let failure = ends(ending).unwrap();
            assert_eq!((failure.verdict, failure.grows_with_the_batch()), (verdict, grows));
        }
    }

    #[test]
    fn a_failure_is_of_one_kind_with_itself_alone() {
        let endings = [
            Ending::Exited(1),
            Ending::Exited(2),
            Ending::Signalled(1),
            OUT_OF_TIME,
            OUT_OF_MEMORY,
            FLOODED,
            FLOODED_STDERR,
        ];
        let failures: Vec<_> = endings.map(ends).into_iter().chain([wrong()]).flatten().collect();
        for (row, first) in failures.iter().enumerate() {
            for (column, second) in failures.iter().enumerate() {
                assert_eq!(first.same_kind(second), row == column, "{first:?} {second:?}");
            }
        }
        assert!(ends(Ending::OutOfTime(Duration::MAX)).unwrap().same_kind(&failures[3]));
    }

    #[test]
    fn an_indirect_failure_gives_way_to_a_direct_one() {
        let indirect = Failure { is_indirect: true, ..wrong().unwrap() };
        assert!(ends(OUT_OF_TIME).unwrap().same_kind(&indirect) && indirect.same_kind(&indirect));
        assert!(!indirect.same_kind(&wrong().unwrap()));
    }

    #[test]
    fn a_failure_keeps_its_outputs_and_only_the_start_of_a_flood() {
        let kept = |ending, lacks_output_file| {
            let run =
                Run { ending, output: vec![b'x'; 100_000], errors: b"e".into(), lacks_output_file };
            let failure = ends(ending).or_else(wrong).unwrap().with_outputs(run, b"right".into());
            assert_eq!((&*failure.errors, &*failure.expected), (&b"e"[..], &b"right"[..]));
            (failure.output.len(), failure.reason.contains("its output file"))
        };
        assert_eq!(kept(Ending::Exited(0), false), (100_000, false));
        assert_eq!(kept(Ending::Exited(0), true), (100_000, true));
        assert_eq!(kept(FLOODED, true), (65_536, false));
    }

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

    #[test]
    #[cfg(unix)]
    fn output_is_a_flood_past_the_allowance_and_four_times_the_right_one() {
        let ending = |bytes: u64| {
            let program = Program::new(["head", "-c", &bytes.to_string(), "/dev/zero"]).unwrap();
            let options = RunOptions {
                time_limit: Duration::MAX,
                cancelled: &|| false,
                count_situations: false,
            };
            run_subject(&program, "", 1000, u64::MAX, options).unwrap().ending
        };
        let most = (16 << 20) + 4000;
        assert_eq!(ending(most), Ending::Exited(0));
        assert!(matches!(ending(most + 1), Ending::Flooded { .. }));
    }
}
