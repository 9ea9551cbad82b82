//! An input's values, stored as one column for each name, and the evaluation of expressions on
//! them.

use std::ops::Range;

use super::exact::{Exact, is_prime};
use super::expr::{Expr, Operator};
use super::{AxisId, Model, NameId, Presence, ROOT, TotalId};

/// Fills a column in the turns whose line of a `one of:` does not have the name.
pub(in crate::spec) const ABSENT: i128 = i128::MIN;

#[derive(Clone, Debug)]
pub(in crate::spec) struct Values {
    /// For each name, its value in each turn of its axis. Turns are counted over the whole input.
    pub columns: Vec<Vec<i128>>,
    /// For each axis, the range of its turns within each turn of its parent.
    pub runs: Vec<Vec<TurnRange>>,
    /// The text of unconstrained tokens. A value of `Kind::AnyToken` is an index into this.
    pub tokens: Vec<Box<str>>,
}

/// The consecutive turns of an axis within one turn of its parent, such as one row of a matrix.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::spec) struct TurnRange {
    pub start: usize,
    pub len: usize,
    /// The subscript of its first turn.
    pub first: i64,
}

impl TurnRange {
    pub(in crate::spec) fn turns(self) -> Range<usize> {
        self.start..self.start + self.len
    }

    pub(in crate::spec) fn subscript(self, turn: usize) -> i128 {
        i128::from(self.first) + (turn - self.start) as i128
    }

    pub(in crate::spec) fn turn(self, subscript: i128) -> Option<usize> {
        let place = usize::try_from(subscript.checked_sub(self.first.into())?).ok()?;
        (place < self.len).then(|| self.start + place)
    }
}

impl Values {
    pub(in crate::spec) fn new(model: &Model) -> Self {
        let mut runs = vec![Vec::new(); model.axes.len()];
        runs[ROOT].push(TurnRange { start: 0, len: 1, first: 1 });
        Self { columns: vec![Vec::new(); model.names.len()], runs, tokens: Vec::new() }
    }

    /// Clears the values and keeps the allocations.
    pub(in crate::spec) fn emptied(mut self) -> Self {
        self.columns.iter_mut().for_each(Vec::clear);
        self.runs[1..].iter_mut().for_each(Vec::clear);
        self.tokens.clear();
        self
    }

    pub(in crate::spec) fn turns(&self, axis: AxisId) -> usize {
        self.runs[axis].last().map_or(0, |run| run.turns().end)
    }

    pub(in crate::spec) fn add_run(&mut self, axis: AxisId, len: usize, first: i64) -> TurnRange {
        let run = TurnRange { start: self.turns(axis), len, first };
        self.runs[axis].push(run);
        run
    }

    #[inline]
    pub(in crate::spec) fn get(&self, name: NameId, turn: usize) -> Option<i128> {
        self.columns[name].get(turn).copied().filter(|&value| value != ABSENT)
    }

    /// The turns of the innermost axis of `span` within turn `around` of the axis outside it.
    pub(in crate::spec) fn spanned(&self, span: &[AxisId], around: usize) -> Range<usize> {
        span.iter().fold(around..around + 1, |outer, &axis| {
            let start =
                |turn: usize| self.runs[axis].get(turn).map_or(self.turns(axis), |run| run.start);
            start(outer.start)..start(outer.end)
        })
    }
}

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::spec) enum EvalError {
    /// It uses a value that does not exist, such as `A_{i+1}` in the last turn.
    Absent,
    /// It divides by zero, has a negative exponent, or is too large to compute.
    Undefined,
}

/// A position in an input: the current turn of each axis. Expressions are evaluated at one.
#[derive(Clone)]
pub(in crate::spec) struct Cursor<'m> {
    pub model: &'m Model,
    pub turns: Vec<usize>,
    pub second_index: i128,
    /// Caches each aggregate's last value, with the turn of the enclosing axis that it is for.
    totals: Vec<Option<(usize, Exact)>>,
}

impl<'m> Cursor<'m> {
    pub(in crate::spec) fn new(model: &'m Model) -> Self {
        let (turns, totals) = (vec![0; model.axes.len()], vec![None; model.totals.len()]);
        Self { model, turns, second_index: 0, totals }
    }

    /// The turns of the axis in the current turn of its parent, if they have begun.
    #[inline]
    pub(in crate::spec) fn run(&self, values: &Values, axis: AxisId) -> Option<TurnRange> {
        values.runs[axis].get(self.turns[self.model.axes[axis].parent]).copied()
    }

    #[inline]
    pub(in crate::spec) fn turn_of(&self, name: NameId) -> usize {
        self.turns[self.model.names[name].axis]
    }

    #[inline]
    pub(in crate::spec) fn value(&self, values: &Values, name: NameId) -> Option<i128> {
        values.get(name, self.turn_of(name))
    }

    /// Whether the current line of a `one of:` is among those of `presence`.
    #[inline]
    pub(in crate::spec) fn has(&self, values: &Values, presence: Option<Presence>) -> bool {
        presence.is_none_or(|on| self.value(values, on.tag).is_some_and(|line| on.includes(line)))
    }

    /// Calls `visitor` in every turn of these nested axes, and stops at the first error.
    pub(in crate::spec) fn visit<E>(
        &mut self,
        values: &Values,
        span: &[AxisId],
        visitor: &mut impl FnMut(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some((&axis, inner)) = span.split_first() else { return visitor(self) };
        for turn in self.run(values, axis).unwrap_or_default().turns() {
            self.turns[axis] = turn;
            if inner.is_empty() { visitor(self)? } else { self.visit(values, inner, visitor)? }
        }
        Ok(())
    }

    #[inline]
    pub(in crate::spec) fn evaluate(
        &mut self,
        values: &Values,
        expr: &Expr,
    ) -> Result<Exact, EvalError> {
        match *expr {
            Expr::Constant(value) => Ok(value.into()),
            Expr::Value(name) => self.value(values, name).map(Exact::from).ok_or(EvalError::Absent),
            _ => self.evaluate_compound(values, expr),
        }
    }

    /// The expression's value, if it has one that fits an `i128`.
    pub(in crate::spec) fn small(&mut self, values: &Values, expr: &Expr) -> Option<i128> {
        self.evaluate(values, expr).ok()?.small()
    }

    fn evaluate_compound(&mut self, values: &Values, expr: &Expr) -> Result<Exact, EvalError> {
        let small = match expr {
            Expr::Constant(_) | Expr::Value(_) => return self.evaluate(values, expr),
            Expr::Element(name, path) => {
                self.locate(values, path).and_then(|turn| values.get(*name, turn))
            }
            Expr::Index(axis) => {
                self.run(values, *axis).map(|run| run.subscript(self.turns[*axis]))
            }
            Expr::SecondIndex => Some(self.second_index),
            Expr::IsPrime(inner) => {
                let is_prime = self.evaluate(values, inner)?.small().and_then(is_prime);
                Some(is_prime.ok_or(EvalError::Undefined)?.into())
            }
            Expr::Is(name, value) => self.value(values, *name).map(|own| (own == *value).into()),
            Expr::Total(total) => return self.total(values, *total),
            Expr::Abs(inner) => {
                let value = self.evaluate(values, inner)?;
                let negated = Exact::from(0).apply(Operator::Subtract, value.clone());
                return negated
                    .and_then(|it| it.apply(Operator::Max, value))
                    .ok_or(EvalError::Undefined);
            }
            Expr::Binary(operator, sides) => {
                let (left, right) =
                    (self.evaluate(values, &sides[0]), self.evaluate(values, &sides[1]));
                if right == Err(EvalError::Absent) {
                    return right;
                }
                return left?.apply(*operator, right?).ok_or(EvalError::Undefined);
            }
        };
        small.map(Exact::from).ok_or(EvalError::Absent)
    }

    /// The turn that these subscripts select, if it exists.
    pub(in crate::spec) fn locate(
        &mut self,
        values: &Values,
        path: &[(AxisId, Expr)],
    ) -> Option<usize> {
        path.iter().try_fold(0, |outer: usize, (axis, subscript)| {
            values.runs[*axis].get(outer)?.turn(self.small(values, subscript)?)
        })
    }

    fn total(&mut self, values: &Values, id: TotalId) -> Result<Exact, EvalError> {
        let total = &self.model.totals[id];
        let around = self.turns[self.model.around(&total.span)];
        if let Some((_, value)) = self.totals[id].as_ref().filter(|(turn, _)| *turn == around) {
            return Ok(value.clone());
        }
        let (turns, mut result) = (self.turns.clone(), Exact::from(total.identity()));
        let outcome = self.visit(values, &total.span, &mut |cursor| {
            if cursor.has(values, total.presence) {
                result = match cursor.evaluate(values, &total.term) {
                    Err(EvalError::Absent) => return Ok(()),
                    term => {
                        result.clone().apply(total.operator, term?).ok_or(EvalError::Undefined)?
                    }
                };
            }
            Ok(())
        });
        self.turns = turns;
        outcome?;
        self.totals[id] = Some((around, result.clone()));
        Ok(result)
    }
}
