//! The boldest cuts: a few items of each list, as they are or with values that faults like.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::amounts::{Amount, changed, coarsened, lowered, numbers};
use super::{Guess, Reducer};
use crate::choice::evaluator::Halt;
use crate::choice::structure::overview::Overview;
use crate::choice::structure::{AxisId, Document, Item, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    AsItIs,
    /// With the less promising repair.
    Otherwise,
    /// Each value as small as it can be.
    Flat,
    /// Few different values, for faults that need a tie.
    Coarse,
    /// Each value as large as any in its field, for faults that need an overflow.
    Saturated,
    /// The items with the least numbers in this field of theirs, for faults that need two close
    /// values.
    Lowest(usize),
}
use Style::{AsItIs, Coarse, Flat, Lowest, Otherwise, Saturated};

/// Most faults show often, so one of these usually fails.
const SAMPLES: [(usize, Style); 17] = [
    (1, AsItIs),
    (2, AsItIs),
    (2, Flat),
    (4, AsItIs),
    (4, Otherwise),
    (12, AsItIs),
    (12, Otherwise),
    (12, Coarse),
    (12, Saturated),
    (32, Lowest(0)),
    (32, Lowest(1)),
    (32, Lowest(2)),
    (96, AsItIs),
    (96, Coarse),
    (96, Saturated),
    (1_024, AsItIs),
    (8_192, AsItIs),
];

/// Small samples of a huge input are cut from one of this size, which saves passes over it.
const STAGING_SIZE: usize = 1_024;

impl Style {
    fn apply(self, sample: Document) -> Option<Document> {
        let all = numbers(&sample);
        let listed = all.iter().filter(|amount| !sample.field(amount.field).is_single);
        let most = |amount: &Amount| {
            sample.field(amount.field).range.map_or(0, |(_, most)| most.unsigned_abs())
        };
        match self {
            AsItIs | Otherwise | Lowest(_) => Some(sample),
            Flat => changed(&sample, &lowered(&all, |_| 0)),
            Coarse => changed(&sample, &coarsened(&all)),
            Saturated => changed(
                &sample,
                &listed.map(|amount| (amount.cell, most(amount).max(amount.size))).collect(),
            ),
        }
    }
}

/// The items in the order of their numbers, in the `nth` of the fields that each item has once.
fn by_number(document: &Document, axis: AxisId, nth: usize) -> Option<Vec<Item>> {
    let (items, mut fields) = (document.axis(axis).items(), BTreeMap::<_, Vec<_>>::new());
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

impl Reducer<'_> {
    pub(super) fn sample_all_axes(&mut self) -> Result<(), Halt> {
        let overview = self.overview();
        let mut lengths = Vec::from_iter(
            overview.axes().iter().map(|&axis| self.document.axis(axis).len as usize),
        );
        lengths.sort_unstable();
        let Some(&second_longest) = lengths.iter().nth_back(1) else { return Ok(()) };
        let samples =
            SAMPLES.into_iter().filter(|(size, _)| (2..=second_longest / 2).contains(size));
        if self.first_sample(None, &Vec::from_iter(samples))? {
            self.follow_clue()?;
        }
        Ok(())
    }

    pub(super) fn sample_axis(&mut self, axis: AxisId) -> Result<(), Halt> {
        let (overview, guess) =
            (self.overview(), Guess::Sample(Some(self.document.axis(axis).family)));
        if overview.summary(axis).is_target {
            let (unnamed, repair) =
                (overview.unnamed(&self.document, axis), overview.summary(axis).repairs()[0]);
            self.first(guess, &[unnamed], |document, items| {
                document.without(items.iter().copied(), repair)
            })?;
        }
        let length = self.document.axis(axis).len as usize;
        let samples = SAMPLES.into_iter().filter(|(size, _)| 3 * size <= length);
        self.first_sample(Some(axis), &Vec::from_iter(samples)).map(drop)
    }

    /// For a list from which nothing can go as long as its values stay. Tells whether it worked.
    pub(super) fn restyle(&mut self, axis: AxisId) -> Result<bool, Halt> {
        let size = self.document.axis(axis).len as usize * 3 / 4;
        self.first_sample(Some(axis), &[(size, Coarse), (size, Saturated)])
    }

    /// Tries samples of one axis, or of all, and tells whether one was taken.
    fn first_sample(
        &mut self,
        axis: Option<AxisId>,
        samples: &[(usize, Style)],
    ) -> Result<bool, Halt> {
        let overview = self.overview();
        let repairs = axis.map_or(overview.repairs(), |axis| overview.summary(axis).bold_repairs());
        let cut = |document: &Document, overview: &Overview, size: usize, repair| match axis {
            Some(axis) => document.without(overview.beyond(document, axis, size, repair), repair),
            // More queries make a failure likelier, and the mismatch will pick one.
            None => overview.sample(
                document,
                |axis| size * if overview.summary(axis).holds_indices { 3 } else { 1 },
                repair,
            ),
        };
        let staged = [OnceCell::new(), OnceCell::new()];
        let guess = Guess::Sample(axis.map(|axis| self.document.axis(axis).family));
        let taken = self.first(guess, samples, |document, &(size, style)| {
            let way = usize::from(style == Otherwise);
            let repair = *repairs.get(way)?;
            if let Lowest(field) = style {
                return document
                    .without(by_number(document, axis?, field)?.split_off(size), repair);
            }
            let stage = || {
                cut(document, &overview, STAGING_SIZE, repair)
                    .map(|stage| (Overview::of(&stage), stage))
            };
            let is_staged = 8 * size <= STAGING_SIZE && document.cells.len() > 16 * STAGING_SIZE;
            style.apply(match is_staged.then(|| staged[way].get_or_init(stage)) {
                Some(Some((overview, stage))) => cut(stage, overview, size, repair)?,
                _ => cut(document, &overview, size, repair)?,
            })
        })?;
        Ok(taken.is_some())
    }
}
