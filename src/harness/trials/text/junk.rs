//! Makes wrong inputs and outputs to test validators and checkers. One that cannot say no proves
//! nothing.
//!
//! The junk is made from a real answer or input, since plain nonsense makes most helpers crash,
//! and a crash does not show that they would refuse what is merely wrong.

use std::ops::Range;
use std::time::Duration;

use super::judge::tolerance::decimal;
use crate::harness::campaign::trial::RunOptions;
use crate::text::token_spans;

/// Junk may send a helper into an endless loop.
const JUNK_TIME: Duration = Duration::from_secs(1);
const JUNK_WORD: &str = "?junk#";
/// Past any limit, yet within 64 bits.
const JUNK_NUMBER: &str = "8765432109876543210";
const MAX_SPOILED: usize = 1 << 20;

/// The text with its words replaced by junk, and its numbers by what `number` makes of them.
fn spoiled(text: &[u8], number: impl Fn(&str) -> String) -> String {
    let (mut junk, mut end) = (String::new(), 0);
    for span in token_spans(text).take_while(|span| span.start < MAX_SPOILED) {
        junk += &String::from_utf8_lossy(&text[end..span.start]);
        end = span.end;
        junk += &match decimal(&text[span.clone()]) {
            Some(_) => number(String::from_utf8_lossy(&text[span]).trim_start_matches(['+', '-'])),
            None => JUNK_WORD.to_owned(),
        };
    }
    junk + "\n"
}

pub(super) fn briefly(options: RunOptions<'_>) -> RunOptions<'_> {
    RunOptions { time_limit: options.time_limit.min(JUNK_TIME), ..options }
}

/// A valid input with every token spoiled and a line too many: with negative numbers, and without.
pub(super) fn inputs(valid: &str) -> [String; 2] {
    [format!("-{JUNK_NUMBER}"), JUNK_NUMBER.to_owned()]
        .map(|number| spoiled(valid.as_bytes(), |_| number.clone()) + &number + "\n")
}

/// A valid input with only its last token spoiled, which can still be parsed as 32-bit numbers.
pub(super) fn parsable_input(valid: &str) -> String {
    let (kept, last) =
        valid.split_at(token_spans(valid.as_bytes()).last().map_or(0, |it| it.start));
    kept.to_owned() + &spoiled(last.as_bytes(), |_| i32::MIN.to_string())
}

/// A kind of wrong output.
#[derive(Clone, Copy)]
pub(super) enum Junk {
    Nonsense,
    Nothing,
    OtherValues,
    CutShort,
    NotANumber,
}

impl Junk {
    pub(super) const ALL: [Self; 5] =
        [Self::Nonsense, Self::Nothing, Self::OtherValues, Self::CutShort, Self::NotANumber];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Nonsense => "a nonsense word",
            Self::Nothing => "an empty output",
            Self::OtherValues => "the right answer with every token changed",
            Self::CutShort => "the right answer without its last token",
            Self::NotANumber => "`nan` for a fraction",
        }
    }

    pub(super) fn outputs(self, answer: &[u8]) -> Vec<String> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::campaign::trial::Phase;

    #[test]
    fn a_helper_that_hangs_on_junk_is_not_waited_for() {
        let options = RunOptions::new(Phase::Search, Duration::MAX, &|| false);
        assert_eq!(briefly(options).time_limit, JUNK_TIME);
    }

    #[test]
    fn junk_keeps_the_shape_of_the_answer_and_none_of_its_values() {
        assert_eq!(
            Junk::OtherValues.outputs(b"YES\n0  -7 .5"),
            ["?junk#\n70  77 7.5\n", "?junk#\n-70  -77 -7.5\n"]
        );
        assert_eq!(Junk::ALL.map(|junk| junk.outputs(b"\n").len()), [1, 0, 0, 0, 0]);
        assert_eq!(Junk::ALL.map(|junk| junk.outputs(b"7\n").len()), [1, 1, 2, 0, 0]);
        assert_eq!(parsable_input("2\n1 5\n"), "2\n1 -2147483648\n");
        assert_eq!(Junk::CutShort.outputs(b"1 2\n"), ["1 \n"]);
        assert_eq!(Junk::NotANumber.outputs(b"No. 2 0.5 0.7"), ["No. 2 nan 0.7"]);
    }
}
