//! Shows junk to the checker and the validators. One that cannot say no proves nothing.
//!
//! The junk is made from a real answer or input, since plain nonsense makes most helpers crash,
//! and a crash does not show that they would refuse what is merely wrong.

use std::ops::Range;
use std::time::Duration;

use super::checker::{Checker, Exhibit};
use super::helpers::validation_error;
use super::protocol::Protocol;
use super::tolerance::decimal;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::trial::RunOptions;
use crate::process::Program;
use crate::text::token_spans;

/// Junk may send a helper into an endless loop.
const JUNK_TIME: Duration = Duration::from_secs(1);
const JUNK_WORD: &str = "?junk#";
/// Past any limit, yet within 64 bits.
const JUNK_NUMBER: &str = "8765432109876543210";
const MOST_SPOILED: usize = 1 << 20;
/// Some inputs allow any output, so the checker is tried on this many, and then ever more rarely.
const FIRST_TRIES: u64 = 8;

/// The text with its words replaced by junk, and its numbers by what `number` makes of them.
fn spoiled(text: &[u8], number: impl Fn(&str) -> String) -> String {
    let (mut junk, mut end) = (String::new(), 0);
    for span in token_spans(text).take_while(|span| span.start < MOST_SPOILED) {
        junk += &String::from_utf8_lossy(&text[end..span.start]);
        end = span.end;
        junk += &match decimal(&text[span.clone()]) {
            Some(_) => number(String::from_utf8_lossy(&text[span]).trim_start_matches(['+', '-'])),
            None => JUNK_WORD.to_owned(),
        };
    }
    junk + "\n"
}

fn hasty(options: RunOptions<'_>) -> RunOptions<'_> {
    RunOptions { time_limit: options.time_limit.min(JUNK_TIME), ..options }
}

/// Whether the validator accepts a valid input with every token spoiled and a line too many.
pub(super) fn validator_accepts_junk(
    validator: &Program,
    protocol: Protocol,
    valid: &str,
    options: RunOptions<'_>,
) -> Result<bool, Stop> {
    for number in [format!("-{JUNK_NUMBER}"), JUNK_NUMBER.to_owned()] {
        let junk = spoiled(valid.as_bytes(), |_| number.clone()) + &number + "\n";
        match validation_error(validator, protocol, &junk, hasty(options)) {
            Ok(None) => {}
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            Ok(Some(_)) | Err(Stop::Error(_)) => return Ok(false),
        }
    }
    Ok(true)
}

/// A kind of wrong output.
#[derive(Clone, Copy)]
enum Junk {
    Nonsense,
    Nothing,
    OtherValues,
    CutShort,
    NotANumber,
}

impl Junk {
    const ALL: [Self; 5] =
        [Self::Nonsense, Self::Nothing, Self::OtherValues, Self::CutShort, Self::NotANumber];

    fn name(self) -> &'static str {
        match self {
            Self::Nonsense => "a nonsense word",
            Self::Nothing => "an empty output",
            Self::OtherValues => "the right answer with every token changed",
            Self::CutShort => "the right answer without its last token",
            Self::NotANumber => "`nan` for a fraction",
        }
    }

    fn outputs(self, answer: &[u8]) -> Vec<String> {
        let changed = |sign| spoiled(answer, |digits| format!("{sign}7{digits}"));
        let replaced = |span: Range<usize>, by: &str| {
            let parts = [&answer[..span.start], by.as_bytes(), &answer[span.end..]];
            String::from_utf8_lossy(&parts.concat()).into_owned()
        };
        match self {
            Self::Nonsense => vec![format!("{JUNK_WORD}\n")],
            _ if answer.trim_ascii().is_empty() => Vec::new(),
            Self::Nothing => vec![String::new()],
            Self::OtherValues => vec![changed(""), changed("-")],
            Self::CutShort => {
                Vec::from_iter(token_spans(answer).skip(1).last().map(|last| replaced(last, "")))
            }
            Self::NotANumber => {
                let is_fraction = |token: &[u8]| token.contains(&b'.') && decimal(token).is_some();
                let fraction = token_spans(answer).find(|span| is_fraction(&answer[span.clone()]));
                Vec::from_iter(fraction.map(|span| replaced(span, "nan")))
            }
        }
    }
}

/// The best that the checker has done with one kind of junk.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Response {
    #[default]
    NotShown,
    Accepted,
    Failed,
    Refused,
}

/// What the checker has made of junk so far.
#[derive(Default)]
pub(super) struct CheckerRecord {
    inputs: u64,
    responses: [Response; Junk::ALL.len()],
}

impl CheckerRecord {
    /// Shows the checker, on this input, the junk that it has always accepted.
    pub(super) fn probe(
        &mut self,
        checker: &Checker<'_>,
        exhibit: Exhibit<'_>,
        options: RunOptions<'_>,
    ) -> Result<(), Stop> {
        self.inputs += 1;
        if self.inputs > FIRST_TRIES && !self.inputs.is_power_of_two() {
            return Ok(());
        }
        for (junk, response) in Junk::ALL.into_iter().zip(&mut self.responses) {
            if *response > Response::Accepted {
                continue;
            }
            for output in junk.outputs(exhibit.answer) {
                let exhibit = Exhibit { output: output.as_bytes(), ..exhibit };
                *response = match checker.accepts(exhibit, hasty(options)) {
                    Ok(true) => Response::Accepted,
                    Ok(false) => Response::Refused,
                    Err(Stop::Error(_)) => Response::Failed,
                    Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                };
                if *response != Response::Accepted {
                    break;
                }
            }
        }
        Ok(())
    }

    /// A warning if the checker has a hole, and an error if it has refused nothing.
    pub(super) fn review(&self, checker: &Program) -> Result<Option<String>, AuditError> {
        let kinds = Junk::ALL.into_iter().zip(self.responses);
        let accepted = kinds.filter(|(_, response)| *response == Response::Accepted);
        let accepted: Vec<_> = accepted.map(|(junk, _)| junk.name()).collect();
        let message =
            format!("the checker accepts junk: {checker} passed {}", accepted.join(", and "));
        if accepted.is_empty() || self.responses.contains(&Response::Refused) {
            return Ok((!accepted.is_empty()).then_some(message));
        }
        Err(AuditError::Helper(format!("{message}. Only its exit code can refuse an output")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_helper_that_hangs_on_junk_is_not_waited_for() {
        assert_eq!(hasty(RunOptions::new(Duration::MAX, &|| false)).time_limit, JUNK_TIME);
    }

    #[test]
    fn junk_keeps_the_shape_of_the_answer_and_none_of_its_values() {
        assert_eq!(
            Junk::OtherValues.outputs(b"YES\n0  -7 .5"),
            ["?junk#\n70  77 7.5\n", "?junk#\n-70  -77 -7.5\n"]
        );
        assert_eq!(Junk::ALL.map(|junk| junk.outputs(b"\n").len()), [1, 0, 0, 0, 0]);
        assert_eq!(Junk::ALL.map(|junk| junk.outputs(b"7\n").len()), [1, 1, 2, 0, 0]);
        assert_eq!(Junk::CutShort.outputs(b"1 2\n"), ["1 \n"]);
        assert_eq!(Junk::NotANumber.outputs(b"No. 2 0.5 0.7"), ["No. 2 nan 0.7"]);
    }
}
