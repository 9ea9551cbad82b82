//! Whether the inputs and their answers vary enough for a comparison to mean something.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use crate::choice::weight::fingerprint;
use crate::harness::campaign::error::AuditError;
use crate::process::{Program, Run};
use crate::text::{counted, quoted, token_spans};

/// Variety is judged on this many inputs at most.
const REMEMBERED: u64 = 10_000;
/// Fewer different inputs than this often have one answer by chance.
const SEVERAL: usize = 5;
/// Nearly all answers are the same if this many in a hundred are, among enough of them.
const NEARLY_ALL: u64 = 95;
const ENOUGH: u64 = 40;
/// Answers that are nearly always given are short ones.
const SHORT_ANSWER: usize = 40;

/// The inputs that one helper has made or read.
#[derive(Clone, Default)]
pub(super) struct Inputs {
    count: u64,
    distinct: HashSet<u64>,
}

impl Inputs {
    pub(super) fn note(&mut self, input: &str) {
        if self.count < REMEMBERED {
            self.count += 1;
            self.distinct.insert(fingerprint(input));
        }
    }

    /// A warning if most runs of the generator were wasted, as when the clock is its seed.
    pub(super) fn review(&self, generator: &Program) -> Option<String> {
        let (count, distinct) = (self.count, self.distinct.len() as u64);
        (count > 0 && distinct * 3 <= count).then(|| {
            format!(
                "the generator keeps printing the same input: {generator} made {} in {count} runs. \
                 It gets the seed as its last argument",
                counted(distinct, "different input")
            )
        })
    }
}

/// What the oracle has done in all its runs.
#[derive(Default)]
pub(crate) struct Answers {
    inputs: Inputs,
    first: Option<Vec<u8>>,
    have_varied: bool,
    /// For each short line, the answers that consist of it alone, once or for each dataset.
    uniform: HashMap<Vec<u8>, u64>,
    has_read: bool,
    has_printed_nan: bool,
}

impl Answers {
    pub(crate) fn note(&mut self, input: &str, run: &Run, has_tolerance: bool) {
        let answer = run.output.trim_ascii();
        let mut lines = answer.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        let line = lines.next().unwrap_or_default();
        if self.inputs.count < REMEMBERED
            && line.len() <= SHORT_ANSWER
            && lines.all(|other| other == line)
        {
            *self.uniform.entry(line.to_vec()).or_default() += 1;
        }
        self.inputs.note(input);
        self.have_varied |= self.first.get_or_insert_with(|| answer.to_vec()) != answer;
        self.has_read |= run.read_input || input.is_empty();
        let is_nan =
            |token: &[u8]| token.strip_prefix(b"-").unwrap_or(token).eq_ignore_ascii_case(b"nan");
        self.has_printed_nan |=
            has_tolerance && token_spans(answer).any(|span| is_nan(&answer[span]));
    }

    fn are_blank(&self) -> bool {
        !self.have_varied && self.first.as_ref().is_some_and(Vec::is_empty)
    }

    /// Whether the oracle looks broken, and more inputs may show that it is or is not.
    pub(crate) fn are_in_doubt(&self) -> bool {
        self.first.is_some() && !self.have_varied && (self.are_blank() || !self.has_read)
    }

    fn monotony(&self) -> Option<String> {
        let (line, &count) = self.uniform.iter().max_by_key(|(_, count)| **count)?;
        let all = self.inputs.count;
        (self.have_varied && all >= ENOUGH && 100 * count >= NEARLY_ALL * all).then(|| {
            format!("nearly all answers are the same: {} on {count} of {all} inputs, so other answers were hardly tested", quoted(line))
        })
    }

    /// A warning if the answers prove little, and an error if they prove nothing.
    pub(crate) fn review(
        &self,
        oracle: &impl Display,
        are_generated: bool,
        has_checker: bool,
    ) -> Result<Option<String>, AuditError> {
        if self.have_varied || (has_checker && self.are_blank()) {
            let warning = format!("the oracle printed NaN, which is compared as a word: {oracle}");
            return Ok(self.has_printed_nan.then_some(warning).or_else(|| self.monotony()));
        }
        let distinct = self.inputs.distinct.len();
        let printed = match self.first.as_deref() {
            None => return Ok(None),
            Some([]) => "printed nothing for every input".to_owned(),
            Some(answer) => format!("printed {} for every input", quoted(answer)),
        };
        let unread = if self.has_read { "" } else { ", and never read its standard input" };
        let fact = format!("{oracle} {printed} ({distinct} different){unread}");
        let is_broken = match (self.are_blank(), self.has_read) {
            (true, true) => are_generated,
            (true, false) => true,
            (false, true) => false,
            (false, false) => distinct >= SEVERAL && !has_checker,
        };
        if is_broken {
            return Err(AuditError::Helper(format!("the oracle failed: {fact}")));
        }
        let is_telling = distinct >= SEVERAL || self.are_in_doubt() || self.has_printed_nan;
        Ok(is_telling.then(|| format!("the oracle's output never changed: {fact}")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::process::Ending;

    /// After an oracle has printed `outputs` for as many different inputs.
    fn after(outputs: &[&str], read_input: bool) -> Answers {
        let mut answers = Answers::default();
        for (input, &output) in outputs.iter().enumerate() {
            let run = Run { output: output.into(), read_input, ..Run::ended(Ending::Exited(0)) };
            answers.note(&input.to_string(), &run, false);
        }
        answers
    }

    #[test]
    fn an_oracle_is_in_doubt_while_it_has_one_answer_and_that_is_blank_or_owes_nothing_to_the_input()
     {
        assert!(after(&["", "\n"], true).are_in_doubt() && after(&["5"], false).are_in_doubt());
        for sound in [after(&[], false), after(&["5"], true), after(&["", "5"], false)] {
            assert!(!sound.are_in_doubt());
        }
    }

    #[test]
    fn nearly_equal_answers_are_pointed_out_however_many_datasets_an_input_has() {
        let warning = |others: usize| {
            let outputs = [vec!["No"; 50], vec!["No\nNo\n"; 50 - others], vec!["No\nYes"; others]];
            after(&outputs.concat(), true).review(&"oracle", true, false).unwrap()
        };
        assert!(warning(5).unwrap().contains("`No` on 95 of 100 inputs"));
        assert_eq!(warning(6), None);
    }

    #[test]
    fn one_answer_is_an_error_a_warning_or_chance() {
        let oracle = Program::new(["oracle"]).unwrap();
        let (error, warning, nothing) = (None, Some(true), Some(false));
        for (answers, has_checker, said) in [
            (after(&["5"; 5], false), false, error),
            (after(&["5"; 5], false), true, warning),
            (after(&["5"; 4], false), false, warning),
            (after(&["5"; 5], true), false, warning),
            (after(&["5"; 4], true), false, nothing),
            (after(&[""; 5], false), true, nothing),
            (after(&["nan", "5"], true), false, nothing),
        ] {
            let review = answers.review(&oracle, true, has_checker);
            assert_eq!(review.ok().map(|warning| warning.is_some()), said);
        }
    }
}
