//! Numbers past 10^37, as in `1 <= N <= 10^100`, which are held as strings of digits.

use super::types::statements;
use crate::spec::error::SpecError;
use crate::spec::model::LARGEST;
use crate::spec::model::expr::Operator;
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::constraints::comparison::{Cmp, CmpOp};
use crate::spec::parse::constraints::{Constraint, Fact, Statement};

/// The most digits that such a number may have.
const MAX_DIGITS: i128 = 10_000_000;

/// Turns `1 <= N <= 10^100` into constraints on a string of digits.
pub(super) fn rewrite_as_strings(constraints: &mut [Constraint]) -> Result<(), SpecError> {
    let exponent = |term: &Term| match &term.kind {
        TermKind::Binary(Operator::Power, sides) if sides[0].integer() == Some(10) => {
            sides[1].integer()
        }
        _ => term
            .integer()
            .filter(|&value| value > 0 && 10i128.pow(value.ilog10()) == value)
            .map(|value| value.ilog10().into()),
    };
    let is_huge = |cmp: &Cmp| {
        let digits = i128::from(LARGEST.ilog10()) + 1..=MAX_DIGITS;
        cmp.sides[0].name().is_some()
            && exponent(&cmp.sides[1]).is_some_and(|it| digits.contains(&it))
    };
    let cmps = statements(constraints).filter_map(|(statement, _)| statement.cmp());
    let numerals = Vec::from_iter(cmps.filter(|cmp| is_huge(cmp)).map(|cmp| cmp.sides[0].clone()));
    for Constraint { source, statements, .. } in constraints {
        for statement in std::mem::take(statements) {
            let (cmp, side) = match &statement.fact {
                Fact::Integer(term) if numerals.contains(term) => continue,
                Fact::Compare(cmp) if statement.parts().any(|part| numerals.contains(part)) => {
                    (cmp, usize::from(numerals.contains(&cmp.sides[1])))
                }
                _ => {
                    statements.push(statement);
                    continue;
                }
            };
            let (numeral, bound) = (&cmp.sides[side], &cmp.sides[1 - side]);
            let digit = |at: Term| {
                numeral.rebuilt(numeral.children().iter().cloned().chain([at]).collect())
            };
            let (length, first, index) =
                (numeral.size(), digit(bound.number(1)), numeral.implicit_index(0));
            let compare = |left: &Term, op, value| Cmp {
                is_indirect: true,
                ..Cmp::new(left, op, &bound.number(value))
            };
            let only_if = |cmp, conditions: &[Cmp]| Statement {
                conditions: conditions.to_vec(),
                ..Fact::Compare(cmp).into()
            };
            let is_range = |it: &Cmp| it.sides.iter().any(|side| numeral.children().contains(side));
            let has_condition = !statement.conditions.iter().all(is_range);
            let is_strict = i128::from(cmp.op == CmpOp::Less);
            let on_digits = match (side, cmp.op, bound.integer(), exponent(bound)) {
                _ if !numerals.contains(numeral) || has_condition => None,
                (0, CmpOp::Less | CmpOp::AtMost, _, Some(digits)) if is_huge(cmp) => {
                    let longest = compare(&length, CmpOp::Greater, digits);
                    let mut all = vec![
                        Fact::String(numeral.clone(), Some(('0'..='9').collect())).into(),
                        only_if(compare(&length, CmpOp::AtMost, digits + 1 - is_strict), &[]),
                        only_if(
                            compare(&first, CmpOp::AtLeast, 1),
                            &[compare(&length, CmpOp::Greater, 1)],
                        ),
                        only_if(compare(&first, CmpOp::Equal, 1), std::slice::from_ref(&longest)),
                        only_if(
                            compare(&digit(index.clone()), CmpOp::Equal, 0),
                            &[longest, compare(&index, CmpOp::Unequal, 1)],
                        ),
                    ];
                    // The last two say that the only number of that length is the bound itself.
                    all.truncate(all.len() - 2 * is_strict as usize);
                    Some(all)
                }
                (1, CmpOp::Less | CmpOp::AtMost, Some(least @ 0..9), _) => Some(vec![only_if(
                    compare(&first, CmpOp::AtLeast, least + is_strict),
                    &[compare(&length, CmpOp::Equal, 1)],
                )]),
                (1, CmpOp::AtMost, _, Some(digits)) => {
                    Some(vec![only_if(compare(&length, CmpOp::Greater, digits), &[])])
                }
                _ => None,
            };
            let refusal = || {
                source.error_at(
                    &cmp.span(),
                    "a number past 10^37 can only have bounds such as `1 <= N <= 10^100`",
                )
            };
            statements.extend(on_digits.ok_or_else(refusal)?);
        }
    }
    Ok(())
}
