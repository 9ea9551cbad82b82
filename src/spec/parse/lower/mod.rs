//! Lowers the parsed statements to the model's rules. Comparisons are handled here.

mod aggregates;
mod distinct_and_graphs;
pub(super) mod expression;

use self::distinct_and_graphs::share_directions;
use self::expression::Lowering;
use super::ast::{Term, TermKind};
use super::constraints::comparison::Cmp;
use super::constraints::{Constraint, Statement};
use super::expression::Ellipsis;
use super::resolve::Scope;
use super::resolve::loop_nest::LoopNest;
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{Clause, Comparison, Kind, Purpose, RelOp, Rule, RuleKind};

const MAX_RULES: usize = 5_000;

pub(super) fn add_rules(scope: &mut Scope, constraints: &[Constraint]) -> Result<(), SpecError> {
    // A permutation and a graph take their range from the bounds, so those come first.
    for is_first_pass in [true, false] {
        for Constraint { source, statements, ellipses } in constraints {
            let mut rules = RuleBuilder { scope, source };
            for statement in statements {
                match statement {
                    Statement::Compare(cmp) if is_first_pass => rules.compare(cmp)?,
                    _ if is_first_pass => {}
                    Statement::Integer(term) => rules.integer(term)?,
                    Statement::IndexRange(cmp) => rules.index_range(cmp)?,
                    Statement::Distinct(terms, over) => rules.distinct(terms, *over).map(drop)?,
                    Statement::Permutation(term) => rules.permutation(term)?,
                    Statement::Graph(ends, traits) => rules.graph(ends.as_ref(), *traits)?,
                    Statement::Compare(_)
                    | Statement::Decimals(..)
                    | Statement::String(..)
                    | Statement::OneOf(..) => {}
                }
            }
            if !is_first_pass {
                ellipses.iter().try_for_each(|ellipsis| rules.check_ellipsis(ellipsis))?;
            }
        }
    }
    share_directions(&mut scope.model);
    Ok(())
}

/// Adds the rules of one constraint line to the model.
pub(super) struct RuleBuilder<'s> {
    pub scope: &'s mut Scope,
    pub source: &'s Source,
}

impl RuleBuilder<'_> {
    pub(super) fn push(&mut self, kind: RuleKind) -> Result<(), SpecError> {
        let rules = &mut self.scope.model.rules;
        if rules.len() == MAX_RULES {
            return Err(self.source.error(format!("a spec may make {MAX_RULES} comparisons")));
        }
        rules.push(Rule { kind, source: self.source.clone() });
        Ok(())
    }

    fn lowering(&mut self, nest: &LoopNest) -> Lowering<'_> {
        Lowering::new(self.scope, self.source, nest.axis, nest.indices.clone())
    }

    /// Adds a clause for each loop nest. The reader checks the first. The others restate it for the
    /// generator, as `A_{i-1} < A_i` restates `A_i < A_{i+1}`.
    pub(super) fn compare(&mut self, cmp: &Cmp) -> Result<(), SpecError> {
        if let Some(string) = cmp.sides.iter().find(|side| self.scope.is_whole_string(side)) {
            let error = self.source.error_at(&string.span, "a whole string cannot be compared");
            return Err(error.help("its length is `|S|`, and a character is `S_i`. Anything else is left to --validator"));
        }
        let has_index = |side: &Term| {
            side.parts_outside(|part| part.name().is_some()).any(|part| self.scope.is_index(part))
        };
        if let Some(condition) =
            cmp.conditions.iter().find(|it| it.is_bracketed && !it.sides.iter().any(has_index))
        {
            let error = self
                .source
                .error_at(&condition.span(), "this may be a condition or another constraint");
            return Err(
                error.help("put `if` before a condition, and a constraint on a line of its own")
            );
        }
        for copy in self.scope.expand_labels(cmp) {
            let mut clauses = Vec::<Clause>::new();
            let copy = self.scope.without_full_ranges(&copy, self.source);
            for nest in self.scope.nests(copy.terms(), self.source)? {
                let clause = self.clause(&copy, &nest)?;
                clauses.extend((!clauses.contains(&clause)).then_some(clause));
            }
            let Comparison { relation, sides } = &clauses[0].comparison;
            if sides[0] == sides[1] && *relation != RelOp::Unequal {
                continue;
            }
            let is_bound = *relation == RelOp::AtMost && !cmp.is_indirect;
            clauses.iter_mut().skip(1).for_each(|clause| clause.purpose = Purpose::Implied);
            if is_bound {
                clauses[0].purpose = Purpose::Bound(cmp.text(&self.source.text));
            }
            clauses.into_iter().try_for_each(|clause| self.push(RuleKind::Clause(clause)))?;
        }
        Ok(())
    }

    pub(super) fn clause(&mut self, cmp: &Cmp, nest: &LoopNest) -> Result<Clause, SpecError> {
        let (mut lowering, mut guards) = (self.lowering(nest), Vec::new());
        for (axis, subscript) in &nest.pinned {
            let sides = [Expr::Index(*axis), lowering.integer(subscript)?];
            guards.push(Comparison { relation: RelOp::Equal, sides });
        }
        lowering.pinned = nest.pinned.clone();
        for condition in &cmp.conditions {
            guards.push(lowering.comparison(condition)?);
        }
        let (comparison, presence) = (lowering.comparison(cmp)?, lowering.presence);
        let mut clause =
            Clause { axis: nest.axis, presence, guards, comparison, purpose: Purpose::Check };
        let model = &self.scope.model;
        let arounds = clause.parts().filter_map(|part| match part {
            Expr::Total(total) => Some(model.around(&model.totals[*total].span)),
            _ => None,
        });
        for around in Vec::from_iter(arounds) {
            if model.is_within(around, clause.axis) {
                clause.axis = around;
            } else if !model.is_within(clause.axis, around) {
                return Err(self
                    .source
                    .error("this total and the other values are not in one turn"));
            }
        }
        Ok(clause)
    }

    /// Refuses an `A_1, ..., A_K` that does not cover the whole row.
    fn check_ellipsis(&mut self, Ellipsis { term, ends }: &Ellipsis) -> Result<(), SpecError> {
        let nests = self.scope.nests([term], self.source).unwrap_or_default();
        let Some(nest) = nests.first() else { return Ok(()) };
        let Some((_, Expr::Index(axis))) =
            nest.indices.iter().find(|(own, _)| *own == term.dots_index())
        else {
            return Ok(());
        };
        let ends = ends.each_ref().map(|end| end.rewritten(&|part| self.scope.split_names(part)));
        let mut lowering = self.lowering(nest);
        let lowered = [lowering.integer(&ends[0])?, lowering.integer(&ends[1])?];
        let own = &self.scope.model.axes[*axis];
        if lowered[0] == own.first && Expr::length(lowered) == own.count {
            return Ok(());
        }
        let error = self.source.error_at(
            &ends[1].span,
            format!("this is not the whole row of line {}", own.source.line),
        );
        Err(error.help("go from its first subscript to its last, as the layout writes them"))
    }

    /// Refuses a condition on anything but a comparison, unless it is a range over the whole row.
    fn index_range(&mut self, cmp: &Cmp) -> Result<(), SpecError> {
        // Replace a string `S` with `|S|`, so that its subscripts do not select characters.
        let whole = cmp.rewritten(&|part| self.scope.is_whole_string(part).then(|| part.size()));
        let is_tuple = |part: &Term| matches!(part.kind, TermKind::Tuple(_));
        let whole =
            whole.rewritten(&|part| part.children().first().filter(|_| is_tuple(part)).cloned());
        let mut copies = self.scope.expand_labels(&whole).into_iter();
        let kept = copies.find_map(|copy| {
            let conditions = self.scope.without_full_ranges(&copy, self.source).conditions;
            conditions.into_iter().find(|it| !it.sides.iter().all(Term::is_constant))
        });
        kept.map_or(Ok(()), |condition| {
            Err(self.source.error_at(&condition.span(), "only a comparison can have a condition"))
        })
    }

    fn integer(&mut self, term: &Term) -> Result<(), SpecError> {
        for name in self.scope.names_of(term, self.source)? {
            self.scope.set_kind(name, Kind::INTEGER, self.source)?;
        }
        Ok(())
    }
}
