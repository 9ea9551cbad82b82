//! The judge of a text trial: it starts the subject, and holds its output to the right one, token
//! by token or through the user's checker.

pub(super) mod checker;
pub(crate) mod compare;
mod junk_probe;
mod refusals;
pub(crate) mod tolerance;

use std::sync::Mutex;

use self::checker::{Checker, REFUSAL};
use self::compare::Comparator;
use self::junk_probe::JunkProbe;
use self::refusals::Refusals;
use self::tolerance::Tolerance;
use super::helpers::fault_on;
use super::oracle::Expected;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::trials::subject::{OUTPUT_ALLOWANCE, Subject};
use crate::process::Run;
use crate::process::panics::lock;

const TWO_ANSWERS: &str = "the oracle gives two different outputs for one input";

/// The output to judge and a right one, with their input.
#[derive(Clone, Copy)]
pub(super) struct Outputs<'a> {
    pub input: &'a str,
    pub output: &'a [u8],
    pub answer: &'a [u8],
}

pub(super) struct Judge {
    /// With a checker, this only finds the place where two outputs part.
    pub comparator: Comparator,
    checker: Option<Checker>,
    junk_probe: Mutex<JunkProbe>,
    refusals: Mutex<Refusals>,
}

impl Judge {
    pub(super) fn new(comparator: Comparator, checker: Option<Checker>) -> Self {
        Self { comparator, checker, junk_probe: Mutex::default(), refusals: Mutex::default() }
    }

    pub(super) fn has_checker(&self) -> bool {
        self.checker.is_some()
    }

    /// The subject's run, and its failure if it did not end well. While the right output is not
    /// known, the subject may print as if that were as long as a helper's can be.
    pub(super) fn run(
        &self,
        subject: &Subject<'_>,
        input: &str,
        expected: Option<&Expected>,
        options: RunOptions<'_>,
    ) -> Result<(Run, Option<Failure>), Stop> {
        subject.run(input, expected.map_or(OUTPUT_ALLOWANCE as usize, |it| it.text.len()), options)
    }

    /// Why the output is wrong, if it is.
    pub(super) fn verdict(
        &self,
        outputs: Outputs<'_>,
        options: RunOptions<'_>,
    ) -> Result<Option<Failure>, Stop> {
        match &self.checker {
            Some(checker) => checker.judge(outputs, options),
            None => Ok(self.comparator.judge(outputs.output, outputs.answer)),
        }
    }

    /// Tests the helpers behind a verdict. An output that was once refused on this input must
    /// still be, and a checker that accepts is also shown junk.
    pub(super) fn cross_check(
        &self,
        outputs: Outputs<'_>,
        is_refused: bool,
        options: RunOptions<'_>,
    ) -> Result<(), Stop> {
        let Outputs { input, output, answer } = outputs;
        let earlier = lock(&self.refusals).on(input);
        if let Some(earlier) = earlier {
            if earlier.answer != answer {
                self.require_pass(Outputs { output: &earlier.answer, ..outputs }, false, options)?;
            }
            let again = Outputs { output: &earlier.output, ..outputs };
            if !is_refused && (earlier.output == output || self.verdict(again, options)?.is_none())
            {
                let is_the_checkers = earlier.answer == answer;
                let what = "the checker both refuses and accepts one output";
                return Err(fault_on(input, if is_the_checkers { what } else { TWO_ANSWERS }));
            }
        }
        if is_refused {
            lock(&self.refusals).note(outputs, options.is_search());
        } else if let Some(checker) = self.checker.as_ref().filter(|_| options.is_search()) {
            lock(&self.junk_probe).run(checker, outputs, options)?;
        }
        Ok(())
    }

    /// The output is the oracle's, or if it `is_stored` an answer file's, so it must pass.
    pub(super) fn require_pass(
        &self,
        outputs: Outputs<'_>,
        is_stored: bool,
        options: RunOptions<'_>,
    ) -> Result<(), Stop> {
        let Some(Failure { reason, .. }) = self.verdict(outputs, options)? else { return Ok(()) };
        let what = match self.checker {
            None => TWO_ANSWERS,
            Some(_) if is_stored => "the checker refuses the answer file",
            Some(_) => "the checker refuses the oracle's own output",
        };
        let why = reason.strip_prefix(REFUSAL).map_or(format!(": {reason}"), str::to_owned);
        Err(fault_on(outputs.input, &format!("{what}{why}")))
    }

    pub(super) fn review(&self, passed: bool) -> Result<Review, AuditError> {
        let warning = match &self.checker {
            _ if !passed => None,
            Some(checker) => lock(&self.junk_probe).review(&checker.program)?,
            None => self.comparator.tolerance.as_ref().and_then(Tolerance::review),
        };
        Ok(Review::of(warning, self.checker.iter().flat_map(|it| it.program.notes())))
    }
}
