//! The oracle of a text trial: where the right output comes from, and whether it can be trusted.
//!
//! It comes from a program or a function, and otherwise from an answer file. A spec tells how
//! large each input is, and then a brute force may give up on large ones. Without a spec it must
//! answer them all.

pub(crate) mod calibration;
mod checked_build;
mod in_test;
mod reach;
mod soundness;
mod stored_answers;
mod suspicion;
mod variety;

use std::sync::Mutex;
use std::time::Duration;

use self::checked_build::CheckedBuild;
use self::in_test::TestRules;
use self::reach::{Attempt, OracleReach};
use self::stored_answers::StoredAnswers;
use self::suspicion::AnswersBySize;
use self::variety::AnswerVariety;
use super::helpers::{Helper, fault_on};
use super::inputs::Inputs;
use super::judge::{Judge, Outputs};
use super::ruling::{Demand, Role, Ruling, ruling};
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Phase, Review, RunOptions};
use crate::harness::report::extent::Extent;
use crate::process::Program;
use crate::process::panics::lock;
use crate::process::trace::Trace;
use crate::spec::Spec;
use crate::spec::input::{Input, Scale};

/// Further inputs on which an oracle that looks broken can clear itself, before it accuses anyone.
const SECOND_CHANCES: u64 = 20;

/// A right output.
pub(super) struct Expected {
    pub text: Vec<u8>,
    /// It is from an answer file, and so took no time.
    pub is_stored: bool,
    pub time: Duration,
    /// An exception that the oracle caught and printed, as a suffix for a message.
    caught: Option<String>,
}

impl Expected {
    pub(super) fn source(&self) -> &'static str {
        if self.is_stored { "the answer file" } else { "a second run of the oracle" }
    }
}

pub(super) struct Oracle<'a> {
    code: Option<Helper<'a>>,
    checked: CheckedBuild,
    stored: StoredAnswers,
    /// The spec under the conditions of `--where`, if there are any.
    domain: Option<Spec>,
    /// `None` without a spec.
    reach: Option<OracleReach>,
    variety: Mutex<AnswerVariety>,
    by_size: Mutex<AnswersBySize>,
    settings: Settings,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(
        code: Option<Helper<'a>>,
        spec: Option<&Spec>,
        ceilings: &[Scale],
        settings: &Settings,
    ) -> Self {
        let domain = spec.and_then(Spec::for_oracle).cloned();
        let reach = spec.map(|spec| OracleReach::new(spec, ceilings, settings));
        let (checked, stored, variety, by_size) = Default::default();
        Self { code, checked, stored, domain, reach, variety, by_size, settings: settings.clone() }
    }

    /// Holds it to what is expected of a function in a Rust test, in which these inputs were saved.
    pub(super) fn in_a_test(self, saved: &[Input]) -> Self {
        let rules = TestRules::new(saved, self.domain.is_some());
        Self { reach: self.reach.map(|reach| reach.in_a_test(rules)), ..self }
    }

    /// Whether it has more to go by than answer files.
    pub(super) fn can_solve(&self) -> bool {
        self.code.is_some()
    }

    pub(super) fn may_give_up(&self) -> bool {
        self.reach.is_some()
    }

    /// Two answers to one input must pass for each other. If they do not, an oracle settles it.
    pub(super) fn store(
        &mut self,
        input: &Input,
        answer: Vec<u8>,
        judge: &Judge,
        options: RunOptions<'_>,
    ) -> Result<(), Stop> {
        let Some(first) = self.stored.get(input).filter(|first| first.text != answer) else {
            self.stored.add(input, answer);
            return Ok(());
        };
        for (output, answer) in [(&answer, &first.text), (&first.text, &answer)] {
            let outputs = Outputs { input: &input.text, output, answer };
            let Some(Failure { reason, .. }) = judge.verdict(outputs, options)? else { continue };
            if !self.can_solve() {
                let why =
                    format!("an earlier file has the same input and another answer: {reason}");
                return Err(AuditError::BadInput(why).into());
            }
            self.stored.dispute(input);
        }
        Ok(())
    }

    /// The right output, or `None` if none can be had.
    pub(super) fn answer(
        &self,
        input: &Input,
        options: RunOptions<'_>,
    ) -> Result<Option<Expected>, Stop> {
        if let Some(stored) = self.stored.pinned(input) {
            return Ok(Some(stored));
        }
        Ok(self.solve(input, options)?.or_else(|| self.pin_answer_file(input)))
    }

    /// The same if it is quick to learn. It shows what a subject that crashed should have printed.
    pub(super) fn cheap_answer(
        &self,
        input: &Input,
        options: RunOptions<'_>,
    ) -> Result<Option<Expected>, Stop> {
        match self.pin_answer_file(input) {
            None if self.reach.iter().all(|reach| reach.is_cheap(input.scale)) => {
                self.solve(input, options)
            }
            stored => Ok(stored),
        }
    }

    /// The input's answer file, if it has one. From now on that is its right output.
    pub(super) fn pin_answer_file(&self, input: &Input) -> Option<Expected> {
        self.stored.pin(input)
    }

    /// The right output of a finding once more, if the finding has one.
    pub(super) fn answer_again(
        &self,
        input: &Input,
        failure: &Failure,
        options: RunOptions<'_>,
    ) -> Result<Option<Expected>, Stop> {
        match self.stored.get(input).filter(|stored| stored.text == failure.expected) {
            None if !failure.lacks_answer => self.solve(input, options),
            stored => Ok(stored),
        }
    }

    fn keeps_conditions(&self, input: &Input) -> bool {
        self.domain.as_ref().is_none_or(|spec| spec.read(input.text.clone()).is_ok())
    }

    /// The output of the program or the function. `None` if it is not asked, or gives up.
    pub(super) fn solve(
        &self,
        input: &Input,
        options: RunOptions<'_>,
    ) -> Result<Option<Expected>, Stop> {
        let Some(code) = self.code.as_ref().filter(|_| self.keeps_conditions(input)) else {
            return Ok(None);
        };
        let run = |demand, options: RunOptions<'_>| self.run(code, &input.text, demand, options);
        let Some(reach) = &self.reach else { return Ok(run(Demand::Answer, options)?.ok()) };
        let answer = reach.ask(input.scale, options, run)?;
        if let Some(answer) = &answer {
            lock(&self.by_size).note(input, &answer.text);
            if reach.is_cheap(input.scale) {
                self.checked.note_small_input(&input.text);
            }
        }
        Ok(answer)
    }

    fn run(
        &self,
        code: &Helper<'_>,
        input: &str,
        demand: Demand,
        options: RunOptions<'_>,
    ) -> Result<Attempt, Stop> {
        let ran = code.run(input, options)?;
        let is_test = self.reach.as_ref().is_some_and(OracleReach::is_in_a_test);
        let role = Role::of_oracle(demand, is_test);
        let why = |advice| code.failure("oracle", &ran, advice);
        match ruling(role, ran.0.symptom, None) {
            Ruling::Yes if ran.1.is_none() => {}
            Ruling::Yes | Ruling::Broken(_) if is_test => {
                if let (Helper::Function(code), Phase::Search | Phase::Confirm(_)) =
                    (code, options.phase)
                {
                    *code.input_that_breaks_oracle() = Some(input.to_owned());
                }
                return Err(fault_on(input, &why("")));
            }
            Ruling::Broken(advice) => return Err(fault_on(input, &why(advice))),
            ruling => return Ok(Err((ruling, why("")))),
        }
        let (run, _) = ran;
        lock(&self.variety).note(input, &run);
        let caught = Trace::caught(&run).map(|trace| trace.suffix());
        Ok(Ok(Expected { text: run.output, is_stored: false, time: run.time, caught }))
    }

    pub(super) fn program(&self) -> Option<&Program> {
        self.code.as_ref()?.program()
    }

    /// Gives an oracle that has printed nothing, or read nothing, some more inputs.
    pub(super) fn retry_while_in_doubt(
        &self,
        inputs: &Inputs,
        options: RunOptions<'_>,
    ) -> Result<(), Stop> {
        for round in (0..SECOND_CHANCES).take_while(|_| lock(&self.variety).is_in_doubt()) {
            if let Some(spare) = inputs.spare(round, options)? {
                // As in the search, it may give up.
                self.solve(&spare, RunOptions { phase: Phase::Search, ..options })?;
            }
        }
        Ok(())
    }

    pub(super) fn review(
        &self,
        passed: bool,
        extent: &Extent,
        inputs: &Inputs,
        judge: &Judge,
    ) -> Result<Review, AuditError> {
        let name = self.code.as_ref().map(Helper::to_string).unwrap_or_default();
        if passed && self.can_solve() && extent.compared == 0 {
            let why = self.reach.as_ref().and_then(OracleReach::first_failure);
            let why = why.as_deref().unwrap_or("none keeps the condition of --where");
            return Err(AuditError::Inconclusive(format!(
                "the oracle answered none of the inputs: {why}"
            )));
        }
        let variety = lock(&self.variety);
        let warning = variety.review(&name, inputs.are_generated(), judge)?;
        // The small inputs of shrinking often share their answer.
        let warning = warning.filter(|_| passed || variety.is_in_doubt());
        let mut review = Review::of(warning, self.program().into_iter().flat_map(Program::notes));
        if passed {
            review.warnings.extend(self.stored.warning(judge.has_checker()));
            review.warnings.extend(self.reach.as_ref().and_then(OracleReach::warning));
            review.warnings.extend(self.reach.as_ref().and_then(OracleReach::shortfall));
        }
        Ok(review)
    }
}
