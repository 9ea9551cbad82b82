//! Puts the four parts of a text trial together: from the command's programs, or from two Rust
//! functions.

use std::path::PathBuf;

use super::inputs::from_spec::sampler::Sampler;
use super::inputs::generators::Generators;
use super::inputs::validators::Validators;
use super::inputs::{InputSource, Inputs};
use super::judge::Judge;
use super::judge::checker::Checker;
use super::judge::compare::Comparison;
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

/// What the user gave to describe a problem.
#[derive(Default)]
pub(crate) struct TextProblem {
    pub spec: Option<Spec>,
    pub samples: Vec<PathBuf>,
    pub literals: Literals,
    /// They take turns. With none, the inputs are the given files, or else the spec's.
    pub generators: Vec<Program>,
    pub oracle: Option<Program>,
    /// An input is valid if all accept it.
    pub validators: Vec<Program>,
    pub checker: Option<Program>,
    /// How outputs are judged if there is no checker.
    pub comparison: Comparison,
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
        let (spec, has_files) = (self.spec.as_ref(), !settings.inputs.is_empty());
        let source = match spec {
            _ if has_files => InputSource::Files,
            Some(spec) if self.generators.is_empty() => {
                InputSource::spec(Sampler::new(spec, settings, self.literals.clone(), Vec::new())?)?
            }
            _ => InputSource::Generators(Generators::new(&self.generators, settings.seed)),
        };
        let validators = Validators::new(&self.validators, self.protocol);
        let oracle =
            self.oracle.as_ref().map(|oracle| OracleCode::program(oracle.isolated(program)));
        let checker = self.checker.clone().map(|checker| Checker::new(checker, self.protocol));
        let mut trial = TextTrial {
            inputs: Inputs::new(spec, source, validators, settings),
            subject: Subject::program(program, settings)?,
            oracle: Oracle::new(oracle, spec, None, settings),
            judge: Judge::new(self.comparison.clone(), checker),
            extent: Default::default(),
        };
        samples::add(&mut trial, &self.samples, settings)?;
        let first = if has_files { &self.samples[..] } else { &[] };
        campaign::run(
            trial,
            &Settings { inputs: [first, &settings.inputs].concat(), ..settings.clone() },
        )
    }
}

impl<'a> TextTrial<'a> {
    pub(crate) fn of_functions(
        spec: &Spec,
        [subject, oracle]: [Function<'a>; 2],
        calibration: Calibration,
        settings: &Settings,
    ) -> Result<Self, AuditError> {
        let (source, ceilings) = if settings.inputs.is_empty() {
            let ceilings = calibration.ceilings(&oracle, spec.for_oracle().unwrap_or(spec))?;
            let sampler = Sampler::new(spec, settings, Literals::default(), ceilings.clone())?;
            (InputSource::spec(sampler)?, Some(ceilings))
        } else {
            (InputSource::Files, None)
        };
        Ok(Self {
            inputs: Inputs::new(Some(spec), source, Validators::default(), settings),
            subject: Subject::Function(subject),
            oracle: Oracle::new(Some(OracleCode::Function(oracle)), Some(spec), ceilings, settings),
            judge: Judge::new(Comparison { layout: settings.layout, ..Default::default() }, None),
            extent: Default::default(),
        })
    }
}
