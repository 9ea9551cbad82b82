//! Parses the values in "is one of L R" and the alphabet in "is a string of a-z". Both are read
//! from the raw text, since `+` or `a-z` is not arithmetic here.

use std::ops::RangeInclusive;

use super::Statement;
use super::comparison::CmpOp;
use super::sentence::Sentence;
use crate::spec::error::{Source, SpecError};
use crate::spec::parse::ast::Term;
use crate::spec::parse::lexer::{DOTS, quotation};

const MAX_LETTERS: usize = 1 << 16;

/// One entry of a list: its place, its text, and whether it was in quotes.
type Piece = (Source, String, bool);

impl Sentence<'_> {
    /// Splits the rest of the line at spaces and commas. It stops before "of length".
    fn pieces(&mut self) -> Vec<Piece> {
        let (source, tokens) = (self.parser.source, self.parser.tokens);
        let end =
            tokens.windows(2).position(|pair| pair[0].is_any("of with") && pair[1].is("length"));
        let (own, rest) = tokens.split_at(end.unwrap_or(tokens.len()));
        self.parser.tokens = rest;
        let previous = || source.text[..source.span.end].rfind(' ').unwrap_or(source.span.end);
        let start = own.first().map_or_else(
            || if rest.is_empty() && source.part().ends_with(" .") { previous() } else { 0 },
            |it| it.span.start,
        );
        let mut end = own.last().map_or(start, |token| token.span.end);
        // A final `.` after a space is an entry of the list, and not a full stop.
        if rest.is_empty()
            && start > 0
            && source.text[end.min(source.span.end)..source.span.end].trim_start_matches(',')
                == " ."
        {
            end = source.span.end;
        }
        let is_gap = |it: char| it.is_whitespace() || ",$".contains(it);
        let (mut pieces, mut rest) =
            (Vec::new(), source.text[start..end].trim_start_matches(is_gap));
        while !rest.is_empty() {
            let word = &rest[..rest.find(is_gap).unwrap_or(rest.len())];
            let (text, length) = quotation(rest).unwrap_or((word, word.len()));
            let at = end - rest.len();
            pieces.push((source.at(at..at + length), text.to_owned(), text.len() < length));
            rest = rest[length..].trim_start_matches(is_gap);
        }
        pieces
    }

    pub(super) fn alphabet(&mut self) -> Result<Vec<char>, SpecError> {
        let (at, mut pieces) = (self.parser.clone(), self.pieces());
        while let Some(at) = pieces
            .windows(3)
            .position(|three| ["to", "through"].contains(&&three[1].1[..]) && !three[1].2)
        {
            let range = format!("{}-{}", pieces[at].1, pieces[at + 2].1);
            pieces.splice(at..at + 3, [(pieces[at + 1].0.clone(), range, false)]);
        }
        let (mut letters, mut classes, mut says_letters) = (Vec::new(), Vec::new(), false);
        for (source, text, is_quoted) in &pieces {
            let range = range_in(text);
            match &text.to_lowercase()[..] {
                _ if *is_quoted && range.is_some() => return Err(source.error("this may be a range or three characters").help("write a range without quotes, or put the `-` last")),
                _ if *is_quoted && !text.contains(char::is_whitespace) => letters.extend(text.chars()),
                "lowercase" | "lower-case" | "small" => classes.push('a'..='z'),
                "uppercase" | "upper-case" | "capital" => classes.push('A'..='Z'),
                "digits" | "digit" => classes.push('0'..='9'),
                "letters" | "letter" => says_letters = true,
                "zeros" | "zeroes" => letters.push('0'),
                "ones" => letters.push('1'),
                "and" | "or" | "the" | "english" | "latin" | "characters" | "only" | "from" => {}
                _ if range.is_some() => letters.extend(range.into_iter().flatten().take(MAX_LETTERS)),
                _ if text.chars().count() == 1 && !is_quoted => letters.extend(text.chars()),
                _ => return Err(source.error("expected a range such as `a-z`, or characters in quotes, with no space among them")),
            }
        }
        let has_case = classes.iter().any(|class| class.start().is_alphabetic());
        if says_letters && !has_case && !letters.iter().any(|letter| letter.is_alphanumeric()) {
            classes.extend(['a'..='z', 'A'..='Z']);
        }
        // In "the digits 0 and 1", "digits" describes the two and does not add the other eight.
        classes.retain(|class| !letters.iter().any(|letter| class.contains(letter)));
        letters.extend(classes.into_iter().flatten());
        letters.retain(|letter| !letter.is_whitespace() && !letter.is_control());
        letters.sort_unstable();
        letters.dedup();
        if letters.is_empty() { Err(at.unexpected("an alphabet")) } else { Ok(letters) }
    }

    pub(super) fn one_of(&mut self) -> Result<(), SpecError> {
        let is_announced = self.parser.source.part().contains("one of")
            || !self.parser.source.part().contains(" is ");
        if self.parser.phrase("the following")
            | self.parser.phrase("the letters|characters|words|strings|numbers|integers")
        {
            self.parser.skip("letters characters words strings numbers integers :");
        }
        if self.parser.sees("[ (")
            && self.parser.tokens.last().is_some_and(|token| token.is_any("] )"))
            && self.parser.tokens.len() > 4
        {
            return self.interval();
        }
        if self.parser.sees("{") && self.parser.tokens.iter().any(|token| token.is(DOTS)) {
            return self.range();
        }
        if let [open, inside @ .., close] = self.parser.tokens
            && open.is("{")
            && close.is("}")
            && inside.iter().any(|token| token.is(","))
        {
            self.parser.tokens = inside;
        }
        let at = self.parser.clone();
        let mut pieces = self.pieces();
        // Drop the "or" of `L or R`. In `AND or XOR` the other two are entries.
        let is_conjunction =
            |(_, text, is_quoted): &Piece| !is_quoted && ["or", "and"].contains(&&text[..]);
        if pieces.len() > 2 && is_conjunction(&pieces[pieces.len() - 2]) {
            let joint = pieces[pieces.len() - 2].1.clone();
            pieces.retain(|piece| !(is_conjunction(piece) && piece.1 == joint));
        }
        // Prose must not pass for a list, as `U (up)` or `0 or greater` would.
        let is_invalid = |(_, text, is_quoted): &&Piece| {
            let is_word = text.len() > 1 && text.chars().all(char::is_lowercase);
            let is_remark = text.len() > 2
                && (text.starts_with('(') || text.ends_with(')'))
                && text.contains(char::is_alphabetic);
            let is_sum = text.len() > 2
                && text.contains(|it: char| it.is_ascii_digit())
                && text.trim_start_matches(['-', '+']).contains(['^', '*', '+', '-', '\\']);
            let is_prose = is_remark
                || (is_sum && range_in(text).is_none())
                || text.starts_with("..")
                || text.starts_with(['\\', '…'])
                || (is_word && !is_announced);
            text.is_empty() || text.contains(char::is_whitespace) || (is_prose && !is_quoted)
        };
        if let Some((source, ..)) = pieces.iter().find(is_invalid) {
            let error = source.error("each of the list must be one token, written out");
            return Err(error.help(
                "write `d is one of L R`, with quotes around anything that looks like prose or arithmetic",
            ));
        }
        let has_bare = pieces
            .iter()
            .any(|(_, text, is_quoted)| !is_quoted && text.starts_with(char::is_alphabetic));
        let words =
            Vec::from_iter(pieces.into_iter().flat_map(|(_, text, is_quoted)| {
                match range_in(&text) {
                    _ if is_quoted => vec![text],
                    Some(range) => range.take(MAX_LETTERS).map(String::from).collect(),
                    None => vec![text.replace('−', "-")],
                }
            }));
        if words.is_empty() {
            return Err(at.unexpected("a list"));
        }
        self.each(|subject| Statement::OneOf(subject.clone(), words.clone(), has_bare));
        Ok(())
    }

    /// Parses `[1, N]` or `[0, N)` as the subjects' bounds.
    fn interval(&mut self) -> Result<(), SpecError> {
        let lower = if self.parser.sees("[") { CmpOp::AtLeast } else { CmpOp::Greater };
        self.parser.expect("( [")?;
        let least = self.parser.term()?;
        self.parser.expect(",")?;
        let most = self.parser.term()?;
        let upper = if self.parser.sees("]") { CmpOp::AtMost } else { CmpOp::Less };
        self.parser.expect(") ]")?;
        self.compare(Term::clone, lower, &least);
        self.compare(Term::clone, upper, &most);
        Ok(())
    }
}

/// Parses `a-z` or `(0-9)`: two characters of one class, in ascending order.
fn range_in(text: &str) -> Option<RangeInclusive<char>> {
    let text = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
    let [first, '-' | '–' | '−', last] = Vec::from_iter(text.chars())[..] else { return None };
    let kind = |it: char| {
        [it.is_ascii_digit(), it.is_lowercase(), it.is_uppercase(), it.is_alphanumeric()]
    };
    (first < last && first.is_alphanumeric() && kind(first) == kind(last)).then_some(first..=last)
}
