//! Draws each name's values in its style, within the size target.

use super::assign::StylePicker;
use super::pattern::{Context, Style};
use crate::spec::generate::choices::Choices;
use crate::spec::generate::constraints::{Range, RangeSolver};
use crate::spec::generate::target::SizeTarget;
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, INFINITY, Kind, Model, NameId, Role};

/// How many earlier values `Pattern::Derived` can combine.
const RECENT: usize = 8;

pub(crate) struct ValueSampler<'a, 'b> {
    model: &'a Model,
    pub target: &'a SizeTarget<'a>,
    pub choices: Choices<'a, 'b>,
    styles: Vec<Style>,
    /// For each size, the largest value that fitted the budget.
    pub caps: Vec<i128>,
    /// Widens the range that the target's magnitude allows, by so many factors of two.
    pub doublings: u32,
    recent: Vec<i128>,
    /// For each name, the value that was drawn last.
    previous: Vec<Option<i128>>,
}

impl<'a, 'b> ValueSampler<'a, 'b> {
    pub(crate) fn new(model: &'a Model, target: &'a SizeTarget, choices: Choices<'a, 'b>) -> Self {
        let names = model.names.len();
        let (styles, caps) = (vec![Style::UNIFORM; names], vec![INFINITY; names]);
        let previous = vec![None; names];
        Self { model, target, choices, styles, caps, doublings: 0, recent: vec![], previous }
    }

    pub(crate) fn restyle(&mut self, solver: &mut RangeSolver<'a>, outer: AxisId) {
        let picker = StylePicker { solver, target: self.target, choices: &mut self.choices };
        picker.assign(&mut self.styles, outer);
    }

    /// A value in the name's style, or a uniform one. `range` is finite.
    #[inline]
    pub(crate) fn draw(
        &mut self,
        solver: &RangeSolver<'_>,
        id: NameId,
        range: Range,
        place: (usize, usize),
        is_uniform: bool,
    ) -> i128 {
        let name = &self.model.names[id];
        let context = Context {
            place,
            row: solver.cursor.turns[self.model.axes[name.axis].parent],
            previous: self.previous[id],
            recent: &self.recent,
            literals: &self.target.literals.numbers,
        };
        let listed = name.listed.as_ref().map(|_| solver.listed(id, range));
        let window = match listed {
            Some(listed) => Range::new(0, listed.len() as i128 - 1),
            None if name.role == Role::Size => range.nearest(Range::at_most(self.caps[id])),
            None if self.doublings > 0 => {
                let window = self.target.window(range, name.kind);
                range.around_zero(window.size().saturating_mul(1 << self.doublings))
            }
            None if name.role == Role::IndexBound && !self.target.has_large_index_bounds => {
                range.around_zero(self.target.size.into())
            }
            None => self.target.window(range, name.kind),
        };
        let style = if is_uniform { Style::UNIFORM } else { self.styles[id] };
        let drawn = style.draw(window, &context, &mut self.choices);
        self.previous[id] = Some(drawn);
        listed.map_or(drawn, |listed| listed.get(drawn as usize).copied().unwrap_or(range.least))
    }

    #[inline]
    pub(crate) fn remember(&mut self, name: NameId, value: i128, place: usize) {
        if let Kind::Number { .. } = self.model.names[name].kind {
            match self.recent.get_mut(RECENT / 2 + place % (RECENT / 2)) {
                Some(slot) => *slot = value,
                None => self.recent.push(value),
            }
        }
    }

    /// If the name counts the edges of a deep shape, those of a tree: any more would be short cuts.
    pub(crate) fn tree_edge_count(&self, solver: &RangeSolver<'_>, name: NameId) -> Option<i128> {
        let model = self.model;
        self.target
            .shape
            .as_ref()
            .filter(|shape| shape.tree.is_path_like() && model.is_size(name))?;
        let graph = model
            .graphs()
            .find(|graph| model.axes[model.names[graph.ends[0]].axis].count.name() == Some(name))?;
        Some(solver.range(&Expr::length(graph.vertices.clone())).value()? - 1)
    }

    /// May replace `drawn`, to spread counted values evenly: under `S contains exactly 1 "G"`, the
    /// `G` should be neither always first nor always last.
    pub(crate) fn spread(
        &mut self,
        solver: &RangeSolver<'_>,
        name: NameId,
        drawn: i128,
        range: Range,
    ) -> i128 {
        let Some(Expr::Total(turns)) = solver.network.turns[name] else { return drawn };
        let left = (solver.range(&Expr::Total(turns)).least - solver.so_far[turns]).max(1);
        let (mut rank, mut is_scarce) = (self.choices.within(Range::new(1, left)), false);
        for (value, rest) in solver.quotas(name) {
            rank -= rest.least.max(0);
            if rank <= 0 {
                return value;
            }
            is_scarce |= value == drawn && rest.most < left && rank > rest.most - rest.least.max(0);
        }
        if !is_scarce {
            return drawn;
        }
        let (listed, counted) = (solver.listed(name, range), &solver.network.counted[name]);
        let from = listed.partition_point(|&value| value < drawn);
        let mut others = listed[from..].iter().chain(&listed[..from]).copied();
        others.find(|other| counted.iter().all(|(_, value)| value != other)).unwrap_or(drawn)
    }
}
