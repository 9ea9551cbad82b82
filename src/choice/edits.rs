//! Shrink candidates for typed instances, built only when the shrink loop asks for them.

use std::ops::Range;

use super::draw::{Integer, widen};
use super::evaluator::{
    Candidates, Evaluation, Evaluator, Halt, LazyCandidate, Mismatch, Question,
};

/// Collects a problem's shrink candidates. Each is an edit of a fresh copy of the instance.
pub struct Edits<'a, T> {
    original: &'a T,
    evaluator: &'a mut dyn Evaluator<T>,
}

impl<'a, T: Clone> Edits<'a, T> {
    pub(crate) fn new(original: &'a T, evaluator: &'a mut dyn Evaluator<T>) -> Self {
        Self { original, evaluator }
    }

    /// An evaluator for candidates of another type, such as text, which `convert` makes into a `T`.
    pub(crate) fn through<U>(&mut self, convert: impl Fn(U) -> Option<T>) -> impl Evaluator<U> {
        Converted { original: self.original, evaluator: &mut *self.evaluator, convert }
    }

    /// Proposes one edit.
    pub fn edit(&mut self, mut edit: impl FnMut(&mut T)) {
        let original = self.original;
        self.evaluator.offer(&mut || {
            let mut copy = original.clone();
            edit(&mut copy);
            copy
        });
    }

    /// Proposes an edit for runs of a list with `length` items: halves, then quarters, down to
    /// each single item. Never the whole list.
    pub fn runs(&mut self, length: usize, mut edit: impl FnMut(&mut T, Range<usize>)) {
        for run in halvings(length).flatten() {
            self.edit(|copy| edit(copy, run.clone()));
        }
    }

    /// Proposes an edit for values from `simplest` towards `value`: small ones, round ones, then
    /// ever closer to `value`. A value below `simplest` is raised in the same way.
    pub fn lower<N: Integer>(&mut self, value: N, simplest: N, mut edit: impl FnMut(&mut T, N)) {
        for lowered in towards(widen(value), widen(simplest)) {
            if let Ok(lowered) = N::try_from(lowered) {
                self.edit(|copy| edit(copy, lowered));
            }
        }
    }
}

/// Adapts an evaluator to candidates of another type. Those that `convert` refuses are invalid.
pub(crate) struct Converted<'a, T, F> {
    pub original: &'a T,
    pub evaluator: &'a mut dyn Evaluator<T>,
    pub convert: F,
}

impl<T: Clone, U, F: Fn(U) -> Option<T>> Evaluator<U> for Converted<'_, T, F> {
    fn offer(&mut self, build: LazyCandidate<'_, U>) {
        self.evaluator
            .offer(&mut || (self.convert)(build()).unwrap_or_else(|| self.original.clone()));
    }

    fn ask(
        &mut self,
        question: Question,
        candidates: Candidates<'_, U>,
        most_invalid: usize,
    ) -> Result<Vec<Evaluation>, Halt> {
        let mut converted =
            candidates.map(|candidate| (self.convert)(candidate?).ok_or(Evaluation::Invalid));
        self.evaluator.ask(question, &mut converted, most_invalid)
    }

    fn mismatch(&self) -> Option<Mismatch> {
        self.evaluator.mismatch()
    }

    fn within_budget(&mut self) -> Result<(), Halt> {
        self.evaluator.within_budget()
    }
}

/// Ranges to drop from a list: its halves, then its quarters and so on, each level from the end.
pub(crate) fn halvings(length: usize) -> impl Iterator<Item = impl Iterator<Item = Range<usize>>> {
    let halve = |width: &usize| (*width > 1).then(|| width.div_ceil(2));
    std::iter::successors(halve(&length), halve).map(move |width| {
        (0..length).step_by(width).rev().map(move |start| start..length.min(start + width))
    })
}

/// Candidates for a number, simplest first. From 57 to 1: 1, 2, 3, 5, 9, 10, 27, ..., 54, 56.
pub(crate) fn towards(value: i128, simplest: i128) -> Vec<i128> {
    if value < simplest {
        return towards(-value, -simplest).into_iter().map(|value| -value).collect();
    }
    let mut values = vec![simplest, simplest + 1, simplest + 2, value / 1000, value / 10];
    let mut unit = 10i128.pow(value.max(1).ilog10());
    values.extend([unit - 1, unit, value / 2]);
    while unit > 0 {
        values.extend([value - value % unit, value - 3 * unit, value - unit]);
        unit /= 10;
    }
    values.retain(|lowered| (simplest..value).contains(lowered));
    values.sort_unstable();
    values.dedup();
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_move_towards_the_simplest_from_either_side() {
        assert_eq!(towards(57, 1), [1, 2, 3, 5, 9, 10, 27, 28, 47, 50, 54, 56]);
        assert_eq!(towards(-4, 0), [0, -1, -2, -3]);
        assert_eq!(towards(1, 1), []);
    }

    #[test]
    fn runs_go_from_halves_to_single_items() {
        let mut seen = Vec::new();
        let mut offer = |build: LazyCandidate<'_, Range<usize>>| seen.push(build());
        Edits::new(&(0..0), &mut offer).runs(3, |copy, run| *copy = run);
        assert_eq!(seen, [2..3, 0..2, 2..3, 1..2, 0..1]);
    }
}
