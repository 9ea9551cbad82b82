//! Divisions in a comparison. `/` rounds down and `\frac` is exact, and a reader may not expect
//! either.

use super::expression::Lowering;
use crate::spec::error::SpecError;
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::constraints::comparison::{Cmp, CmpOp};

/// How many values are tried to see that a division always comes out even.
const TRIALS: i128 = 12;

impl Lowering<'_> {
    /// The comparison's sides with no `\frac` as a whole side: `K < \frac{N}{2}` gives `2K` and
    /// `N`. Notes each other division whose rounding may change the outcome.
    pub(super) fn without_fractions(&mut self, cmp: &Cmp) -> Result<[Term; 2], SpecError> {
        if !cmp.sides.iter().any(has_quotient) {
            return Ok(cmp.sides.clone());
        }
        let (mut sides, mut factors) = (cmp.sides.clone(), [None, None]);
        let times = |one: Term, other| one.join(Operator::Multiply, other);
        let are_integers = self.aligned(&cmp.sides)?.1 == 0;
        for side in 0..2 {
            // For an integer K, `K <= N/2` and `N/2 < K` are the same whether it rounds or not.
            let is_upper = (side == 1) == (cmp.op.non_strict() == CmpOp::AtMost);
            let is_harmless = are_integers
                && cmp.op.is_order()
                && is_upper != cmp.is_strict()
                && !has_quotient(&cmp.sides[1 - side]);
            if let TermKind::Quotient(parts, true) = &cmp.sides[side].kind {
                let (above, below) = (parts[0].clone(), parts[1].clone());
                (sides[side], factors[1 - side]) = match self.scaled(&below)?.0 {
                    Expr::Constant(1..) => (above, Some(below)),
                    _ if is_harmless => continue,
                    // Its square is positive, whatever its sign.
                    _ => (times(above, below.clone()), Some(times(below.clone(), below))),
                };
            }
            self.doubt_rounding(&sides[side], is_harmless)?;
        }
        Ok([0, 1].map(|at| factors[at].take().into_iter().fold(sides[at].clone(), times)))
    }

    fn doubt_rounding(&mut self, term: &Term, is_harmless: bool) -> Result<(), SpecError> {
        let children = term.children();
        let stays_harmless = |at: usize| match term.kind {
            TermKind::Binary(Operator::Min | Operator::Max, _) => true,
            TermKind::Binary(Operator::Add, _) => !has_quotient(&children[1 - at]),
            TermKind::Binary(Operator::Subtract, _) => at == 0 && !has_quotient(&children[1]),
            _ => false,
        };
        if let TermKind::Quotient(parts, _) = &term.kind {
            let remainder = parts[0].clone().join(Operator::Remainder, parts[1].clone());
            if !is_harmless && !self.is_always_zero(&remainder) {
                let text = self.source.quote(&term.span);
                let warning = self.source.warning(&format!(
                    "`{text}` is rounded down, which matters here. Write `floor({text})`, or \
                     multiply both sides by its divisor"
                ));
                let (remainder, _) = self.scaled(&remainder).unwrap_or((Expr::Constant(1), 0));
                self.scope.roundings.push((remainder, warning));
                return Ok(());
            }
        }
        // A subscript is an integer, so there a reader expects the rounding.
        let mut inside = (0..children.len()).filter(|_| term.name().is_none());
        inside.try_for_each(|at| {
            self.doubt_rounding(&children[at], is_harmless && stays_harmless(at))
        })
    }

    /// Whether the term is 0 for each of some trial values of its names, as `N(N-1) % 2` is.
    fn is_always_zero(&mut self, term: &Term) -> bool {
        let is_value = |part: &Term| part.name().is_some() || part.is_total();
        let values = Vec::from_iter(term.parts_outside(is_value).filter(|part| is_value(part)));
        let is_integer = self.scaled(term).is_ok_and(|(_, decimals)| decimals == 0);
        is_integer
            && (0..TRIALS).all(|trial| {
                let number = |at: usize| trial + at as i128 * (trial / 3 + 1) + 1;
                let filled = term.rewritten(&|part| {
                    Some(part.number(number(values.iter().position(|it| *it == part)?)))
                });
                self.integer(&filled) == Ok(Expr::Constant(0))
            })
    }
}

fn has_quotient(term: &Term) -> bool {
    term.parts().any(|part| matches!(part.kind, TermKind::Quotient(..)))
}
