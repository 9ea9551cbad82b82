//! Checks two functions on a spec's inputs, one input at a time, for properties and fuzz targets.

use super::campaign::conclude::conclude;
use super::campaign::error::AuditError;
use super::campaign::failure::Found;
use super::campaign::settings::Settings;
use super::campaign::trial::{Outcome, Phase, RunOptions, Trial};
use super::report::Counterexample;
use super::trials::subject::Function;
use super::trials::text::TextTrial;
use super::trials::text::inputs::from_spec::sampler::Sampler;
use super::trials::text::oracle::calibration::Calibration;
use super::trials::text::setup::function_trial;
use crate::choice::size::Size;
use crate::choice::stream::Stream;
use crate::spec::Spec;
use crate::spec::generate::SizeTarget;
use crate::spec::input::Input;
use crate::text::excerpt;

pub(super) struct FunctionPair {
    trial: TextTrial<'static>,
    settings: Settings,
}

/// With no verdict, a test must not pass.
pub(super) fn or_panic<T>(result: Result<T, impl Into<AuditError>>) -> T {
    result.unwrap_or_else(|error| panic!("{}", error.into()))
}

impl FunctionPair {
    /// The functions are the subject and the oracle.
    pub(super) fn new(
        spec: &Spec,
        functions: [Function<'static>; 2],
        size: Option<Size>,
        calibration: Calibration,
    ) -> Self {
        // A function may rely on the state of its thread, and tests run side by side anyway.
        let settings = Settings { seed: 1, jobs: 1, size, ..Settings::default() };
        let trial = or_panic(function_trial(spec, functions, calibration, &settings));
        Self { trial, settings }
    }

    pub(super) fn sampler(&self) -> &Sampler {
        self.trial.inputs.sampler.as_ref().expect("the spec has made inputs for the calibration")
    }

    pub(super) fn draw(&self, size: Size, stream: &mut Stream) -> Input {
        or_panic(self.sampler().fresh_or_least(SizeTarget::of(size, stream), stream))
    }

    /// If the input fails, the smallest one that is found, and why that fails.
    pub(super) fn check(&self, input: Input) -> Option<(String, String)> {
        let (file, trial) = (vec![input], &self.trial);
        let options = RunOptions::new(Phase::Search, self.settings.timeout, &|| false);
        let Outcome::Failed(failure) = or_panic(trial.examine(&file, options)) else { return None };
        let finding = or_panic(conclude(trial, Found { file, failure }, &self.settings, None));
        self.review(false);
        let Counterexample { input, mut reason, output, expected, lacks_answer, .. } =
            finding.example;
        if !lacks_answer {
            let [printed, right] = [output, expected].map(|text| excerpt(&text, 8));
            reason += format!("\nprinted:\n{printed}right:\n{right}").trim_end();
        }
        Some((input, reason))
    }

    /// Panics if the oracle is broken, or if a pass has compared nothing.
    pub(super) fn review(&self, passed: bool) {
        or_panic(self.trial.review(passed));
    }
}
