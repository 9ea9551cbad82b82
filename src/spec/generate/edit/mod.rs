//! Edits that make an input's values meet, or vary an input that was worth having.
//!
//! An edit heeds no rule. Its result guides a new draft, which takes the nearest valid values.

mod numbers;
mod rows;

use std::ops::Range as Turns;

use super::Drafter;
use super::dice::Dice;
use super::draft::Guide;
use super::target::SizeTarget;
use crate::choice::draw::Draw;
use crate::spec::model::values::Values;
use crate::spec::model::{Model, NameId, Role};

/// `None` if the input has nothing that it applies to.
type Edit = fn(&mut Editor<'_, '_, '_>) -> Option<()>;

/// What independent draws hardly ever give.
const TWISTS: [Edit; 10] = [
    rows::echo,
    rows::echo,
    rows::echo,
    rows::spell,
    rows::spell,
    rows::sort_letters_by_class,
    rows::mirror,
    numbers::meet,
    numbers::meet,
    numbers::move_all,
];
const VARIATIONS: [Edit; 15] = [
    numbers::nudge,
    numbers::nudge,
    numbers::nudge,
    numbers::redraw,
    numbers::redraw,
    numbers::meet,
    numbers::move_all,
    numbers::move_all,
    numbers::relabel,
    numbers::restyle,
    numbers::resize,
    numbers::resize,
    rows::rearrange,
    rows::echo,
    rows::spell,
];
/// Edits that are tried until one applies.
const TRIES: usize = 6;
/// Of more datasets than this, only some are twisted.
const MOST_TWISTED: usize = 1_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Variation {
    Any,
    /// A list loses a turn, and other values change, which may make up for it.
    Shorter,
}

pub(super) struct Editor<'a, 'c, 'b> {
    drafter: &'a Drafter,
    model: &'a Model,
    aim: &'a SizeTarget<'a>,
    dice: &'a mut Dice<'c, 'b>,
    values: Values,
    /// An edit keeps within this dataset.
    dataset: usize,
    gap: i128,
}

impl<'a, 'c, 'b> Editor<'a, 'c, 'b> {
    pub(super) fn new(
        drafter: &'a Drafter,
        values: Values,
        aim: &'a SizeTarget<'a>,
        dice: &'a mut Dice<'c, 'b>,
    ) -> Self {
        let model = &drafter.network.model;
        Self { drafter, model, aim, dice, values, dataset: 0, gap: i128::MAX }
    }

    /// Twists each dataset. `None` if nothing applied.
    pub(super) fn twist(&mut self) -> Option<Guide<'_>> {
        let mut is_changed = false;
        for dataset in 0..self.datasets().min(MOST_TWISTED) {
            self.dataset = dataset;
            for _ in 0..self.dice.pick(&[1, 1, 1, 2]) {
                is_changed |= self.apply_one_of(&TWISTS);
            }
        }
        is_changed.then(|| self.guide())
    }

    pub(super) fn vary(&mut self, variation: Variation) -> Guide<'_> {
        // A dataset that stayed as it was would be run in vain, unless it sets up a failure.
        let (all, one) = (0..self.datasets(), self.dice.below(self.datasets()));
        let is_short = self
            .drafter
            .network
            .datasets
            .is_none_or(|axis| self.drafter.network.axes[axis].children.is_empty());
        for dataset in if variation == Variation::Any && !is_short { all } else { one..one + 1 } {
            self.dataset = dataset;
            for _ in 0..self.dice.pick(&[1, 1, 1, 2, 2, 4]) {
                self.apply_one_of(&VARIATIONS);
            }
        }
        if variation == Variation::Shorter {
            self.apply_one_of(&[numbers::restyle, numbers::restyle, numbers::redraw]);
            self.apply_one_of(&[numbers::shorten]);
        }
        self.guide()
    }

    fn guide(&self) -> Guide<'_> {
        Guide { values: &self.values, gap: self.gap, is_edited: true }
    }

    fn apply_one_of(&mut self, edits: &[Edit]) -> bool {
        (0..TRIES).any(|_| self.dice.pick(edits)(self).is_some())
    }

    fn datasets(&self) -> usize {
        self.drafter.network.datasets.map_or(1, |axis| self.values.turns(axis))
    }

    /// The turns that this axis has in the current dataset, or in all if it lies outside.
    fn turns_of(&self, axis: usize) -> Turns<usize> {
        let path = self.model.path(axis);
        match path.split_first() {
            Some((&first, inner)) if Some(first) == self.drafter.network.datasets => {
                let all = self.values.turns(axis);
                let turns = self.values.spanned(inner, self.dataset);
                turns.start.min(all)..turns.end.min(all)
            }
            _ => 0..self.values.turns(axis),
        }
    }

    fn turns(&self, name: NameId) -> Turns<usize> {
        self.turns_of(self.model.names[name].axis)
    }

    /// A name that has a value in the current dataset.
    fn name(&mut self, is_wanted: impl Fn(&Self, NameId) -> bool) -> Option<NameId> {
        let names = (0..self.model.names.len())
            .filter(|&name| is_wanted(self, name) && !self.turns(name).is_empty());
        let names = Vec::from_iter(names);
        (!names.is_empty()).then(|| self.dice.pick(&names))
    }

    /// Sizes have edits of their own, and the ends of edges only make sense together.
    fn is_amount(&self, name: NameId) -> bool {
        self.model.names[name].role == Role::Amount && !self.model.is_end(name)
    }

    fn one_of(&mut self, turns: Turns<usize>) -> usize {
        turns.start + self.dice.below(turns.len())
    }
}
