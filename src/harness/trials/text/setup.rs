//! Puts the four parts of a text trial together: from the command's programs, or from two Rust
//! functions.

use std::path::PathBuf;

use super::inputs::Inputs;
use super::judge::Judge;
use super::judge::checker::Checker;
use super::judge::compare::Comparator;
use super::oracle::calibration::Calibration;
use super::oracle::{Oracle, OracleCode};
use super::protocol::Protocol;
use super::{TextTrial, samples};
use crate::harness::campaign;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::settings::Settings;
use crate::harness::report::Report;
use crate::harness::trials::subject::{Function, Subject};
use crate::process::Program;
use crate::spec::Spec;
use crate::spec::generate::Literals;
use crate::spec::input::Scale;

/// What the user gave to describe a problem.
#[derive(Default)]
pub(crate) struct TextProblem {
    pub spec: Option<Spec>,
    /// Its file, as a warning names it.
    pub spec_name: Option<String>,
    pub samples: Vec<PathBuf>,
    pub literals: Literals,
    /// They take turns. With none, the inputs are the given files, or else the spec's.
    pub generators: Vec<Program>,
    pub oracle: Option<Program>,
    /// An input is valid if all accept it.
    pub validators: Vec<Program>,
    pub checker: Option<Program>,
    pub repair: Option<Program>,
    /// How outputs are judged if there is no checker.
    pub comparator: Comparator,
    pub protocol: Protocol,
}

/// The problem's name in reports and in the folders of findings.
pub(crate) fn name(spec: Option<&Spec>) -> &'static str {
    if spec.is_some() { "spec" } else { "custom" }
}

impl TextProblem {
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command calls it"))]
    pub(crate) fn audit(
        &self,
        program: &Program,
        settings: &Settings,
    ) -> Result<Report, AuditError> {
        let oracle =
            self.oracle.as_ref().map(|it| OracleCode::Program(it.isolated(program).into()));
        let mut trial = self.trial(Subject::program(program, settings)?, oracle, &[], settings)?;
        samples::add(&mut trial, &self.samples, settings)?;
        // Given files take the place of the whole series, so the samples must be among them.
        let first = if settings.inputs.is_empty() { &[] } else { &self.samples[..] };
        let inputs = [first, &settings.inputs].concat();
        campaign::run(trial, &Settings { inputs, ..settings.clone() })
    }

    /// If there are `ceilings`, the oracle gets only inputs that are within one of them.
    fn trial<'a>(
        &self,
        subject: Subject<'a>,
        oracle: Option<OracleCode<'a>>,
        ceilings: &[Scale],
        settings: &Settings,
    ) -> Result<TextTrial<'a>, AuditError> {
        let checker = self.checker.clone().map(|checker| Checker::new(checker, self.protocol));
        Ok(TextTrial {
            inputs: Inputs::new(self, ceilings, settings)?,
            subject,
            oracle: Oracle::new(oracle, self.spec.as_ref(), ceilings, settings),
            judge: Judge::new(self.comparator.clone(), checker),
            extent: Default::default(),
        })
    }
}

pub(crate) fn function_trial<'a>(
    spec: &Spec,
    [subject, oracle]: [Function<'a>; 2],
    calibration: Calibration,
    settings: &Settings,
) -> Result<TextTrial<'a>, AuditError> {
    let ceilings = match settings.inputs[..] {
        [] => calibration.ceilings(&oracle, spec.for_oracle().unwrap_or(spec))?,
        _ => Vec::new(),
    };
    let comparator = Comparator { layout: settings.layout, ..Comparator::default() };
    let problem = TextProblem { spec: Some(spec.clone()), comparator, ..TextProblem::default() };
    problem.trial(
        Subject::Function(subject),
        Some(OracleCode::Function(oracle)),
        &ceilings,
        settings,
    )
}
