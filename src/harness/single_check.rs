//! Checks Rust functions on one input of a spec at a time, for properties and fuzz targets.

use arbitrary::Unstructured;

use super::campaign::conclude::{Finding, conclude};
use super::campaign::error::AuditError;
use super::campaign::failure::Found;
use super::campaign::settings::Settings;
use super::campaign::trial::{Outcome, Phase, RunOptions, Trial};
use super::report::Counterexample;
use super::trials::text::TextTrial;
use super::trials::text::inputs::from_spec::sampler::Sampler;
use super::trials::text::oracle::calibration::Calibration;
use super::trials::text::setup::functions::FunctionTrial;
use crate::choice::size::Size;
use crate::choice::stream::Stream;
use crate::spec::Spec;
use crate::spec::generate::SizeTarget;
use crate::spec::input::Input;
use crate::text::excerpt;

const FIRST_INPUTS: u64 = 20;
/// A validator may refuse most inputs.
const MOST_FIRST_INPUTS: u64 = 2_000;

pub(super) struct SingleCheck {
    trial: TextTrial<'static>,
    settings: Settings,
}

pub(super) enum Checked {
    /// With the input as the subject got it.
    Passed(Input),
    Invalid,
    Failed(Box<Finding<Input>>),
}

impl Checked {
    pub(super) fn finding(self) -> Option<Finding<Input>> {
        if let Self::Failed(finding) = self { Some(*finding) } else { None }
    }
}

/// With no verdict, a test must not pass.
#[track_caller]
pub(super) fn or_panic<T>(result: Result<T, AuditError>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

/// The input of a finding between two text functions, and why it fails.
pub(super) fn input_and_reason(finding: Finding<Input>) -> (String, String) {
    let Counterexample { input, mut reason, output, expected, lacks_answer, .. } = finding.example;
    if !lacks_answer {
        let [printed, right] = [output, expected].map(|text| excerpt(&text, 8));
        reason += format!("\nprinted:\n{printed}right:\n{right}").trim_end();
    }
    (input, reason)
}

impl SingleCheck {
    pub(super) fn new(trial: TextTrial<'static>, settings: Settings) -> Self {
        Self { trial, settings }
    }

    pub(super) fn of_text(
        spec: &Spec,
        solve: impl Fn(&str) -> String + Send + Sync + 'static,
        oracle: impl Fn(&str) -> String + Send + Sync + 'static,
        size: Option<Size>,
        calibration: Calibration,
    ) -> Result<Self, AuditError> {
        // A function may rely on the state of its thread, and tests run side by side anyway.
        let settings = Settings { seed: 1, jobs: 1, size, ..Settings::default() };
        let trial =
            FunctionTrial::of_text(solve, oracle, &settings).on(spec, calibration, &settings)?;
        Ok(Self::new(trial, settings))
    }

    fn sampler(&self) -> &Sampler {
        self.trial.inputs.sampler.as_ref().expect("the spec is the source of the inputs")
    }

    pub(super) fn draw(&self, size: Size, stream: &mut Stream) -> Result<Input, AuditError> {
        self.sampler().fresh_or_least(SizeTarget::of(size, stream), stream)
    }

    pub(super) fn decode(&self, bytes: &[u8]) -> Result<Input, AuditError> {
        self.sampler().decode(&mut Unstructured::new(bytes))
    }

    /// If the input fails, it is shrunk.
    pub(super) fn check(&self, input: Input) -> Result<Checked, AuditError> {
        let (trial, options) =
            (&self.trial, RunOptions::new(Phase::Search, self.settings.timeout, &|| false));
        let mut file = vec![trial.inputs.for_search(input, options)?];
        let failure = match trial.examine(&file, options)? {
            Outcome::Passed(tally) if tally.datasets == 0 => return Ok(Checked::Invalid),
            Outcome::Passed(_) => return Ok(Checked::Passed(file.remove(0))),
            Outcome::Failed(failure) => failure,
        };
        let finding = conclude(trial, Found { file, failure }, &self.settings, None)?;
        self.review(false).map(|()| Checked::Failed(finding.into()))
    }

    /// One input of a fuzzer cannot show that the oracle is broken or never asked, so these do.
    pub(super) fn first_inputs(&self) -> Result<Option<Finding<Input>>, AuditError> {
        let drawn =
            (0..MOST_FIRST_INPUTS).map(|index| self.draw(Size::Tiny, &mut Stream::new(1, index)));
        let mut passed = 0;
        for input in [self.decode(&[])].into_iter().chain(drawn) {
            match self.check(input?)? {
                Checked::Failed(finding) => return Ok(Some(*finding)),
                Checked::Passed(_) if passed == FIRST_INPUTS => break,
                Checked::Passed(_) => passed += 1,
                Checked::Invalid => {}
            }
        }
        self.review(true).map(|()| None)
    }

    /// An error if the oracle is broken, or if a pass has compared nothing.
    pub(super) fn review(&self, passed: bool) -> Result<(), AuditError> {
        self.trial.review(passed).map(drop)
    }
}
