//! Runs a test's definition on the input that a fuzzer's bytes stand for.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Debug;

use serde::de::DeserializeOwned;

use super::run::{Definition, NOTHING_TO_CHECK};
use super::saved::SavedInputs;
use super::{Test, message};
use crate::harness::campaign::conclude::Finding;
use crate::harness::campaign::error::AuditError;
use crate::harness::report::{Counterexample, Verdict};
use crate::harness::single_check::{Checked, SingleCheck};
use crate::harness::trials::function::{Call, Function};
use crate::spec::input::Input;

/// Runs a [`Test`] on the tiny input that a fuzzer's bytes stand for. With one spec and one release
/// of gainsay, that is the same input on every machine.
///
/// ```ignore
/// fuzz_target!(|bytes: &[u8]| gainsay::fuzz(bytes, || Test::new(SPEC).solver(solve).oracle(brute)));
/// ```
///
/// `test` is called once on each thread.
///
/// # Panics
/// As [`Test::assert`] does. The input is saved only if the test names its
/// [`regressions`](Test::regressions).
#[track_caller]
pub fn fuzz<Input, Value>(bytes: &[u8], test: fn() -> Test<Input, Value>)
where
    Input: DeserializeOwned + 'static,
    Value: PartialEq + Debug + Send + 'static,
{
    thread_local!(static TARGETS: RefCell<HashMap<usize, Target>> = RefCell::default());
    let known = TARGETS.with_borrow_mut(|targets| targets.remove(&(test as usize)));
    let mut target = known.unwrap_or_else(|| Target::new(test().erased()));
    match target.check(bytes) {
        Ok(()) => drop(TARGETS.with_borrow_mut(|targets| targets.insert(test as usize, target))),
        Err(message) => {
            // A fuzzer aborts on a panic, so the worker is ended first.
            drop(target);
            panic!("{message}")
        }
    }
}

struct Target {
    test: Definition,
    solver: Function<'static>,
    /// `None` until the first inputs have shown that the test can fail.
    check: Option<SingleCheck>,
}

impl Target {
    fn new(test: Definition) -> Self {
        Self { solver: test.solver(true), test, check: None }
    }

    fn check(&mut self, bytes: &[u8]) -> Result<(), String> {
        let outcome = match self.search(bytes) {
            Ok(finding) => Ok(finding.map(|it| (it.verdict, it.example))),
            Err(error) => (self.test.oracle_on_trial(&self.solver))
                .and_then(|report| Some((report.verdict, report.counterexample?)))
                .map(Some)
                .ok_or(error),
        };
        let finding = outcome.as_ref().ok().and_then(Option::as_ref);
        if !self.test.can_trust(&self.solver, finding.map(|(verdict, it)| (*verdict, it))) {
            message::warn(self.solver.isolation().caveat().as_slice());
            (self.solver, self.check) = (self.test.solver(false), None);
            return self.check(bytes);
        }
        match outcome {
            Ok(None) if self.test.checks_answers() => Ok(()),
            Ok(None) => Err(NOTHING_TO_CHECK.to_owned()),
            Ok(Some((verdict, example))) => Err(self.message(verdict, &example)),
            Err(error) => Err(message::of_error(&error, None)),
        }
    }

    fn search(&mut self, bytes: &[u8]) -> Result<Option<Finding<Input>>, AuditError> {
        let check = match &mut self.check {
            Some(check) => check,
            none => {
                let settings = self.test.options.settings.clone();
                let check = none.insert(SingleCheck::new(
                    self.test.trial(&self.solver, &[], &settings)?,
                    settings,
                ));
                if let Some(finding) = check.first_inputs()? {
                    return Ok(Some(finding));
                }
                check
            }
        };
        let checked = check.check(check.decode(bytes)?)?;
        // The fuzzer sees only what runs in this process.
        if let (Checked::Passed(input), true) = (&checked, self.solver.can_be_stopped()) {
            let _ = (self.test.code)(Call::Solve, &input.text);
        }
        Ok(checked.finding())
    }

    fn message(&self, verdict: Verdict, example: &Counterexample) -> String {
        let options = &self.test.options;
        let saved = options.folder.clone().map(|folder| SavedInputs::load(folder, &options.spec));
        let line = saved.map(|saved| format!("\n{}", message::save(example, &saved)));
        message::of_finding(verdict, example) + &line.unwrap_or_default()
    }
}
