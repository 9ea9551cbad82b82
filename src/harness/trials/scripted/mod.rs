//! A problem given as programs: a generator, an oracle, and perhaps a validator and a checker.

mod compare;
pub(crate) mod helpers;
pub(crate) mod protocol;

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use self::helpers::Scripts;
use super::program::run_subject;
use crate::choice::edits::Edits;
use crate::choice::stream::mix;
use crate::choice::text_edits;
use crate::choice::weight::{Weight, fingerprint};
use crate::harness::campaign;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Confirmed, Outcome, RunOptions, Tally, Trial};
use crate::harness::report::Report;
use crate::process::{Cancelled, Program};
use crate::text::{counted, excerpt, normalized};

pub(crate) const NAME: &str = "custom";
/// Generators often read their seed into a signed 32-bit integer.
const SEEDS: u64 = 1 << 31;
/// Further inputs of the generator that are tried for a smaller failure.
const RESTARTS_WITH_VALIDATOR: u64 = 12;
const RESTARTS_WITHOUT_VALIDATOR: u64 = 1_000;
/// Variety is judged on this many inputs at most.
const REMEMBERED: u64 = 10_000;

struct ScriptedTrial<'a> {
    scripts: &'a Scripts,
    program: &'a Program,
    settings: &'a Settings,
    /// How many inputs were generated, and the different ones among them.
    generated: Mutex<(u64, HashSet<u64>)>,
    oracle_has_printed: AtomicBool,
}

pub(crate) fn audit(
    settings: &Settings,
    scripts: &Scripts,
    program: &Program,
) -> Result<Report, AuditError> {
    let (generated, oracle_has_printed) = Default::default();
    let trial = ScriptedTrial { scripts, program, settings, generated, oracle_has_printed };
    campaign::run(trial, settings)
}

impl ScriptedTrial<'_> {
    fn options<'a>(&self, cancelled: Cancelled<'a>) -> RunOptions<'a> {
        RunOptions::new(self.settings.timeout, cancelled)
    }

    fn valid_input(&self, index: u64, cancelled: Cancelled<'_>) -> Result<String, Stop> {
        let seed = mix(self.settings.seed, 0).wrapping_add(index) % SEEDS;
        let input = self.scripts.generate(seed, self.options(cancelled))?;
        match self.scripts.validation_error(&input, self.options(cancelled))? {
            None => Ok(input),
            Some(why) => {
                let input = excerpt(input.as_bytes(), 12);
                let message = format!(
                    "the generator's input for seed {seed} is invalid: {why}\nInput:\n{}",
                    input.trim_end()
                );
                Err(AuditError::Helper(message).into())
            }
        }
    }
}

impl Trial for ScriptedTrial<'_> {
    type Dataset = String;

    fn name(&self) -> &'static str {
        NAME
    }

    fn generate(&self, index: u64, cancelled: Cancelled<'_>) -> Result<Vec<String>, Stop> {
        let input = self.valid_input(index, cancelled)?;
        let (count, distinct) = &mut *self.generated.lock().unwrap_or_else(PoisonError::into_inner);
        if *count < REMEMBERED {
            *count += 1;
            distinct.insert(fingerprint(&input));
        }
        Ok(vec![input])
    }

    fn load(&mut self, text: &[u8], cancelled: Cancelled<'_>) -> Result<Vec<String>, Stop> {
        let input = normalized(text).map_err(|error| AuditError::BadInput(error.to_string()))?;
        match self.scripts.validation_error(&input, self.options(cancelled))? {
            None => Ok(vec![input]),
            Some(why) => Err(AuditError::BadInput(why).into()),
        }
    }

    fn weigh(&self, file: &[String]) -> Weight {
        Weight::of_text(file.concat())
    }

    fn examine(&self, file: &[String], options: RunOptions<'_>) -> Result<Outcome, Stop> {
        let input = &file[0];
        let expected = self.scripts.answer(input, options)?;
        self.oracle_has_printed.fetch_or(!expected.trim_ascii().is_empty(), Relaxed);
        let run = run_subject(self.program, input, expected.len(), self.settings.memory, options)?;
        let failure = match Failure::of_ending(run.ending) {
            None => {
                self.scripts.judge(input, &run.output, &expected, self.settings.layout, options)?
            }
            failure => failure,
        };
        Ok(match failure {
            Some(failure) => Outcome::Failed(failure.with_outputs(run, expected)),
            None => Outcome::Passed(Tally { datasets: 1, ..Tally::default() }),
        })
    }

    fn simplify(&self, input: &String, edits: &mut Edits<'_, String>) {
        if self.scripts.validator.is_some() {
            text_edits::simplify(input, edits);
        }
    }

    fn is_valid(&self, input: &String, options: RunOptions<'_>) -> Result<bool, Stop> {
        Ok(!input.trim().is_empty() && self.scripts.validation_error(input, options)?.is_none())
    }

    fn restart(
        &self,
        best: &[String],
        round: u64,
        cancelled: Cancelled<'_>,
    ) -> Result<Option<Vec<String>>, Stop> {
        let can_shrink = self.scripts.validator.is_some();
        let rounds = if can_shrink { RESTARTS_WITH_VALIDATOR } else { RESTARTS_WITHOUT_VALIDATOR };
        if round >= rounds || self.scripts.generator.is_none() {
            return Ok(None);
        }
        let candidate = vec![self.valid_input(SEEDS / 2 + round, cancelled)?];
        Ok(Some(if can_shrink || self.weigh(&candidate) < self.weigh(best) {
            candidate
        } else {
            Vec::new()
        }))
    }

    /// An oracle that does not pass its own test, or a checker that refuses it, proves nothing.
    fn confirm(&self, file: &[String], failure: &Failure) -> Result<Confirmed, Stop> {
        let (input, options) = (&file[0], self.options(&|| false));
        let again = self.scripts.answer(input, options)?;
        if let Some(refusal) =
            self.scripts.judge(input, &again, &failure.expected, self.settings.layout, options)?
        {
            let what = match self.scripts.checker {
                Some(_) => "the checker refuses the oracle's own output",
                None => "the oracle gives two different outputs for one input",
            };
            let input = excerpt(input.as_bytes(), 12);
            return Err(AuditError::Helper(format!(
                "{what}: {}\nInput:\n{}",
                refusal.reason,
                input.trim_end()
            ))
            .into());
        }
        let mut confirmed =
            Confirmed { by: Some("a second run of the oracle".to_owned()), ..Confirmed::default() };
        if self.scripts.validator.is_none() {
            let kept = match self.scripts.generator {
                Some(_) => "this is the smallest failing input that the generator made",
                None => "the input is as it was given",
            };
            confirmed
                .notes
                .push(format!("{kept}. A --validator would allow it to be shrunk further"));
        }
        Ok(confirmed)
    }

    fn review(&self) -> Result<Vec<String>, AuditError> {
        if self.scripts.checker.is_none() && !self.oracle_has_printed.load(Relaxed) {
            return Err(AuditError::Helper(format!(
                "the oracle failed: {} printed nothing for every input",
                self.scripts.oracle
            )));
        }
        let (count, distinct) = &*self.generated.lock().unwrap_or_else(PoisonError::into_inner);
        let is_stuck = (distinct.len() == 1 && *count > 2)
            || (*count > 0 && distinct.len() as u64 * 20 <= *count);
        let warning = format!(
            "the generator keeps printing the same input: {} in {count} runs. It gets the seed as its last argument",
            counted(distinct.len(), "different input")
        );
        Ok(Vec::from_iter(is_stuck.then_some(warning)))
    }
}
