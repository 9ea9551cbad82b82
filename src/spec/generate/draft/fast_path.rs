//! Skips propagation in long lists of lines such as `l r` with `1 <= l <= r <= N`, where each rule
//! compares a value with a known one or with another on its line.

use crate::spec::generate::constraints::{Range, RangeSolver};
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, NameId, Presence, RelOp};

/// A shorter run does not repay the preparation.
const LONG_RUN: usize = 32;

/// A clause as a bound on whichever of its names is chosen last: `l <= r` bounds `r`.
pub(super) struct LineBound {
    name: NameId,
    presence: Option<Presence>,
    relation: RelOp,
    is_left: bool,
    /// The other side of the comparison is this name's value, if any, plus `offset`.
    other: Option<NameId>,
    offset: i128,
}

/// All rules for the current run of the axis, if each is a simple bound.
pub(super) fn bounds(
    solver: &RangeSolver<'_>,
    axis: AxisId,
    count: usize,
) -> Option<Vec<LineBound>> {
    let (network, model, plan) = (solver.network, solver.model, &solver.network.axes[axis]);
    let is_plain =
        |&name: &NameId| network.distincts_of[name].is_empty() && !model.is_endpoint(name);
    let is_simple = count >= LONG_RUN
        && plan.children.is_empty()
        && !plan.has_pairs
        && plan.names.iter().all(is_plain)
        && plan.totals.iter().all(|&total| network.is_count(total));
    // A side as a name's position in the line plus an offset, or as a known value.
    let side = |side: &Expr| match side.split() {
        _ if model.is_settled_in(side, model.axes[axis].parent) => {
            Some((None, solver.range(side).value()?))
        }
        (Some(&Expr::Value(name)), offset) => {
            Some((Some(plan.names.iter().position(|&own| own == name)?), offset))
        }
        _ => None,
    };
    let is_element = |it: &Expr| matches!(it, Expr::Element(name, _) if plan.names.contains(name));
    let mut bounds = Vec::new();
    for clause in is_simple.then_some(network)?.clauses() {
        if clause.axis != axis {
            (!clause.parts().any(is_element)).then_some(())?;
            continue;
        }
        // The solver's ranges already include a bound such as `r <= N`.
        if model.bounded_by(clause).is_some() && clause.presence.is_none() {
            continue;
        }
        let [left, right] = clause.comparison.sides.each_ref().map(side);
        let (left, right) = left.zip(right).filter(|_| clause.guards.is_empty())?;
        let (own, other) = if left.0 > right.0 { (left, right) } else { (right, left) };
        bounds.push(LineBound {
            name: plan.names[own.0.filter(|_| own.0 != other.0)?],
            presence: clause.presence,
            relation: clause.comparison.relation,
            is_left: left.0 > right.0,
            other: other.0.map(|place| plan.names[place]),
            offset: other.1 - own.1,
        });
    }
    Some(bounds)
}

/// Whether no value in the next of `turns` turns can break a rule such as `count of "2" >= 1`.
pub(super) fn has_slack(solver: &RangeSolver<'_>, axis: AxisId, turns: usize) -> bool {
    let mut quotas = solver.network.axes[axis].names.iter().flat_map(|&name| solver.quotas(name));
    let slack = quotas.try_fold(turns as i128, |slack, (_, rest)| {
        (rest.most >= turns as i128).then(|| slack - rest.least.max(0))
    });
    slack.is_some_and(|slack| slack > 0)
}

/// The values that the bounds leave a name: a range, less at most one value that `!=` excludes.
pub(super) struct LineDomain {
    pub range: Range,
    excluded: Option<i128>,
}

impl LineDomain {
    pub(super) fn new(
        solver: &RangeSolver<'_>,
        bounds: &[LineBound],
        name: NameId,
        mut range: Range,
    ) -> Option<Self> {
        let (cursor, values, mut excluded) = (&solver.cursor, &solver.values, None);
        for bound in bounds.iter().filter(|it| it.name == name && cursor.has(values, it.presence)) {
            let other = bound.other.map_or(Some(0), |other| cursor.value(values, other));
            let Some(other) = other.map(|other| other + bound.offset) else { continue };
            match Range::only(other).compared(bound.relation, bound.is_left) {
                Some(allowed) => range = range.meet(allowed),
                None => excluded.replace(other).is_none().then_some(())?,
            }
        }
        (!range.is_empty()).then_some(Self { range, excluded })
    }

    /// `value` or a neighbour of it, if one of them is valid.
    pub(super) fn near(&self, solver: &RangeSolver<'_>, name: NameId, value: i128) -> Option<i128> {
        let has_list = solver.model.names[name].listed.is_some();
        let is_listed = |value| !has_list || !solver.listed(name, Range::only(value)).is_empty();
        let mut options = [value, value + 1, value - 1].into_iter();
        options.find(|&it| Some(it) != self.excluded && self.range.contains(it) && is_listed(it))
    }
}
