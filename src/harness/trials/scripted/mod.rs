//! A problem given as programs and files: inputs, their answers, and perhaps validators and a
//! checker.

pub(super) mod checker;
pub(crate) mod compare;
pub(super) mod helpers;
mod junk;
pub(super) mod panel;
pub(crate) mod protocol;
mod refusals;
pub(crate) mod tolerance;
mod validators;
pub(super) mod variety;

use std::time::Duration;

use self::checker::Exhibit;
use self::compare::Comparison;
use self::panel::Panel;
use self::protocol::Protocol;
use super::lock;
use super::program::Runner;
use crate::choice::edits::Edits;
use crate::choice::inference::{self, LONGEST_TEXT};
use crate::choice::stream::mix;
use crate::choice::weight::Weight;
use crate::harness::campaign;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::input_files::as_text;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{
    Answers, Confirmed, Outcome, Review, RunOptions, Tally, Trial,
};
use crate::harness::report::{Report, Verdict};
use crate::process::{Cancelled, Program};

pub(crate) const NAME: &str = "custom";
/// Generators often read their seed into a signed 32-bit integer.
const SEEDS: u64 = 1 << 31;
/// Further inputs of the generators that are tried for a smaller failure.
const RESTARTS_WITH_VALIDATOR: u64 = 6;
const RESTARTS_WITHOUT_VALIDATOR: u64 = 1_000;
/// A generator is unlikely to beat an input that was shrunk to this size.
const FEW_TOKENS: usize = 30;
/// Further inputs on which an oracle that looks broken can clear itself, before it accuses anyone.
pub(super) const SECOND_CHANCES: u64 = 20;

const AS_VALID_AS_THE_VALIDATOR: &str = "a shrunk input is only as valid as the validator. If this \
    one breaks a rule that is not checked, go by the original";

pub(crate) struct Scripts {
    /// They take turns. There are none if only given inputs are tried.
    pub generators: Vec<Program>,
    /// `None` if each given input has its answer beside it.
    pub oracle: Option<Program>,
    /// An input is valid if all accept it.
    pub validators: Vec<Program>,
    pub checker: Option<Program>,
    /// How outputs are judged if there is no checker.
    pub comparison: Comparison,
    pub protocol: Protocol,
}

pub(super) struct ScriptedTrial<'a> {
    pub scripts: &'a Scripts,
    pub panel: Panel<'a>,
    pub runner: Runner<'a>,
    pub settings: &'a Settings,
}

pub(crate) fn audit(
    settings: &Settings,
    scripts: &Scripts,
    program: &Program,
) -> Result<Report, AuditError> {
    campaign::run(ScriptedTrial::new(settings, scripts, program)?, settings)
}

impl<'s> ScriptedTrial<'s> {
    pub(super) fn new(
        settings: &'s Settings,
        scripts: &'s Scripts,
        program: &Program,
    ) -> Result<Self, AuditError> {
        let (panel, runner) = (Panel::new(scripts, program), Runner::new(program, settings)?);
        Ok(Self { scripts, panel, runner, settings })
    }

    fn options<'a>(&self, cancelled: Cancelled<'a>) -> RunOptions<'a> {
        RunOptions::new(self.settings.timeout, cancelled)
    }

    pub(super) fn generated(&self, index: u64, options: RunOptions<'_>) -> Result<String, Stop> {
        self.panel.generate(index, mix(self.settings.seed, 0).wrapping_add(index) % SEEDS, options)
    }

    /// An input far from those of the search.
    fn spare_input(&self, round: u64, options: RunOptions<'_>) -> Result<String, Stop> {
        self.generated(SEEDS / 2 + round, options)
    }

    /// Gives an oracle that has printed nothing, or read nothing, some more inputs.
    fn question_the_oracle(&self) -> Result<(), Stop> {
        let cancelled = || self.settings.interrupted();
        let options = self.options(&cancelled);
        let chances = if self.scripts.generators.is_empty() { 0 } else { SECOND_CHANCES };
        for round in (0..chances).take_while(|_| self.panel.doubts_the_oracle()) {
            self.panel.answer(&self.spare_input(round, options)?, options)?;
        }
        Ok(())
    }

    /// The oracle's time for a second answer, which must pass as the first.
    pub(super) fn ask_again(&self, input: &str, failure: &Failure) -> Result<Duration, Stop> {
        let options = self.options(&|| false);
        let (again, time) = self.panel.answer(input, options)?;
        self.panel
            .hold_to(Exhibit { input, output: &again, answer: &failure.expected }, options)?;
        Ok(time)
    }

    /// Notes on what may lie behind a finding.
    pub(super) fn advice(
        &self,
        input: &str,
        failure: &Failure,
        oracle_time: Duration,
    ) -> Vec<String> {
        let (Scripts { oracle, checker, comparison, .. }, timeout) =
            (self.scripts, self.settings.timeout);
        let mut notes = Vec::new();
        if failure.verdict == Verdict::WrongAnswer && checker.is_none() {
            notes.push(comparison.advice(&failure.output, &failure.expected));
        }
        if failure.ran_out_of_time() && oracle_time > timeout {
            notes.push(format!(
                "the oracle is over the limit too: it takes {oracle_time:.1?} on this input. \
                 Is --timeout the problem's limit?"
            ));
        }
        let files = [("input", input.as_bytes()), ("answer", &failure.expected)];
        if let Some((kind, _)) = files.iter().find(|(_, text)| {
            oracle.is_none() && !failure.lacks_answer && text.trim_ascii().is_empty()
        }) {
            notes.push(format!("the {kind} file is empty. Is it meant to be?"));
        }
        if let Some(space) = input.chars().find(|space| space.is_whitespace() && !space.is_ascii())
        {
            notes.push(format!(
                "the input has U+{:04X}, which only some programs take for a space",
                u32::from(space)
            ));
        }
        notes.extend(self.runner.explain(input, failure));
        notes
    }

    fn can_edit(&self, input: &str) -> bool {
        self.panel.can_judge_edits() && input.len() <= LONGEST_TEXT
    }

    /// Why the input was not edited, if it was not.
    fn shrinking_note(&self, input: &str) -> Option<String> {
        let Scripts { generators, oracle, validators, .. } = self.scripts;
        let kept = match generators[..] {
            [] => "the input is as it was given",
            _ => "this is the smallest failing input that the generator made",
        };
        let lacking = match (oracle, &validators[..]) {
            _ if self.can_edit(input) => return None,
            _ if self.panel.can_judge_edits() => {
                return Some(format!(
                    "{kept}. Text of over {} MiB is not edited",
                    LONGEST_TEXT >> 20
                ));
            }
            (None, []) => "An --oracle and a --validator",
            (None, _) => "An --oracle",
            (Some(_), []) => "A --validator",
            (Some(_), _) => "A --validator that refuses junk",
        };
        Some(format!("{kept}. {lacking} would allow it to be shrunk further"))
    }
}

impl Trial for ScriptedTrial<'_> {
    type Dataset = String;

    fn name(&self) -> &'static str {
        NAME
    }

    fn generate(&self, index: u64, cancelled: Cancelled<'_>) -> Result<Vec<String>, Stop> {
        Ok(vec![self.generated(index, self.options(cancelled).searching())?])
    }

    fn answers(&self) -> Answers {
        if self.scripts.oracle.is_none() { Answers::Needed } else { Answers::Unwanted }
    }

    fn load(
        &mut self,
        text: Vec<u8>,
        answer: Option<Vec<u8>>,
        cancelled: Cancelled<'_>,
    ) -> Result<Vec<String>, Stop> {
        let input = as_text(text)?;
        // Some problems have no input, but more often the file was never written.
        if input.is_empty() && answer.is_none() && self.scripts.validators.is_empty() {
            return Err(AuditError::BadInput("the file is empty".to_owned()).into());
        }
        if let Some(why) = self.panel.validators.error(&input, self.options(cancelled).quick())? {
            return Err(AuditError::BadInput(why).into());
        }
        if let Some(answer) = answer {
            self.panel.store_answer(&input, answer)?;
        }
        Ok(vec![input])
    }

    fn weigh(&self, file: &[String]) -> Weight {
        Weight::of_text(file.concat())
    }

    fn examine(&self, file: &[String], options: RunOptions<'_>) -> Result<Outcome, Stop> {
        let input = &file[0];
        self.panel.validators.test(input, options)?;
        let (answer, _) = self.panel.answer(input, options)?;
        let (run, mut failure) = self.runner.run(input, answer.len(), options)?;
        if failure.is_none() {
            failure = self
                .panel
                .judge(Exhibit { input, output: &run.output, answer: &answer }, options)?;
        }
        Ok(match failure {
            Some(failure) => Outcome::Failed(failure.with_outputs(run, answer)),
            None => Outcome::Passed(Tally { datasets: 1, ..Tally::default() }),
        })
    }

    fn simplify(&self, input: &String, edits: &mut Edits<'_, String>) {
        if self.can_edit(input) {
            inference::shrink(input, &mut edits.through(Some));
        }
    }

    fn agreed(&self, failure: &Failure) -> [usize; 2] {
        self.scripts.comparison.agreed(&failure.output, &failure.expected)
    }

    fn is_valid(&self, input: &String, options: RunOptions<'_>) -> Result<bool, Stop> {
        Ok(!input.trim().is_empty() && self.panel.validators.error(input, options)?.is_none())
    }

    fn restart(
        &self,
        best: &[String],
        round: u64,
        cancelled: Cancelled<'_>,
    ) -> Result<Option<Vec<String>>, Stop> {
        let weight = self.weigh(best);
        let rounds = match self.panel.can_judge_edits() {
            true if weight.tokens <= FEW_TOKENS => 0,
            true => RESTARTS_WITH_VALIDATOR,
            false => RESTARTS_WITHOUT_VALIDATOR,
        };
        if round >= rounds || self.scripts.generators.is_empty() {
            return Ok(None);
        }
        let candidate = vec![self.spare_input(round, self.options(cancelled).quick())?];
        Ok(Some(if self.weigh(&candidate) < weight { candidate } else { Vec::new() }))
    }

    /// An oracle that does not pass its own test, or a checker that refuses it, proves nothing.
    fn confirm(&self, file: &[String], failure: &Failure) -> Result<Confirmed, Stop> {
        let input = &file[0];
        let oracle_time = self.ask_again(input, failure)?;
        match self.question_the_oracle() {
            Ok(()) | Err(Stop::Cancelled) => {}
            Err(error) => return Err(error),
        }

        let by = if self.scripts.oracle.is_some() {
            "a second run of the oracle"
        } else {
            "the answer file"
        };
        let notes = self
            .shrinking_note(input)
            .into_iter()
            .chain(self.advice(input, failure, oracle_time))
            .collect();
        let is_fixed = !self.can_edit(input);
        Ok(Confirmed {
            by: Some(by.to_owned()),
            agreed: self.agreed(failure),
            notes,
            caveat: (!is_fixed).then(|| AS_VALID_AS_THE_VALIDATOR.to_owned()),
            is_fixed,
            ..Confirmed::default()
        })
    }

    fn review(&self, passed: bool) -> Result<Review, AuditError> {
        let (mut review, program) = (self.panel.review(passed)?, self.runner.review(passed)?);
        review.warnings.extend(program.warnings);
        review.notes.extend(program.notes);
        review.notes.dedup();
        Ok(review)
    }
}
