//! Keeps for each value the range that the rules still leave it, as values are chosen.
//!
//! The range of a name whose axis is not open holds for all its turns to come. A clause on such an
//! axis narrows outer values only if the axis is sure to have a turn.

use std::collections::VecDeque;

use super::network::{Network, Variable};
use super::range::{ANY, Range};
use crate::spec::model::expr::Expr;
use crate::spec::model::values::{Cursor, Values};
use crate::spec::model::{AxisId, LARGEST, Model, NameId, Presence, ROOT};

/// Ranges can creep towards each other for ever, as under `a < b < a`.
const REVISIONS_EACH: usize = 24;
/// After this many revisions that led to no end, everything is a conflict.
const MOST_CREEP: usize = 500_000;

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
    pub pinned_end: Option<bool>,
    creep: usize,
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
            creep: 0,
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
        let mut outcome = if self.has_given_up() { Err(Conflict) } else { change(self) };
        let most = REVISIONS_EACH * self.network.propagators.len();
        let mut revisions = most;
        while let Some(id) = self.queue.pop_front() {
            self.is_queued[id] = false;
            if outcome.is_ok() && revisions > 0 {
                (outcome, revisions) = (self.revise(id), revisions - 1);
            }
        }
        self.creep += if revisions == 0 { most } else { 0 };
        outcome.inspect_err(|_| self.undo(mark))
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.creep > MOST_CREEP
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

    pub(super) fn has_elements(&self, expr: &Expr) -> bool {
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
}

/// Only an end can be taken off.
pub(super) fn without(range: Range, value: i128) -> Range {
    Range {
        least: range.least + i128::from(range.least == value),
        most: range.most - i128::from(range.most == value),
    }
}
