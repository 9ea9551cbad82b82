//! Shrinks numbers to smaller and rounder values: all at once, by field, and then one by one.

use std::collections::BTreeSet;

use super::number_edits::{NumberCell, changed, lowerable, lowered, numbers, ranked};
use super::{EditKind, TextShrinker};
use crate::choice::evaluator::Halt;
use crate::choice::structure::Document;

/// With more numbers than this, only scalars are lowered one by one.
const FEW_NUMBERS: usize = 24;
/// A number below this is minimised exactly, and a larger one only to a round value like 3000.
const EXACT_BELOW: u64 = 1_000;
/// A binary search on a number takes several runs, so each round makes only this many.
const MAX_SEARCHES: usize = 4;

/// The candidates between `floor` and `size`, ascending. For a large number they are round.
fn steps_below(size: u64, floor: u64) -> Vec<u64> {
    if size < EXACT_BELOW {
        return (floor + 1..size).collect();
    }
    let round = (0..19).flat_map(|power| (1..10).map(move |digit| digit * 10u64.pow(power)));
    round.filter(|step| (floor + 1..size).contains(step)).collect()
}

impl TextShrinker<'_> {
    pub(super) fn lower_numbers(&mut self) -> Result<(), Halt> {
        self.lower_together(|_| true)?;
        let fields =
            BTreeSet::from_iter(lowerable(&self.document).iter().map(|number| number.field));
        for field in fields.into_iter().take(FEW_NUMBERS) {
            self.lower_together(|number| number.field == field)?;
        }

        // Equal numbers may have to stay equal, so they are lowered together first.
        self.lower_each(self.groups(), |group| Some(group[0].floor))?;
        let singles = self.groups().into_iter().filter(|group| group.len() > 1).flatten();
        let singles = singles.map(|single| vec![single]).collect();
        self.lower_each(singles, |group| Some(group[0].floor))?;
        // If even the smallest decrease loses the failure, the number is not searched further.
        let least_step = |group: &[NumberCell]| steps_below(group[0].size, group[0].floor).pop();
        for group in self.lower_each(self.groups(), least_step)?.into_iter().take(MAX_SEARCHES) {
            let size = least_step(&group).unwrap_or(0);
            let least = self.search_below(&group, size)?;
            if least < EXACT_BELOW && size >= EXACT_BELOW {
                self.search_below(&group, least)?;
            }
        }
        Ok(())
    }

    /// Bisects for the least size at which a group of equal numbers still fails, and returns it.
    fn search_below(&mut self, group: &[NumberCell], size: u64) -> Result<u64, Halt> {
        let steps = steps_below(size, group[0].floor);
        let lower =
            |document: &Document, step: usize| changed(document, &lowered(group, |_| steps[step]));
        let least = self.bisect(EditKind::Other, (0, steps.len()), lower)?;
        Ok(steps.get(least).copied().unwrap_or(size))
    }

    fn lower_together(&mut self, is_chosen: impl Fn(&NumberCell) -> bool) -> Result<(), Halt> {
        let chosen = Vec::from_iter(numbers(&self.document).into_iter().filter(is_chosen));
        if chosen.len() < 2 {
            return Ok(());
        }
        // Divides all by one power of ten, so that the largest keeps 1 or 3 digits.
        let digits = chosen.iter().map(|number| number.size.max(1).ilog10()).max().unwrap_or(0);
        let scaled =
            |kept: u32| lowered(&chosen, |number| number.size / 10u64.pow(digits + 1 - kept));
        let scaled = [1, 3].into_iter().filter(|&kept| kept <= digits).map(scaled);
        let changes =
            Vec::from_iter([lowered(&chosen, |_| 0), ranked(&chosen)].into_iter().chain(scaled));
        self.try_edits(EditKind::Other, &changes, changed).map(drop)
    }

    /// The numbers to lower one by one, in groups of equal size, the largest first.
    fn groups(&self) -> Vec<Vec<NumberCell>> {
        let mut all = lowerable(&self.document);
        if all.len() > FEW_NUMBERS {
            all.retain(|number| self.document.field(number.field).is_scalar);
            all.truncate(FEW_NUMBERS);
        }
        all.sort_by_key(|number| (number.size, std::cmp::Reverse(number.floor)));
        all.chunk_by(|one, other| one.size == other.size).rev().map(<[_]>::to_vec).collect()
    }

    /// Tries one new size for each group, and returns the groups for which it worked.
    fn lower_each(
        &mut self,
        mut groups: Vec<Vec<NumberCell>>,
        size: impl Fn(&[NumberCell]) -> Option<u64>,
    ) -> Result<Vec<Vec<NumberCell>>, Halt> {
        let lower = |document: &Document, group: &Vec<NumberCell>| {
            size(group).and_then(|size| changed(document, &lowered(group, |_| size)))
        };
        let mut taken = Vec::new();
        while let Some(index) = self.try_edits(EditKind::Other, &groups, lower)? {
            taken.extend(groups.drain(..=index).next_back());
        }
        Ok(taken)
    }
}
