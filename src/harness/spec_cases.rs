//! A spec's inputs, one at a time, for fuzz targets and quickcheck properties.

use std::time::Duration;

use arbitrary::Unstructured;

use super::campaign;
use super::campaign::error::AuditError;
use super::campaign::failure::Found;
use super::campaign::settings::Settings;
use super::campaign::trial::{Outcome, RunOptions, Trial};
use super::trials::spec::SpecTrial;
use super::trials::spec::functions::{Climb, Functions};
use crate::choice::size::Size;
use crate::choice::stream::Stream;
use crate::spec::Spec;
use crate::spec::input::Input;
use crate::text::excerpt;

type Function = Box<dyn Fn(&str) -> String + Send + Sync>;

/// Two functions that must agree on a spec's inputs.
pub(super) struct Pair {
    trial: SpecTrial<Functions<Function, Function>>,
    settings: Settings,
}

/// The smallest input that was found, and why it fails.
pub(super) struct Disagreement {
    pub input: String,
    pub reason: String,
}

/// With no verdict, a test must not pass.
fn or_panic<T>(result: Result<T, impl Into<AuditError>>) -> T {
    result.unwrap_or_else(|error| panic!("{}", error.into()))
}

impl Pair {
    pub(super) fn new(
        spec: &Spec,
        functions: [Function; 2],
        size: Option<Size>,
        climb: Climb,
    ) -> Self {
        // A function may rely on the state of its thread, and tests run side by side anyway.
        let (settings, [solve, oracle]) =
            (Settings { seed: 1, jobs: 1, size, ..Settings::default() }, functions);
        Self {
            trial: or_panic(SpecTrial::of_functions(spec, solve, oracle, &settings, climb)),
            settings,
        }
    }

    pub(super) fn draw(&self, size: Size, stream: &mut Stream) -> Input {
        or_panic(self.trial.input(size, stream))
    }

    pub(super) fn check(&self, input: Input) -> Option<Disagreement> {
        let (file, timeout) = (vec![input], self.settings.timeout);
        let options = RunOptions::new(timeout, &|| false).searching();
        let Outcome::Failed(failure) = or_panic(self.trial.examine(&file, options)) else {
            return None;
        };
        let shrunk = campaign::shrink::shrink(
            &self.trial,
            Found { file, failure },
            timeout,
            &self.settings,
            &|_, _| {},
        );
        let Found { mut file, failure } = shrunk.best;
        or_panic(self.trial.confirm(&file, &failure));
        self.review(false);
        let outputs = format!(
            "\nprinted:\n{}right:\n{}",
            excerpt(&failure.output, 8),
            excerpt(&failure.expected, 8)
        );
        let outputs = if failure.lacks_answer { "" } else { outputs.trim_end() };
        Some(Disagreement { input: file.remove(0).text, reason: failure.reason + outputs })
    }

    /// Panics if the oracle is broken, or if a pass has compared nothing.
    pub(super) fn review(&self, passed: bool) {
        or_panic(self.trial.review(passed));
    }
}

/// A cargo-fuzz target that holds a function to a brute force, on the tiny inputs of a spec.
///
/// ```ignore
/// static TARGET: LazyLock<FuzzTarget> = LazyLock::new(|| FuzzTarget::new(&SPEC.parse().unwrap(), solve, brute));
/// fuzz_target!(|bytes: &[u8]| TARGET.check(bytes));
/// ```
pub struct FuzzTarget(Pair);

impl FuzzTarget {
    /// Each function takes an input's text, and returns the output's. Outputs are compared token
    /// by token.
    ///
    /// # Panics
    /// If the spec gives no input, or the oracle panics on the least input or never prints anything.
    pub fn new(
        spec: &Spec,
        solve: impl Fn(&str) -> String + Send + Sync + 'static,
        oracle: impl Fn(&str) -> String + Send + Sync + 'static,
    ) -> Self {
        const FIRST_INPUTS: u64 = 20;
        let climb = Climb { time: Duration::from_millis(2), size: 8 };
        let target = Self(Pair::new(spec, [Box::new(solve), Box::new(oracle)], None, climb));
        target.check(&[]);
        (0..FIRST_INPUTS)
            .for_each(|index| target.assert(target.0.draw(Size::Tiny, &mut Stream::new(1, index))));
        target.0.review(true);
        target
    }

    /// Runs both functions on the input that the bytes stand for.
    ///
    /// # Panics
    /// If the function panics or the two differ, with the smallest such input that is found.
    pub fn check(&self, bytes: &[u8]) {
        self.assert(or_panic(self.0.trial.decode(&mut Unstructured::new(bytes))));
    }

    fn assert(&self, input: Input) {
        if let Some(Disagreement { input, reason }) = self.0.check(input) {
            panic!("{reason}\njudge input:\n{input}");
        }
    }
}
