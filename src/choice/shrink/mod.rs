//! The shrink passes for a [`Document`]: first lists, with the largest cuts first, then values.

mod commands;
mod first_wrong_answer;
mod letters;
mod lists;
mod number_edits;
mod numbers;
mod random_variants;
mod sampling;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::evaluator::{Evaluation, Evaluator, Halt, Mismatch, Question, first_yes};
use super::structure::cut_plan::CutPlan;
use super::structure::{DimKind, Document, FieldId, Repair, Value};

/// A kind of edit is given up after this many invalid candidates in a row; more if one was valid.
const MAX_INVALID: usize = 4;
const MAX_INVALID_AFTER_VALID: usize = 12;
/// Samples get more tries, since the smallest may break a lower limit such as `n >= 3`.
const MAX_INVALID_SAMPLES: usize = 6;

const MAX_ROUNDS: usize = 4;

/// A class of edits that tend to be all valid or all invalid, and so are given up together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum EditKind {
    /// Cutting one family of dimensions, or all of them, down to a few items.
    Sample(Option<FieldId>),
    Cut(FieldId, Repair),
    /// Any other edit. These have too little in common, so they are never given up.
    Other,
}

#[derive(Clone, Copy, Default)]
struct EditStats {
    /// Invalid candidates since the last valid one.
    invalid: usize,
    was_valid: bool,
}

struct TextShrinker<'a> {
    document: Document,
    /// Computed on demand, and cleared when the document changes.
    plan: OnceCell<Rc<CutPlan>>,
    evaluator: &'a mut dyn Evaluator<String>,
    edit_stats: HashMap<EditKind, EditStats>,
    mismatch: Option<Mismatch>,
    /// The number of test cases in the original, which is thus known to be valid.
    most_cases: usize,
    /// The number of edits that have succeeded.
    version: u64,
}

pub(crate) struct ShrunkDocument {
    pub document: Document,
    pub has_valid_cuts: bool,
    /// Every cut of some dimension was invalid, so the inferred format is probably wrong.
    pub has_uncuttable_dim: bool,
}

pub(crate) fn shrink_document(
    document: Document,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<ShrunkDocument, Halt> {
    let cases = document.dims.iter().find(|dim| dim.kind == DimKind::Cases);
    let most_cases = cases.map_or(0, |dim| dim.len as usize);
    let mismatch = evaluator.mismatch();
    let (plan, edit_stats, version) = Default::default();
    let mut shrinker =
        TextShrinker { document, plan, evaluator, edit_stats, mismatch, most_cases, version };
    shrinker.shorten_lists()?;
    let has_valid_cuts = shrinker.edit_stats.values().any(|stats| stats.was_valid);
    let has_uncuttable_dim = shrinker.has_uncuttable_dim();
    shrinker.shorten_words()?;
    // Smaller values may allow further cuts, and further smaller values.
    for _ in 0..MAX_ROUNDS {
        if !shrinker.improves(TextShrinker::simplify_values)? {
            break;
        }
        shrinker.shorten_lists()?;
    }
    Ok(ShrunkDocument { document: shrinker.document, has_valid_cuts, has_uncuttable_dim })
}

impl TextShrinker<'_> {
    fn improves(&mut self, pass: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<bool, Halt> {
        let before = self.version;
        pass(self)?;
        Ok(self.version > before)
    }

    fn plan(&self) -> Rc<CutPlan> {
        self.plan.get_or_init(|| Rc::new(CutPlan::of(&self.document))).clone()
    }

    fn update(&mut self, change: impl FnOnce(&mut Document)) {
        change(&mut self.document);
        self.plan.take();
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
        self.try_edits(EditKind::Other, last_token.as_slice(), trimmed).map(drop)
    }

    /// How many more invalid candidates this kind of edit may give before it is given up.
    fn tries_left(&self, kind: EditKind) -> usize {
        let stats = self.edit_stats.get(&kind).copied().unwrap_or_default();
        match kind {
            EditKind::Other => usize::MAX,
            _ if stats.was_valid => MAX_INVALID_AFTER_VALID.saturating_sub(stats.invalid),
            EditKind::Sample(_) => MAX_INVALID_SAMPLES.saturating_sub(stats.invalid),
            _ => MAX_INVALID.saturating_sub(stats.invalid),
        }
    }

    fn has_uncuttable_dim(&self) -> bool {
        let mut was_valid = HashMap::<_, bool>::new();
        for (kind, stats) in &self.edit_stats {
            if let EditKind::Sample(Some(family)) | EditKind::Cut(family, _) = kind
                && (stats.was_valid || stats.invalid > 1)
            {
                *was_valid.entry(family).or_default() |= stats.was_valid;
            }
        }
        let is_refused = |family| was_valid.get(&family) == Some(&false);
        self.document.dims.iter().any(|dim| dim.len > 2 && is_refused(dim.family))
    }

    /// Applies the first edit that gives a smaller failing input, and returns its index.
    fn try_edits<E>(
        &mut self,
        kind: EditKind,
        edits: &[E],
        apply: impl Fn(&Document, &E) -> Option<Document>,
    ) -> Result<Option<usize>, Halt> {
        self.evaluator.within_budget()?;
        let tries_left = self.tries_left(kind);
        if tries_left == 0 || edits.is_empty() {
            return Ok(None);
        }
        let text = |edit: &E| apply(&self.document, edit)?.print();
        let mut candidates = edits.iter().map(|edit| text(edit).ok_or(Evaluation::Skipped));
        let evaluations = self.evaluator.ask(Question::Improves, &mut candidates, tries_left)?;
        let stats = self.edit_stats.entry(kind).or_default();
        for evaluation in &evaluations {
            match evaluation {
                Evaluation::Yes | Evaluation::NoFailure => {
                    *stats = EditStats { invalid: 0, was_valid: true }
                }
                Evaluation::Invalid => stats.invalid += 1,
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

    /// Binary search for the least number in `low..high` whose edit still fails. Returns it, or
    /// `high` if there is none.
    fn bisect(
        &mut self,
        kind: EditKind,
        (mut low, mut high): (usize, usize),
        apply: impl Fn(&Document, usize) -> Option<Document>,
    ) -> Result<usize, Halt> {
        loop {
            // The midpoints that come next as long as no edit fails, so they can run in parallel.
            let middle = |low: usize| (low < high).then(|| low.midpoint(high));
            let steps = Vec::from_iter(std::iter::successors(middle(low), |step| middle(step + 1)));
            match self.try_edits(kind, &steps, |document, &step| apply(document, step))? {
                Some(0) => high = steps[0],
                Some(taken) => (low, high) = (steps[taken - 1] + 1, steps[taken]),
                None => return Ok(high),
            }
        }
    }
}
