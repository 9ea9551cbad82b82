//! Turns the statements into the model's rules.

use super::chain::{Order, Pair};
use super::expression::Sweep;
use super::hosts::Host;
use super::lower::Lowering;
use super::names::Scope;
use super::statement::{Constraint, Statement};
use super::term::Term;
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{AxisId, Clause, Comparison, Demand, Kind, Purpose, Relation, Rule};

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
                    Statement::Distinct(terms) => rules.distinct(terms).map(drop)?,
                    Statement::Permutation(term) => rules.permutation(term)?,
                    Statement::Graph(ends, traits) => rules.graph(ends.as_ref(), *traits)?,
                    Statement::Compare(_)
                    | Statement::Decimals(..)
                    | Statement::String(..)
                    | Statement::OneOf(..) => {}
                }
            }
            sweeps
                .iter()
                .filter(|_| !is_first_pass)
                .try_for_each(|sweep| rules.check_sweep(sweep))?;
        }
    }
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
        let is_whole_string =
            |side: &Term| self.scope.is_string(side) && !self.scope.has_letter_subscript(side);
        if let Some(string) = pair.sides.iter().find(|side| is_whole_string(side)) {
            let error =
                self.source.at(string.span.clone()).error("a whole string cannot be compared");
            return Err(error.help("its length is `|S|`, and a character is `S_i`. Anything else is left to --validator"));
        }
        for instance in self.scope.instances(pair) {
            let mut clauses = Vec::<Clause>::new();
            let instance = self.without_idle_ranges(instance);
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

    /// A range such as `(1 <= i <= N)` only counts where it clearly leaves out an end of its row.
    fn without_idle_ranges(&mut self, mut pair: Pair) -> Pair {
        let Ok(hosts) = self.scope.hosts(pair.sides.iter(), self.source) else { return pair };
        let host = &hosts[0];
        // For each condition that is an end of a range: the index, the end, and how much it cuts.
        let mut cuts = Vec::new();
        for condition in &pair.conditions {
            let side = condition.sides.iter().position(|side| self.scope.is_index(side));
            let has_other = |side: &usize| {
                condition.sides[1 - side].parts().any(|part| self.scope.is_index(part))
            };
            let Some(side) =
                side.filter(|side| !has_other(side) && super::statement::is_range(condition))
            else {
                cuts.push(None);
                continue;
            };
            let is_upper = matches!(condition.order, Order::Less | Order::AtMost) == (side == 0);
            let lowered = self.lowering(host).comparison(condition).ok();
            let cut = lowered.and_then(|Comparison { sides, .. }| {
                let ((Some(&Expr::Index(axis)), own), (core, bound)) =
                    (sides[usize::from(!is_upper)].split(), sides[usize::from(is_upper)].split())
                else {
                    return None;
                };
                let ends = self.ends(axis);
                let (end_core, end) = ends[usize::from(is_upper)].split();
                (core == end_core).then_some((bound - own - end) * if is_upper { -1 } else { 1 })
            });
            cuts.push(Some((condition.sides[side].clone(), cut.unwrap_or(0))));
        }
        // One that is only shifted, as 1 to N on a row from 0, cuts nothing.
        let total = |index: &Term| {
            cuts.iter().flatten().filter(|(own, _)| own == index).map(|(_, cut)| cut).sum::<i128>()
        };
        let mut counts = cuts
            .iter()
            .map(|cut| cut.as_ref().is_none_or(|(index, cut)| *cut > 0 && total(index) > 0));
        pair.conditions.retain(|_| counts.next() == Some(true));
        pair
    }

    pub(super) fn ends(&self, axis: AxisId) -> [Expr; 2] {
        let axis = &self.scope.model.axes[axis];
        [axis.first.clone(), axis.count.clone().join(Operator::Add, axis.first.clone()).plus(-1)]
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

    fn check_sweep(&mut self, Sweep { term, index, ends }: &Sweep) -> Result<(), SpecError> {
        let hosts = self.scope.hosts([term].into_iter(), self.source).unwrap_or_default();
        let Some(host) = hosts.first() else { return Ok(()) };
        let Some((_, Expr::Index(axis))) = host.indices.iter().find(|(own, _)| own == index) else {
            return Ok(());
        };
        let ends = ends.each_ref().map(|end| end.rewritten(&|part| self.scope.respelled(part)));
        let mut lowering = self.lowering(host);
        let lowered = [lowering.integer(&ends[0])?, lowering.integer(&ends[1])?];
        let own = &self.scope.model.axes[*axis];
        if lowered[0] == own.first && Expr::length(lowered) == own.count {
            return Ok(());
        }
        let error = self
            .source
            .at(ends[1].span.clone())
            .error(format!("this is not the whole row of line {}", own.source.line));
        Err(error.help("go from its first subscript to its last, as the layout writes them"))
    }

    fn integer(&mut self, term: &Term) -> Result<(), SpecError> {
        for name in self.scope.named(term, self.source)? {
            self.scope.set_kind(name, Kind::INTEGER, self.source)?;
        }
        Ok(())
    }
}
