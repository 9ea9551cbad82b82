//! A quick way through long lists of lines such as `l r` with `1 <= l <= r <= N`, where each rule
//! compares a value with a settled one or with another on its line, and no solver is needed.

use super::draft::{Draft, Stuck};
use super::network::Propagator;
use super::range::Range;
use super::solver::Conflict;
use crate::spec::model::expr::Expr;
use crate::spec::model::values::ABSENT;
use crate::spec::model::{AxisId, NameId, Presence, Relation};

/// A shorter run does not repay the preparation.
const LONG_RUN: usize = 32;

/// What one clause demands of the last of its names to get a value.
pub(super) struct Link {
    name: NameId,
    presence: Option<Presence>,
    relation: Relation,
    is_left: bool,
    /// The other side is this name's value, if any, and the offset.
    other: Option<NameId>,
    offset: i128,
}

impl Draft<'_, '_, '_> {
    /// All that is demanded of the axis's turns in the current run, if it is that simple.
    pub(super) fn links(&self, axis: AxisId, count: usize) -> Option<Vec<Link>> {
        let (network, model, plan) = (self.network, &self.network.model, &self.network.axes[axis]);
        let is_apart = |&name: &NameId| network.memberships[name].is_empty() && !model.is_end(name);
        let is_count = |id: &usize| {
            network.counting.contains(id) || matches!(model.totals[*id].term, Expr::Is(..))
        };
        let is_simple = count >= LONG_RUN
            && self.guide.is_none()
            && plan.children.is_empty()
            && plan.names.iter().all(is_apart)
            && plan.totals.iter().all(is_count);
        let clauses = is_simple.then_some(&network.propagators)?.iter().filter_map(|it| match it {
            Propagator::Clause(watched) => Some(&watched.clause),
            _ => None,
        });
        // The place of a side's name in the line, and its offset; or the side's value.
        let side = |side: &Expr| match side.split() {
            _ if model.is_settled_in(side, model.axes[axis].parent) => {
                Some((None, self.solver.range(side).value()?))
            }
            (Some(&Expr::Value(name)), offset) => {
                Some((Some(plan.names.iter().position(|&own| own == name)?), offset))
            }
            _ => None,
        };
        let mut links = Vec::new();
        for clause in clauses {
            if clause.axis != axis {
                let is_inside = |part: &Expr| matches!(part, Expr::Element(name, _) if plan.names.contains(name));
                (!clause.parts().any(is_inside)).then_some(())?;
                continue;
            }
            // The ranges hold such a bound already.
            if model.bounded_by(clause).is_some() && clause.presence.is_none() {
                continue;
            }
            let [left, right] = clause.comparison.sides.each_ref().map(side);
            let (left, right) = left.zip(right).filter(|_| clause.guards.is_empty())?;
            let (own, other) = if left.0 > right.0 { (left, right) } else { (right, left) };
            links.push(Link {
                name: plan.names[own.0.filter(|_| own.0 != other.0)?],
                presence: clause.presence,
                relation: clause.comparison.relation,
                is_left: left.0 > right.0,
                other: other.0.map(|place| plan.names[place]),
                offset: other.1 - own.1,
            });
        }
        Some(links)
    }

    /// Whether any value will do in the next of so many turns, as far as counts of values go.
    pub(super) fn counts_are_safe(&self, axis: AxisId, turns: usize) -> bool {
        let mut owed = self.network.axes[axis].names.iter().flat_map(|&name| self.owed(name));
        let spare = owed.try_fold(turns as i128, |spare, (_, rest)| {
            (rest.most >= turns as i128).then(|| spare - rest.least.max(0))
        });
        spare.is_some_and(|spare| spare > 0)
    }

    /// A turn without the solver. False if it did not work out, and then nothing is kept of it.
    pub(super) fn direct_turn(
        &mut self,
        axis: AxisId,
        place: (usize, usize),
        links: &[Link],
    ) -> bool {
        let network = self.network;
        let drawn = network.axes[axis].names.iter().try_for_each(|&name| {
            let is_present =
                self.solver.cursor.has(&self.solver.values, network.model.names[name].presence);
            let value = if is_present { self.choose_directly(name, place, links)? } else { ABSENT };
            self.solver.values.columns[name].push(value);
            Ok(())
        });
        let is_done = drawn.and_then(|()| self.add_to_totals(axis)).is_ok();
        if !is_done {
            self.forget(axis, self.solver.cursor.turns[axis]);
        }
        is_done
    }

    fn choose_directly(
        &mut self,
        name: NameId,
        place: (usize, usize),
        links: &[Link],
    ) -> Result<i128, Stuck> {
        let (mut range, mut barred) = (self.range_of(name)?, None);
        let (cursor, values) = (&self.solver.cursor, &self.solver.values);
        for link in links.iter().filter(|it| it.name == name && cursor.has(values, it.presence)) {
            let other = link.other.map_or(Some(0), |other| cursor.value(values, other));
            let Some(other) = other.map(|other| other + link.offset) else { continue };
            match link.relation {
                Relation::AtMost if link.is_left => range = range.meet(Range::at_most(other)),
                Relation::AtMost => range = range.meet(Range::at_least(other)),
                Relation::Equal => range = range.meet(Range::only(other)),
                Relation::Unequal => barred.replace(other).map_or(Ok(()), |_| Err(Conflict))?,
            }
        }
        if range.is_empty() {
            return Err(Conflict.into());
        }
        let wish = range.clamp(self.wish(name, range, place));
        let is_listed = |value| {
            self.network.model.names[name].listed.is_none()
                || !self.solver.listed(name, Range::only(value)).is_empty()
        };
        let is_free =
            |&value: &i128| Some(value) != barred && range.contains(value) && is_listed(value);
        let value = [wish, wish + 1, wish - 1].into_iter().find(is_free).ok_or(Conflict)?;
        self.remember(name, value, place.0);
        Ok(value)
    }
}
