//! The largest cuts: keeps a few items of each list, as they are or with ties or extreme values.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::number_edits::{NumberCell, changed, lowered, numbers, with_ties};
use super::{EditKind, TextShrinker};
use crate::choice::evaluator::Halt;
use crate::choice::structure::cut_plan::CutPlan;
use crate::choice::structure::{DimId, Document, Item, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
enum SampleKind {
    Unchanged,
    /// With the values as they are, but the second-best repair.
    OtherRepair,
    /// Each value as small as it can be.
    Minimal,
    /// Few distinct values, for faults that need a tie.
    Ties,
    /// Each value as large as any in its field, for faults that need an overflow.
    Maximal,
    /// The items with the smallest values in their nth field, for faults that need two values that
    /// are close together.
    Lowest(usize),
}
use SampleKind::{Lowest, Maximal, Minimal, OtherRepair, Ties, Unchanged};

/// Sizes and kinds of samples, in the order tried. Most faults are common, so one usually fails.
const SAMPLES: [(usize, SampleKind); 17] = [
    (1, Unchanged),
    (2, Unchanged),
    (2, Minimal),
    (4, Unchanged),
    (4, OtherRepair),
    (12, Unchanged),
    (12, OtherRepair),
    (12, Ties),
    (12, Maximal),
    (32, Lowest(0)),
    (32, Lowest(1)),
    (32, Lowest(2)),
    (96, Unchanged),
    (96, Ties),
    (96, Maximal),
    (1_024, Unchanged),
    (8_192, Unchanged),
];

/// Small samples of a huge input are cut from a cached sample of this size, to save time.
const CACHED_SIZE: usize = 1_024;

impl SampleKind {
    fn apply(self, sample: Document) -> Option<Document> {
        let all = numbers(&sample);
        let listed = all.iter().filter(|number| !sample.field(number.field).is_scalar);
        let maximise = |number: &NumberCell| {
            let most = sample.field(number.field).range.map_or(0, |(_, most)| most.unsigned_abs());
            (number.cell, most.max(number.size))
        };
        match self {
            Unchanged | OtherRepair | Lowest(_) => Some(sample),
            Minimal => changed(&sample, &lowered(&all, |_| 0)),
            Ties => changed(&sample, &with_ties(&all)),
            Maximal => changed(&sample, &listed.map(maximise).collect()),
        }
    }
}

/// The items sorted by their `nth` number, counting only fields that each item has once.
fn by_number(document: &Document, dim: DimId, nth: usize) -> Option<Vec<Item>> {
    let (items, mut fields) = (document.items(dim), BTreeMap::<_, Vec<_>>::new());
    for cell in document.cells.iter().filter(|cell| items.contains(&cell.item)) {
        if let Value::Number { units, field, .. } = cell.value {
            fields.entry(field).or_default().push((units, cell.item));
        }
    }
    let mut numbers =
        fields.into_values().filter(|numbers| numbers.len() == items.len()).nth(nth)?;
    numbers.sort_unstable();
    Some(numbers.into_iter().map(|(_, item)| item).collect())
}

impl TextShrinker<'_> {
    pub(super) fn sample_all_dims(&mut self) -> Result<(), Halt> {
        let plan = self.plan();
        let mut lengths =
            Vec::from_iter(plan.dims.iter().map(|&dim| self.document.items(dim).len()));
        lengths.sort_unstable();
        let Some(&second_longest) = lengths.iter().nth_back(1) else { return Ok(()) };
        let samples =
            SAMPLES.into_iter().filter(|(size, _)| (2..=second_longest / 2).contains(size));
        if self.try_samples(None, &Vec::from_iter(samples))? {
            self.cut_to_mismatch()?;
        }
        Ok(())
    }

    pub(super) fn sample_dim(&mut self, dim: DimId) -> Result<(), Halt> {
        let (plan, kind) = (self.plan(), EditKind::Sample(Some(self.document.dim(dim).family)));
        if plan.stats(dim).is_target {
            let repair = plan.stats(dim).repairs()[0];
            self.try_edits(kind, &[plan.unreferenced(&self.document, dim)], |document, items| {
                document.without(items.iter().copied(), repair)
            })?;
        }
        let length = self.document.items(dim).len();
        let samples = SAMPLES.into_iter().filter(|(size, _)| 3 * size <= length);
        self.try_samples(Some(dim), &Vec::from_iter(samples)).map(drop)
    }

    /// Tries a shorter list with other values, for when no cut works alone. Returns whether it did.
    pub(super) fn sample_with_other_values(&mut self, dim: DimId) -> Result<bool, Halt> {
        let size = self.document.items(dim).len() * 3 / 4;
        self.try_samples(Some(dim), &[(size, Ties), (size, Maximal)])
    }

    /// Tries samples of one dimension, or of all, and returns whether one still failed.
    fn try_samples(
        &mut self,
        dim: Option<DimId>,
        samples: &[(usize, SampleKind)],
    ) -> Result<bool, Halt> {
        let plan = self.plan();
        let repairs = dim.map_or(plan.repairs(), |dim| plan.stats(dim).sample_repairs());
        let cut = |document: &Document, plan: &CutPlan, size: usize, repair| {
            // More queries make a failure likelier, and the first wrong answer then picks one.
            let size_of = |dim| size * if plan.stats(dim).holds_indices { 3 } else { 1 };
            match dim {
                Some(dim) => document.without(plan.excess(document, dim, size, repair), repair),
                None => plan.sample(document, size_of, repair),
            }
        };
        let cache = [OnceCell::new(), OnceCell::new()];
        let kind = EditKind::Sample(dim.map(|dim| self.document.dim(dim).family));
        let taken = self.try_edits(kind, samples, |document, &(size, how)| {
            let way = usize::from(how == OtherRepair);
            let repair = *repairs.get(way)?;
            if let Lowest(field) = how {
                return document.without(by_number(document, dim?, field)?.split_off(size), repair);
            }
            let medium = || {
                cut(document, &plan, CACHED_SIZE, repair)
                    .map(|medium| (CutPlan::of(&medium), medium))
            };
            let uses_cache = 8 * size <= CACHED_SIZE && document.cells.len() > 16 * CACHED_SIZE;
            how.apply(match uses_cache.then(|| cache[way].get_or_init(medium)) {
                Some(Some((plan, medium))) => cut(medium, plan, size, repair)?,
                _ => cut(document, &plan, size, repair)?,
            })
        })?;
        Ok(taken.is_some())
    }
}
