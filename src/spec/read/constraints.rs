//! Checks an input's values against the rules: comparisons and distinct values here, and graphs in
//! [`graph`].

use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::constraint_errors::{breaks, describe};
use super::layout::ValuePos;
use super::{RuleError, graph};
use crate::spec::model::expr::Expr;
use crate::spec::model::values::{ABSENT, Cursor, Values};
use crate::spec::model::{AxisId, Clause, Model, NameId, Purpose, RuleKind};
use crate::spec::print::{element, shown, token};
use crate::text::quoted;

/// Checking stops after this many broken rules.
const MAX_BROKEN_RULES: usize = 16;
/// A few seconds of work: the pairs of a list with 10,000 items.
const MAX_PAIRS: usize = 100_000_000;

/// The value at which a rule fails, and a description such as "A_2 is 7".
pub(super) type CheckError = (Option<ValuePos>, String);

/// Returns whether each rule was met with equality, and each broken rule's first failure. If the
/// input was not read to its end, only plain comparisons are checked.
pub(super) fn check(
    model: &Model,
    values: &Values,
    is_complete: bool,
) -> (Vec<bool>, Vec<RuleError>) {
    let (mut reached, mut broken) = (vec![false; model.rules.len()], Vec::new());
    let mut cursor = Cursor::new(model);
    for (index, rule) in model.rules.iter().enumerate() {
        let outcome = match &rule.kind {
            _ if broken.len() == MAX_BROKEN_RULES => break,
            RuleKind::Clause(clause) if clause.purpose == Purpose::Implied => Ok(()),
            RuleKind::Clause(clause)
                if is_complete || !clause.parts().any(|part| matches!(part, Expr::Total(_))) =>
            {
                check_clause(&mut cursor, values, clause, &mut reached[index])
            }
            &RuleKind::Pairs { other, ref clause } if is_complete => {
                if count_pairs(&mut cursor, values, clause.axis, other) > MAX_PAIRS {
                    let message = format!(
                        "the input is too large to check {}, which may compare 10^8 pairs",
                        rule.source.cited()
                    );
                    broken.push(RuleError { rule: index, pos: None, message });
                    continue;
                }
                cursor.visit(values, &model.path(clause.axis), &mut |cursor| {
                    let outcome = cursor.check_against_all(values, clause, other);
                    outcome.map_err(|violation| describe(cursor, values, clause, violation))
                })
            }
            RuleKind::Distinct { names, span } if is_complete => {
                cursor.visit(values, &model.path(model.around(span)), &mut |cursor| {
                    distinct(cursor, values, names, span)
                })
            }
            RuleKind::Graph(graph) if is_complete => {
                let around = model.axes[model.names[graph.ends[0]].axis].parent;
                cursor.visit(values, &model.path(around), &mut |cursor| {
                    graph::check(cursor, values, graph)
                })
            }
            _ => Ok(()),
        };
        if let Err((pos, what)) = outcome {
            broken.push(RuleError { rule: index, pos, message: breaks(&what, &rule.source) });
        }
    }
    (reached, broken)
}

fn check_clause(
    cursor: &mut Cursor<'_>,
    values: &Values,
    clause: &Clause,
    is_reached: &mut bool,
) -> Result<(), CheckError> {
    let (path, bounded) = (cursor.model.path(clause.axis), cursor.model.bounded_by(clause));
    let (outer, own) = path.split_at(path.len().saturating_sub(1));
    let mut check = |cursor: &mut Cursor<'_>| {
        let outcome = cursor.check(values, clause).map(|is_tight| *is_reached |= is_tight);
        outcome.map_err(|violation| describe(cursor, values, clause, violation))
    };
    cursor.visit(values, outer, &mut |cursor| {
        // A bound holds for a whole row if it holds for the least value and for the greatest.
        let run = bounded.and_then(|name| {
            extremes(&values.columns[name], cursor.run(values, clause.axis)?.turns())
        });
        let holds_at = |turn: usize| {
            cursor.turns[clause.axis] = turn;
            check(cursor).is_ok()
        };
        if run.is_some_and(|turns| turns.into_iter().all(holds_at)) {
            Ok(())
        } else {
            cursor.visit(values, own, &mut check)
        }
    })
}

/// The turns of the least value and of the greatest.
fn extremes(column: &[i128], turns: Range<usize>) -> Option<[usize; 2]> {
    let (mut least, mut most) = ((i128::MAX, None), (ABSENT, None));
    for (turn, &value) in turns.clone().zip(column.get(turns)?) {
        if value > most.0 {
            most = (value, Some(turn));
        }
        if value < least.0 && value != ABSENT {
            least = (value, Some(turn));
        }
    }
    Some([least.1?, most.1?])
}

/// How many pairs a rule on pairs has to check.
fn count_pairs(cursor: &mut Cursor<'_>, values: &Values, axis: AxisId, other: AxisId) -> usize {
    let mut pairs = 0usize;
    let Ok(()) = cursor.visit(values, &cursor.model.path(axis), &mut |cursor| {
        pairs = pairs.saturating_add(cursor.run(values, other).map_or(0, |run| run.len));
        Ok::<_, Infallible>(())
    });
    pairs
}

/// The values of some names in one turn, as a key for a hash set.
#[derive(Clone, Copy)]
struct Tuple<'a> {
    /// Each name, and if it is a string the axis of its characters.
    columns: &'a [(NameId, Option<AxisId>)],
    values: &'a Values,
    turn: usize,
}

impl Tuple<'_> {
    fn parts(&self) -> impl Iterator<Item = &[i128]> {
        self.columns.iter().map(|&(name, letters)| {
            let turns = letters
                .map_or(self.turn..self.turn + 1, |axis| self.values.runs[axis][self.turn].turns());
            &self.values.columns[name][turns]
        })
    }
}

impl Hash for Tuple<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.parts().for_each(|part| part.hash(hasher));
    }
}

impl PartialEq for Tuple<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.parts().eq(other.parts())
    }
}

impl Eq for Tuple<'_> {}

fn distinct(
    cursor: &mut Cursor<'_>,
    values: &Values,
    names: &[NameId],
    span: &[AxisId],
) -> Result<(), CheckError> {
    let (model, axis) = (cursor.model, span[span.len() - 1]);
    let letters = |name: NameId| Some(model.names[name].axis).filter(|&own| own != axis);
    let columns = Vec::from_iter(names.iter().map(|&name| (name, letters(name))));
    let mut seen = FxHashSet::default();
    seen.reserve(values.spanned(span, cursor.turns[model.around(span)]).len());
    cursor.visit(values, span, &mut |cursor| {
        let turn = cursor.turns[axis];
        if !cursor.has(values, model.names[names[0]].presence)
            || seen.insert(Tuple { columns: &columns, values, turn })
        {
            return Ok(());
        }
        let fact = |&(name, letters): &(NameId, Option<AxisId>)| {
            let value = match letters {
                Some(_) => quoted(token(cursor, values, name).as_bytes()),
                None => shown(model, values, name, values.columns[name][turn]),
            };
            format!("{} is {value}", element(cursor, values, name, axis))
        };
        let (name, letters) = columns[0];
        let pos = (name, letters.map_or(turn, |axis| values.runs[axis][turn].start));
        let facts = Vec::from_iter(columns.iter().map(fact)).join(" and ");
        Err((Some(pos), facts + ", as in an earlier place"))
    })
}
