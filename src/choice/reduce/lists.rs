//! Drops items: samples first, then halves of what is still needed, then single items.

use std::collections::HashMap;

use super::keys::sort_by_key;
use super::{Guess, Reducer};
use crate::choice::referee::Halt;
use crate::choice::structure::overview::{Overview, Summary};
use crate::choice::structure::{AxisId, Document, Repair, Value};

/// An axis of up to this many items has each dropped in every way.
const FEW_ITEMS: u32 = 12;
/// Halving ends if it gains under a sixteenth with this many blocks: the fault needs the size.
const MOST_BLOCKS: usize = 32;
/// Only the heaviest axes are cut one by one.
const MOST_AXES: usize = 24;
const MOST_WORDS: usize = 64;
/// A list that stays this long is tried with other values.
const STUBBORN: u32 = 5;

/// The names of some items, of which the failure needs at least one.
type Block = Vec<u32>;

/// How far the work on an axis has come.
enum Stage {
    Fresh,
    Halving(Vec<Block>),
    /// With the version of the document at that time.
    Done(u64),
}

impl Reducer<'_> {
    pub(super) fn shorten_lists(&mut self) -> Result<(), Halt> {
        // Smaller values may have made a refused cut valid.
        self.guesses.values_mut().for_each(|standing| standing.refusals = 0);
        self.follow_clue()?;
        self.sample_all_axes()?;
        self.document.forget_unused_axes();
        self.shorten_axes(0)?;
        self.document.forget_unused_axes();
        Ok(())
    }

    pub(super) fn shorten_words(&mut self) -> Result<(), Halt> {
        let words =
            self.document.cells.iter().filter(|cell| matches!(cell.value, Value::Word { .. }));
        if words.count() > MOST_WORDS {
            return Ok(());
        }
        let known = self.document.axes.len() as AxisId;
        self.document.spell_out(|_, _| true);
        let words = known..self.document.axes.len() as AxisId;
        self.first(Guess::Unrelated, &[1, 2, 3], |document, &size| {
            let dropped = words.clone().flat_map(|axis| document.axis(axis).items().skip(size));
            document.without(dropped, Repair::Prune)
        })?;
        self.shorten_axes(known)
    }

    /// Works on the axes from `first` on, always on the one whose next cut saves the most.
    fn shorten_axes(&mut self, first: AxisId) -> Result<(), Halt> {
        let mut stages = HashMap::new();
        while let Some((axis, summary)) = self.next_axis(first, &stages) {
            let is_short = self.document.axis(axis).len <= FEW_ITEMS;
            let stage = match stages.remove(&axis).unwrap_or(Stage::Fresh) {
                Stage::Fresh => {
                    self.sample_axis(axis, summary)?;
                    self.start_halving(axis, summary, true)
                }
                Stage::Halving(blocks) => self.halve(axis, summary, blocks)?,
                Stage::Done(_) if is_short => self.drop_singly(axis, summary)?,
                Stage::Done(_) => self.start_halving(axis, summary, false),
            };
            stages.insert(axis, stage);
        }
        Ok(())
    }

    /// One that is done gets another turn only after all others, and only if the input has
    /// changed since.
    fn next_axis(
        &self,
        first: AxisId,
        stages: &HashMap<AxisId, Stage>,
    ) -> Option<(AxisId, Summary)> {
        let overview = Overview::of(&self.document);
        let axes = overview.axes().into_iter().filter(|&axis| axis >= first).take(MOST_AXES);
        let ranked = axes.filter_map(|axis| {
            let weight = overview.summary(axis).weight;
            match stages.get(&axis) {
                None | Some(Stage::Fresh) => Some((true, weight, axis)),
                Some(Stage::Halving(blocks)) => {
                    Some((true, weight / (2 * blocks.len().max(1)), axis))
                }
                Some(Stage::Done(version)) => {
                    (*version < self.version).then_some((false, weight, axis))
                }
            }
        });
        ranked.max().map(|(.., axis)| (axis, overview.summary(axis)))
    }

    /// The first of the repairs that the validator has not given up on.
    fn usual_repair(&self, axis: AxisId, summary: Summary) -> Repair {
        let family = self.document.axis(axis).family;
        let is_hopeful = |repair: &Repair| self.patience(Guess::Cut(family, *repair)) > 0;
        summary.repairs().iter().copied().find(is_hopeful).unwrap_or(Repair::Loose)
    }

    fn start_halving(&self, axis: AxisId, summary: Summary, by_key: bool) -> Stage {
        let (document, repair) = (&self.document, self.usual_repair(axis, summary));
        let mut items = Overview::of(document).droppable(document, axis, repair);
        if by_key {
            sort_by_key(document, axis, &mut items);
        }
        Stage::Halving(vec![items.into_iter().map(|item| document.name(item)).collect()])
    }

    /// Splits each block, and drops a half of it if it can. The other half is then needed.
    fn halve(
        &mut self,
        axis: AxisId,
        summary: Summary,
        mut blocks: Vec<Block>,
    ) -> Result<Stage, Halt> {
        let repair = self.usual_repair(axis, summary);
        let (length, guess) =
            (self.document.axis(axis).len, Guess::Cut(self.document.axis(axis).family, repair));
        blocks
            .iter_mut()
            .for_each(|block| block.retain(|&name| self.document.named(name).is_some()));
        let (singles, blocks): (Vec<_>, Vec<_>) =
            blocks.iter().map(Vec::as_slice).partition(|block| block.len() < 2);
        if blocks.is_empty() {
            return self.finish_axis(axis, summary);
        }
        let halves = blocks.iter().rev().flat_map(|block| {
            // Blocks of even length keep a count even.
            let (first, second) = block.split_at(block.len().next_power_of_two() / 2);
            [second, first]
        });
        let halves = Vec::from_iter(halves);
        let drop = |document: &Document, names: &&[u32]| {
            document.without(names.iter().filter_map(|&name| document.named(name)), repair)
        };
        let mut next = 0;
        while let Some(taken) = self.first(guess, &halves[next..], drop)? {
            next = (next + taken) / 2 * 2 + 2;
        }
        if self.usual_repair(axis, summary) != repair {
            return Ok(self.start_halving(axis, summary, false));
        }

        let is_left =
            |block: &&[u32]| block.iter().any(|&name| self.document.named(name).is_some());
        let blocks = singles.into_iter().chain(halves.into_iter().rev()).filter(is_left);
        let (blocks, left) =
            (Vec::from_iter(blocks.map(<[_]>::to_vec)), self.document.axis(axis).len as usize);
        if blocks.len() < MOST_BLOCKS || 16 * (length as usize - left) >= length as usize {
            return Ok(Stage::Halving(blocks));
        }
        let keep = |document: &Document, size| {
            document.without(document.axis(axis).items().skip(size), repair)
        };
        self.bisect(guess, (left * 15 / 16, left), keep)?;
        self.finish_axis(axis, summary)
    }

    fn finish_axis(&mut self, axis: AxisId, summary: Summary) -> Result<Stage, Halt> {
        let done = self.drop_singly(axis, summary)?;
        let is_stubborn = self.document.axis(axis).len >= STUBBORN;
        let is_shorter = is_stubborn && self.changes(|reducer| reducer.restyle(axis, summary))?;
        Ok(if is_shorter { Stage::Fresh } else { done })
    }

    fn drop_singly(&mut self, axis: AxisId, summary: Summary) -> Result<Stage, Halt> {
        let family = self.document.axis(axis).family;
        let repairs = summary.repairs().iter().copied().chain([Repair::Loose]);
        // Two neighbours may only go together, as a bracket and its mate do.
        for (width, repair) in repairs.map(|repair| (1, repair)).chain([(2, summary.repairs()[0])])
        {
            let mut end = FEW_ITEMS;
            while self.document.axis(axis).len <= FEW_ITEMS {
                let starts = (self.document.axis(axis).len + 1).saturating_sub(width).min(end);
                let places = Vec::from_iter((0..starts).rev());
                let drop = |document: &Document, &place: &u32| {
                    let start = document.axis(axis).items().start + place;
                    document.without(start..start + width, repair)
                };
                let Some(taken) = self.first(Guess::Cut(family, repair), &places, drop)? else {
                    break;
                };
                end = places[taken];
            }
        }
        Ok(Stage::Done(self.version))
    }
}
