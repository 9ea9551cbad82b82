//! Turns the statements into the model's rules.

use super::chain::Pair;
use super::expression::Sweep;
use super::hosts::Host;
use super::lower::Lowering;
use super::names::Scope;
use super::statement::{Constraint, Statement};
use super::structures::share_directions;
use super::term::{Form, Term};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{Clause, Comparison, Demand, Kind, Purpose, Relation, Rule};

const MOST_RULES: usize = 5_000;

pub(super) fn add(scope: &mut Scope, constraints: &[Constraint]) -> Result<(), SpecError> {
    // A permutation and a graph take their range from the bounds, so those come first.
    for is_first_pass in [true, false] {
        for Constraint { source, statements, sweeps } in constraints {
            let mut rules = Rules { scope, source };
            for statement in statements {
                match statement {
                    Statement::Compare(pair) if is_first_pass => rules.compare(pair)?,
                    _ if is_first_pass => {}
                    Statement::Integer(term) => rules.integer(term)?,
                    Statement::Throughout(pair) => rules.throughout(pair)?,
                    Statement::Distinct(terms, reach) => rules.distinct(terms, *reach).map(drop)?,
                    Statement::Permutation(term) => rules.permutation(term)?,
                    Statement::Graph(ends, traits) => rules.graph(ends.as_ref(), *traits)?,
                    Statement::Compare(_)
                    | Statement::Decimals(..)
                    | Statement::String(..)
                    | Statement::OneOf(..) => {}
                }
            }
            if !is_first_pass {
                sweeps.iter().try_for_each(|sweep| rules.check_sweep(sweep))?;
            }
        }
    }
    share_directions(&mut scope.model);
    Ok(())
}

pub(super) struct Rules<'s> {
    pub scope: &'s mut Scope,
    pub source: &'s Source,
}

impl Rules<'_> {
    pub(super) fn push(&mut self, demand: Demand) -> Result<(), SpecError> {
        let rules = &mut self.scope.model.rules;
        if rules.len() == MOST_RULES {
            return Err(self.source.error(format!("a spec may make {MOST_RULES} comparisons")));
        }
        rules.push(Rule { demand, source: self.source.clone() });
        Ok(())
    }

    fn lowering(&mut self, host: &Host) -> Lowering<'_> {
        Lowering::new(self.scope, self.source, host.axis, host.indices.clone())
    }

    /// One clause is checked. The others say the same from the place of another of its values.
    pub(super) fn compare(&mut self, pair: &Pair) -> Result<(), SpecError> {
        if let Some(string) = pair.sides.iter().find(|side| self.scope.is_whole_string(side)) {
            let error = self.source.error_at(&string.span, "a whole string cannot be compared");
            return Err(error.help("its length is `|S|`, and a character is `S_i`. Anything else is left to --validator"));
        }
        let has_index = |side: &Term| {
            side.parts_outside(|part| part.name().is_some()).any(|part| self.scope.is_index(part))
        };
        if let Some(aside) =
            pair.conditions.iter().find(|it| it.is_bracketed && !it.sides.iter().any(has_index))
        {
            let error = self
                .source
                .error_at(&aside.span(), "this may be a condition or another constraint");
            return Err(
                error.help("put `if` before a condition, and a constraint on a line of its own")
            );
        }
        for instance in self.scope.instances(pair) {
            let mut clauses = Vec::<Clause>::new();
            let instance = self.scope.without_idle_ranges(&instance, self.source);
            for host in self.scope.hosts(instance.terms(), self.source)? {
                let clause = self.clause(&instance, &host)?;
                clauses.extend((!clauses.contains(&clause)).then_some(clause));
            }
            let Comparison { relation, sides } = &clauses[0].comparison;
            if sides[0] == sides[1] && *relation != Relation::Unequal {
                continue;
            }
            let is_bound = *relation == Relation::AtMost && !pair.is_indirect;
            clauses.iter_mut().skip(1).for_each(|clause| clause.purpose = Purpose::Implied);
            if is_bound {
                clauses[0].purpose = Purpose::Bound(pair.text(&self.source.text));
            }
            clauses.into_iter().try_for_each(|clause| self.push(Demand::Clause(clause)))?;
        }
        Ok(())
    }

    pub(super) fn clause(&mut self, pair: &Pair, host: &Host) -> Result<Clause, SpecError> {
        let (mut lowering, mut guards) = (self.lowering(host), Vec::new());
        for (axis, subscript) in &host.pinned {
            let sides = [Expr::Index(*axis), lowering.integer(subscript)?];
            guards.push(Comparison { relation: Relation::Equal, sides });
        }
        lowering.pinned = host.pinned.clone();
        for condition in &pair.conditions {
            guards.push(lowering.comparison(condition)?);
        }
        let (comparison, presence) = (lowering.comparison(pair)?, lowering.presence);
        let mut clause =
            Clause { axis: host.axis, presence, guards, comparison, purpose: Purpose::Check };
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

    fn check_sweep(&mut self, Sweep { term, ends }: &Sweep) -> Result<(), SpecError> {
        let hosts = self.scope.hosts([term], self.source).unwrap_or_default();
        let Some(host) = hosts.first() else { return Ok(()) };
        let Some((_, Expr::Index(axis))) =
            host.indices.iter().find(|(own, _)| *own == term.swept())
        else {
            return Ok(());
        };
        let ends = ends.each_ref().map(|end| end.rewritten(&|part| self.scope.respelled(part)));
        let mut lowering = self.lowering(host);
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

    fn throughout(&mut self, pair: &Pair) -> Result<(), SpecError> {
        // A string's own subscripts are those of its length.
        let whole = pair.rewritten(&|part| self.scope.is_whole_string(part).then(|| part.size()));
        let is_tuple = |part: &Term| matches!(part.form, Form::Tuple(_));
        let whole =
            whole.rewritten(&|part| part.children().first().filter(|_| is_tuple(part)).cloned());
        let mut instances = self.scope.instances(&whole).into_iter();
        let kept = instances.find_map(|instance| {
            let conditions = self.scope.without_idle_ranges(&instance, self.source).conditions;
            conditions.into_iter().find(|it| !it.sides.iter().all(Term::is_constant))
        });
        kept.map_or(Ok(()), |condition| {
            Err(self.source.error_at(&condition.span(), "only a comparison can have a condition"))
        })
    }

    fn integer(&mut self, term: &Term) -> Result<(), SpecError> {
        for name in self.scope.named(term, self.source)? {
            self.scope.set_kind(name, Kind::INTEGER, self.source)?;
        }
        Ok(())
    }
}
