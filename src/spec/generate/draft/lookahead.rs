//! Narrows the early turns of a run, so that the later ones still have valid values.

use super::distinct::UsedValues;
use crate::spec::generate::constraints::{Conflict, Monotone, Range, RangeSolver, contribution};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{AxisId, Clause, Comparison, INFINITY, NameId, RelOp, TotalId};

/// A restriction that is applied anew in each turn.
pub(super) enum Limit<'a> {
    /// A monotone sequence leaves room in this range for its later turns.
    Room(&'a Monotone, Range),
    /// A sum's term takes at most twice an even share of what is left.
    Share(TotalId),
}

impl Limit<'_> {
    /// `left` counts the turns to come, with the current one.
    pub(super) fn apply(&self, solver: &mut RangeSolver<'_>, left: i128) -> Result<(), Conflict> {
        match *self {
            Self::Room(monotone, range) => {
                let room = monotone.stride().saturating_mul(left - 1).min(INFINITY);
                let range = match monotone.direction {
                    1.. => Range::at_most(range.most - room),
                    _ => Range::at_least(range.least + room),
                };
                solver.restrict_name(monotone.last(), range)
            }
            Self::Share(id) => {
                let spare = solver.range(&Expr::Total(id)).most - solver.so_far[id];
                let share = Range::at_most((spare / left).saturating_mul(2));
                // A share is a preference, so a conflict is ignored.
                let _ = solver.restrict(&solver.model.totals[id].term, share);
                Ok(())
            }
        }
    }
}

/// The limits for a run of `count` turns. Also tells the solver what a turn may add to each total.
pub(super) fn limits<'a>(
    solver: &mut RangeSolver<'a>,
    axis: AxisId,
    count: usize,
    shares_sums: bool,
) -> Vec<Limit<'a>> {
    let (network, mut limits) = (solver.network, Vec::new());
    for &id in &network.axes[axis].totals {
        let total = &network.model.totals[id];
        let level = total.span.iter().position(|&own| own == axis).unwrap_or(0);
        let mut each = contribution(solver, id, level);
        if total.operator == Operator::Add
            && total.span.len() == level + 1
            && total.presence.is_none()
            && count > 1
            && !matches!(total.term, Expr::Constant(_) | Expr::Is(..))
        {
            // Under `2 <= H*W`, a sum of `H*W` must keep 2 for each later turn. Ranges say 1.
            let is_possible =
                |&most: &i128| solver.allows(|it| it.restrict(&total.term, Range::at_most(most)));
            each.least = (each.least..each.most).take(16).find(is_possible).unwrap_or(each.least);
            limits.extend((shares_sums && each.least >= 0).then_some(Limit::Share(id)));
        }
        solver.per_turn[id][level] = each;
    }
    let strict = network.monotones.iter().filter(|it| it.axis == axis && it.stride() > 0);
    limits.extend(strict.map(|it| Limit::Room(it, solver.ranges[it.last()])));
    limits
}

/// Applies the clauses on single elements. Under `P_N = 1`, no earlier turn of a permutation may
/// take the 1. The first and the last value of a monotone sequence bound all the others.
pub(super) fn apply_element_bounds(
    solver: &mut RangeSolver<'_>,
    used: &mut UsedValues<'_>,
    axis: AxisId,
    count: usize,
) -> Result<(), Conflict> {
    let (network, count) = (solver.network, count as i128);
    let first = solver.range(&network.model.axes[axis].first).least;
    let clauses = network.model.clauses().filter(|clause| clause.axis == axis);
    let bounds = Vec::from_iter(clauses.filter_map(|clause| element_bound(solver, clause)));
    for (subscript, name, range) in bounds {
        let place = subscript - first;
        if let Some(value) = range.value().filter(|_| (0..count).contains(&place)) {
            used.reserve(axis, name, value);
        }
        for monotone in network.monotones.iter().filter(|it| it.axis == axis) {
            let rising = monotone.oriented(range);
            let is_first = place == 0 && monotone.steps[0].0 == name;
            let is_last = place == count - 1 && monotone.last() == name;
            let least = if is_first { rising.least } else { -INFINITY };
            let most = if is_last { rising.most } else { INFINITY };
            let range = monotone.oriented(Range::new(least, most));
            monotone.steps.iter().try_for_each(|&(name, _)| solver.restrict_name(name, range))?;
        }
    }
    Ok(())
}

/// The subscript, the name and its range, if the clause bounds one element, as `A_N <= 5` does.
fn element_bound(solver: &RangeSolver<'_>, clause: &Clause) -> Option<(i128, NameId, Range)> {
    let [Comparison { relation: RelOp::Equal, sides: [index, subscript] }] = &clause.guards[..]
    else {
        return None;
    };
    (*index == Expr::Index(clause.axis)).then_some(())?;
    let Comparison { relation, sides } = &clause.comparison;
    let is_own = |name: NameId| solver.model.names[name].axis == clause.axis;
    let side = sides.iter().position(|it| it.split().0.and_then(Expr::name).is_some_and(is_own))?;
    let (Some(&Expr::Value(name)), offset) = sides[side].split() else { return None };
    let other = solver.range(&sides[1 - side]).minus(Range::only(offset));
    Some((solver.range(subscript).value()?, name, other.compared(*relation, side == 0)?))
}
