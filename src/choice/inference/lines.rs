//! A text as lines of tokens.

use std::ops::Range;

use super::LONGEST_TEXT;
use crate::choice::structure::Span;
use crate::text::token_spans;

const END_WORDS: [&str; 5] = ["end", "exit", "stop", "quit", "eof"];

pub(super) struct TokenLines<'a> {
    pub text: &'a str,
    tokens: Vec<Span>,
    /// The index of each line's first token, and then the number of tokens.
    starts: Vec<u32>,
    /// The lines whose width differs from that of the line before, and then the number of lines.
    run_starts: Vec<usize>,
    /// The lines that may be end markers, such as `0 0` or `END`, and then the number of lines.
    sentinels: Vec<usize>,
}

impl<'a> TokenLines<'a> {
    /// `None` if the text is too long.
    pub(super) fn of(text: &'a str) -> Option<Self> {
        (text.len() <= LONGEST_TEXT).then_some(())?;
        let (mut tokens, mut starts, mut offset) = (Vec::new(), vec![0], 0);
        for line in text.split_inclusive('\n') {
            let span = |span: Range<usize>| Span {
                start: offset + span.start as u32,
                end: offset + span.end as u32,
            };
            tokens.extend(token_spans(line.as_bytes()).map(span));
            starts.push(tokens.len() as u32);
            offset += line.len() as u32;
        }
        let mut lines =
            Self { text, tokens, starts, run_starts: Vec::new(), sentinels: Vec::new() };
        let all = || 0..lines.len();
        let run_starts = all().skip(1).filter(|&line| lines.width(line) != lines.width(line - 1));
        let run_starts = run_starts.chain([lines.len()]).collect();
        lines.sentinels =
            all().filter(|&line| lines.may_end_a_list(line)).chain([lines.len()]).collect();
        Some(Self { run_starts, ..lines })
    }

    fn may_end_a_list(&self, line: usize) -> bool {
        let last_word = self.tokens.last().map(|&span| self.text_of(span));
        let is_end_word = |word: &str| {
            let is_mark =
                !word.contains(|letter: char| letter.is_ascii_digit() || letter.is_lowercase());
            END_WORDS.iter().any(|end| word.eq_ignore_ascii_case(end))
                || Some(word) == last_word.filter(|_| is_mark)
        };
        self.is_zeros(line)
            || (self.width(line) == 1 && self.token(line, 0).is_some_and(is_end_word))
    }

    /// Whether the line has only 0, or only -1, or nothing.
    pub(super) fn is_zeros(&self, line: usize) -> bool {
        ["0", "-1"]
            .iter()
            .any(|zero| self.spans(line).iter().all(|&span| self.text_of(span) == *zero))
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn spans(&self, line: usize) -> &[Span] {
        &self.tokens[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    pub(super) fn width(&self, line: usize) -> usize {
        self.spans(line).len()
    }

    pub(super) fn text_of(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    pub(super) fn token(&self, line: usize, column: usize) -> Option<&'a str> {
        Some(self.text_of(*self.spans(line).get(column)?))
    }

    /// The token's value, if it is a non-negative integer.
    pub(super) fn count(&self, line: usize, column: usize) -> Option<usize> {
        let (units, decimals) = number(self.token(line, column)?)?;
        usize::try_from(units).ok().filter(|_| decimals == 0)
    }

    /// Those of the lines whose width differs from that of the line before.
    pub(super) fn run_starts(&self, lines: Range<usize>) -> &[usize] {
        if lines.is_empty() {
            return &[];
        }
        let [first, end] = [lines.start, lines.end]
            .map(|line| self.run_starts.partition_point(|&start| start < line));
        &self.run_starts[first..end]
    }

    /// The first later line of another width.
    pub(super) fn run_end(&self, line: usize) -> usize {
        let next = self.run_starts.partition_point(|&start| start <= line);
        self.run_starts.get(next).copied().unwrap_or(line)
    }

    /// The first line from this one on that may be an end marker.
    pub(super) fn next_sentinel(&self, line: usize) -> usize {
        self.sentinels[self.sentinels.partition_point(|&sentinel| sentinel < line)]
    }
}

/// Parses `-1.25` as `(-125, 2)`. `None` for a spelling that would not print back, such as `007`.
pub(super) fn number(token: &str) -> Option<(i64, u8)> {
    let digits = token.strip_prefix('-').unwrap_or(token);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty()
        || (whole.len() > 1 && whole.starts_with('0'))
        || digits.ends_with('.')
        || fraction.len() > 18
    {
        return None;
    }
    let size = whole.bytes().chain(fraction.bytes()).try_fold(0i64, |size, digit| {
        size.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into())
    })?;
    let is_negative = digits.len() < token.len();
    (size > 0 || !is_negative)
        .then_some((if is_negative { -size } else { size }, fraction.len() as u8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_that_prints_as_it_was_written_is_one() {
        assert_eq!(
            ["0", "-12", "-0.050"].map(number),
            [Some((0, 0)), Some((-12, 0)), Some((-50, 3))]
        );
        for word in
            ["", "-", "007", "+1", "-0", "-0.0", "1.", ".5", "1e3", "1.2.3", "9223372036854775808"]
        {
            assert_eq!(number(word), None, "{word}");
        }
    }
}
