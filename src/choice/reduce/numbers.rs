//! Makes numbers small and round: all at once, by field, and then one by one.

use std::collections::BTreeSet;

use super::amounts::{Amount, amounts, changed, lowered, numbers, ranked};
use super::{Guess, Reducer};
use crate::choice::evaluator::Halt;
use crate::choice::structure::Document;

/// With more numbers than this, only those that stand alone are lowered one by one.
const FEW_NUMBERS: usize = 24;
/// A number below this is lowered to the last digit, and a larger one only to a round value.
const EXACT_BELOW: u64 = 1_000;
/// Each search for a number's least value takes several calls, so a round makes only this many.
const MOST_SEARCHES: usize = 4;

/// The sizes that a number may be lowered to, in order. For a large one they are round.
fn steps_below(size: u64, floor: u64) -> Vec<u64> {
    if size < EXACT_BELOW {
        return (floor + 1..size).collect();
    }
    let round = (0..19).flat_map(|power| (1..10).map(move |digit| digit * 10u64.pow(power)));
    round.filter(|step| (floor + 1..size).contains(step)).collect()
}

impl Reducer<'_> {
    pub(super) fn lower_numbers(&mut self) -> Result<(), Halt> {
        self.lower_together(|_| true)?;
        let fields = BTreeSet::from_iter(amounts(&self.document).iter().map(|amount| amount.field));
        for field in fields.into_iter().take(FEW_NUMBERS) {
            self.lower_together(|amount| amount.field == field)?;
        }

        // Equal numbers may have to stay equal.
        self.lower_each(self.groups(), |group| Some(group[0].floor))?;
        let singles = self.groups().into_iter().filter(|group| group.len() > 1).flatten();
        self.lower_each(singles.map(|single| vec![single]).collect(), |group| {
            Some(group[0].floor)
        })?;
        // If the least step loses the failure, the number is as it must be.
        let least_step = |group: &[Amount]| steps_below(group[0].size, group[0].floor).pop();
        for group in self.lower_each(self.groups(), least_step)?.into_iter().take(MOST_SEARCHES) {
            let size = least_step(&group).unwrap_or(0);
            let least = self.search_below(&group, size)?;
            if least < EXACT_BELOW && size >= EXACT_BELOW {
                self.search_below(&group, least)?;
            }
        }
        Ok(())
    }

    /// Lowers numbers of this size as far as they go, and returns their new size.
    fn search_below(&mut self, group: &[Amount], size: u64) -> Result<u64, Halt> {
        let steps = steps_below(size, group[0].floor);
        let lower =
            |document: &Document, step: usize| changed(document, &lowered(group, |_| steps[step]));
        let least = self.bisect(Guess::Unrelated, (0, steps.len()), lower)?;
        Ok(steps.get(least).copied().unwrap_or(size))
    }

    fn lower_together(&mut self, is_chosen: impl Fn(&Amount) -> bool) -> Result<(), Halt> {
        let chosen = Vec::from_iter(numbers(&self.document).into_iter().filter(is_chosen));
        if chosen.len() < 2 {
            return Ok(());
        }
        // Keeps the first few digits of the largest, and the ratios roughly.
        let digits = chosen.iter().map(|amount| amount.size.max(1).ilog10()).max().unwrap_or(0);
        let scaled =
            |kept: u32| lowered(&chosen, |amount| amount.size / 10u64.pow(digits + 1 - kept));
        let scaled = [1, 3].into_iter().filter(|&kept| kept <= digits).map(scaled);
        let changes =
            Vec::from_iter([lowered(&chosen, |_| 0), ranked(&chosen)].into_iter().chain(scaled));
        self.first(Guess::Unrelated, &changes, changed).map(drop)
    }

    /// The numbers that are lowered one by one, by size, the largest first.
    fn groups(&self) -> Vec<Vec<Amount>> {
        let mut all = amounts(&self.document);
        if all.len() > FEW_NUMBERS {
            all.retain(|amount| self.document.field(amount.field).is_single);
            all.truncate(FEW_NUMBERS);
        }
        all.sort_by_key(|amount| (amount.size, std::cmp::Reverse(amount.floor)));
        all.chunk_by(|one, other| one.size == other.size).rev().map(<[_]>::to_vec).collect()
    }

    /// Tries one size for each group, and returns those that took it.
    fn lower_each(
        &mut self,
        mut groups: Vec<Vec<Amount>>,
        size: impl Fn(&[Amount]) -> Option<u64>,
    ) -> Result<Vec<Vec<Amount>>, Halt> {
        let lower = |document: &Document, group: &Vec<Amount>| {
            size(group).and_then(|size| changed(document, &lowered(group, |_| size)))
        };
        let mut taken = Vec::new();
        while let Some(index) = self.first(Guess::Unrelated, &groups, lower)? {
            taken.extend(groups.drain(..=index).next_back());
        }
        Ok(taken)
    }
}
