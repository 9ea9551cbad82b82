//! The user's helpers at work: they make, validate, answer and judge, and are tested as they do.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Duration;

use super::checker::{Checker, Exhibit, REFUSAL};
use super::helpers::{self, fault_on};
use super::junk::CheckerRecord;
use super::refusals::Refusals;
use super::tolerance::Tolerance;
use super::validators::Validators;
use super::variety::{Answers, Inputs};
use super::{Scripts, lock};
use crate::choice::weight::fingerprint;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::process::Program;

pub(crate) const TWO_ANSWERS: &str = "the oracle gives two different outputs for one input";

pub(crate) struct Panel<'a> {
    scripts: &'a Scripts,
    pub oracle: Option<Program>,
    /// The inputs are many, so an oracle that prints nothing on all of them is broken.
    pub are_generated: bool,
    pub validators: Validators<'a>,
    checker: Option<Checker<'a>>,
    /// Where there is no oracle: the answer that came with each given input.
    stored_answers: HashMap<u64, Vec<u8>>,
    generated: Mutex<Vec<Inputs>>,
    answers: Mutex<Answers>,
    refusals: Mutex<Refusals>,
    checker_record: Mutex<CheckerRecord>,
}

impl<'a> Panel<'a> {
    pub(super) fn new(scripts: &'a Scripts, program: &Program) -> Self {
        let (stored_answers, answers, refusals, checker_record) = Default::default();
        Self {
            scripts,
            oracle: scripts.oracle.as_ref().map(|oracle| oracle.isolated(program)),
            are_generated: !scripts.generators.is_empty(),
            checker: scripts
                .checker
                .as_ref()
                .map(|program| Checker::new(program, scripts.protocol)),
            generated: Mutex::new(vec![Inputs::default(); scripts.generators.len()]),
            stored_answers,
            answers,
            refusals,
            checker_record,
            validators: Validators::new(&scripts.validators, scripts.protocol),
        }
    }

    /// A valid input from the generator whose turn it is.
    pub(super) fn generate(
        &self,
        turn: u64,
        seed: u64,
        options: RunOptions<'_>,
    ) -> Result<String, Stop> {
        let generators = &self.scripts.generators;
        let place = turn.checked_rem(generators.len() as u64).ok_or(AuditError::NoCases)? as usize;
        let input = helpers::generate(&generators[place], seed, options)?;
        if let Some(why) = self.validators.error(&input, options)? {
            let what =
                format!("the generator's input ({} {seed}) is invalid: {why}", generators[place]);
            return Err(fault_on(&input, &what));
        }
        if options.is_search {
            lock(&self.generated)[place].note(&input);
        }
        Ok(input)
    }

    /// Whether an edited input can be validated, and then answered.
    pub(super) fn can_judge_edits(&self) -> bool {
        self.oracle.is_some() && self.validators.can_refuse()
    }

    /// Two files with one input must agree, or no program could pass both.
    pub(super) fn store_answer(&mut self, input: &str, answer: Vec<u8>) -> Result<(), AuditError> {
        let key = fingerprint(input);
        let Some(first) = self.stored_answers.get(&key) else {
            self.stored_answers.insert(key, answer);
            return Ok(());
        };
        match self.scripts.comparison.judge(&answer, first).filter(|_| self.checker.is_none()) {
            Some(difference) => Err(AuditError::BadInput(format!(
                "an earlier file has the same input and another answer: {}",
                difference.reason
            ))),
            None => Ok(()),
        }
    }

    /// A right output, and the time that it took.
    pub(crate) fn answer(
        &self,
        input: &str,
        options: RunOptions<'_>,
    ) -> Result<(Vec<u8>, Duration), Stop> {
        let Some(oracle) = &self.oracle else {
            let stored = self.stored_answers.get(&fingerprint(input)).ok_or(AuditError::NoCases)?;
            return Ok((stored.clone(), Duration::ZERO));
        };
        let mut run = helpers::answer(oracle, input, options)?;
        run.read_input |= oracle.has_input_file();
        lock(&self.answers).note(input, &run, self.scripts.comparison.tolerance.is_some());
        Ok((run.output, run.time))
    }

    fn verdict(
        &self,
        exhibit: Exhibit<'_>,
        options: RunOptions<'_>,
    ) -> Result<Option<Failure>, Stop> {
        match &self.checker {
            Some(checker) => checker.judge(exhibit, options),
            None => Ok(self.scripts.comparison.judge(exhibit.output, exhibit.answer)),
        }
    }

    /// Judges an output. What was once refused on this input must still be.
    pub(crate) fn judge(
        &self,
        exhibit: Exhibit<'_>,
        options: RunOptions<'_>,
    ) -> Result<Option<Failure>, Stop> {
        let Exhibit { input, output, answer } = exhibit;
        let failure = self.verdict(exhibit, options)?;
        let earlier = lock(&self.refusals).on(input);
        if let Some(earlier) = earlier {
            if earlier.answer != answer {
                self.hold_to(Exhibit { output: &earlier.answer, ..exhibit }, options)?;
            }
            let again = Exhibit { output: &earlier.output, ..exhibit };
            if failure.is_none()
                && (earlier.output == output || self.verdict(again, options)?.is_none())
            {
                let is_the_checkers = earlier.answer == answer;
                let what = "the checker both refuses and accepts one output";
                return Err(fault_on(input, if is_the_checkers { what } else { TWO_ANSWERS }));
            }
        }
        match (&failure, &self.checker) {
            (Some(_), _) => lock(&self.refusals).note(input, output, answer, options.is_search),
            (None, Some(checker)) if options.is_search => {
                lock(&self.checker_record).probe(checker, exhibit, options)?
            }
            (None, _) => {}
        }
        Ok(failure)
    }

    /// The output is a right answer too, so it must pass.
    pub(super) fn hold_to(
        &self,
        exhibit: Exhibit<'_>,
        options: RunOptions<'_>,
    ) -> Result<(), Stop> {
        let Some(refusal) = self.verdict(exhibit, options)? else { return Ok(()) };
        let what = match (&self.checker, &self.scripts.oracle) {
            (None, _) => TWO_ANSWERS,
            (Some(_), Some(_)) => "the checker refuses the oracle's own output",
            (Some(_), None) => "the checker refuses the answer file",
        };
        let why = refusal
            .reason
            .strip_prefix(REFUSAL)
            .map_or(format!(": {}", refusal.reason), str::to_owned);
        Err(fault_on(exhibit.input, &format!("{what}{why}")))
    }

    pub(crate) fn doubts_the_oracle(&self) -> bool {
        self.checker.is_none() && lock(&self.answers).are_in_doubt()
    }

    pub(super) fn review(&self, passed: bool) -> Result<Review, AuditError> {
        let Scripts { generators, oracle, validators, checker, .. } = self.scripts;
        let mut warnings = Vec::new();
        if let Some(checker) = checker.as_ref().filter(|_| passed) {
            warnings.extend(lock(&self.checker_record).review(checker)?);
        }
        if checker.is_none() && passed {
            warnings.extend(self.scripts.comparison.tolerance.as_ref().and_then(Tolerance::review));
            let answers = &self.stored_answers;
            if answers.len() > 1 && answers.values().all(|answer| answer.trim_ascii().is_empty()) {
                warnings.push("every answer file is empty".to_owned());
            }
        }
        if let Some(oracle) = oracle {
            let answers = lock(&self.answers);
            let warning = answers.review(oracle, self.are_generated, checker.is_some())?;
            // The small inputs of shrinking often share their answer.
            warnings.extend(warning.filter(|_| passed || answers.are_in_doubt()));
        }
        warnings.extend(self.validators.warnings());
        let generated = lock(&self.generated);
        warnings
            .extend(generated.iter().zip(generators).filter_map(|(inputs, by)| inputs.review(by)));
        let helpers = generators.iter().chain(oracle).chain(validators).chain(checker);
        Ok(Review {
            warnings,
            notes: helpers.filter_map(Program::build_note).collect(),
            extent: None,
        })
    }
}
