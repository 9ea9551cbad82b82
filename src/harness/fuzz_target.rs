//! The way in for cargo-fuzz, for two functions and a spec.

use std::time::Duration;

use arbitrary::Unstructured;

use super::function_pair::{FunctionPair, or_panic};
use super::trials::text::oracle::calibration::Calibration;
use crate::choice::size::Size;
use crate::choice::stream::Stream;
use crate::spec::Spec;
use crate::spec::input::Input;

/// A cargo-fuzz target that holds a function to a brute force, on the tiny inputs of a spec.
///
/// ```ignore
/// static TARGET: LazyLock<FuzzTarget> = LazyLock::new(|| FuzzTarget::new(&SPEC.parse().unwrap(), solve, brute));
/// fuzz_target!(|bytes: &[u8]| TARGET.check(bytes));
/// ```
pub struct FuzzTarget(FunctionPair);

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
        let limits = Calibration { time: Duration::from_millis(2), size: 8 };
        let target =
            Self(FunctionPair::new(spec, [Box::new(solve), Box::new(oracle)], None, limits));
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
        self.assert(or_panic(self.0.sampler().decode(&mut Unstructured::new(bytes))));
    }

    fn assert(&self, input: Input) {
        if let Some((input, reason)) = self.0.check(input) {
            panic!("{reason}\njudge input:\n{input}");
        }
    }
}
