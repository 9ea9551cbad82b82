//! Small inputs by the kind of their answer, so that those with a rare one can be varied.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::choice::draw::Draw;
use crate::spec::generate::Literals;
use crate::spec::input::Input;
use crate::text::token_spans;

/// In a longer input, an edit hardly touches what made its answer.
const MOST_VALUES: u64 = 200;
/// An answer's kind is that of its first tokens.
const TELLING_TOKENS: usize = 3;
/// Longer words are all of one kind, as longer numbers of one length are.
const LONGEST_WORD: usize = 10;
const MOST_KINDS: usize = 256;
const MOST_WORDS: usize = 16;
/// Of each kind and size.
const KEPT: usize = 8;

/// What is kept of an output.
pub(super) struct Answer {
    kind: Kind,
    /// Its first words that the input does not have. An input that does may confuse a program.
    words: Vec<String>,
}

impl Answer {
    pub(super) fn of(input: &Input, output: &[u8]) -> Self {
        let tokens = token_spans(output).take(MOST_WORDS).map(|span| &output[span]);
        let words = tokens.filter(|token| {
            (2..=LONGEST_WORD).contains(&token.len()) && token.iter().all(u8::is_ascii_alphabetic)
        });
        let words = words.map(|word| String::from_utf8_lossy(word).into_owned());
        Self {
            kind: Kind::of(output),
            words: words.filter(|word| !input.text.contains(word)).collect(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Kind(u64);

#[derive(Clone)]
pub(super) struct Candidate {
    pub input: Input,
    /// The answer to the input of which it is a variation.
    pub origin: Option<Kind>,
}

impl Candidate {
    pub(super) fn fresh(input: Input) -> Self {
        Self { input, origin: None }
    }
}

impl Kind {
    fn of(output: &[u8]) -> Self {
        let outline = |token: &'_ [u8]| {
            let digits = token.strip_prefix(b"-").unwrap_or(token);
            let whole = digits.iter().take_while(|byte| byte.is_ascii_digit()).count();
            match whole {
                0 if token.len() <= LONGEST_WORD => (token.to_vec(), 0),
                0 => (Vec::new(), 0),
                1 if token.len() <= 2 => (token.to_vec(), 0),
                _ => (token[..token.len() - digits.len()].to_vec(), whole.min(20)),
            }
        };
        let tokens = token_spans(output).take(TELLING_TOKENS).map(|span| outline(&output[span]));
        let mut outlines = Vec::from_iter(tokens);
        // In a list, which small number stands where tells little.
        if outlines.len() > 1 {
            for (text, length) in &mut outlines {
                if matches!(text[..], [b'1'..=b'9']) {
                    (*text, *length) = (Vec::new(), 1);
                }
            }
            outlines.sort();
            outlines.dedup();
        }
        Self(BuildHasherDefault::<DefaultHasher>::default().hash_one(outlines))
    }
}

#[derive(Default)]
struct Shelf {
    count: u64,
    /// The latest inputs of each order of size. A rare answer is often the rarer the larger the
    /// input is, so each size gets the same chance.
    by_size: BTreeMap<u32, Vec<Input>>,
}

#[derive(Default)]
pub(super) struct Corpus {
    /// Apart from the others lie the inputs where an edit changed the answer's kind, since faults
    /// gather at such an edge.
    shelves: BTreeMap<(Kind, bool), Shelf>,
    /// Those of the sources, and words from answers.
    pub literals: Literals,
    learned_words: usize,
}

impl Corpus {
    pub(super) fn new(literals: Literals) -> Self {
        Self { literals, ..Self::default() }
    }

    pub(super) fn would_take(input: &Input) -> bool {
        input.scale.values <= MOST_VALUES
    }

    pub(super) fn add(
        &mut self,
        Candidate { input, origin }: Candidate,
        Answer { kind, words }: Answer,
    ) {
        let place = (kind, origin.is_some_and(|origin| origin != kind));
        for word in words {
            if self.learned_words < MOST_WORDS && !self.literals.words.contains(&word) {
                self.literals.words.push(word);
                self.learned_words += 1;
            }
        }
        if self.shelves.len() >= MOST_KINDS && !self.shelves.contains_key(&place) {
            return;
        }
        let shelf = self.shelves.entry(place).or_default();
        shelf.count += 1;
        let order = input.scale.values.pow(2).checked_ilog2().unwrap_or(0);
        let inputs = shelf.by_size.entry(order).or_default();
        if inputs.len() == KEPT {
            inputs.remove(0);
        }
        inputs.push(input);
    }

    /// The rarer an answer, the likelier one of its inputs is.
    pub(super) fn pick(&self, choices: &mut impl Draw) -> Option<(&Input, Kind)> {
        let weight = |shelf: &Shelf| (1 << 20) / (shelf.count + 3).isqrt();
        let mut ticket = choices.range(1..=self.shelves.values().map(weight).sum());
        let (&(kind, _), shelf) = self.shelves.iter().find(|(_, shelf)| {
            ticket = ticket.saturating_sub(weight(shelf));
            ticket == 0
        })?;
        let inputs = shelf.by_size.values().nth(choices.range(0..=shelf.by_size.len() - 1))?;
        Some((inputs.get(choices.range(0..=inputs.len() - 1))?, kind))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_are_told_apart_by_words_small_numbers_signs_and_lengths() {
        let kinds = ["Yes", "No", "0", "1", "-1", "12", "-12", "123", "0 5", "Yes\n3"];
        let kinds = std::collections::BTreeSet::from_iter(kinds.map(|it| Kind::of(it.as_bytes())));
        assert_eq!(kinds.len(), 10);
        for [one, other] in [["123", "987\n"], ["1 2 3", "3 1 2 50"], ["No\nNo", "No"]] {
            assert!(Kind::of(one.as_bytes()) == Kind::of(other.as_bytes()), "{one}");
        }
    }
}
