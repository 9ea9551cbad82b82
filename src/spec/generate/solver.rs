//! Keeps for each value the range that the rules still leave it, as values are chosen.
//!
//! The range of a name whose axis is not open holds for all its turns to come. A clause on such an
//! axis narrows outer values only if the axis is sure to have a turn.

use std::collections::VecDeque;

use super::network::{Network, Propagator, Variable, Watched};
use super::range::{ANY, Range};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::values::{Cursor, Values};
use crate::spec::model::{
    AxisId, Comparison, Kind, LARGEST, Model, NameId, Presence, ROOT, Relation, TotalId,
};

/// Ranges can creep towards each other for ever, as under `a < b < a`.
const REVISIONS_EACH: usize = 24;

/// The rules cannot all hold from here.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conflict;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Pending,
    /// With the number of turns after this one.
    Open(usize),
    Closed,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Truth {
    No,
    Maybe,
    Yes,
}

/// Which variables a revision may narrow.
#[derive(Clone, Copy)]
pub(super) enum Scope {
    All,
    /// Those that exist only where the clause applies.
    Own(AxisId, Option<Presence>),
    /// Those of open axes, when an index is taken at one end.
    Open,
}

#[derive(Clone)]
pub(super) struct Solver<'n> {
    pub network: &'n Network,
    pub model: &'n Model,
    pub values: Values,
    pub cursor: Cursor<'n>,
    pub ranges: Vec<Range>,
    /// The ranges before any choice.
    pub hulls: Vec<Range>,
    pub stages: Vec<Stage>,
    /// For each total, what its finished turns gave,
    pub so_far: Vec<i128>,
    /// and what one further turn of each open axis of its span may give.
    pub per_turn: Vec<Vec<Range>>,
    /// Whether the indices of axes that are not open are taken at their last turn, or their first.
    pinned_end: Option<bool>,
    trail: Vec<(Variable, Range)>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl<'n> Solver<'n> {
    pub(super) fn new(network: &'n Network) -> Result<Self, Conflict> {
        let model = &network.model;
        let range = |listed: &Vec<i128>| Range::new(listed[0], listed[listed.len() - 1]);
        let names = model
            .names
            .iter()
            .map(|name| name.listed.as_ref().map_or(ANY, |(listed, _)| range(listed)));
        let ranges = Vec::from_iter(names.chain(model.totals.iter().map(|_| ANY)));
        let mut solver = Self {
            network,
            model,
            values: Values::new(model),
            cursor: Cursor::new(model),
            hulls: ranges.clone(),
            ranges,
            stages: vec![Stage::Pending; model.axes.len()],
            so_far: model.totals.iter().map(|total| total.of_nothing()).collect(),
            per_turn: model.totals.iter().map(|total| vec![ANY; total.span.len()]).collect(),
            pinned_end: None,
            trail: Vec::new(),
            queue: VecDeque::new(),
            is_queued: vec![false; network.propagators.len()],
        };
        solver.stages[ROOT] = Stage::Open(0);
        for _ in 0..2 {
            solver.ask(0..network.propagators.len())?;
            solver.hulls = solver.ranges.clone();
        }
        solver.trail.clear();
        Ok(solver)
    }

    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub(super) fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some((variable, range)) = self.trail.pop()
        {
            self.ranges[variable] = range;
        }
    }

    /// Makes a change and follows it up. After a conflict, all is as before.
    pub(super) fn attempt(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<(), Conflict>,
    ) -> Result<(), Conflict> {
        let mark = self.mark();
        let mut outcome = change(self);
        let mut revisions = REVISIONS_EACH * self.network.propagators.len();
        while let Some(id) = self.queue.pop_front() {
            self.is_queued[id] = false;
            if outcome.is_ok() && revisions > 0 {
                (outcome, revisions) = (self.revise(id), revisions - 1);
            }
        }
        outcome.inspect_err(|_| self.undo(mark))
    }

    pub(super) fn ask(
        &mut self,
        propagators: impl IntoIterator<Item = usize>,
    ) -> Result<(), Conflict> {
        self.attempt(|solver| {
            propagators.into_iter().for_each(|id| solver.enqueue(id));
            Ok(())
        })
    }

    pub(super) fn restrict(&mut self, expr: &Expr, range: Range) -> Result<(), Conflict> {
        self.attempt(|solver| solver.narrow(expr, range, Scope::All))
    }

    /// Gives the name this value, and asks its watchers even if it had no other.
    pub(super) fn assign(&mut self, name: NameId, value: i128) -> Result<(), Conflict> {
        self.attempt(|solver| {
            solver.network.watchers[name].iter().for_each(|&id| solver.enqueue(id));
            solver.set(name, Range::only(value))
        })
    }

    /// Whether the change is possible. It is not kept.
    pub(super) fn allows(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<(), Conflict>,
    ) -> bool {
        let mark = self.mark();
        self.attempt(change).inspect(|()| self.undo(mark)).is_ok()
    }

    fn enqueue(&mut self, id: usize) {
        if !std::mem::replace(&mut self.is_queued[id], true) {
            self.queue.push_back(id);
        }
    }

    pub(super) fn set(&mut self, variable: Variable, range: Range) -> Result<(), Conflict> {
        let old = self.ranges[variable];
        let mut new = old.meet(range);
        if new == old {
            return Ok(());
        }
        if let Some(name) = self.model.names.get(variable) {
            if let Some(listed) = name.listed.as_ref().map(|_| self.listed(variable, new)) {
                new = Range::new(*listed.first().ok_or(Conflict)?, listed[listed.len() - 1]);
            }
            if new.least > LARGEST || new.most < -LARGEST {
                return Err(Conflict);
            }
        }
        if new.is_empty() {
            return Err(Conflict);
        }
        self.trail.push((variable, old));
        self.ranges[variable] = new;
        self.network.watchers[variable].iter().for_each(|&id| self.enqueue(id));
        Ok(())
    }

    /// The listed values of the name in this range.
    #[inline]
    pub(super) fn listed(&self, name: NameId, range: Range) -> &'n [i128] {
        let all = self.model.names[name].listed.as_ref().map_or(&[][..], |(all, _)| all);
        let all = &all[all.partition_point(|&value| value < range.least)..];
        &all[..all.partition_point(|&value| value <= range.most)]
    }

    /// How many values the name can have.
    pub(super) fn choices(&self, name: NameId) -> i128 {
        let range = self.ranges[name];
        if self.model.names[name].listed.is_some() {
            self.listed(name, range).len() as i128
        } else {
            range.size()
        }
    }

    pub(super) fn is_open(&self, axis: AxisId) -> bool {
        matches!(self.stages[axis], Stage::Open(_))
    }

    pub(super) fn has(&self, presence: Option<Presence>) -> Truth {
        let Some(on) = presence else { return Truth::Yes };
        let Range { least, most } = self.ranges[on.tag];
        let possible = (u64::MAX >> (63 - most)) >> least << least;
        match possible & on.lines {
            0 => Truth::No,
            lines if lines == possible => Truth::Yes,
            _ => Truth::Maybe,
        }
    }

    /// The number of turns of an axis that is not open.
    pub(super) fn count(&self, axis: AxisId) -> Range {
        let axis = &self.model.axes[axis];
        let count = Range::at_least(0).nearest(self.range(&axis.count));
        match self.has(axis.presence) {
            Truth::No => Range::only(0),
            Truth::Maybe => count.hull(Range::only(0)),
            Truth::Yes => count,
        }
    }

    #[inline]
    pub(super) fn range(&self, expr: &Expr) -> Range {
        match *expr {
            Expr::Constant(value) => Range::only(value),
            Expr::Value(name) => self.ranges[name],
            _ => self.work_out(expr),
        }
    }

    fn work_out(&self, expr: &Expr) -> Range {
        match *expr {
            Expr::Constant(_) | Expr::Value(_) => self.range(expr),
            Expr::Element(name, ref path) => match self.element(name, path) {
                (_, Some(range)) => range,
                (_, None) => self.hulls[name],
            },
            Expr::Index(axis) => self.index(axis),
            Expr::Total(total) => self.ranges[self.network.total_variable(total)],
            Expr::Is(name, value) => {
                let range = self.ranges[name];
                Range::new((range.value() == Some(value)).into(), range.contains(value).into())
            }
            Expr::Size(ref inner) => self.range(inner).sizes(),
            Expr::Binary(operator, ref sides) => {
                self.range(&sides[0]).apply(operator, self.range(&sides[1]))
            }
        }
    }

    fn index(&self, axis: AxisId) -> Range {
        if let Some(run) = self.is_open(axis).then(|| self.cursor.run(&self.values, axis)).flatten()
        {
            return Range::only(run.subscript(self.cursor.turns[axis]));
        }
        let first = self.range(&self.model.axes[axis].first);
        let last = first.plus(Range::at_least(1).nearest(self.count(axis))).minus(Range::only(1));
        self.pinned_end.map_or(first.hull(last), |is_last| if is_last { last } else { first })
    }

    /// Whether it exists, and its range if its turn has come.
    fn element(&self, name: NameId, path: &[(AxisId, Expr)]) -> (Truth, Option<Range>) {
        let mut turn = 0;
        for (axis, subscript) in path {
            let (Some(run), Some(subscript)) =
                (self.values.runs[*axis].get(turn), self.range(subscript).value())
            else {
                return (Truth::Maybe, None);
            };
            let Some(own) = run.turn(subscript) else { return (Truth::No, None) };
            turn = own;
        }
        let own = &self.model.names[name];
        match self.values.columns[name].get(turn) {
            Some(_) => self
                .values
                .get(name, turn)
                .map_or((Truth::No, None), |value| (Truth::Yes, Some(Range::only(value)))),
            None if self.is_open(own.axis) && self.cursor.turns[own.axis] == turn => {
                (self.has(own.presence), Some(self.ranges[name]))
            }
            None => (if own.presence.is_none() { Truth::Yes } else { Truth::Maybe }, None),
        }
    }

    fn has_elements(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Element(name, path) => self.element(*name, path).0 == Truth::Yes,
            Expr::Size(inner) => self.has_elements(inner),
            Expr::Binary(_, sides) => sides.iter().all(|side| self.has_elements(side)),
            _ => true,
        }
    }

    pub(super) fn narrow(
        &mut self,
        expr: &Expr,
        wanted: Range,
        scope: Scope,
    ) -> Result<(), Conflict> {
        let now = self.range(expr);
        let wanted = wanted.meet(now);
        if wanted.is_empty() {
            return Err(Conflict);
        }
        match *expr {
            _ if wanted == now => Ok(()),
            Expr::Value(name) => self.set_within(name, wanted, scope),
            Expr::Total(total) => {
                self.set_within(self.network.total_variable(total), wanted, scope)
            }
            Expr::Is(name, value) if wanted.least == 1 => {
                self.set_within(name, Range::only(value), scope)
            }
            Expr::Is(name, value) => {
                self.set_within(name, without(self.ranges[name], value), scope)
            }
            Expr::Size(ref inner) => {
                let now = self.range(inner);
                let parts = [wanted.negated(), wanted].map(|part| part.meet(now));
                let range = parts.into_iter().filter(|part| !part.is_empty()).reduce(Range::hull);
                self.narrow(inner, range.ok_or(Conflict)?, scope)
            }
            Expr::Binary(operator, ref sides) => (0..2).try_for_each(|side| {
                let other = self.range(&sides[1 - side]);
                self.narrow(&sides[side], wanted.undone(operator, other, side == 0), scope)
            }),
            Expr::Constant(_) | Expr::Element(..) | Expr::Index(_) => Ok(()),
        }
    }

    fn set_within(
        &mut self,
        variable: Variable,
        range: Range,
        scope: Scope,
    ) -> Result<(), Conflict> {
        let may_narrow = match (scope, self.network.home(variable)) {
            (Scope::All, _) => true,
            (Scope::Open, (axis, _)) => self.is_open(axis),
            (Scope::Own(axis, lines), (own, presence)) => {
                let is_implied = |on: Presence| {
                    presence.is_some_and(|own| own.tag == on.tag && own.lines & !on.lines == 0)
                };
                axis == own && lines.is_none_or(is_implied)
            }
        };
        if may_narrow { self.set(variable, range) } else { Ok(()) }
    }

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

    fn revise(&mut self, id: usize) -> Result<(), Conflict> {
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
        let ((first, gap), (last, _)) = (order.steps[0], order.steps[order.steps.len() - 1]);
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

/// Only an end can be taken off.
fn without(range: Range, value: i128) -> Range {
    Range {
        least: range.least + i128::from(range.least == value),
        most: range.most - i128::from(range.most == value),
    }
}
