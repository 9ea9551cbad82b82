//! Finds monotone sequences, such as `A_1 < ... < A_N` or `L_1 <= R_1 < L_2 <= ... <= R_N`.

use super::range::Range;
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Model, NameId, RelOp, RuleKind};

pub(crate) struct Monotone {
    pub axis: AxisId,
    /// The names of one turn in order, each with its least distance from the one before it.
    pub steps: Vec<(NameId, i128)>,
    /// 1 if the values rise, and -1 if they fall.
    pub direction: i128,
}

impl Monotone {
    /// The last name of a turn: `R` in `L_i <= R_i < L_{i+1}`.
    pub(crate) fn last(&self) -> NameId {
        self.steps[self.steps.len() - 1].0
    }

    /// The least distance between the values of one turn and those of the next.
    pub(crate) fn stride(&self) -> i128 {
        self.steps.iter().fold(0, |sum, (_, gap)| sum.saturating_add(*gap))
    }

    /// Negates the range if the sequence falls, so that it can be treated as rising, or back.
    pub(crate) fn oriented(&self, range: Range) -> Range {
        range.times(Range::only(self.direction))
    }
}

/// `low + gap <= high`. A side in the previous turn, such as `A_{i-1}`, has the axis of its `i`.
struct Inequality {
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

pub(super) fn monotones(model: &Model) -> Vec<Monotone> {
    let plain = model.clauses().filter(|it| it.presence.is_none() && it.guards.is_empty());
    let steps = Vec::from_iter(plain.filter_map(|clause| {
        let [(low, more), (high, less)] = clause.comparison.sides.each_ref().map(Expr::split);
        (clause.comparison.relation == RelOp::AtMost).then_some(())?;
        Some(Inequality { sides: [side(low?)?, side(high?)?], gap: more - less })
            .filter(|step| step.gap >= 0)
    }));
    let is_distinct = |name: NameId| {
        model.rules.iter().any(
            |rule| matches!(&rule.kind, RuleKind::Distinct { names, .. } if names[..] == [name]),
        )
    };
    let mut monotones = Vec::new();
    for (step, earlier) in steps.iter().flat_map(|step| [(step, 0), (step, 1)]) {
        let ((last, Some(axis)), (first, None)) = (step.sides[earlier], step.sides[1 - earlier])
        else {
            continue;
        };
        let mut turn = vec![(first, step.gap.max((first == last && is_distinct(first)).into()))];
        while let Some(&(name, _)) = turn.last().filter(|(name, _)| *name != last) {
            let follows = |next: &&Inequality| {
                let (to, None) = next.sides[1 - earlier] else { return false };
                next.sides[earlier] == (name, None)
                    && model.names[to].axis == axis
                    && turn.iter().all(|(known, _)| *known != to)
            };
            let Some(next) = steps.iter().find(follows) else { break };
            turn.push((next.sides[1 - earlier].0, next.gap));
        }
        if turn.last().is_some_and(|(name, _)| *name == last) {
            monotones.push(Monotone { axis, steps: turn, direction: [1, -1][earlier] });
        }
    }
    monotones
}
