//! Shortens lists: tries small samples, then drops halves (delta debugging), then single items.

use std::collections::HashMap;

use super::commands::sort_by_key;
use super::{EditKind, TextShrinker};
use crate::choice::evaluator::Halt;
use crate::choice::structure::cut_plan::DimStats;
use crate::choice::structure::{DimId, DimKind, Document, Item, Repair, Value};

/// Up to this many items, dropping each single one is tried with every repair.
const FEW_ITEMS: u32 = 12;
/// With this many blocks, halving stops once it gains under a sixteenth: the fault needs the size.
const MAX_BLOCKS: usize = 32;
/// Only this many dimensions are cut separately, those with the most cells.
const MAX_DIMS: usize = 24;
const MAX_WORDS: usize = 64;
/// A list that stays this long is also tried shorter with other values.
const LONG_LIST: u32 = 5;

/// The ids of some items, of which the failure needs at least one.
type Block = Vec<u32>;

/// How far the shortening of one dimension has come.
enum DimState {
    Fresh,
    Halving(Vec<Block>, Repair),
    /// Holds the document's `version` when the dimension was finished.
    Done(u64),
}

impl TextShrinker<'_> {
    pub(super) fn shorten_lists(&mut self) -> Result<(), Halt> {
        // Smaller values may have made an invalid cut valid.
        self.edit_stats.values_mut().for_each(|stats| stats.invalid = 0);
        self.cut_to_mismatch()?;
        self.forget_dropped_cases();
        self.try_variants()?;
        self.sample_all_dims()?;
        self.forget_dropped_cases();
        let had_cases =
            self.document.dims.iter().any(|dim| dim.kind == DimKind::Cases && dim.len > 1);
        self.shorten_dims(0)?;
        self.forget_dropped_cases();
        if had_cases && self.improves(Self::try_variants)? {
            self.shorten_dims(0)?;
        }
        Ok(())
    }

    fn forget_dropped_cases(&mut self) {
        if self.document.dims.iter().any(|dim| dim.len == 0) {
            self.update(Document::forget_unused_dims);
        }
    }

    pub(super) fn shorten_words(&mut self) -> Result<(), Halt> {
        let words =
            self.document.cells.iter().filter(|cell| matches!(cell.value, Value::Word { .. }));
        if words.count() > MAX_WORDS {
            return Ok(());
        }
        let known = self.document.dims.len() as DimId;
        self.update(|document| document.split_words(|_, _| true));
        let words = known..self.document.dims.len() as DimId;
        self.try_edits(EditKind::Other, &[1, 2, 3], |document, &size| {
            let dropped = words.clone().flat_map(|dim| document.items(dim).skip(size));
            document.without(dropped, Repair::Prune)
        })?;
        self.shorten_dims(known)
    }

    /// Shortens the dimensions from `first` on, always choosing the one whose next cut saves most.
    fn shorten_dims(&mut self, first: DimId) -> Result<(), Halt> {
        let mut states = HashMap::new();
        while let Some((dim, stats)) = self.next_dim(first, &states) {
            let is_short = self.document.dim(dim).len <= FEW_ITEMS;
            let state = match states.remove(&dim).unwrap_or(DimState::Fresh) {
                DimState::Fresh => {
                    self.sample_dim(dim)?;
                    self.start_halving(dim, stats, true)
                }
                DimState::Halving(blocks, repair) => self.halve(dim, stats, blocks, repair)?,
                DimState::Done(_) if is_short => self.drop_singly(dim, stats)?,
                DimState::Done(_) => self.start_halving(dim, stats, false),
            };
            states.insert(dim, state);
        }
        Ok(())
    }

    /// The dimension to work on next. A finished one is revisited only after all others, and only
    /// if the input has changed since.
    fn next_dim(
        &self,
        first: DimId,
        states: &HashMap<DimId, DimState>,
    ) -> Option<(DimId, DimStats)> {
        let plan = self.plan();
        let dims = plan.dims.iter().copied().filter(|&dim| dim >= first).take(MAX_DIMS);
        let ranked = dims.filter_map(|dim| {
            let weight = plan.stats(dim).weight;
            // Whole rows are dropped before the entries in them.
            let goes_first = !matches!(self.document.dim(dim).kind, DimKind::Entries { .. });
            match states.get(&dim) {
                None | Some(DimState::Fresh) => Some((goes_first, weight, dim)),
                Some(DimState::Halving(blocks, _)) => {
                    Some((goes_first, weight / (2 * blocks.len().max(1)), dim))
                }
                Some(DimState::Done(version)) => {
                    (*version < self.version).then_some((false, weight, dim))
                }
            }
        });
        ranked.max().map(|(.., dim)| (dim, plan.stats(dim)))
    }

    /// The repairs that have not yet given too many invalid candidates.
    fn viable_repairs(&self, dim: DimId, stats: DimStats) -> impl Iterator<Item = Repair> {
        let family = self.document.dim(dim).family;
        let repairs = stats.repairs().iter().copied();
        repairs.filter(move |repair| self.tries_left(EditKind::Cut(family, *repair)) > 0)
    }

    fn start_halving(&self, dim: DimId, stats: DimStats, by_key: bool) -> DimState {
        let (document, repair) =
            (&self.document, self.viable_repairs(dim, stats).next().unwrap_or(Repair::Loose));
        let mut items = self.plan().droppable(document, dim, repair);
        if by_key {
            sort_by_key(document, dim, &mut items);
        }
        DimState::Halving(vec![items.into_iter().map(|item| document.id(item)).collect()], repair)
    }

    /// One round of delta debugging: splits each block, and drops one half if the failure stays.
    fn halve(
        &mut self,
        dim: DimId,
        stats: DimStats,
        mut blocks: Vec<Block>,
        repair: Repair,
    ) -> Result<DimState, Halt> {
        let (length, kind) =
            (self.document.dim(dim).len, EditKind::Cut(self.document.dim(dim).family, repair));
        for block in &mut blocks {
            block.retain(|&id| self.document.item_with_id(id).is_some());
        }
        let (singles, blocks): (Vec<_>, Vec<_>) =
            blocks.iter().map(Vec::as_slice).partition(|block| block.len() < 2);
        if blocks.is_empty() {
            return self.finish_dim(dim, stats);
        }
        let halves = blocks.iter().rev().flat_map(|block| {
            // Splitting at a power of two keeps an even count even.
            let (first, second) = block.split_at(block.len().next_power_of_two() / 2);
            [second, first]
        });
        let halves = Vec::from_iter(halves);
        let drop = |document: &Document, ids: &&[u32]| {
            document.without(ids.iter().filter_map(|&id| document.item_with_id(id)), repair)
        };
        let mut next = 0;
        while let Some(taken) = self.try_edits(kind, &halves[next..], drop)? {
            next = (next + taken) / 2 * 2 + 2;
        }
        if self.tries_left(kind) == 0 {
            let has_other_way = repair != Repair::Loose && stats.is_target;
            if has_other_way {
                return Ok(self.start_halving(dim, stats, false));
            }
            return self.finish_dim(dim, stats);
        }

        let is_left =
            |block: &&[u32]| block.iter().any(|&id| self.document.item_with_id(id).is_some());
        let blocks = singles.into_iter().chain(halves.into_iter().rev()).filter(is_left);
        let (blocks, left) =
            (Vec::from_iter(blocks.map(<[_]>::to_vec)), self.document.items(dim).len());
        if blocks.len() < MAX_BLOCKS || 16 * (length as usize - left) >= length as usize {
            // If halving has stalled, the other repair may keep more of the indices' meaning.
            let is_stalled = left == length as usize && blocks.len() > 2;
            let other =
                self.viable_repairs(dim, stats).find(|other| is_stalled && *other != repair);
            return Ok(DimState::Halving(blocks, other.unwrap_or(repair)));
        }
        let keep =
            |document: &Document, size| document.without(document.items(dim).skip(size), repair);
        self.bisect(kind, (left * 15 / 16, left), keep)?;
        self.finish_dim(dim, stats)
    }

    fn finish_dim(&mut self, dim: DimId, stats: DimStats) -> Result<DimState, Halt> {
        let done = self.drop_singly(dim, stats)?;
        let is_long = self.document.dim(dim).len >= LONG_LIST;
        let is_shorter = is_long && self.sample_with_other_values(dim)?;
        Ok(if is_shorter { DimState::Fresh } else { done })
    }

    fn drop_singly(&mut self, dim: DimId, stats: DimStats) -> Result<DimState, Halt> {
        let family = self.document.dim(dim).family;
        let repairs = || stats.repairs().iter().copied();
        let singles = repairs().chain([Repair::Loose]).map(|repair| (1, repair));
        // Adjacent pairs are tried too: a bracket can only be dropped with its mate.
        for (width, repair) in singles.chain(repairs().map(|repair| (2, repair))) {
            let mut untried = usize::MAX;
            // Contracting is tried on longer lists, since halving may not have shortened a cycle.
            let most = if repair == Repair::Contract { MAX_BLOCKS as u32 } else { FEW_ITEMS };
            while self.document.dim(dim).len <= most {
                let order = self.plan().order(&self.document, dim, repair);
                let runs = Vec::from_iter(order.windows(width).take(untried).rev());
                let drop = |document: &Document, run: &&[Item]| {
                    document.without(run.iter().copied(), repair)
                };
                let kind = EditKind::Cut(family, repair);
                let Some(taken) = self.try_edits(kind, &runs, drop)? else { break };
                untried = runs.len() - 1 - taken;
            }
        }
        Ok(DimState::Done(self.version))
    }
}
