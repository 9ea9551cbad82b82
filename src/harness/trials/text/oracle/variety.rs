//! Notices an oracle whose answers hardly vary, so that agreeing with it proves little.

use std::collections::HashMap;

use crate::harness::campaign::error::AuditError;
use crate::harness::trials::text::helpers::InputCount;
use crate::harness::trials::text::judge::Judge;
use crate::process::Run;
use crate::text::{quoted, token_spans};

/// Fewer different inputs than this often have one answer by chance.
const SEVERAL: u64 = 5;
/// A warning needs this percentage of equal answers, among at least `ENOUGH`.
const NEARLY_ALL: u64 = 95;
const ENOUGH: u64 = 40;
/// Longer answers are not counted, since only a short one such as `No` comes nearly always.
const SHORT_ANSWER: usize = 40;

/// What the oracle has done in all its runs.
#[derive(Default)]
pub(super) struct AnswerVariety {
    inputs: InputCount,
    first: Option<Vec<u8>>,
    have_varied: bool,
    /// For each short line such as `No`, how many answers have no other line.
    uniform: HashMap<Vec<u8>, u64>,
    has_read: bool,
    has_printed_nan: bool,
}

impl AnswerVariety {
    pub(super) fn note(&mut self, input: &str, run: &Run) {
        let answer = run.output.trim_ascii();
        let mut lines = answer.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        let line = lines.next().unwrap_or_default();
        if self.inputs.note(input) && line.len() <= SHORT_ANSWER && lines.all(|other| other == line)
        {
            *self.uniform.entry(line.to_vec()).or_default() += 1;
        }
        self.have_varied |= self.first.get_or_insert_with(|| answer.to_vec()) != answer;
        self.has_read |= run.read_input || input.is_empty();
        let is_nan =
            |token: &[u8]| token.strip_prefix(b"-").unwrap_or(token).eq_ignore_ascii_case(b"nan");
        self.has_printed_nan |= token_spans(answer).any(|span| is_nan(&answer[span]));
    }

    fn are_blank(&self) -> bool {
        !self.have_varied && self.first.as_ref().is_some_and(Vec::is_empty)
    }

    /// Whether the oracle looks broken, and more inputs may show that it is or is not.
    pub(super) fn is_in_doubt(&self) -> bool {
        self.first.is_some() && !self.have_varied && (self.are_blank() || !self.has_read)
    }

    fn nearly_constant(&self) -> Option<String> {
        let (line, &count) = self.uniform.iter().max_by_key(|(_, count)| **count)?;
        let (all, _) = self.inputs.all_and_distinct();
        (self.have_varied && all >= ENOUGH && 100 * count >= NEARLY_ALL * all).then(|| {
            format!("nearly all answers are the same: {} on {count} of {all} inputs, so other answers were hardly tested", quoted(line))
        })
    }

    /// A warning if the answers prove little, and an error if they prove nothing.
    pub(super) fn review(
        &self,
        oracle: &str,
        are_generated: bool,
        judge: &Judge,
    ) -> Result<Option<String>, AuditError> {
        let has_checker = judge.has_checker();
        let compares_nan = self.has_printed_nan && judge.has_tolerance();
        if self.have_varied || (has_checker && self.are_blank()) {
            let warning = format!("the oracle printed NaN, which is compared as a word: {oracle}");
            return Ok(compares_nan.then_some(warning).or_else(|| self.nearly_constant()));
        }
        let (_, distinct) = self.inputs.all_and_distinct();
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
            let advice = if self.has_read { "" } else { ". It gets no file such as input.txt" };
            return Err(AuditError::Helper(format!("the oracle failed: {fact}{advice}")));
        }
        let is_telling = distinct >= SEVERAL || self.is_in_doubt() || compares_nan;
        Ok(is_telling.then(|| format!("the oracle's output never changed: {fact}")))
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::*;
    use crate::harness::trials::text::judge::Method;
    use crate::harness::trials::text::judge::checker::Checker;
    use crate::process::{Ending, Program};

    fn judge(has_checker: bool) -> Judge {
        let checker = Checker::new(Program::new(["checker"]).unwrap(), Default::default());
        let method = if has_checker { Method::Checker(checker.into()) } else { Method::Tokens };
        Judge::new(Default::default(), method)
    }

    /// After an oracle has printed `outputs` for as many different inputs.
    fn after(outputs: &[&str], read_input: bool) -> AnswerVariety {
        let mut answers = AnswerVariety::default();
        for (input, &output) in outputs.iter().enumerate() {
            let run = Run { output: output.into(), read_input, ..Run::ended(Ending::Exited(0)) };
            answers.note(&input.to_string(), &run);
        }
        answers
    }

    #[test]
    fn an_oracle_is_in_doubt_while_it_has_one_answer_and_that_is_blank_or_owes_nothing_to_the_input()
     {
        assert!(after(&["", "\n"], true).is_in_doubt() && after(&["5"], false).is_in_doubt());
        for sound in [after(&[], false), after(&["5"], true), after(&["", "5"], false)] {
            assert!(!sound.is_in_doubt());
        }
        let mut answers = after(&["5"], true);
        answers.note("1", &Run { output: "5".into(), ..Run::ended(Ending::Exited(0)) });
        assert!(!answers.is_in_doubt());
    }

    #[test]
    fn nearly_equal_answers_are_pointed_out_however_many_datasets_an_input_has() {
        let warning = |others: usize| {
            let outputs = [vec!["No"; 50], vec!["No\nNo\n"; 50 - others], vec!["No\nYes"; others]];
            after(&outputs.concat(), true).review("oracle", true, &judge(false)).unwrap()
        };
        assert!(warning(5).unwrap().contains("`No` on 95 of 100 inputs"));
        assert_eq!(warning(6), None);
    }

    #[test]
    fn one_answer_is_an_error_a_warning_or_chance() {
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
            let review = answers.review("oracle", true, &judge(has_checker));
            assert_eq!(review.ok().map(|warning| warning.is_some()), said);
        }
    }
}
