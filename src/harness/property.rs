//! quickcheck properties that print their seed and a shrunk judge input.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;
use std::time::Duration;

use quickcheck::{Gen, QuickCheck, TestResult, Testable};

use super::campaign::conclude::{Finding, conclude};
use super::campaign::error::AuditError;
use super::campaign::failure::{Failure, Found};
use super::campaign::settings::Settings;
use super::campaign::trial::{Outcome, Phase, RunOptions, Trial};
use super::fuzz_case::stream_from;
use super::problem::Problem;
use super::problem::check::{Depth, Passed, check_solver, with_evidence};
use super::problem::evidence::{Evidence, PathTally};
use super::problem::file::{is_valid, print_one};
use super::problem::generate::draw_instance;
use super::problem::paths::{Paths, Solver};
use super::report::Verdict;
use super::seed::{SEED_VARIABLE, chosen_seed};
use super::single_check::{SingleCheck, input_and_reason, or_panic};
use super::trials::text::oracle::calibration::Calibration;
use super::trials::typed::TypedTrial;
use super::trials::typed::claim::ClaimSubject;
use super::trials::typed::solver::SolverSubject;
use super::trials::typed::subject::TypedSubject;
use crate::choice::draw::Draw;
use crate::choice::size::{Size, mixed_size};
use crate::choice::stream::Stream;
use crate::process::panics;
use crate::spec::Spec;
use crate::text::Layout;

/// A quickcheck property over a problem's instances, or over the inputs of a [`Spec`].
///
/// The seed is fixed, so a test does the same on every run. The environment variable
/// `GAINSAY_SEED` overrides it with a number, or with `random`.
///
/// ```
/// use gainsay::problems::exams::{self, Exams};
///
/// gainsay::Property::<Exams>::new().tests(50).solver(exams::solve).unwrap();
/// ```
#[must_use]
pub struct Property<P> {
    seed: u64,
    tests: u64,
    size: Option<Size>,
    problem: PhantomData<P>,
}

/// A property that does not hold. `Debug` and `Display` both give a message that is ready to paste.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "{reason}\nfalsified by test {tests}; replay with {SEED_VARIABLE}={seed}\njudge input:\n{input}"
)]
#[non_exhaustive]
pub struct Falsified {
    /// The seed of the run.
    pub seed: u64,
    /// Tests run, the failing one included.
    pub tests: u64,
    /// The shrunk instance as judge input.
    pub input: String,
    /// Why it fails.
    pub reason: String,
}

impl fmt::Debug for Falsified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<P> Default for Property<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P> Property<P> {
    /// 200 tests of mixed sizes.
    pub fn new() -> Self {
        Self { seed: 1, tests: 200, size: None, problem: PhantomData }
    }

    /// The seed, unless `GAINSAY_SEED` is set.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The number of instances, at least one.
    pub fn tests(self, tests: u64) -> Self {
        Self { tests: tests.max(1), ..self }
    }

    /// Generates one size only.
    pub fn size(self, size: Size) -> Self {
        Self { size: Some(size), ..self }
    }

    /// Has quickcheck call `test` until it returns something. Gives the seed, the number of tests
    /// that ran, and what was returned.
    fn search<T: 'static>(
        &self,
        test: impl Fn(&mut Stream) -> Option<T> + 'static,
    ) -> (u64, u64, Option<T>) {
        let seed = chosen_seed(self.seed);
        let run = Rc::new(SharedTest {
            test: Box::new(test),
            tests: Cell::new(0),
            failed: RefCell::new(None),
        });
        let runner = QuickCheck::new().rng(Gen::from_size_and_seed(100, seed));
        let _ = runner.tests(self.tests).max_tests(self.tests).quicktest(AsTestable(run.clone()));
        (seed, run.tests.get(), run.failed.take())
    }
}

impl Property<Spec> {
    /// The property that a function agrees with a brute force on the inputs of a spec. Each takes
    /// an input's text and returns the output's. Inputs are tiny or medium, unless a size is set.
    /// For functions on your own types, see [`Test`](crate::Test).
    ///
    /// ```
    /// let spec = "Input\nN\nConstraints\n1 <= N <= 10^9".parse()?;
    /// let number = |input: &str| input.trim().parse::<u64>().unwrap();
    /// let formula = move |input: &str| (number(input) * number(input)).to_string();
    /// let brute = move |input: &str| (0..number(input)).map(|at| 2 * at + 1).sum::<u64>().to_string();
    /// gainsay::Property::new().spec(&spec, formula, brute)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the spec gives no input, the oracle is broken, or no input could be compared.
    pub fn spec(
        &self,
        spec: &Spec,
        solve: impl Fn(&str) -> String + Send + Sync + 'static,
        oracle: impl Fn(&str) -> String + Send + Sync + 'static,
    ) -> Result<(), Falsified> {
        let size = self.size;
        let limits = Calibration {
            time: Duration::from_millis(10),
            size: if size == Some(Size::Max) { u64::MAX } else { 400 },
        };
        let check = Rc::new(or_panic(SingleCheck::of_text(spec, solve, oracle, size, limits)));
        let kept = check.clone();
        let (seed, tests, failed) = self.search(move |stream| {
            let size = size.unwrap_or_else(|| stream.pick(&[Size::Tiny, Size::Tiny, Size::Medium]));
            let checked = or_panic(kept.draw(size, stream).and_then(|input| kept.check(input)));
            checked.finding().map(input_and_reason)
        });
        or_panic(check.review(failed.is_none()));
        failed.map_or(Ok(()), |(input, reason)| Err(Falsified { seed, tests, input, reason }))
    }
}

impl<P: Problem> Property<P> {
    /// The property that the solver passes [`check`](crate::check).
    ///
    /// # Panics
    /// If no instance could be compared with anything, since then nothing was tested.
    pub fn solver(
        &self,
        solver: impl Fn(&P::Instance) -> P::Answer + Sync + 'static,
    ) -> Result<(), Falsified> {
        self.checks(solver)
    }

    /// The property that every code path of a solver passes [`Paths::check`].
    ///
    /// # Panics
    /// If a path took no instance that could be compared with anything, since then it was not
    /// tested.
    pub fn paths(&self, paths: &Paths<P>) -> Result<(), Falsified> {
        self.checks(paths.clone())
    }

    fn checks(&self, solver: impl Solver<P> + Sync + 'static) -> Result<(), Falsified> {
        let tally = Rc::new(RefCell::new(PathTally::new(solver.names())));
        let solver = Rc::new(solver);
        let (kept, counted) = (solver.clone(), tally.clone());
        let claim = move |instance: &P::Instance| {
            let Passed { evidence, answers } = check_solver::<P>(instance, &*kept, Depth::Full)
                .map_err(|failed| failed.fault.to_string())?;
            counted.borrow_mut().count(evidence, &answers);
            Ok(())
        };
        let subject = SolverSubject {
            solver: &*solver,
            on_new_threads: false,
            layout: Layout::Lenient,
            isolation: None,
        };
        let evidence = self.run(Box::new(claim), &subject)?;
        if let Some(untested) = tally.borrow().untested().next() {
            panic!("{untested}");
        }
        assert!(evidence.compared(), "no oracle, reference or relation reached any instance");
        Ok(())
    }

    /// The property that `claim` neither returns an error nor panics.
    ///
    /// # Panics
    /// If `GAINSAY_SEED` is neither a number nor `random`, or if the claim calls [`check`](crate::check) and
    /// nothing applied to any instance.
    pub fn holds(
        &self,
        claim: impl Fn(&P::Instance) -> Result<(), String> + Sync + 'static,
    ) -> Result<(), Falsified> {
        let claim = Rc::new(claim);
        let kept = claim.clone();
        let evidence =
            self.run(Box::new(move |instance| kept(instance)), &ClaimSubject(&*claim))?;
        assert!(
            evidence.applied() || evidence == Evidence::default(),
            "no oracle, reference, replay or relation reached any instance"
        );
        Ok(())
    }

    /// quickcheck searches with `claim`. A failure is then shrunk as one of `subject`.
    fn run(
        &self,
        claim: OwnedClaim<P::Instance>,
        subject: &dyn TypedSubject<P>,
    ) -> Result<Evidence, Falsified> {
        let size = self.size;
        let test = move |stream: &mut Stream| {
            let size = size.unwrap_or_else(|| mixed_size(stream));
            let instance = draw_instance::<P>(stream, size);
            let outcome = panics::catch(|| claim(&instance)).and_then(|outcome| outcome);
            outcome.err().map(|reason| (instance, reason))
        };
        let ((seed, tests, failed), evidence) = with_evidence(|| self.search(test));
        let Some((instance, reason)) = failed else { return Ok(evidence) };
        let (instance, reason) = if is_valid::<P>(&instance) {
            minimise(&instance, reason, subject, seed)
                .unwrap_or_else(|error| (instance, error.to_string()))
        } else {
            (instance, format!("the generator made an invalid instance, on which: {reason}"))
        };
        Err(Falsified { seed, tests, input: print_one::<P>(&instance), reason })
    }
}

type OwnedClaim<I> = Box<dyn Fn(&I) -> Result<(), String>>;

/// quickcheck's own message can lose the counterexample, so the run keeps it.
struct SharedTest<T> {
    test: TestBody<T>,
    tests: Cell<u64>,
    failed: RefCell<Option<T>>,
}

type TestBody<T> = Box<dyn Fn(&mut Stream) -> Option<T>>;

struct AsTestable<T>(Rc<SharedTest<T>>);

impl<T: 'static> Testable for AsTestable<T> {
    fn result(&self, generator: &mut Gen) -> TestResult {
        let Self(run) = self;
        run.tests.set(run.tests.get() + 1);
        run.failed.replace((run.test)(&mut stream_from(generator)));
        TestResult::from_bool(run.failed.borrow().is_none())
    }
}

/// The smallest instance that fails as this one did for `reason`, and why it fails.
fn minimise<P: Problem>(
    instance: &P::Instance,
    reason: String,
    subject: &dyn TypedSubject<P>,
    seed: u64,
) -> Result<(P::Instance, String), AuditError> {
    // A claim may rely on the state of its thread, and tests run side by side anyway.
    let settings = Settings { seed, jobs: 1, ..Settings::default() };
    let (trial, file) = (TypedTrial::<P>::new(subject, &settings), vec![instance.clone().into()]);
    let options = RunOptions::new(Phase::Search, settings.timeout, &|| false);
    let failure = match trial.examine(&file, options)? {
        Outcome::Failed(failure) => failure,
        Outcome::Passed(_) => Failure::new(Verdict::WrongAnswer, reason),
    };
    let Finding { mut file, example, .. } =
        conclude(&trial, Found { file, failure }, &settings, None)?;
    Ok((file.remove(0).instance, example.reason))
}

/// The smallest valid instance found, within ten seconds, for which `fails` is still true.
/// An instance that does not fail comes back as it is.
pub fn shrink<P: Problem>(
    instance: &P::Instance,
    fails: impl Fn(&P::Instance) -> bool + Sync,
) -> P::Instance {
    let claim = |instance: &P::Instance| if fails(instance) { Err(String::new()) } else { Ok(()) };
    minimise::<P>(instance, String::new(), &ClaimSubject(&claim), 1)
        .map_or_else(|_| instance.clone(), |(smallest, _)| smallest)
}
