//! The text trial of Rust functions on the inputs of a spec.

use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::settings::Settings;
use crate::harness::trials::function::{Call, Function};
use crate::harness::trials::subject::Subject;
use crate::harness::trials::text::TextTrial;
use crate::harness::trials::text::helpers::Helper;
use crate::harness::trials::text::inputs::validators::{Validator, Validators};
use crate::harness::trials::text::inputs::{InputParts, Inputs};
use crate::harness::trials::text::judge::compare::Comparator;
use crate::harness::trials::text::judge::{Judge, Method};
use crate::harness::trials::text::oracle::Oracle;
use crate::harness::trials::text::oracle::calibration::Calibration;
use crate::spec::Spec;
use crate::spec::input::Input;

/// Which of the optional functions a typed test has.
#[derive(Clone, Copy, Default)]
pub(crate) struct Optional {
    pub has_replay: bool,
    pub has_oracle: bool,
    pub has_validator: bool,
    pub has_repair: bool,
}

pub(crate) struct FunctionTrial<'a> {
    subject: Function<'a>,
    oracle: Option<Function<'a>>,
    method: Method,
    validator: Option<Function<'static>>,
    repair: Option<Function<'static>>,
    /// In a typed test, the inputs that come first.
    saved: Option<Vec<Input>>,
}

impl<'a> FunctionTrial<'a> {
    /// Two functions from an input's text to the output's.
    pub(crate) fn of_text(
        solve: impl Fn(&str) -> String + Send + Sync + 'a,
        oracle: impl Fn(&str) -> String + Send + Sync + 'a,
        settings: &Settings,
    ) -> Self {
        let (subject, oracle) =
            (Function::text_solver(solve, settings), Some(Function::text_oracle(oracle, settings)));
        Self { subject, oracle, method: Method::Tokens, validator: None, repair: None, saved: None }
    }

    /// The other functions are further calls of the subject's code.
    pub(crate) fn of_test(
        subject: Function<'static>,
        optional: Optional,
        saved: Vec<Input>,
    ) -> Self {
        let Optional { has_replay, has_oracle, has_validator, has_repair } = optional;
        Self {
            oracle: has_oracle.then(|| subject.for_call(Call::Oracle)),
            method: Method::Values { code: subject.clone(), has_replay },
            validator: has_validator.then(|| subject.for_call(Call::Validate)),
            repair: has_repair.then(|| subject.for_call(Call::Repair)),
            saved: Some(saved),
            subject,
        }
    }

    /// `calibration` is for an oracle that cannot be stopped.
    pub(crate) fn on(
        self,
        spec: &Spec,
        calibration: Calibration,
        settings: &Settings,
    ) -> Result<TextTrial<'a>, AuditError> {
        let Self { subject, oracle, method, validator, repair, saved } = self;
        let is_unstoppable = oracle.as_ref().is_some_and(|it| !it.can_be_stopped());
        let oracle = oracle.map(Helper::Function);
        let ceilings = match oracle
            .as_ref()
            .filter(|_| is_unstoppable && settings.inputs.is_empty())
        {
            Some(oracle) => {
                calibration.ceilings(oracle, spec.for_oracle().unwrap_or(spec), saved.is_some())?
            }
            None => Vec::new(),
        };
        let validator = validator.map(|it| Box::new(it) as Box<dyn Validator>);
        let parts = InputParts {
            spec: Some(spec),
            validators: Validators(Vec::from_iter(validator)),
            repair: repair.map(Helper::Function),
            ..InputParts::default()
        };
        let mut inputs = Inputs::new(parts, &ceilings, settings)?;
        let mut oracle = Oracle::new(oracle, Some(spec), &ceilings, settings);
        if let Some(saved) = saved {
            oracle = oracle.in_a_test(&saved);
            saved.into_iter().for_each(|input| inputs.add_sample(input));
        }
        let comparator = Comparator { layout: settings.layout, ..Comparator::default() };
        let (subject, judge) = (Subject::Function(subject), Judge::new(comparator, method));
        Ok(TextTrial { inputs, subject, oracle, judge, extent: Default::default() })
    }
}
