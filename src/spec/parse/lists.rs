//! Reads an alphabet or a list of words, which are text and not terms.

use super::lex::quotation;
use super::sentence::Sentence;
use super::statement::Statement;
use crate::spec::error::{Source, SpecError};

const MOST_LETTERS: usize = 1 << 16;

impl Sentence<'_> {
    /// The rest of the line as it is written, in pieces, each with whether it was in quotes. It
    /// ends before "of length".
    fn pieces(&mut self) -> Vec<(Source, String, bool)> {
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
        // A full stop that stands alone is one of the list.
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
        let (at, mut letters, mut has_case) = (self.parser.clone(), Vec::new(), false);
        let pieces = self.pieces();
        for (source, text, is_quoted) in &pieces {
            let characters = Vec::from_iter(text.chars());
            match (&text.to_lowercase()[..], &characters[..]) {
                _ if *is_quoted && !text.contains(char::is_whitespace) => letters.extend(&characters),
                ("lowercase" | "lower-case" | "small", _) => letters.extend('a'..='z'),
                ("uppercase" | "upper-case" | "capital", _) => letters.extend('A'..='Z'),
                ("digits" | "digit", _) => letters.extend('0'..='9'),
("zeros" | "zeroes", _) => letters.push('0'),
("ones", _) => letters.push('1'),
                ("and" | "or" | "the" | "english" | "latin" | "letters" | "letter" | "characters" | "only", _) => {}
                (_, &[first, '-', last]) if first <= last => letters.extend((first..=last).take(MOST_LETTERS)),
                (_, &[letter]) if !is_quoted => letters.push(letter),
                _ => return Err(source.error("expected a range such as `a-z`, or characters in quotes, with no space among them")),
            }
            has_case |= ["lower", "upper", "small", "capital"]
                .iter()
                .any(|case| text.to_lowercase().starts_with(case));
        }
        if !has_case
            && pieces.iter().any(|(_, text, is_quoted)| !is_quoted && text == "letters")
            && letters.iter().all(char::is_ascii_digit)
        {
            letters.extend(('a'..='z').chain('A'..='Z'));
        }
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
        if let [open, inside @ .., close] = self.parser.tokens
            && open.is("{")
            && close.is("}")
            && inside.iter().any(|token| token.is(","))
        {
            self.parser.tokens = inside;
        }
        let at = self.parser.clone();
        let mut pieces = self.pieces();
        // In `AND or XOR` only the middle one is no word of the list.
        let is_joint = |(_, text, is_quoted): &(Source, String, bool)| {
            !is_quoted && ["or", "and"].contains(&&text[..])
        };
        if pieces.len() > 2 && is_joint(&pieces[pieces.len() - 2]) {
            let joint = pieces[pieces.len() - 2].1.clone();
            pieces.retain(|piece| !(is_joint(piece) && piece.1 == joint));
        }
        // Prose must not pass for a list, as `U (up)` or `0 or greater` would.
        let is_odd = |(_, text, is_quoted): &&(Source, String, bool)| {
            let is_word = text.len() > 1 && text.chars().all(char::is_lowercase);
            let is_gloss = text.len() > 2
                && (text.starts_with('(') || text.ends_with(')'))
                && text.contains(char::is_alphabetic);
            let is_prose = is_gloss
                || text.starts_with("..")
                || text.starts_with(['\\', '…'])
                || (is_word && !is_announced);
            text.is_empty() || text.contains(char::is_whitespace) || (is_prose && !is_quoted)
        };
        if let Some((source, ..)) = pieces.iter().find(is_odd) {
            let error = source.error("each of the list must be one token, written out");
            return Err(error.help(
                "write `d is one of L R`, with quotes around anything that looks like prose",
            ));
        }
        let words = Vec::from_iter(
            pieces
                .into_iter()
                .map(|(_, text, is_quoted)| if is_quoted { text } else { text.replace('−', "-") }),
        );
        if words.is_empty() {
            return Err(at.unexpected("a list"));
        }
        self.each(|subject| Statement::OneOf(subject.clone(), words.clone()));
        Ok(())
    }
}
