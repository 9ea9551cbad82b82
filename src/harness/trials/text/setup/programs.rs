//! The text trial of the command's programs.

use std::path::PathBuf;

use crate::harness::campaign;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::settings::Settings;
use crate::harness::report::Report;
use crate::harness::trials::subject::Subject;
use crate::harness::trials::text::helpers::Helper;
use crate::harness::trials::text::inputs::validators::program::ProgramValidator;
use crate::harness::trials::text::inputs::validators::{Validator, Validators};
use crate::harness::trials::text::inputs::{InputParts, Inputs};
use crate::harness::trials::text::judge::checker::Checker;
use crate::harness::trials::text::judge::compare::Comparator;
use crate::harness::trials::text::judge::{Judge, Method};
use crate::harness::trials::text::oracle::Oracle;
use crate::harness::trials::text::protocol::Protocol;
use crate::harness::trials::text::{TextTrial, samples};
use crate::process::Program;
use crate::spec::Spec;
use crate::spec::generate::Literals;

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

impl TextProblem {
    pub(crate) fn audit(
        &self,
        program: &Program,
        settings: &Settings,
    ) -> Result<Report, AuditError> {
        let mut trial = self.trial(program, settings)?;
        samples::add(&mut trial, &self.samples, settings)?;
        // Given files take the place of the whole series, so the samples must be among them.
        let first = if settings.inputs.is_empty() { &[] } else { &self.samples[..] };
        let inputs = [first, &settings.inputs].concat();
        campaign::run(trial, &Settings { inputs, ..settings.clone() })
    }

    fn trial<'a>(
        &self,
        program: &Program,
        settings: &'a Settings,
    ) -> Result<TextTrial<'a>, AuditError> {
        let (spec, protocol) = (self.spec.as_ref(), self.protocol);
        let oracle = self.oracle.as_ref().map(|it| Helper::Program(it.isolated(program).into()));
        let subject = Subject::program(program, settings)?;
        let validator = |program| {
            Box::new(ProgramValidator::new(program, protocol, spec.is_some())) as Box<dyn Validator>
        };
        let parts = InputParts {
            spec,
            spec_name: self.spec_name.as_deref(),
            literals: self.literals.clone(),
            generators: &self.generators,
            validators: Validators(self.validators.iter().map(validator).collect()),
            repair: self.repair.as_ref().map(|it| Helper::Program(it.with_assertions().into())),
        };
        let checker = |checker| Method::Checker(Checker::new(checker, protocol).into());
        Ok(TextTrial {
            inputs: Inputs::new(parts, &[], settings)?,
            subject,
            oracle: Oracle::new(oracle, spec, &[], settings),
            judge: Judge::new(
                self.comparator.clone(),
                self.checker.clone().map_or(Method::Tokens, checker),
            ),
            extent: Default::default(),
        })
    }
}
