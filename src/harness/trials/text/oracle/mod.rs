//! The oracle of a text trial: where the right output comes from, and whether it can be trusted.
//!
//! It comes from a program or a function, and otherwise from an answer file. A spec tells how
//! large each input is, and then a brute force may give up on large ones. Without a spec it must
//! answer them all.

pub(crate) mod calibration;
mod reach;
mod stored_answers;
mod variety;

use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use self::reach::OracleReach;
use self::stored_answers::StoredAnswers;
use self::variety::AnswerVariety;
use super::helpers::{self, failure_of, fault_on};
use super::inputs::Inputs;
use super::judge::Judge;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Phase, Review, RunOptions};
use crate::harness::report::extent::Extent;
use crate::harness::trials::lock;
use crate::harness::trials::subject::{Function, run_checked, run_function};
use crate::process::Program;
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
}

impl Expected {
    pub(super) fn source(&self) -> &'static str {
        if self.is_stored { "the answer file" } else { "a second run of the oracle" }
    }
}

pub(super) enum OracleCode<'a> {
    Program(Box<Program>),
    Function(Function<'a>),
}

pub(super) struct Oracle<'a> {
    code: Option<OracleCode<'a>>,
    /// A program's checked build, which is made when it is first needed.
    checked: OnceLock<Option<Program>>,
    stored: StoredAnswers,
    /// The spec under the conditions of `--where`, if there are any.
    domain: Option<Spec>,
    /// `None` without a spec.
    reach: Option<OracleReach>,
    variety: Mutex<AnswerVariety>,
    settings: Settings,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(
        code: Option<OracleCode<'a>>,
        spec: Option<&Spec>,
        ceilings: &[Scale],
        settings: &Settings,
    ) -> Self {
        let domain = spec.and_then(Spec::for_oracle).cloned();
        let reach = spec.map(|spec| OracleReach::new(least_input(spec), ceilings, settings));
        let (checked, stored, variety) = Default::default();
        Self { code, checked, stored, domain, reach, variety, settings: settings.clone() }
    }

    /// Whether it has more to go by than answer files.
    pub(super) fn can_solve(&self) -> bool {
        self.code.is_some()
    }

    pub(super) fn may_give_up(&self) -> bool {
        self.reach.is_some()
    }

    /// Where answer files alone decide, two for one input must agree, or no program could pass.
    pub(super) fn store(
        &mut self,
        input: &Input,
        answer: Vec<u8>,
        judge: &Judge,
    ) -> Result<(), AuditError> {
        let must_agree = !self.can_solve() && !judge.has_checker();
        self.stored.add(input, answer, must_agree.then_some(&judge.comparator))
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
        let run = |options: RunOptions<'_>| self.run(code, &input.text, options);
        match &self.reach {
            Some(reach) => reach.ask(input.scale, options, run),
            None => run(options).map(Some),
        }
    }

    fn run(
        &self,
        code: &OracleCode<'_>,
        input: &str,
        options: RunOptions<'_>,
    ) -> Result<Expected, Stop> {
        let (run, fault) = match code {
            OracleCode::Program(program) => {
                let mut run = helpers::call(program, &[], input.as_bytes(), options)?;
                run.read_input |= program.has_input_file();
                let fault = (!run.succeeded()).then(|| failure_of("oracle", program, &run, ""));
                (run, fault)
            }
            OracleCode::Function(function) => {
                let (run, failure) = run_function(function, input);
                (run, failure.map(|failure| format!("the oracle failed: {}", failure.reason)))
            }
        };
        fault.map_or(Ok(()), |why| Err(fault_on(input, &why)))?;
        lock(&self.variety).note(input, &run);
        Ok(Expected { text: run.output, is_stored: false, time: run.time })
    }

    /// Whether its answer to this input may accuse the subject. A brute force that is past its
    /// limits need not crash or be slow: `1 << n` wraps around, and so may an `int`.
    pub(super) fn is_sound(
        &self,
        input: &Input,
        inputs: &Inputs,
        options: RunOptions<'_>,
    ) -> Result<bool, Stop> {
        // A wrong output that is run again has been through this, when it was first seen.
        let is_repeat = matches!(options.phase, Phase::Confirm(seen) if seen.is_wrong_output());
        if is_repeat || self.reach.as_ref().is_some_and(|it| it.is_among_the_smallest(input.scale))
        {
            return Ok(true);
        }
        let sampler = inputs.sampler.as_ref().filter(|_| options.is_search());
        for probe in sampler.iter().flat_map(|sampler| sampler.wraparound_probes(input.scale)) {
            let probe = probe?;
            if self.keeps_conditions(&probe)
                && inputs.is_valid(&probe, options)?
                && self.solve(&probe, options)?.is_none()
            {
                return Ok(false);
            }
        }
        let Some(flaw) = self.checked_build_flaw(input, options)? else { return Ok(true) };
        let (Some(reach), Some(spec)) = (&self.reach, &inputs.spec) else {
            let why = format!("the program and the oracle differ, but {flaw}");
            return Err(fault_on(&input.text, &why));
        };
        // A flaw that even the least input shows has nothing to do with limits.
        if let Some(least) = least_input(spec)
            && self.checked_build_flaw(least, options)?.as_ref() == Some(&flaw)
        {
            return Ok(true);
        }
        reach.note_flaw(flaw);
        Ok(false)
    }

    /// What the oracle's own checked build finds wrong on this input.
    fn checked_build_flaw(
        &self,
        input: &Input,
        options: RunOptions<'_>,
    ) -> Result<Option<String>, Stop> {
        let Some(OracleCode::Program(program)) = &self.code else { return Ok(None) };
        let interrupted = || self.settings.interrupted();
        let Some(checked) = self.checked.get_or_init(|| program.checked(&interrupted).ok()) else {
            // An interrupt may have stopped the build, and then nothing is known.
            let is_unknown = program.has_checked_build() && interrupted();
            return if is_unknown { Err(Stop::Cancelled) } else { Ok(None) };
        };
        let (_, diagnosis) = run_checked(checked, &input.text, helpers::limits(options))?;
        Ok(diagnosis.map(|found| format!("a checked build of the oracle stops at {found}")))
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
        let (name, build_note) = match &self.code {
            Some(OracleCode::Program(program)) => (program.to_string(), program.build_note()),
            _ => ("the function".to_owned(), None),
        };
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
        let mut review =
            Review::of(warning.filter(|_| passed || variety.is_in_doubt()), build_note);
        if passed {
            let which = if extent.compared == 0 { "" } else { " but those in answer files" };
            review.warnings.extend((!self.can_solve() && extent.alone > 0).then(|| {
                format!("there is no oracle, so no answer was checked{which}: only crashes and limits could show")
            }));
            review.warnings.extend(self.stored.warning().filter(|_| !judge.has_checker()));
            review.warnings.extend(self.reach.as_ref().and_then(OracleReach::warning));
        }
        Ok(review)
    }
}

fn least_input(spec: &Spec) -> Option<&Input> {
    spec.generator().ok().map(|generator| generator.least())
}
