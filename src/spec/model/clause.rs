//! Clauses, which are comparisons with their conditions, and whether one holds at a position.

use std::cmp::Ordering;

use super::expr::Expr;
use super::values::{Cursor, EvalError, Values};
use super::{AxisId, Presence};

/// A comparison that must hold in each turn of `axis`. Turns in which a guard is false or a value
/// does not exist are skipped. In `x = 0 if t = 1`, the guard is `t = 1`. Alternatives need no form
/// of their own: `a = 1 or b = 1` is `b = 1 if a != 1`.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::spec) struct Clause {
    pub axis: AxisId,
    pub presence: Option<Presence>,
    pub guards: Vec<Comparison>,
    pub comparison: Comparison,
    pub purpose: Purpose,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::spec) enum Purpose {
    /// A limit that inputs should reach, as the spec writes it.
    Bound(String),
    /// Any other comparison that the reader checks.
    Check,
    /// It follows from other rules, so the reader skips it. It lets the generator look ahead.
    Implied,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::spec) struct Comparison {
    pub relation: RelOp,
    pub sides: [Expr; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::spec) enum RelOp {
    AtMost,
    Equal,
    Unequal,
}

impl RelOp {
    #[inline]
    fn holds(self, order: Ordering) -> bool {
        match self {
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
        }
    }
}

impl Comparison {
    /// Whether it holds, if its sides differ only by a constant.
    pub(in crate::spec) fn outcome(&self) -> Option<bool> {
        let [(left, more), (right, less)] = self.sides.each_ref().map(Expr::split);
        (left == right).then(|| self.relation.holds(more.cmp(&less)))
    }

    pub(in crate::spec) fn negated(&self) -> Self {
        let [left, right] = self.sides.clone();
        match self.relation {
            RelOp::AtMost => Self { relation: RelOp::AtMost, sides: [right.plus(1), left] },
            RelOp::Equal => Self { relation: RelOp::Unequal, sides: [left, right] },
            RelOp::Unequal => Self { relation: RelOp::Equal, sides: [left, right] },
        }
    }
}

impl Clause {
    pub(in crate::spec) fn unguarded(axis: AxisId, relation: RelOp, sides: [Expr; 2]) -> Self {
        let comparison = Comparison { relation, sides };
        Self { axis, presence: None, guards: Vec::new(), comparison, purpose: Purpose::Check }
    }

    /// Its guards, and then its comparison.
    pub(in crate::spec) fn comparisons(&self) -> impl Iterator<Item = &Comparison> {
        self.guards.iter().chain([&self.comparison])
    }

    /// The comparisons of which one must hold.
    pub(in crate::spec) fn alternatives(&self) -> impl Iterator<Item = Comparison> {
        self.guards.iter().map(Comparison::negated).chain([self.comparison.clone()])
    }

    /// Every subexpression of its guards and of its comparison.
    pub(in crate::spec) fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.comparisons().flat_map(|it| &it.sides).flat_map(Expr::parts)
    }
}

/// A clause does not hold.
#[derive(Clone, Copy)]
pub(in crate::spec) struct Violation {
    /// A side divides by 0, or is too large.
    pub is_undefined: bool,
}

impl Cursor<'_> {
    /// Whether it holds, and whether its sides are equal.
    #[inline]
    fn compare(&mut self, values: &Values, it: &Comparison) -> Result<(bool, bool), EvalError> {
        let [left, right] = &it.sides;
        let order = match (self.evaluate(values, left), self.evaluate(values, right)) {
            (Ok(left), Ok(right)) => left.compare(&right),
            (Err(EvalError::Absent), _) | (_, Err(EvalError::Absent)) => {
                return Err(EvalError::Absent);
            }
            _ => return Err(EvalError::Undefined),
        };
        Ok((it.relation.holds(order), order.is_eq()))
    }

    /// Checks the clause in the current turn. `Ok(true)` means that its sides are equal.
    #[inline]
    pub(in crate::spec) fn check(
        &mut self,
        values: &Values,
        clause: &Clause,
    ) -> Result<bool, Violation> {
        let applies = self.has(values, clause.presence)
            && clause.guards.iter().all(|it| matches!(self.compare(values, it), Ok((true, _))));
        match applies.then(|| self.compare(values, &clause.comparison)) {
            None | Some(Err(EvalError::Absent)) => Ok(false),
            Some(Ok((true, is_tight))) => Ok(is_tight),
            Some(outcome) => Err(Violation { is_undefined: outcome.is_err() }),
        }
    }

    /// Checks the clause in the current turn, with each turn of `other` as the second index.
    pub(in crate::spec) fn check_against_all(
        &mut self,
        values: &Values,
        clause: &Clause,
        other: AxisId,
    ) -> Result<(), Violation> {
        let run = self.run(values, other).unwrap_or_default();
        run.turns().try_for_each(|turn| {
            self.second_index = run.subscript(turn);
            self.check(values, clause).map(drop)
        })
    }
}
