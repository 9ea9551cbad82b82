//! Shrinks a [`Document`] in few calls: lists first, boldest cuts first, and then values.

mod amounts;
mod clue;
mod keys;
mod letters;
mod lists;
mod numbers;
mod samples;
mod variants;

use std::collections::HashMap;

use super::referee::{Clue, Halt, Question, Referee, Ruling, granted};
use super::structure::{AxisKind, Document, FieldId, Repair};

/// A guess is dropped after this many refusals in a row, or after more if it was once accepted.
const PATIENCE: usize = 4;
const PATIENCE_ONCE_ACCEPTED: usize = 12;

/// A kind of edit that is valid only if the format is what we take it for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Guess {
    /// The tiny may break a lower limit, so bold cuts count apart from the others.
    Sample(Option<FieldId>),
    Cut(FieldId, Repair),
    /// Too unlike the next to say anything about it.
    Unrelated,
}

#[derive(Clone, Copy, Default)]
struct Standing {
    /// Since it was last accepted.
    refusals: usize,
    was_accepted: bool,
}

struct Reducer<'a> {
    document: Document,
    referee: &'a mut dyn Referee<String>,
    guesses: HashMap<Guess, Standing>,
    clue: Option<Clue>,
    /// The number of edits that were taken.
    version: u64,
    /// The candidates that were run, and those of them that lowered single numbers.
    calls: usize,
    refining_calls: usize,
}

pub(crate) struct Reduced {
    pub document: Document,
    /// Every cut of some axis was refused, so the structure is probably wrong.
    pub is_in_doubt: bool,
}

pub(crate) fn reduce(
    document: Document,
    referee: &mut dyn Referee<String>,
) -> Result<Reduced, Halt> {
    let cases = document.axes.iter().find(|axis| axis.kind == AxisKind::Cases);
    let most_cases = cases.map_or(0, |axis| axis.len as usize);
    let clue = referee.clue();
    let (guesses, version, calls, refining_calls) = Default::default();
    let mut reducer = Reducer { document, referee, guesses, clue, version, calls, refining_calls };
    reducer.shorten_lists()?;
    let is_in_doubt = reducer.is_in_doubt();
    reducer.try_variants(most_cases)?;
    reducer.shorten_words()?;
    while reducer.changes(Reducer::simplify_values)? && reducer.changes(Reducer::shorten_lists)? {}
    Ok(Reduced { document: reducer.document, is_in_doubt })
}

impl Reducer<'_> {
    fn changes(&mut self, pass: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<bool, Halt> {
        let before = self.version;
        pass(self)?;
        Ok(self.version > before)
    }

    fn simplify_values(&mut self) -> Result<(), Halt> {
        self.lower_letters()?;
        self.lower_numbers()
    }

    /// How many more refusals the guess may get.
    fn patience(&self, guess: Guess) -> usize {
        let standing = self.guesses.get(&guess).copied().unwrap_or_default();
        match guess {
            Guess::Unrelated => usize::MAX,
            _ if standing.was_accepted => PATIENCE_ONCE_ACCEPTED.saturating_sub(standing.refusals),
            _ => PATIENCE.saturating_sub(standing.refusals),
        }
    }

    fn is_in_doubt(&self) -> bool {
        let mut was_accepted = HashMap::<_, bool>::new();
        for (guess, standing) in &self.guesses {
            if let Guess::Sample(Some(family)) | Guess::Cut(family, _) = guess
                && (standing.was_accepted || standing.refusals > 1)
            {
                *was_accepted.entry(family).or_default() |= standing.was_accepted;
            }
        }
        self.document
            .axes
            .iter()
            .any(|axis| axis.len > 2 && was_accepted.get(&axis.family) == Some(&false))
    }

    /// Takes the first edit that keeps the failure, and returns its index.
    fn first<E>(
        &mut self,
        guess: Guess,
        edits: &[E],
        apply: impl Fn(&Document, &E) -> Option<Document>,
    ) -> Result<Option<usize>, Halt> {
        self.referee.within_budget()?;
        let patience = self.patience(guess);
        if patience == 0 || edits.is_empty() {
            return Ok(None);
        }
        let mut offered = Vec::new();
        let mut candidates = edits.iter().enumerate().filter_map(|(index, edit)| {
            let text = apply(&self.document, edit)?.print()?;
            offered.push(index);
            Some(Some(text))
        });
        let rulings = self.referee.ask(Question::Improves, &mut candidates, patience)?;
        self.calls += rulings.iter().filter(|ruling| **ruling != Ruling::Skipped).count();
        let standing = self.guesses.entry(guess).or_default();
        for ruling in &rulings {
            match ruling {
                Ruling::Yes | Ruling::Lost => {
                    *standing = Standing { refusals: 0, was_accepted: true }
                }
                Ruling::Invalid => standing.refusals += 1,
                Ruling::Skipped => {}
            }
        }

        let taken = granted(&rulings).map(|place| offered[place]);
        if let Some(document) = taken.and_then(|index| apply(&self.document, &edits[index])) {
            (self.document, self.clue) = (document, self.referee.clue());
            self.version += 1;
        }
        Ok(taken)
    }

    /// Looks for the least number in `low..high` whose edit keeps the failure, and returns it,
    /// or `high`.
    fn bisect(
        &mut self,
        guess: Guess,
        (mut low, mut high): (usize, usize),
        apply: impl Fn(&Document, usize) -> Option<Document>,
    ) -> Result<usize, Halt> {
        loop {
            // What a bisection asks as long as the answer is no.
            let middle = |low: usize| (low < high).then(|| low.midpoint(high));
            let steps = Vec::from_iter(std::iter::successors(middle(low), |step| middle(step + 1)));
            match self.first(guess, &steps, |document, &step| apply(document, step))? {
                Some(0) => high = steps[0],
                Some(taken) => (low, high) = (steps[taken - 1] + 1, steps[taken]),
                None => return Ok(high),
            }
        }
    }
}
