//! The boldest cuts: a few items of each list, as they are or with values that faults like.

use super::amounts::{Amount, changed, coarsened, lowered, numbers};
use super::{Guess, Reducer};
use crate::choice::referee::Halt;
use crate::choice::structure::overview::{Overview, Summary};
use crate::choice::structure::{AxisId, Document, Repair};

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
}
use Style::{AsItIs, Coarse, Flat, Otherwise, Saturated};

/// Most faults show often, so one of these usually fails.
const SAMPLES: [(usize, Style); 14] = [
    (1, AsItIs),
    (2, AsItIs),
    (2, Flat),
    (4, AsItIs),
    (4, Otherwise),
    (12, AsItIs),
    (12, Otherwise),
    (12, Coarse),
    (12, Saturated),
    (96, AsItIs),
    (96, Coarse),
    (96, Saturated),
    (1_024, AsItIs),
    (8_192, AsItIs),
];

impl Style {
    fn apply(
        self,
        repairs: &[Repair],
        cut: impl FnOnce(Repair) -> Option<Document>,
    ) -> Option<Document> {
        let document = cut(*repairs.get(usize::from(self == Otherwise))?)?;
        let all = numbers(&document);
        let listed = all.iter().filter(|amount| !document.field(amount.field).is_single);
        let most = |amount: &Amount| {
            document.field(amount.field).range.map_or(0, |(_, most)| most.unsigned_abs())
        };
        match self {
            AsItIs | Otherwise => Some(document),
            Coarse => changed(&document, &coarsened(&all)),
            Flat => changed(&document, &lowered(&all, |_| 0)),
            Saturated => changed(
                &document,
                &listed.map(|amount| (amount.cell, most(amount).max(amount.size))).collect(),
            ),
        }
    }
}

impl Reducer<'_> {
    pub(super) fn sample_all_axes(&mut self) -> Result<(), Halt> {
        let overview = Overview::of(&self.document);
        let mut lengths = Vec::from_iter(
            overview.axes().into_iter().map(|axis| self.document.axis(axis).len as usize),
        );
        lengths.sort_unstable();
        let Some(&second_longest) = lengths.iter().nth_back(1) else { return Ok(()) };
        let samples = Vec::from_iter(
            SAMPLES.into_iter().filter(|(size, _)| (2..=second_longest / 2).contains(size)),
        );
        let taken = self.first(Guess::Sample(None), &samples, |document, &(size, style)| {
            // More queries make a failure likelier, and the clue will pick one.
            let size_of = |axis| size * if overview.summary(axis).holds_indices { 3 } else { 1 };
            style.apply(overview.repairs(), |repair| overview.sample(document, size_of, repair))
        })?;
        taken.map_or(Ok(()), |_| self.follow_clue())
    }

    pub(super) fn sample_axis(&mut self, axis: AxisId, summary: Summary) -> Result<(), Halt> {
        let family = self.document.axis(axis).family;
        if summary.is_target {
            let (unnamed, repair) =
                (Overview::of(&self.document).unnamed(&self.document, axis), summary.repairs()[0]);
            self.first(Guess::Sample(Some(family)), &[unnamed], |document, items| {
                document.without(items.iter().copied(), repair)
            })?;
        }
        let length = self.document.axis(axis).len as usize;
        self.first_sample(
            axis,
            summary,
            &Vec::from_iter(SAMPLES.into_iter().filter(|(size, _)| 3 * size <= length)),
        )
    }

    /// For a list from which nothing can go as long as its values stay.
    pub(super) fn restyle(&mut self, axis: AxisId, summary: Summary) -> Result<(), Halt> {
        let length = self.document.axis(axis).len as usize;
        self.first_sample(axis, summary, &[(length * 3 / 4, Coarse), (length * 3 / 4, Saturated)])
    }

    fn first_sample(
        &mut self,
        axis: AxisId,
        summary: Summary,
        samples: &[(usize, Style)],
    ) -> Result<(), Halt> {
        let (overview, family) = (Overview::of(&self.document), self.document.axis(axis).family);
        let cut = |document: &Document, &(size, style): &(usize, Style)| {
            style.apply(summary.repairs(), |repair| {
                document.without(overview.beyond(document, axis, size, repair), repair)
            })
        };
        self.first(Guess::Sample(Some(family)), samples, cut).map(drop)
    }
}
