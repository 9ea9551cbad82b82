//! The way in for cargo-fuzz, for two functions and a spec.

use std::time::Duration;

use super::campaign::conclude::Finding;
use super::single_check::{SingleCheck, input_and_reason, or_panic};
use super::trials::text::oracle::calibration::Calibration;
use crate::spec::Spec;
use crate::spec::input::Input;

/// A cargo-fuzz target that holds a function to a brute force, on the tiny inputs of a spec.
/// For functions on your own types, see [`fuzz`](crate::fuzz).
///
/// ```ignore
/// static TARGET: LazyLock<FuzzTarget> = LazyLock::new(|| FuzzTarget::new(&SPEC.parse().unwrap(), solve, brute));
/// fuzz_target!(|bytes: &[u8]| TARGET.check(bytes));
/// ```
pub struct FuzzTarget(SingleCheck);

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
        let limits = Calibration { time: Duration::from_millis(2), size: 8 };
        let check = or_panic(SingleCheck::of_text(spec, solve, oracle, None, limits));
        assert_none(or_panic(check.first_inputs()));
        Self(check)
    }

    /// Runs both functions on the input that the bytes stand for.
    ///
    /// # Panics
    /// If the function panics or hangs, or the two differ, with the smallest such input that is found.
    pub fn check(&self, bytes: &[u8]) {
        assert_none(or_panic(self.0.decode(bytes).and_then(|input| self.0.check(input))).finding());
    }
}

fn assert_none(finding: Option<Finding<Input>>) {
    if let Some((input, reason)) = finding.map(input_and_reason) {
        panic!("{reason}\njudge input:\n{input}");
    }
}
