//! Drops items: samples first, then halves of what is still needed, then single items.

use std::collections::HashMap;

use super::keys::sort_by_key;
use super::{Guess, Reducer};
use crate::choice::evaluator::Halt;
use crate::choice::structure::overview::Summary;
use crate::choice::structure::{AxisId, AxisKind, Document, Item, Repair, Value};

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
    Halving(Vec<Block>, Repair),
    /// With the version of the document at that time.
    Done(u64),
}

impl Reducer<'_> {
    pub(super) fn shorten_lists(&mut self) -> Result<(), Halt> {
        // Smaller values may have made a refused cut valid.
        self.guesses.values_mut().for_each(|standing| standing.refusals = 0);
        self.follow_clue()?;
        self.forget_dropped_cases();
        self.try_variants()?;
        self.sample_all_axes()?;
        self.forget_dropped_cases();
        let had_cases =
            self.document.axes.iter().any(|axis| axis.kind == AxisKind::Cases && axis.len > 1);
        self.shorten_axes(0)?;
        self.forget_dropped_cases();
        if had_cases && self.changes(Self::try_variants)? {
            self.shorten_axes(0)?;
        }
        Ok(())
    }

    fn forget_dropped_cases(&mut self) {
        if self.document.axes.iter().any(|axis| axis.len == 0) {
            self.update(Document::forget_unused_axes);
        }
    }

    pub(super) fn shorten_words(&mut self) -> Result<(), Halt> {
        let words =
            self.document.cells.iter().filter(|cell| matches!(cell.value, Value::Word { .. }));
        if words.count() > MOST_WORDS {
            return Ok(());
        }
        let known = self.document.axes.len() as AxisId;
        self.update(|document| document.spell_out(|_, _| true));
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
                    self.sample_axis(axis)?;
                    self.start_halving(axis, summary, true)
                }
                Stage::Halving(blocks, repair) => self.halve(axis, summary, blocks, repair)?,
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
        let overview = self.overview();
        let axes = overview.axes().iter().copied().filter(|&axis| axis >= first).take(MOST_AXES);
        let ranked = axes.filter_map(|axis| {
            let weight = overview.summary(axis).weight;
            // Whole rows go before the entries in them.
            let is_due = !matches!(self.document.axis(axis).kind, AxisKind::Entries { .. });
            match stages.get(&axis) {
                None | Some(Stage::Fresh) => Some((is_due, weight, axis)),
                Some(Stage::Halving(blocks, _)) => {
                    Some((is_due, weight / (2 * blocks.len().max(1)), axis))
                }
                Some(Stage::Done(version)) => {
                    (*version < self.version).then_some((false, weight, axis))
                }
            }
        });
        ranked.max().map(|(.., axis)| (axis, overview.summary(axis)))
    }

    /// The repairs that the validator has not given up on.
    fn hopeful_repairs(&self, axis: AxisId, summary: Summary) -> impl Iterator<Item = Repair> {
        let family = self.document.axis(axis).family;
        summary
            .repairs()
            .iter()
            .copied()
            .filter(move |repair| self.patience(Guess::Cut(family, *repair)) > 0)
    }

    fn start_halving(&self, axis: AxisId, summary: Summary, by_key: bool) -> Stage {
        let (document, repair) =
            (&self.document, self.hopeful_repairs(axis, summary).next().unwrap_or(Repair::Loose));
        let mut items = self.overview().droppable(document, axis, repair);
        if by_key {
            sort_by_key(document, axis, &mut items);
        }
        Stage::Halving(vec![items.into_iter().map(|item| document.name(item)).collect()], repair)
    }

    /// Splits each block, and drops a half of it if it can. The other half is then needed.
    fn halve(
        &mut self,
        axis: AxisId,
        summary: Summary,
        mut blocks: Vec<Block>,
        repair: Repair,
    ) -> Result<Stage, Halt> {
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
        if self.patience(guess) == 0 {
            let has_other_way = repair != Repair::Loose && summary.is_target;
            return if has_other_way {
                Ok(self.start_halving(axis, summary, false))
            } else {
                self.finish_axis(axis, summary)
            };
        }

        let is_left =
            |block: &&[u32]| block.iter().any(|&name| self.document.named(name).is_some());
        let blocks = singles.into_iter().chain(halves.into_iter().rev()).filter(is_left);
        let (blocks, left) =
            (Vec::from_iter(blocks.map(<[_]>::to_vec)), self.document.axis(axis).len as usize);
        if blocks.len() < MOST_BLOCKS || 16 * (length as usize - left) >= length as usize {
            // The other repair may keep more of what the indices mean.
            let is_stalled = left == length as usize && blocks.len() > 2;
            let other =
                self.hopeful_repairs(axis, summary).find(|other| is_stalled && *other != repair);
            return Ok(Stage::Halving(blocks, other.unwrap_or(repair)));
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
        let is_shorter = is_stubborn && self.restyle(axis)?;
        Ok(if is_shorter { Stage::Fresh } else { done })
    }

    fn drop_singly(&mut self, axis: AxisId, summary: Summary) -> Result<Stage, Halt> {
        let family = self.document.axis(axis).family;
        let repairs = || summary.repairs().iter().copied();
        let singles = repairs().chain([Repair::Loose]).map(|repair| (1, repair));
        // Two neighbours may only go together, as a bracket and its mate do.
        for (width, repair) in singles.chain(repairs().map(|repair| (2, repair))) {
            let mut untried = usize::MAX;
            // Halving has not tried to shorten a cycle that it could not break.
            let most = if repair == Repair::Contract { MOST_BLOCKS as u32 } else { FEW_ITEMS };
            while self.document.axis(axis).len <= most {
                let order = self.overview().order(&self.document, axis, repair);
                let runs = Vec::from_iter(order.windows(width).take(untried).rev());
                let drop = |document: &Document, run: &&[Item]| {
                    document.without(run.iter().copied(), repair)
                };
                let Some(taken) = self.first(Guess::Cut(family, repair), &runs, drop)? else {
                    break;
                };
                untried = runs.len() - 1 - taken;
            }
        }
        Ok(Stage::Done(self.version))
    }
}
