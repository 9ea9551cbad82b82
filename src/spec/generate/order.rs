//! Finds the names that rise or fall from turn to turn, so that room can be left for later turns.

use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Demand, Model, NameId, Relation};

pub(super) struct Order {
    pub axis: AxisId,
    /// The names of one turn in order, each with its least distance from the one before it.
    pub steps: Vec<(NameId, i128)>,
    /// 1 if the values rise, and -1 if they fall.
    pub direction: i128,
}

impl Order {
    /// The name that ends a turn.
    pub(super) fn last(&self) -> NameId {
        self.steps[self.steps.len() - 1].0
    }

    /// The least distance that one turn covers.
    pub(super) fn stride(&self) -> i128 {
        self.steps.iter().fold(0, |sum, (_, gap)| sum.saturating_add(*gap))
    }
}

/// `low + gap <= high`, each with the axis on which it is one turn back, if it is.
struct Step {
    sides: [(NameId, Option<AxisId>); 2],
    gap: i128,
}

fn side(expr: &Expr) -> Option<(NameId, Option<AxisId>)> {
    match expr {
        Expr::Value(name) => Some((*name, None)),
        Expr::Element(name, path) => {
            let mut moved =
                path.iter().filter(|(axis, subscript)| *subscript != Expr::Index(*axis));
            let (axis, subscript) = moved.next().filter(|_| moved.next().is_none())?;
            (*subscript == Expr::Index(*axis).plus(-1)).then_some((*name, Some(*axis)))
        }
        _ => None,
    }
}

pub(super) fn orders(model: &Model) -> Vec<Order> {
    let plain = model.clauses().filter(|clause| {
        clause.presence.is_none() && clause.comparison.relation == Relation::AtMost
    });
    let steps = plain.filter(|clause| clause.guards.is_empty()).filter_map(|clause| {
        let [(low, more), (high, less)] = clause.comparison.sides.each_ref().map(Expr::split);
        Some(Step { sides: [side(low?)?, side(high?)?], gap: more - less })
            .filter(|step| step.gap >= 0)
    });
    let steps = Vec::from_iter(steps);
    let is_distinct = |name: NameId| {
        model.rules.iter().any(
            |rule| matches!(&rule.demand, Demand::Distinct { names, .. } if names[..] == [name]),
        )
    };
    let mut orders = Vec::new();
    for (step, earlier) in steps.iter().flat_map(|step| [(step, 0), (step, 1)]) {
        let ((last, Some(axis)), (first, None)) = (step.sides[earlier], step.sides[1 - earlier])
        else {
            continue;
        };
        let mut turn = vec![(first, step.gap.max((first == last && is_distinct(first)).into()))];
        while let Some(&(name, _)) = turn.last().filter(|(name, _)| *name != last) {
            let follows = |next: &&Step| {
                let (to, None) = next.sides[1 - earlier] else { return false };
                next.sides[earlier] == (name, None)
                    && model.names[to].axis == axis
                    && turn.iter().all(|(known, _)| *known != to)
            };
            let Some(next) = steps.iter().find(follows) else { break };
            turn.push((next.sides[1 - earlier].0, next.gap));
        }
        if turn.last().is_some_and(|(name, _)| *name == last) {
            orders.push(Order { axis, steps: turn, direction: [1, -1][earlier] });
        }
    }
    orders
}
