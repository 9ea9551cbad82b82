//! The range solver: each variable's current range, narrowed by propagation as values are chosen,
//! and a trail for backtracking.
//!
//! An axis is *open* while its turns are being generated. Until then, a name's range covers all its
//! turns, and a clause on the axis narrows outer values only if the axis is sure to have a turn.

use std::collections::VecDeque;

use super::network::{Network, Variable};
use super::propagate;
use super::range::{ANY, Range};
use crate::spec::model::expr::Expr;
use crate::spec::model::values::{Cursor, Values};
use crate::spec::model::{
    AxisId, Clause, Comparison, LARGEST, Model, NameId, Presence, ROOT, RelOp,
};

/// Propagation steps for each propagator. Under `a < b < a`, ranges shrink by 1 almost for ever.
const STEPS_EACH: usize = 24;
/// After this many steps that reached no fixpoint, every change counts as a conflict.
const MAX_WASTED_STEPS: usize = 500_000;

/// The rules cannot all hold with the values chosen so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AxisState {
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

/// Which variables a propagator may narrow.
#[derive(Clone, Copy)]
pub(super) enum Narrowable {
    All,
    /// Those that exist only where the clause applies.
    Own(AxisId, Option<Presence>),
    /// Those of open axes. For a clause that is checked at only its first or last index.
    Open,
}

#[derive(Clone)]
pub(crate) struct RangeSolver<'n> {
    pub network: &'n Network,
    pub model: &'n Model,
    pub values: Values,
    pub cursor: Cursor<'n>,
    pub ranges: Vec<Range>,
    /// The ranges before any choice.
    pub initial: Vec<Range>,
    pub states: Vec<AxisState>,
    /// For each total, its value over the finished turns.
    pub so_far: Vec<i128>,
    /// For each total and each open axis of its span, what one more turn may contribute.
    pub per_turn: Vec<Vec<Range>>,
    /// If set, the index of an axis that is not open stands for its last turn, or for its first.
    pub(super) index_at_last: Option<bool>,
    wasted_steps: usize,
    trail: Vec<(Variable, Range)>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl<'n> RangeSolver<'n> {
    pub(crate) fn new(network: &'n Network) -> Result<Self, Conflict> {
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
            initial: ranges.clone(),
            ranges,
            states: vec![AxisState::Pending; model.axes.len()],
            so_far: model.totals.iter().map(|total| total.identity()).collect(),
            per_turn: model.totals.iter().map(|total| vec![ANY; total.span.len()]).collect(),
            index_at_last: None,
            wasted_steps: 0,
            trail: Vec::new(),
            queue: VecDeque::new(),
            is_queued: vec![false; network.propagators.len()],
        };
        solver.states[ROOT] = AxisState::Open(0);
        let all = Vec::from_iter(0..network.propagators.len());
        for _ in 0..2 {
            solver.propagate(&all)?;
            solver.initial = solver.ranges.clone();
        }
        solver.trail.clear();
        Ok(solver)
    }

    #[inline]
    pub(crate) fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub(crate) fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some((variable, range)) = self.trail.pop()
        {
            self.ranges[variable] = range;
        }
    }

    /// Makes a change and propagates it. A conflict rolls everything back.
    fn try_change(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<(), Conflict>,
    ) -> Result<(), Conflict> {
        let mark = self.mark();
        let mut outcome = if self.has_given_up() { Err(Conflict) } else { change(self) };
        let most = STEPS_EACH * self.network.propagators.len();
        let mut steps = most;
        while let Some(id) = self.queue.pop_front() {
            self.is_queued[id] = false;
            if outcome.is_ok() && steps > 0 {
                (outcome, steps) = (propagate::run(self, id), steps - 1);
            }
        }
        self.wasted_steps += if steps == 0 { most } else { 0 };
        outcome.inspect_err(|_| self.undo(mark))
    }

    pub(crate) fn has_given_up(&self) -> bool {
        self.wasted_steps > MAX_WASTED_STEPS
    }

    pub(crate) fn propagate(&mut self, propagators: &[usize]) -> Result<(), Conflict> {
        self.try_change(|solver| {
            propagators.iter().for_each(|&id| solver.enqueue(id));
            Ok(())
        })
    }

    pub(crate) fn restrict(&mut self, expr: &Expr, range: Range) -> Result<(), Conflict> {
        self.try_change(|solver| solver.narrow(expr, range, Narrowable::All))
    }

    pub(crate) fn restrict_name(&mut self, name: NameId, range: Range) -> Result<(), Conflict> {
        self.restrict(&Expr::Value(name), range)
    }

    /// Gives the name this value, and runs its watchers even if its range stays the same.
    pub(crate) fn assign(&mut self, name: NameId, value: i128) -> Result<(), Conflict> {
        self.try_change(|solver| {
            solver.network.watchers[name].iter().for_each(|&id| solver.enqueue(id));
            solver.set(name, Range::only(value))
        })
    }

    /// Whether the change is possible. It is not kept.
    pub(crate) fn allows(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<(), Conflict>,
    ) -> bool {
        let mark = self.mark();
        self.try_change(change).inspect(|()| self.undo(mark)).is_ok()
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

    /// The values within `range` from the name's list (`is one of`, or an alphabet).
    #[inline]
    pub(crate) fn listed(&self, name: NameId, range: Range) -> &'n [i128] {
        let all = self.model.names[name].listed.as_ref().map_or(&[][..], |(all, _)| all);
        let all = &all[all.partition_point(|&value| value < range.least)..];
        &all[..all.partition_point(|&value| value <= range.most)]
    }

    /// How many values the name can have.
    pub(super) fn value_count(&self, name: NameId) -> i128 {
        let range = self.ranges[name];
        let listed = self.model.names[name].listed.as_ref();
        listed.map_or(range.size(), |_| self.listed(name, range).len() as i128)
    }

    /// Each counted value of the name (`count of "2" >= 1`), and how often it is still to occur.
    pub(crate) fn quotas(&self, name: NameId) -> impl Iterator<Item = (i128, Range)> {
        let rest = |id| self.range(&Expr::Total(id)).minus(Range::only(self.so_far[id]));
        self.network.counted[name].iter().map(move |&(total, value)| (value, rest(total)))
    }

    /// The number of values in the input, if all turns are like this one and other counts minimal.
    /// Each pair that a rule has to check counts as one.
    pub(crate) fn projected_size(&self) -> i128 {
        let (mut turns, mut values) = (vec![1i128; self.model.axes.len()], 0i128);
        for (id, axis) in self.model.axes.iter().enumerate().filter(|(id, _)| *id != ROOT) {
            turns[id] = turns[axis.parent].saturating_mul(self.count(id).least);
            let width = self.network.axes[id].names.len().max(1);
            values = values.saturating_add(turns[id].saturating_mul(width as i128));
        }
        let pairs = |(clause, other): (&Clause, _)| {
            turns[clause.axis].saturating_mul(self.count(other).least)
        };
        self.model.pairs().map(pairs).fold(values, i128::saturating_add)
    }

    pub(super) fn is_open(&self, axis: AxisId) -> bool {
        matches!(self.states[axis], AxisState::Open(_))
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
    pub(crate) fn count(&self, axis: AxisId) -> Range {
        let axis = &self.model.axes[axis];
        let count = Range::at_least(0).nearest(self.range(&axis.count));
        match self.has(axis.presence) {
            Truth::No => Range::only(0),
            Truth::Maybe => count.hull(Range::only(0)),
            Truth::Yes => count,
        }
    }

    #[inline]
    pub(crate) fn range(&self, expr: &Expr) -> Range {
        match *expr {
            Expr::Constant(value) => Range::only(value),
            Expr::Value(name) => self.ranges[name],
            _ => self.evaluate(expr),
        }
    }

    /// Whether it holds for all values in the current ranges.
    pub(crate) fn is_certain(&self, Comparison { relation, sides }: &Comparison) -> bool {
        let [left, right] = sides.each_ref().map(|side| self.range(side));
        match relation {
            _ if left.is_empty() || right.is_empty() => false,
            RelOp::AtMost => left.most <= right.least,
            RelOp::Equal => left.value().is_some() && left == right,
            RelOp::Unequal => left.meet(right).is_empty(),
        }
    }

    fn evaluate(&self, expr: &Expr) -> Range {
        match *expr {
            Expr::Constant(_) | Expr::Value(_) => self.range(expr),
            Expr::Element(name, ref at) => self.element(name, at).1.unwrap_or(self.initial[name]),
            Expr::Index(axis) => self.index(axis),
            Expr::SecondIndex => ANY,
            Expr::Total(total) => self.ranges[self.network.total_variable(total)],
            Expr::Is(name, value) => {
                let range = self.ranges[name];
                Range::new((range.value() == Some(value)).into(), range.contains(value).into())
            }
            Expr::Abs(ref inner) => self.range(inner).abs(),
            Expr::IsPrime(ref inner) => self.range(inner).primality(),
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
        self.index_at_last.map_or(first.hull(last), |is_last| if is_last { last } else { first })
    }

    /// Whether an element such as `A_{i-1}` exists, and its range if its turn has been reached.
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

    pub(super) fn has_elements(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Element(name, path) => self.element(*name, path).0 == Truth::Yes,
            Expr::Abs(inner) | Expr::IsPrime(inner) => self.has_elements(inner),
            Expr::Binary(_, sides) => sides.iter().all(|side| self.has_elements(side)),
            _ => true,
        }
    }

    pub(super) fn narrow(
        &mut self,
        expr: &Expr,
        wanted: Range,
        scope: Narrowable,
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
            Expr::Is(name, value) => self.set_within(name, self.ranges[name].without(value), scope),
            Expr::Abs(ref inner) => {
                let now = self.range(inner);
                let parts = [wanted.negated(), wanted].map(|part| part.meet(now));
                let range = parts.into_iter().filter(|part| !part.is_empty()).reduce(Range::hull);
                self.narrow(inner, range.ok_or(Conflict)?, scope)
            }
            Expr::IsPrime(ref inner) if wanted.least == 1 => {
                self.narrow(inner, self.range(inner).between_primes(), scope)
            }
            Expr::Binary(operator, ref sides) => (0..2).try_for_each(|side| {
                let other = self.range(&sides[1 - side]);
                self.narrow(&sides[side], wanted.inverse(operator, other, side == 0), scope)
            }),
            Expr::Constant(_)
            | Expr::Element(..)
            | Expr::Index(_)
            | Expr::SecondIndex
            | Expr::IsPrime(_) => Ok(()),
        }
    }

    fn set_within(
        &mut self,
        variable: Variable,
        range: Range,
        scope: Narrowable,
    ) -> Result<(), Conflict> {
        let may_narrow = match (scope, self.network.location(variable)) {
            (Narrowable::All, _) => true,
            (Narrowable::Open, (axis, _)) => self.is_open(axis),
            (Narrowable::Own(axis, lines), (own, presence)) => {
                let is_implied = |on: Presence| {
                    presence.is_some_and(|own| own.tag == on.tag && own.lines & !on.lines == 0)
                };
                axis == own && lines.is_none_or(is_implied)
            }
        };
        if may_narrow { self.set(variable, range) } else { Ok(()) }
    }
}
