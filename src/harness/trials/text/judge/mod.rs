//! The judge of a text trial: it starts the subject, and holds its output to the right one, token
//! by token, through the user's checker, or by the `==` of two Rust values.

#[cfg(feature = "cli")]
pub(super) mod checker;
pub(crate) mod compare;
#[cfg(feature = "cli")]
mod junk_probe;
#[cfg(feature = "cli")]
mod near_miss;
mod refusals;
#[cfg(feature = "cli")]
pub(crate) mod tolerance;

use std::sync::Mutex;

#[cfg(feature = "cli")]
use self::checker::Checker;
use self::compare::Comparator;
use self::refusals::Refusals;
use super::helpers::{fault_on, refusal_of};
use super::oracle::Expected;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::trials::function::{Call, Function};
use crate::harness::trials::subject::{OUTPUT_ALLOWANCE, Subject};
use crate::process::Run;
use crate::process::panics::lock;

/// How the reason of a checker's refusal begins.
const REFUSAL: &str = "the checker refuses the output";
const TWO_ANSWERS: &str = "the oracle gives two different outputs for one input";

/// The output to judge and a right one, with their input.
#[derive(Clone, Copy)]
pub(super) struct Outputs<'a> {
    pub input: &'a str,
    pub output: &'a [u8],
    pub answer: &'a [u8],
}

/// What decides whether an output is right.
pub(super) enum Method {
    Tokens,
    #[cfg(feature = "cli")]
    Checker(Box<Checker>),
    /// The outputs only show two Rust values, which the code that made them compares.
    Values {
        code: Function<'static>,
        has_replay: bool,
    },
}

pub(super) struct Judge {
    /// Unless the method is `Tokens`, this only finds the place where two outputs part.
    pub comparator: Comparator,
    method: Method,
    refusals: Mutex<Refusals>,
}

impl Judge {
    pub(super) fn new(comparator: Comparator, method: Method) -> Self {
        Self { comparator, method, refusals: Mutex::default() }
    }

    pub(super) fn has_checker(&self) -> bool {
        !matches!(self.method, Method::Tokens | Method::Values { .. })
    }

    pub(super) fn has_tolerance(&self) -> bool {
        #[cfg(feature = "cli")]
        return self.comparator.tolerance.is_some();
        #[cfg(not(feature = "cli"))]
        false
    }

    pub(super) fn has_replay(&self) -> bool {
        matches!(self.method, Method::Values { has_replay: true, .. })
    }

    /// Whether a crash is shown with the right output, which is worth a run of the oracle.
    pub(super) fn shows_answers(&self) -> bool {
        !matches!(self.method, Method::Values { .. })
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
        match &self.method {
            Method::Tokens => Ok(self.comparator.judge(outputs.output, outputs.answer)),
            #[cfg(feature = "cli")]
            Method::Checker(checker) => checker.judge(outputs, options),
            Method::Values { code, .. } => {
                refusal_of(&code.for_call(Call::Compare), outputs.input, options)
            }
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
        if let Method::Values { .. } = self.method {
            // An earlier value has gone with its worker.
            return Ok(());
        }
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
        }
        #[cfg(feature = "cli")]
        if let (Method::Checker(checker), false) = (&self.method, is_refused) {
            checker.test_with_junk(outputs, options)?;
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
        let failure = match &self.method {
            Method::Values { code, .. } => {
                refusal_of(&code.for_call(Call::RepeatOracle), outputs.input, options)?
            }
            _ => self.verdict(outputs, options)?,
        };
        let Some(Failure { reason, .. }) = failure else { return Ok(()) };
        let what = match self.has_checker() {
            false => TWO_ANSWERS,
            true if is_stored => "the checker refuses the answer file",
            true => "the checker refuses the oracle's own output",
        };
        let why = reason.strip_prefix(REFUSAL).map_or(format!(": {reason}"), str::to_owned);
        Err(fault_on(outputs.input, &format!("{what}{why}")))
    }

    #[cfg_attr(not(feature = "cli"), expect(unused_variables))]
    pub(super) fn review(&self, passed: bool) -> Result<Review, AuditError> {
        match &self.method {
            #[cfg(feature = "cli")]
            Method::Checker(checker) => checker.review(passed),
            #[cfg(feature = "cli")]
            _ if passed => {
                Ok(Review::of(self.comparator.tolerance.as_ref().and_then(|it| it.review()), None))
            }
            _ => Ok(Review::default()),
        }
    }
}
