//! Words the error for a value that is out of range, or that breaks another comparison.

use super::constraints::CheckError;
use crate::spec::error::Source;
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::values::{Cursor, Values};
use crate::spec::model::{Clause, Kind, NameId, Violation};
use crate::spec::print::{element, shown};

/// As in "A_2 is 7, which breaks `A_i <= 5` (line 6 of the spec)".
pub(super) fn breaks(what: &str, constraint: &Source) -> String {
    format!("{what}, which breaks {}", constraint.cited())
}

/// Lists the values in a failed comparison, innermost and latest first: "A_2 is 7 and N is 5".
#[cold]
pub(super) fn describe(
    cursor: &mut Cursor<'_>,
    values: &Values,
    clause: &Clause,
    Violation { is_undefined }: Violation,
) -> CheckError {
    let (model, mut facts) = (cursor.model, Vec::new());
    for part in clause.parts() {
        let mut there = cursor.clone();
        let (pos, fact) = match *part {
            Expr::Value(name) | Expr::Is(name, _) | Expr::Element(name, _) => {
                if let Expr::Element(_, path) = part {
                    for depth in 0..path.len() {
                        there.turns[path[depth].0] =
                            cursor.locate(values, &path[..=depth]).unwrap_or(0);
                    }
                }
                let Some(value) = there.value(values, name) else { continue };
                let element = element(&there, values, name, model.names[name].axis);
                let fact = format!("{element} is {}", shown(model, values, name, value));
                (Some((name, there.turn_of(name))), fact)
            }
            Expr::Total(id) => {
                let (total, Some(value)) = (&model.totals[id], cursor.small(values, part)) else {
                    continue;
                };
                let last = values
                    .spanned(&total.span, cursor.turns[model.around(&total.span)])
                    .next_back();
                let is_own = |name: &NameId| total.span.last() == Some(&model.names[*name].axis);
                let named = total.term.names().chain(0..model.names.len()).find(is_own);
                let (what, value) = match (total.operator, &total.term) {
                    (Operator::Max, term) if term.negative_of().is_some() => ("min", -value),
                    (Operator::Max, _) => ("max", value),
                    (_, Expr::Is(..) | Expr::Constant(1)) => ("count", value),
                    _ => ("sum", value),
                };
                let scaled = total.term.names().next().filter(|&name| {
                    what != "count" && matches!(model.names[name].kind, Kind::Number { .. })
                });
                let value =
                    scaled.map_or(value.to_string(), |name| shown(model, values, name, value));
                (named.zip(last), format!("the {what} is {value}"))
            }
            _ => continue,
        };
        let depth = pos.map_or(0, |(name, _)| model.path(model.token_axis(name)).len());
        facts.push((std::cmp::Reverse((depth, pos.map(|(name, turn)| (turn, name)))), pos, fact));
    }
    facts.sort();
    facts.dedup();
    let mut what = Vec::from_iter(facts.iter().map(|(.., fact)| &fact[..])).join(" and ");
    if is_undefined {
        what += ", so that it divides by 0 or is too large to work out";
    }
    let pos = facts.first().and_then(|(_, pos, _)| *pos);
    (pos, if what.is_empty() { "there is an input".to_owned() } else { what })
}
