//! What each kind of rule makes of the ranges as they are.

use super::network::{Propagator, Watched};
use super::range::{ANY, Range};
use super::solver::{Conflict, Scope, Solver, Stage, Truth, without};
use crate::spec::model::expr::Operator;
use crate::spec::model::{AxisId, Comparison, Kind, NameId, ROOT, Relation, TotalId};

impl Solver<'_> {
    fn enforce(
        &mut self,
        Comparison { relation, sides }: &Comparison,
        scope: Scope,
    ) -> Result<(), Conflict> {
        (0..2).try_for_each(|side| {
            let other = self.range(&sides[1 - side]);
            let wanted = match relation {
                _ if other.is_empty() => return Err(Conflict),
                Relation::AtMost if side == 0 => Range::at_most(other.most),
                Relation::AtMost => Range::at_least(other.least),
                Relation::Equal => other,
                Relation::Unequal => {
                    other.value().map_or(ANY, |value| without(self.range(&sides[side]), value))
                }
            };
            self.narrow(&sides[side], wanted, scope)
        })
    }

    fn is_certain(&self, Comparison { relation, sides }: &Comparison) -> bool {
        let [left, right] = sides.each_ref().map(|side| self.range(side));
        match relation {
            _ if left.is_empty() || right.is_empty() => false,
            Relation::AtMost => left.most <= right.least,
            Relation::Equal => left.value().is_some() && left == right,
            Relation::Unequal => left.meet(right).is_empty(),
        }
    }

    pub(super) fn revise(&mut self, id: usize) -> Result<(), Conflict> {
        match &self.network.propagators[id] {
            Propagator::Clause(watched) => self.revise_clause(watched),
            Propagator::Total(total) => self.revise_total(*total),
            Propagator::Distinct(distinct) => self.revise_distinct(*distinct),
            Propagator::Order(order) => self.revise_order(*order),
        }
    }

    fn revise_clause(
        &mut self,
        Watched { clause, path, uses_index }: &Watched,
    ) -> Result<(), Conflict> {
        let (mut applies, mut doubtful) = (self.has(clause.presence), Vec::new());
        let has_its_line = applies == Truth::Yes;
        for &axis in path.iter().filter(|&&axis| !self.is_open(axis)) {
            let count = self.count(axis);
            if count.most == 0 || self.stages[axis] == Stage::Closed {
                return Ok(());
            }
            if count.least == 0 {
                applies = applies.min(Truth::Maybe);
                doubtful.push(axis);
            }
        }
        let comparisons = || clause.guards.iter().chain([&clause.comparison]);
        if applies == Truth::No
            || (*uses_index
                && !comparisons().flat_map(|it| &it.sides).all(|side| self.has_elements(side)))
            || !clause.guards.iter().all(|guard| self.is_certain(guard))
        {
            return Ok(());
        }
        if applies == Truth::Yes {
            self.enforce(&clause.comparison, Scope::All)?;
            let ends =
                if *uses_index && !self.is_open(clause.axis) { &[false, true][..] } else { &[] };
            return ends.iter().try_for_each(|&is_last| {
                self.pinned_end = Some(is_last);
                let outcome = self.enforce(&clause.comparison, Scope::Open);
                self.pinned_end = None;
                outcome
            });
        }
        // If it cannot hold, it must not apply.
        match (
            self.enforce(&clause.comparison, Scope::Own(clause.axis, clause.presence)),
            &doubtful[..],
        ) {
            (Err(Conflict), &[axis])
                if has_its_line && self.has(self.model.axes[axis].presence) == Truth::Yes =>
            {
                self.narrow(&self.model.axes[axis].count, Range::at_most(0), Scope::All)
            }
            _ => Ok(()),
        }
    }

    /// Whether the values around the axis exist for sure, and its turns are still to come.
    pub(super) fn is_ahead(&self, axis: AxisId) -> bool {
        let is_sure = |&outer: &AxisId| {
            self.is_open(outer)
                || (self.stages[outer] == Stage::Pending && self.count(outer).least > 0)
        };
        let outer = std::iter::successors(Some(axis), |&axis| {
            (axis != ROOT).then(|| self.model.axes[axis].parent)
        });
        self.stages[axis] == Stage::Pending && outer.skip(1).all(|outer| is_sure(&outer))
    }

    fn revise_distinct(&mut self, id: usize) -> Result<(), Conflict> {
        let distinct = &self.network.distincts[id];
        if !self.is_ahead(distinct.span[0]) {
            return Ok(());
        }
        let choices = |&name: &NameId| {
            let (letters, own) = (self.choices(name), &self.model.names[name]);
            if !matches!(own.kind, Kind::Letter { .. }) || distinct.span.last() == Some(&own.axis) {
                return letters;
            }
            let lengths = Range::new(0, 128).nearest(self.count(own.axis));
            let longer = if letters == 1 { self.count(own.axis).size() } else { 0 };
            (lengths.least..=lengths.most)
                .fold(0, |sum: i128, length| {
                    sum.saturating_add(letters.saturating_pow(length as u32))
                })
                .max(longer)
        };
        let tuples = distinct.names.iter().map(choices).fold(1, i128::saturating_mul);
        self.narrow(&distinct.turns, Range::at_most(tuples), Scope::All)
    }

    fn revise_order(&mut self, id: usize) -> Result<(), Conflict> {
        let order = &self.network.orders[id];
        let ((first, gap), last) = (order.steps[0], order.last());
        let room = self.ranges[last].minus(self.ranges[first]).times(Range::only(order.direction));
        let is_firm = self.has(self.model.axes[order.axis].presence) == Truth::Yes
            && self.model.names[first].axis == order.axis;
        if order.stride() == 0 || !room.is_finite() || !self.is_ahead(order.axis) || !is_firm {
            return Ok(());
        }
        let turns = (room.most + gap).max(0) / order.stride();
        self.narrow(&self.model.axes[order.axis].count, Range::at_most(turns), Scope::All)
    }

    /// What one turn of the span's axis at this level may give.
    pub(super) fn contribution(&self, id: TotalId, level: usize) -> Range {
        let total = &self.model.totals[id];
        match (total.span.get(level + 1), self.has(total.presence)) {
            (Some(&inner), _) => {
                self.repeated(id, self.count(inner), self.contribution(id, level + 1))
            }
            (None, Truth::No) => Range::only(total.of_nothing()),
            (None, Truth::Maybe) => self.range(&total.term).hull(Range::only(total.of_nothing())),
            (None, Truth::Yes) => self.range(&total.term),
        }
    }

    fn repeated(&self, id: TotalId, count: Range, each: Range) -> Range {
        let nothing = Range::only(self.model.totals[id].of_nothing());
        match self.model.totals[id].operator {
            _ if count.most == 0 || each.is_empty() => nothing,
            Operator::Add => count.times(each),
            _ if count.least == 0 => each.hull(nothing),
            _ => each,
        }
    }

    /// What the total's finished turns gave and its later ones may give, and the level of the
    /// first axis that is not open.
    fn rest(&self, id: TotalId) -> (Range, usize) {
        let total = &self.model.totals[id];
        let (mut rest, mut level) = (Range::only(self.so_far[id]), 0);
        while let Some(&Stage::Open(left)) = total.span.get(level).map(|&axis| &self.stages[axis]) {
            rest = rest.apply(
                total.operator,
                self.repeated(id, Range::only(left as i128), self.per_turn[id][level]),
            );
            level += 1;
        }
        (rest, level)
    }

    fn revise_total(&mut self, id: TotalId) -> Result<(), Conflict> {
        let (total, variable) = (&self.model.totals[id], self.network.total_variable(id));
        let around = self.model.around(&total.span);
        if self.stages[around] == Stage::Closed
            || !(self.is_open(around) || self.is_ahead(total.span[0]))
        {
            return Ok(());
        }
        let (rest, level) = self.rest(id);
        let pending = total.span.get(level).filter(|&&axis| self.stages[axis] == Stage::Pending);
        let each = self.contribution(id, level.min(total.span.len() - 1));
        let current = match pending {
            Some(&axis) => self.repeated(id, self.count(axis), each),
            None if level == total.span.len() => each,
            None => Range::only(total.of_nothing()),
        };
        self.set(variable, rest.apply(total.operator, current))?;

        let wanted = self.ranges[variable].undone(total.operator, rest, true);
        let scope = Scope::Own(total.span[total.span.len() - 1], total.presence);
        let Some(&axis) = pending else {
            let is_due = level == total.span.len() && self.has(total.presence) == Truth::Yes;
            return if is_due { self.narrow(&total.term, wanted, Scope::All) } else { Ok(()) };
        };
        if total.operator == Operator::Max
            || (each.least >= 0 && self.range(&total.term).least >= 0)
        {
            // If no term fits, the count of turns says so below, or a turn does.
            let _ = self.narrow(&total.term, Range::at_most(wanted.most), scope);
        }
        if total.operator == Operator::Add
            && self.has(self.model.axes[axis].presence) == Truth::Yes
            && !each.is_empty()
        {
            let needed = if wanted.least > 0 && each.most > 0 {
                (wanted.least + each.most - 1) / each.most
            } else {
                0
            };
            let count = wanted.undone(Operator::Multiply, each, true).meet(Range::at_least(needed));
            self.narrow(&self.model.axes[axis].count, count, Scope::All)?;
        }
        Ok(())
    }
}
