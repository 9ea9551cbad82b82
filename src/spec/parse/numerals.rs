//! A number that is too large for a value is held as a string of digits.

use super::chain::{Order, Pair};
use super::kinds::pairs;
use super::statement::{Constraint, Statement};
use super::term::{Form, Term};
use crate::spec::error::SpecError;
use crate::spec::model::LARGEST;
use crate::spec::model::expr::Operator;

/// A number with a bound of more digits than `LARGEST` is held as a string, of up to this many.
const MOST_DIGITS: i128 = 10_000_000;

/// Turns `1 <= N <= 10^100` into constraints on a string of digits.
pub(super) fn spell_out_numerals(constraints: &mut [Constraint]) -> Result<(), SpecError> {
    let exponent = |term: &Term| match &term.form {
        Form::Binary(Operator::Power, sides) if sides[0].integer() == Some(10) => {
            sides[1].integer()
        }
        _ => term
            .integer()
            .filter(|&value| value > 0 && 10i128.pow(value.ilog10()) == value)
            .map(|value| value.ilog10().into()),
    };
    let is_huge = |pair: &Pair| {
        let digits = i128::from(LARGEST.ilog10()) + 1..=MOST_DIGITS;
        pair.sides[0].name().is_some()
            && exponent(&pair.sides[1]).is_some_and(|it| digits.contains(&it))
    };
    let numerals = Vec::from_iter(
        pairs(constraints).filter(|(pair, _)| is_huge(pair)).map(|(pair, _)| pair.sides[0].clone()),
    );
    for Constraint { source, statements, .. } in constraints {
        for statement in std::mem::take(statements) {
            let (pair, side) = match &statement {
                Statement::Integer(term) if numerals.contains(term) => continue,
                Statement::Compare(pair)
                    if pair.terms().flat_map(Term::parts).any(|part| numerals.contains(part)) =>
                {
                    (pair, usize::from(numerals.contains(&pair.sides[1])))
                }
                _ => {
                    statements.push(statement);
                    continue;
                }
            };
            let (numeral, bound) = (&pair.sides[side], &pair.sides[1 - side]);
            let digit = |at: Term| {
                numeral.rebuilt(numeral.children().iter().cloned().chain([at]).collect())
            };
            let (length, first, index) =
                (numeral.size(), digit(bound.number(1)), numeral.unwritten(0));
            let compare = |left: &Term, order, value| Pair::new(left, order, &bound.number(value));
            let only_if =
                |pair, conditions: &[Pair]| Pair { conditions: conditions.to_vec(), ..pair };
            let is_range =
                |it: &Pair| it.sides.iter().any(|side| numeral.children().contains(side));
            let has_condition = !pair.conditions.iter().all(is_range);
            let is_strict = i128::from(pair.order == Order::Less);
            let pairs = match (side, pair.order, bound.integer(), exponent(bound)) {
                _ if !numerals.contains(numeral) || has_condition => None,
                (0, Order::Less | Order::AtMost, _, Some(digits)) if is_huge(pair) => {
                    statements
                        .push(Statement::String(numeral.clone(), Some(('0'..='9').collect())));
                    let longest = compare(&length, Order::Greater, digits);
                    Some(vec![
                        compare(&length, Order::AtMost, digits + 1 - is_strict),
                        only_if(
                            compare(&first, Order::AtLeast, 1),
                            &[compare(&length, Order::Greater, 1)],
                        ),
                        only_if(compare(&first, Order::Equal, 1), std::slice::from_ref(&longest)),
                        only_if(
                            compare(&digit(index.clone()), Order::Equal, 0),
                            &[longest, compare(&index, Order::Unequal, 1)],
                        ),
                    ])
                }
                (1, Order::Less | Order::AtMost, Some(least @ 0..9), _) => Some(vec![only_if(
                    compare(&first, Order::AtLeast, least + is_strict),
                    &[compare(&length, Order::Equal, 1)],
                )]),
                (1, Order::AtMost, _, Some(digits)) => {
                    Some(vec![compare(&length, Order::Greater, digits)])
                }
                _ => None,
            };
            let refusal = || {
                source.error_at(
                    &pair.span(),
                    "a number past 10^37 can only have bounds such as `1 <= N <= 10^100`",
                )
            };
            for pair in pairs.ok_or_else(refusal)? {
                statements.push(Statement::Compare(Pair { is_indirect: true, ..pair }));
            }
        }
    }
    Ok(())
}
