//! Parses the values in "is one of L R" and the alphabet in "is a string of a-z". Both are read
//! from the raw text, since `+` or `a-z` is not arithmetic here.

use std::ops::RangeInclusive;

use super::Fact;
use super::comparison::CmpOp;
use super::connectives::CONDITION_WORDS;
use super::formula::Formula;
use super::sentence::{bounded, each};
use crate::spec::error::{Source, SpecError};
use crate::spec::parse::ast::Term;
use crate::spec::parse::lexer::{COMPARISONS, DOTS, Token, lex, quotation};
use crate::spec::parse::parser::Parser;
use crate::spec::parse::resolve::types::integer;

const MAX_LETTERS: usize = 1 << 16;
const MAX_WORDS: usize = 1_000;

/// One entry of a list.
struct Piece {
    source: Source,
    text: String,
    is_quoted: bool,
    follows_comma: bool,
}

impl Piece {
    /// Whether it is one of these words, with no quotes.
    fn is(&self, words: &str) -> bool {
        !self.is_quoted && words.split(' ').any(|word| word == self.text)
    }
}

impl<'l> Parser<'l> {
    /// The tokens of a list. It goes on to a condition, to "of length" or to the end of the line.
    fn list_tokens(&self) -> &'l [Token] {
        let mut ahead = self.clone();
        while !(ahead.tokens.is_empty()
            || ahead.sees(CONDITION_WORDS)
            || ahead.sees("of|with|whose length")
            || ahead.sees_bracketed_statement() && !ahead.tokens[1].is_any(COMPARISONS))
        {
            ahead.next();
        }
        let own = &self.tokens[..self.tokens.len() - ahead.tokens.len()];
        // A final `.` after a space is an entry of the list, and not a full stop.
        match own {
            [rest @ .., stop] if ahead.tokens.is_empty() && stop.is(".") && !stop.is_spaced => rest,
            _ => own,
        }
    }

    /// Whether values come next with no "one of" before them, as in "is L or R" and "is 5".
    pub(super) fn sees_values(&self) -> bool {
        let tokens = self.list_tokens();
        matches!(tokens, [only] if only.word().is_none()) || tokens.iter().any(|it| it.is("or"))
    }

    /// Consumes `count` tokens, and splits their text at spaces and commas.
    fn pieces(&mut self, count: usize) -> Result<Vec<Piece>, SpecError> {
        let before = self.tokens;
        self.tokens = &before[count..];
        let (source, span) = (self.source, self.span_since(before));
        let is_gap = |it: char| it.is_whitespace() || ",$".contains(it);
        let (mut pieces, mut rest) = (Vec::<Piece>::new(), &source.text[span.clone()]);
        while let Some(start) = rest.find(|it| !is_gap(it)) {
            let (gap, own) = rest.split_at(start);
            let word = &own[..own.find(is_gap).unwrap_or(own.len())];
            let (text, length) = quotation(own).unwrap_or((word, word.len()));
            let at = span.end - own.len();
            let (is_quoted, follows_comma) = (text.len() < length, gap.contains(','));
            pieces.push(Piece {
                source: source.at(at..at + length),
                text: text.into(),
                is_quoted,
                follows_comma,
            });
            rest = &own[length..];
        }
        let is_name = |it: &Piece| !it.is_quoted && self.scope.is_declared(&it.text);
        let is_sign = |it: &Piece| {
            !it.is_quoted && matches!(&lex(&it.text).0[..], [sign] if sign.is_any(COMPARISONS))
        };
        match pieces
            .windows(3)
            .find(|it| is_sign(&it[1]) && !is_sign(&it[0]) && (is_name(&it[0]) || is_name(&it[2])))
        {
            Some(three) => Err(three[1]
                .source
                .error("a list goes on to the end of its line")
                .help("give the comparison a line of its own, or write the sign in quotes")),
            None => Ok(pieces),
        }
    }

    pub(super) fn alphabet(&mut self) -> Result<Vec<char>, SpecError> {
        let (at, mut pieces) = (self.clone(), self.pieces(self.list_tokens().len())?);
        while let Some(at) = pieces.windows(3).position(|three| three[1].is("to through")) {
            let last =
                pieces.drain(at + 1..at + 3).next_back().map(|it| it.text).unwrap_or_default();
            (pieces[at].text, pieces[at].is_quoted) =
                (format!("{}-{last}", pieces[at].text), false);
        }
        // A class that characters follow at once only describes them, as in "digits 0 and 1".
        let (mut letters, mut classes, mut pending) = (Vec::new(), Vec::new(), Vec::new());
        let has_case = pieces.iter().any(|it| {
            class_of(it).is_some_and(|it| it.len() == 1 && it[0].start().is_alphabetic())
        });
        for piece @ Piece { source, text, is_quoted, .. } in &pieces {
            if piece.follows_comma || piece.is("and or") {
                classes.append(&mut pending);
            }
            let own = match (range_in(text), class_of(piece)) {
                (Some(_), _) if *is_quoted => {
                    return Err(source
                        .error("this may be a range or three characters")
                        .help("write a range without quotes, or put the `-` last"));
                }
                (Some(range), _) => range.take(MAX_LETTERS).collect(),
                (_, Some(class)) => {
                    pending.extend(class.iter().filter(|_| class.len() == 1 || !has_case).cloned());
                    continue;
                }
                _ if piece.is("zeros zeroes ones") => vec![if text == "ones" { '1' } else { '0' }],
                _ if !text.contains(char::is_whitespace)
                    && (*is_quoted || text.chars().count() == 1) =>
                {
                    text.chars().collect()
                }
                _ => {
                    return Err(source.error(
                        "expected a range such as `a-z`, or characters in quotes, with no space \
                         among them",
                    ));
                }
            };
            if pending.iter().any(|class| own.iter().any(|it| class.contains(it))) {
                pending.clear();
            }
            letters.extend(own);
        }
        classes.append(&mut pending);
        if let Some(class) =
            classes.iter().find(|class| letters.iter().any(|it| class.contains(it)))
        {
            let class = format!("{}-{}", class.start(), class.end());
            self.warn(&format!(
                "the alphabet has all of {class}, though the line also names some of them. Write \
                 `{class}`, or only those"
            ));
        }
        if let [.., last] = &pieces[..]
            && self.sees(".")
            && !last.is_quoted
            && matches!(last.text.as_bytes(), [sign] if sign.is_ascii_punctuation())
            && !(letters.contains(&'.')
                || pieces.iter().any(|it| it.follows_comma || it.is("and or")))
        {
            let text = &last.text;
            self.warn(&format!(
                "the last `.` is read as a full stop. Write `\"{text}\"`, or `\"{text}.\"`"
            ));
        }
        let is_word = |it: &&Piece| {
            it.is_quoted && it.text.len() > 1 && it.text.chars().all(char::is_alphabetic)
        };
        if pieces.iter().filter(is_word).count() > 1
            && pieces.iter().any(|it| it.follows_comma || it.is("and or"))
        {
            self.warn(
                "the words are read as their letters, in any order. Write the letters in one \
                 pair of quotes, or leave whole words to --validator",
            );
        }
        letters.extend(classes.into_iter().flatten());
        letters.retain(|letter| !letter.is_whitespace() && !letter.is_control());
        letters.sort_unstable();
        letters.dedup();
        if letters.is_empty() { Err(at.unexpected("an alphabet")) } else { Ok(letters) }
    }

    /// Parses what follows `∈` or "one of": an interval, a range or a list.
    pub(super) fn member_of(&mut self, subjects: &[Term]) -> Result<Formula, SpecError> {
        const NOUNS: &str = "letters|characters|words|strings|numbers|integers";
        if self.take("the following") || self.take(&format!("the {NOUNS}")) {
            self.take_each(&[NOUNS, ":"]);
        }
        let mut in_braces = self.tokens.iter().take_while(|it| !it.is("}"));
        let bounds = if self.sees("{") && in_braces.any(|it| it.is(DOTS)) {
            self.range()?
        } else if let Some(bounds) = self.attempt(Self::interval) {
            bounds
        } else {
            return self.one_of(subjects, true);
        };
        Ok(bounded(subjects, Term::clone, &bounds))
    }

    /// Parses `[1, N]` or `[0, N)`.
    fn interval(&mut self) -> Option<[(CmpOp, Term); 2]> {
        let lower = if self.sees("[") { CmpOp::AtLeast } else { CmpOp::Greater };
        let least = self.expect("(|[").and_then(|()| self.term_before(",")).ok()?;
        let most = self.term().ok()?;
        let upper = if self.sees("]") { CmpOp::AtMost } else { CmpOp::Less };
        self.take(")|]").then_some([(lower, least), (upper, most)])
    }

    /// `is_announced` says that "one of" came before, so that words are no prose.
    pub(super) fn one_of(
        &mut self,
        subjects: &[Term],
        is_announced: bool,
    ) -> Result<Formula, SpecError> {
        let (at, close) = (self.clone(), self.tokens.iter().position(|it| it.is("}")));
        // In `one of { }`, the braces are the values.
        let is_set = |&close: &usize| {
            self.sees("{") && (close == 2 || self.tokens[..close].iter().any(|it| it.is(",")))
        };
        let mut pieces = match close.filter(is_set) {
            Some(close) => {
                self.expect("{").and(self.pieces(close - 1)).inspect(|_| _ = self.next())?
            }
            None => self.pieces(self.list_tokens().len())?,
        };
        // Drop the "or" of `L or R`. In `AND or XOR` the other two are entries.
        if let [_, .., joint, _] = &pieces[..]
            && let Some(joint) = ["or", "and"].into_iter().find(|word| joint.is(word))
        {
            pieces.retain(|piece| !piece.is(joint));
        }
        if let Some(piece) = pieces.iter().find(|it| !is_one_token(it, is_announced)) {
            let error = piece.source.error("each of the list must be one token, written out");
            return Err(error.help(
                "write `d is one of L R`, with quotes around anything that looks like prose or \
                 arithmetic",
            ));
        }
        let has_numbers = pieces.iter().any(|it| integer(&it.text).is_some());
        let is_name = |it: &Piece| {
            !it.is_quoted && self.scope.is_declared(it.text.split('_').next().unwrap_or_default())
        };
        for piece @ Piece { source, text, is_quoted, .. } in &pieces {
            let is_word = !is_quoted && text.len() > 1 && text.chars().all(char::is_lowercase);
            if is_name(piece) && (has_numbers || text.contains('_')) {
                let error = source.error(format!("a list has no names, and `{text}` is one"));
                return Err(error.help(format!("write `x = 1 or {text}`, or the letter in quotes")));
            } else if (is_word && has_numbers) || pieces.iter().all(is_name) {
                self.warn(&format!(
                    "`{text}` is read as a token of the input. Write `\"{text}\"`; for the value \
                     of a name, write `x = a or b`"
                ));
            }
        }
        let words = Vec::from_iter(pieces.into_iter().flat_map(|it| match range_in(&it.text) {
            _ if it.is_quoted => vec![it.text],
            Some(range) => range.take(MAX_WORDS + 1).map(String::from).collect(),
            None => vec![it.text.replace('−', "-")],
        }));
        if !(1..=MAX_WORDS).contains(&words.len()) {
            return Err(at.unexpected(&format!("a list of 1 to {MAX_WORDS} values")));
        }
        Ok(each(subjects, |it| Fact::OneOf(it, words.clone())))
    }
}

/// Prose must not pass for a list, as `U (up)` or `0 or greater` would.
fn is_one_token(piece @ Piece { text, is_quoted, .. }: &Piece, is_announced: bool) -> bool {
    let is_word = text.len() > 1 && text.chars().all(char::is_lowercase);
    let is_remark = text.len() > 2
        && text.contains(['(', ')', '[', ']', '{', '}'])
        && text.contains(char::is_alphanumeric);
    let is_sum = text.len() > 2
        && text.contains(|it: char| it.is_ascii_digit())
        && text.trim_start_matches(['-', '+']).contains(['^', '*', '/', '+', '-', '\\']);
    let is_prose = ((is_remark || is_sum) && range_in(text).is_none())
        || text.contains("..")
        || text.starts_with(['\\', '…'])
        || piece.is("and or is are to")
        || (is_word && !is_announced);
    !(text.is_empty() || text.contains(char::is_whitespace) || (is_prose && !is_quoted))
}

/// The characters that a word of an alphabet stands for. A word such as "English" has none.
fn class_of(piece: &Piece) -> Option<Vec<RangeInclusive<char>>> {
    Some(match &piece.text.to_lowercase()[..] {
        _ if piece.is_quoted => return None,
        "lowercase" | "lower-case" | "small" => vec!['a'..='z'],
        "uppercase" | "upper-case" | "capital" => vec!['A'..='Z'],
        "digits" | "digit" => vec!['0'..='9'],
        "letters" | "letter" => vec!['a'..='z', 'A'..='Z'],
        "and" | "or" | "the" | "english" | "latin" | "characters" | "only" | "from" => Vec::new(),
        _ => return None,
    })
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
