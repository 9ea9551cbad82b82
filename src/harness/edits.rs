//! Proposals for simpler instances, built only when the shrink loop asks for them.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use super::Problem;
use super::draw::{Integer, widen};
use super::file::{is_valid, print};

/// Builds one proposal.
pub(super) type Build<'b, T> = &'b mut dyn FnMut() -> T;

/// Collects a problem's proposals for simpler instances. Each is an edit of a fresh copy.
pub struct Edits<'a, T> {
    original: &'a T,
    offer: &'a mut dyn FnMut(Build<'_, T>),
}

impl<'a, T: Clone> Edits<'a, T> {
    pub(super) fn new(original: &'a T, offer: &'a mut dyn FnMut(Build<'_, T>)) -> Self {
        Self { original, offer }
    }

    /// Proposes one edit.
    pub fn edit(&mut self, mut edit: impl FnMut(&mut T)) {
        let original = self.original;
        (self.offer)(&mut || {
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

/// The runs of a list, level by level: halves, quarters and so on, each level from the end.
pub(super) fn halvings(length: usize) -> impl Iterator<Item = impl Iterator<Item = Range<usize>>> {
    let halve = |width: &usize| (*width > 1).then(|| width.div_ceil(2));
    std::iter::successors(halve(&length), halve).map(move |width| {
        (0..length).step_by(width).rev().map(move |start| start..length.min(start + width))
    })
}

fn towards(value: i128, simplest: i128) -> Vec<i128> {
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

/// The order in which inputs shrink: fewer tokens, then fewer doubtful readings of the statement,
/// then fewer bytes, then earlier in the alphabet. It has no endless descent, so shrinking ends
/// whatever is proposed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Weight {
    pub tokens: usize,
    readings: usize,
    bytes: usize,
    pub text: String,
}

impl Weight {
    pub(super) fn of_text(text: String) -> Self {
        Self { tokens: count_tokens(&text), readings: 0, bytes: text.len(), text }
    }

    pub(super) fn of<P: Problem>(file: &[P::Instance]) -> Self {
        Self { readings: P::readings(file, &[]).len(), ..Self::of_text(print::<P>(file)) }
    }
}

pub(super) fn fingerprint(text: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(text)
}

pub(super) fn count_tokens(text: &str) -> usize {
    text.split_ascii_whitespace().count()
}

/// One step of shrinking: the problem's proposals that are valid and strictly smaller.
///
/// Smaller means fewer tokens of judge input, then fewer [`readings`](Problem::readings), then
/// fewer bytes, then earlier in byte order.
pub fn smaller<P: Problem>(instance: &P::Instance) -> impl Iterator<Item = P::Instance> + use<P> {
    let weigh = |instance: &P::Instance| Weight::of::<P>(std::slice::from_ref(instance));
    let weight = weigh(instance);
    let mut proposals = Vec::new();
    P::simplify(instance, &mut Edits::new(instance, &mut |build| proposals.push(build())));
    proposals
        .into_iter()
        .filter(move |proposal| weigh(proposal) < weight && is_valid::<P>(proposal))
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
        let mut offer = |build: Build<'_, Range<usize>>| seen.push(build());
        Edits::new(&(0..0), &mut offer).runs(3, |copy, run| *copy = run);
        assert_eq!(seen, [2..3, 0..2, 2..3, 1..2, 0..1]);
    }
}
