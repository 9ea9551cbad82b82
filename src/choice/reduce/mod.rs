//! Shrinks a [`Document`] in few calls: lists first, boldest cuts first, and then values.

mod amounts;
mod keys;
mod letters;
mod lists;
mod mismatch;
mod numbers;
mod samples;
mod variants;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::evaluator::{Evaluation, Evaluator, Halt, Mismatch, Question, first_yes};
use super::structure::overview::Overview;
use super::structure::{AxisKind, Document, FieldId, Repair, Value};

/// A guess is dropped after this many refusals in a row, or after more if it was once accepted.
const PATIENCE: usize = 4;
const PATIENCE_ONCE_ACCEPTED: usize = 12;
/// The smallest samples may break a lower limit.
const PATIENCE_WITH_SAMPLES: usize = 6;

const MOST_ROUNDS: usize = 4;

/// A kind of edit that is valid only if the format is what we take it for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Guess {
    /// Of one family of axes, or of all.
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
    /// Of the document as it is, once it has been asked for.
    overview: OnceCell<Rc<Overview>>,
    evaluator: &'a mut dyn Evaluator<String>,
    guesses: HashMap<Guess, Standing>,
    mismatch: Option<Mismatch>,
    /// An input may have this many test cases, since the original did.
    most_cases: usize,
    /// The number of edits that were taken.
    version: u64,
}

pub(crate) struct Reduced {
    pub document: Document,
    pub has_valid_cuts: bool,
    /// Every cut of some axis was refused, so the structure is probably wrong.
    pub has_refused_axis: bool,
}

pub(crate) fn reduce(
    document: Document,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<Reduced, Halt> {
    let cases = document.axes.iter().find(|axis| axis.kind == AxisKind::Cases);
    let most_cases = cases.map_or(0, |axis| axis.len as usize);
    let mismatch = evaluator.mismatch();
    let (overview, guesses, version) = Default::default();
    let mut reducer =
        Reducer { document, overview, evaluator, guesses, mismatch, most_cases, version };
    reducer.shorten_lists()?;
    let has_valid_cuts = reducer.guesses.values().any(|standing| standing.was_accepted);
    let has_refused_axis = reducer.has_refused_axis();
    reducer.shorten_words()?;
    // Smaller values make room for further cuts, and for each other.
    for _ in 0..MOST_ROUNDS {
        if !reducer.changes(Reducer::simplify_values)? {
            break;
        }
        reducer.shorten_lists()?;
    }
    Ok(Reduced { document: reducer.document, has_valid_cuts, has_refused_axis })
}

impl Reducer<'_> {
    fn changes(&mut self, pass: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<bool, Halt> {
        let before = self.version;
        pass(self)?;
        Ok(self.version > before)
    }

    fn overview(&self) -> Rc<Overview> {
        self.overview.get_or_init(|| Rc::new(Overview::of(&self.document))).clone()
    }

    fn update(&mut self, change: impl FnOnce(&mut Document)) {
        change(&mut self.document);
        self.overview.take();
    }

    fn simplify_values(&mut self) -> Result<(), Halt> {
        self.drop_last_empty_lines()?;
        self.lower_letters()?;
        self.lower_numbers()
    }

    fn drop_last_empty_lines(&mut self) -> Result<(), Halt> {
        let last_token =
            self.document.cells.iter().rposition(|cell| cell.value != Value::LineBreak);
        let trimmed = |document: &Document, &last: &usize| {
            let mut copy = (last + 2 < document.cells.len()).then(|| document.clone())?;
            copy.cells.truncate(last + 2);
            Some(copy)
        };
        self.first(Guess::Unrelated, last_token.as_slice(), trimmed).map(drop)
    }

    /// How many more refusals the guess may get.
    fn patience(&self, guess: Guess) -> usize {
        let standing = self.guesses.get(&guess).copied().unwrap_or_default();
        match guess {
            Guess::Unrelated => usize::MAX,
            _ if standing.was_accepted => PATIENCE_ONCE_ACCEPTED.saturating_sub(standing.refusals),
            Guess::Sample(_) => PATIENCE_WITH_SAMPLES.saturating_sub(standing.refusals),
            _ => PATIENCE.saturating_sub(standing.refusals),
        }
    }

    fn has_refused_axis(&self) -> bool {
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
        self.evaluator.within_budget()?;
        let patience = self.patience(guess);
        if patience == 0 || edits.is_empty() {
            return Ok(None);
        }
        let text = |edit: &E| apply(&self.document, edit)?.print();
        let mut candidates = edits.iter().map(|edit| text(edit).ok_or(Evaluation::Skipped));
        let evaluations = self.evaluator.ask(Question::Improves, &mut candidates, patience)?;
        let standing = self.guesses.entry(guess).or_default();
        for evaluation in &evaluations {
            match evaluation {
                Evaluation::Yes | Evaluation::Passes => {
                    *standing = Standing { refusals: 0, was_accepted: true }
                }
                Evaluation::Invalid => standing.refusals += 1,
                Evaluation::Skipped => {}
            }
        }

        let taken = first_yes(&evaluations);
        if let Some(document) = taken.and_then(|index| apply(&self.document, &edits[index])) {
            self.update(|current| *current = document);
            self.mismatch = self.evaluator.mismatch();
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
