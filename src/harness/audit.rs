//! The settings of an audit, and the ways to start one.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::problem_trial::{ProblemTrial, Subject};
use super::{Problem, Report, Size, campaign};
use crate::process::{MIB, Program};
use crate::text::Layout;

const DEFAULT_TIME: Duration = Duration::from_secs(10);

/// A hunt for an input that breaks a solver, followed by shrinking.
///
/// ```
/// use gainsay::problems::exams::{self, Exams};
///
/// let report = gainsay::Audit::new().seed(1).cases(20).solver::<Exams>(exams::solve)?;
/// assert_eq!(report.verdict, gainsay::Verdict::Pass);
/// # Ok::<(), gainsay::AuditError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Audit {
    pub(super) seed: u64,
    time: Option<Duration>,
    pub(super) cases: Option<u64>,
    pub(super) size: Option<Size>,
    pub(super) datasets: Option<usize>,
    pub(super) jobs: usize,
    pub(super) inputs: Vec<PathBuf>,
    pub(super) timeout: Duration,
    pub(super) memory: u64,
    pub(super) shrink_time: Duration,
    pub(super) layout: Layout,
    /// This shard's place, from 0, and the number of shards.
    pub(super) shard: (u64, u64),
    interrupt: Arc<AtomicBool>,
    pub(super) observer: Arc<dyn Fn(Progress) + Send + Sync>,
}

/// How far an audit has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// No fault has been found so far.
    #[non_exhaustive]
    Searching {
        /// Inputs that passed.
        runs: u64,
        /// The datasets in them.
        datasets: u64,
    },
    /// A failing input is being made smaller.
    #[non_exhaustive]
    Shrinking {
        /// The size of the smallest so far.
        tokens: usize,
    },
}

/// Why an audit has no verdict. None of these is the fault of the solver's answers.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AuditError {
    /// A command does not start.
    #[error("{0}")]
    CannotRun(String),
    /// A given input file cannot be read, or is not valid.
    #[error("{0}")]
    BadInput(String),
    /// A generator, oracle, validator or checker failed.
    #[error("{0}")]
    Helper(String),
    /// The problem's own solver, oracle or generator is wrong.
    #[error("a bug in the harness, not in the audited solver: {0}")]
    OwnBug(String),
    /// Nothing was checked, which is not a pass.
    #[error("no case was checked, so there is no verdict")]
    NoCases,
    /// The audit was interrupted before it had checked anything.
    #[error("interrupted")]
    Interrupted,
}

/// A fresh seed that is short to type.
pub(crate) fn random_seed() -> u64 {
    RandomState::new().hash_one(()) % 1_000_000_000
}

impl Default for Audit {
    fn default() -> Self {
        Self::new()
    }
}

impl Audit {
    /// A ten-second search with a fresh seed, on all cores.
    pub fn new() -> Self {
        Self {
            seed: random_seed(),
            time: None,
            cases: None,
            size: None,
            datasets: None,
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            inputs: Vec::new(),
            timeout: DEFAULT_TIME,
            memory: 1024 * MIB,
            shrink_time: DEFAULT_TIME,
            layout: Layout::Lenient,
            shard: (0, 1),
            interrupt: Arc::default(),
            observer: Arc::new(|_| {}),
        }
    }

    /// The same seed gives the same cases and the same finding, whatever the number of jobs.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The search's budget: ten seconds, or none if cases or inputs are given.
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Stops after this many inputs, counted over all shards.
    pub fn cases(self, cases: u64) -> Self {
        Self { cases: Some(cases), ..self }
    }

    /// Generates one size only.
    pub fn size(self, size: Size) -> Self {
        Self { size: Some(size), ..self }
    }

    /// The most datasets in one input.
    pub fn datasets(self, most: usize) -> Self {
        Self { datasets: Some(most.max(1)), ..self }
    }

    /// How many inputs are tried at once.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: jobs.max(1), ..self }
    }

    /// Tries this file, or the `.in` files of this folder, in place of generated inputs.
    pub fn input(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.push(path.into());
        self
    }

    /// A program's time for one dataset: ten seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// A program's peak resident size: 1024 MiB.
    pub fn memory_mib(self, mebibytes: u64) -> Self {
        Self { memory: mebibytes.saturating_mul(MIB), ..self }
    }

    /// Shrinking's budget: ten seconds.
    pub fn shrink_time(self, shrink_time: Duration) -> Self {
        Self { shrink_time, ..self }
    }

    /// Whether the white space of the output is judged.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Takes every `shards`-th case, starting with case number `shard`.
    ///
    /// # Panics
    /// Unless `shard` is from 1 to `shards`.
    pub fn shard(self, shard: u64, shards: u64) -> Self {
        assert!((1..=shards).contains(&shard), "there is no shard {shard} of {shards}");
        Self { shard: (shard - 1, shards), ..self }
    }

    /// Once the flag is set, the audit stops its programs and reports what it has.
    pub fn interrupt_on(self, interrupt: Arc<AtomicBool>) -> Self {
        Self { interrupt, ..self }
    }

    /// Calls `observer` after each input, from any thread.
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Audits a Rust solver with [`check`](crate::check). A panic is a crash; time and memory
    /// are not limited.
    pub fn solver<P: Problem>(
        &self,
        solver: impl Fn(&P::Instance) -> P::Answer + Sync,
    ) -> Result<Report, AuditError> {
        self.run::<P>(Subject::Solver(&solver))
    }

    /// Audits a Rust function from judge input to judge output. A panic is a crash; time and
    /// memory are not limited.
    pub fn function<P: Problem>(
        &self,
        function: impl Fn(&str) -> String + Sync,
    ) -> Result<Report, AuditError> {
        self.run::<P>(Subject::Function(&function))
    }

    /// Audits a program in any language.
    pub fn program<P: Problem>(&self, program: &Program) -> Result<Report, AuditError> {
        self.run::<P>(Subject::Program(program))
    }

    fn run<P: Problem>(&self, subject: Subject<'_, P>) -> Result<Report, AuditError> {
        campaign::run(ProblemTrial::new(subject, self), self)
    }

    pub(super) fn search_time(&self) -> Duration {
        let bounded = self.cases.is_some() || !self.inputs.is_empty();
        self.time.unwrap_or(if bounded { Duration::MAX } else { DEFAULT_TIME })
    }

    /// Every dataset of a file gets the full timeout.
    pub(super) fn time_for(&self, datasets: usize) -> Duration {
        self.timeout.saturating_mul(datasets.try_into().unwrap_or(u32::MAX))
    }

    pub(super) fn interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}
