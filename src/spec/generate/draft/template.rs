//! An existing input that a draft copies as far as the rules allow.

use crate::spec::model::values::{TurnRange, Values};
use crate::spec::model::{AxisId, Model, NameId};

/// A mutated or shrunk input, perhaps invalid, whose values a draft prefers.
#[derive(Clone, Copy)]
pub(in crate::spec) struct Template<'a> {
    pub values: &'a Values,
    /// A list that gets shorter loses the turns from this subscript on, or else its last ones. An
    /// edited one that gets longer repeats the turns there.
    pub gap: i128,
    /// True after a mutation: missing values are drawn. False in shrinking: they are kept small.
    pub is_edited: bool,
}

/// Tracks which turns of the template match the draft's current ones.
pub(super) struct TemplateCursor<'a> {
    model: &'a Model,
    template: Template<'a>,
    /// For each axis. `None` if the template has no matching turn.
    turns: Vec<Option<usize>>,
}

impl<'a> TemplateCursor<'a> {
    pub(super) fn new(model: &'a Model, template: Template<'a>) -> Self {
        Self { model, template, turns: vec![Some(0); model.axes.len()] }
    }

    pub(super) fn value(&self, name: NameId) -> Option<i128> {
        self.template.values.get(name, self.turns[self.model.names[name].axis]?)
    }

    /// `None` if the value should be drawn instead.
    pub(super) fn preferred(&self, name: NameId, is_retry: bool) -> Option<i128> {
        let value = self.value(name);
        if self.template.is_edited { value.filter(|_| !is_retry) } else { value.or(Some(0)) }
    }

    fn run(&self, axis: AxisId) -> Option<TurnRange> {
        Some(self.template.values.runs[axis][self.turns[self.model.axes[axis].parent]?])
    }

    /// Whether a run of `count` turns can be copied, so that it needs no plan.
    pub(super) fn covers(&self, axis: AxisId, count: usize) -> bool {
        // With an edge more or less, a graph is rarely still valid, so a new one is drawn.
        let mut ends = self.model.graphs().flat_map(|graph| graph.ends);
        let is_edges = self.template.is_edited && ends.any(|it| self.model.names[it].axis == axis);
        self.run(axis).is_some_and(|run| run.len == count || !is_edges)
    }

    /// Moves to the match for turn `place` of `count`.
    pub(super) fn seek(&mut self, axis: AxisId, (place, count): (usize, usize)) {
        self.turns[axis] = self.run(axis).and_then(|run| {
            let is_past_the_gap = run.subscript(run.start + place) >= self.template.gap;
            if self.template.is_edited && count > run.len {
                let repeated = if is_past_the_gap { count - run.len } else { 0 };
                return run.turns().nth(place.saturating_sub(repeated));
            }
            let skipped = if is_past_the_gap { run.len.saturating_sub(count) } else { 0 };
            run.turns().nth(skipped + place)
        });
    }
}
