//! Lowers the parsed statements to the model's rules. Comparisons are handled here.

mod aggregates;
mod distinct_and_graphs;
pub(super) mod expression;
mod pairs;
mod rounding;

use self::distinct_and_graphs::share_directions;
use self::expression::Lowering;
use super::ast::{Over, Term, TermKind};
use super::constraints::comparison::{Cmp, CmpOp};
use super::constraints::{Constraint, Fact, Statement};
use super::resolve::Scope;
use super::resolve::loop_nest::LoopNest;
use super::resolve::types::statements;
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{Clause, Comparison, Kind, Model, Purpose, RelOp, Rule, RuleKind};

pub(super) const MAX_RULES: usize = 5_000;

pub(super) fn too_many_rules(source: &Source) -> SpecError {
    source.error(format!("a spec may make {MAX_RULES} comparisons"))
}

pub(super) fn add_rules(scope: &mut Scope, constraints: &[Constraint]) -> Result<(), SpecError> {
    // A permutation and a graph take their range from the bounds, so those come first.
    let mut all = Vec::from_iter(statements(constraints));
    all.sort_by_key(|(it, _)| (it.cmp().is_none(), !matches!(it.fact, Fact::IfUnbounded(_))));
    for (statement, source) in all {
        RuleBuilder { scope, source }.add(statement)?;
    }
    share_directions(&mut scope.model);
    allow_empty_strings(&mut scope.model);
    Ok(())
}

/// A string may be empty only if a line says so, as `0 <= |S|` and `|S| = 0 or ...` do.
fn allow_empty_strings(model: &mut Model) {
    let alternatives = model.clauses().flat_map(Clause::alternatives);
    let lengths = Vec::from_iter(alternatives.filter_map(|it| match (it.relation, it.sides) {
        (RelOp::AtMost | RelOp::Equal, [Expr::Constant(0), Expr::Value(length)])
        | (RelOp::Equal, [Expr::Value(length), Expr::Constant(0)]) => Some(length),
        _ => None,
    }));
    for name in &mut model.names {
        if let Kind::Letter { length: Some(length), may_be_empty } = &mut name.kind {
            *may_be_empty = lengths.contains(length);
        }
    }
}

/// Adds the rules of one constraint line to the model.
pub(super) struct RuleBuilder<'s> {
    pub scope: &'s mut Scope,
    pub source: &'s Source,
}

impl RuleBuilder<'_> {
    fn add(&mut self, statement: &Statement) -> Result<(), SpecError> {
        match &statement.fact {
            Fact::Compare(_) => return self.compare(statement),
            Fact::Integer(term) => self.integer(term)?,
            Fact::Distinct(terms, over) => self.distinct(terms, *over).map(drop)?,
            Fact::Permutation(term) => self.permutation(term)?,
            Fact::Graph(ends, traits) => self.graph(ends.as_ref(), *traits)?,
            Fact::WholeRow(term, ends) => self.require_whole_row(term, ends)?,
            Fact::IfUnbounded(cmps) => self.complete_chain(cmps)?,
            // Type inference has dealt with these.
            Fact::Decimals(..) | Fact::String(..) | Fact::OneOf(..) => {}
        }
        self.scope.refuse_conditions(statement, self.source)
    }

    pub(super) fn push(&mut self, kind: RuleKind) -> Result<(), SpecError> {
        let rules = &mut self.scope.model.rules;
        if rules.len() == MAX_RULES {
            return Err(too_many_rules(self.source));
        }
        rules.push(Rule { kind, source: self.source.clone() });
        Ok(())
    }

    fn lowering(&mut self, nest: &LoopNest) -> Lowering<'_> {
        Lowering::new(self.scope, self.source, nest.axis, nest.indices.clone())
    }

    pub(super) fn compare(&mut self, written: &Statement) -> Result<(), SpecError> {
        self.doubt_comparison(written)?;
        let copies = self.scope.expand_labels(&self.scope.with_different_turns(written));
        for copy in &copies {
            let may_be_second = Vec::from_iter(copy.terms().flat_map(Term::outside_subscripts));
            let own = self.scope.without_whole_ranges(copy, self.source);
            // What is no row, such as a column, is left to the rule on pairs.
            if self
                .scope
                .as_distinct(&own)
                .is_some_and(|rows| self.distinct(&[rows], Over::Running).is_ok())
            {
                continue;
            }
            let own = self.scope.as_neighbours(&own).unwrap_or(own);
            self.add_clauses(&own, &may_be_second, copies.len() > 1)?;
        }
        Ok(())
    }

    fn doubt_comparison(&self, statement: &Statement) -> Result<(), SpecError> {
        let has_index =
            |side: &Term| side.outside_subscripts().any(|part| self.scope.is_index(part));
        if let Some(it) = statement
            .conditions
            .iter()
            .find(|it| it.is_bracketed && !it.sides.iter().any(has_index))
        {
            let error =
                self.source.error_at(&it.span(), "this may be a condition or another constraint");
            return Err(
                error.help("put `if` before a condition, and a constraint on a line of its own")
            );
        }
        if let Some(Cmp { op: CmpOp::Unequal, sides, .. }) = statement.cmp()
            && let [Some(one), Some(other)] =
                sides.each_ref().map(|side| side.word().filter(|it| self.scope.is_row(it)))
        {
            let advice = format!("Write `{one}_i != {other}_i`, or `max of |{one} - {other}| > 0`");
            self.scope.warn(self.source, &format!("the rows must differ in every place. {advice}"));
        }
        Ok(())
    }

    /// Adds a clause for each loop nest. The reader checks the first. The others restate it for the
    /// generator, as `A_{i-1} < A_i` restates `A_i < A_{i+1}`.
    fn add_clauses(
        &mut self,
        statement: &Statement,
        may_be_second: &[&Term],
        is_copy: bool,
    ) -> Result<(), SpecError> {
        let Some(cmp) = statement.cmp() else { return Ok(()) };
        let mut sides = statement.conditions.iter().chain([cmp]).flat_map(|it| &it.sides);
        if let Some(string) = sides.find(|side| self.scope.is_whole_string(side)) {
            let error = self.source.error_at(&string.span, "a whole string cannot be compared");
            return Err(error.help(
                "its length is `|S|`, and a character is `S_i`. Anything else is left to \
                 --validator",
            ));
        }
        let nests = self.scope.nests(statement.terms(), may_be_second, self.source)?;
        let mut clauses = Vec::<Clause>::new();
        for nest in &nests {
            let clause = self.clause(cmp, statement, nest)?;
            clauses.extend((!clauses.contains(&clause)).then_some(clause));
        }
        // One that is written so stays, and gets a warning. `|S| = N` has become the string's axis.
        let is_length =
            |side: &Term| matches!(&side.kind, TermKind::Size(it) if self.scope.is_string(it));
        let is_derived = is_copy || cmp.is_indirect || cmp.sides.iter().any(is_length);
        let Clause { guards, comparison, .. } = &clauses[0];
        if is_derived
            && (comparison.outcome() == Some(true)
                || guards.iter().any(|it| it.outcome() == Some(false)))
        {
            return Ok(());
        }
        if let Some(other) = nests[0].other {
            if clauses[0].parts().any(|part| matches!(part, Expr::Total(_))) {
                return Err(self.source.error("a rule on any two turns cannot have a total"));
            }
            return self.push(RuleKind::Pairs { other, clause: clauses.remove(0) });
        }
        if comparison.relation == RelOp::AtMost && !cmp.is_indirect {
            clauses[0].purpose = Purpose::Bound(cmp.text(&self.source.text));
        }
        clauses.iter_mut().skip(1).for_each(|clause| clause.purpose = Purpose::Implied);
        clauses.into_iter().try_for_each(|clause| self.push(RuleKind::Clause(clause)))
    }

    fn clause(
        &mut self,
        cmp: &Cmp,
        statement: &Statement,
        nest: &LoopNest,
    ) -> Result<Clause, SpecError> {
        let (mut lowering, mut guards) = (self.lowering(nest), Vec::new());
        for (axis, subscript) in &nest.pinned {
            let sides = [Expr::Index(*axis), lowering.integer(subscript)?];
            guards.push(Comparison { relation: RelOp::Equal, sides });
        }
        lowering.pinned = nest.pinned.clone();
        for condition in &statement.conditions {
            // Where an index stood for labels, a condition such as `1 <= 2` may be left.
            let (guard, is_constant) =
                (lowering.comparison(condition)?, condition.sides.iter().all(Term::is_constant));
            guards.extend((!is_constant || guard.outcome() != Some(true)).then_some(guard));
        }
        statement.quantified.iter().try_for_each(|name| lowering.require(name))?;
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
    fn require_whole_row(&mut self, term: &Term, ends: &[Term; 2]) -> Result<(), SpecError> {
        let error = self.source.error_at(&ends[1].span, "this is not the whole row");
        let error =
            error.help("go from its first subscript to its last, as the layout writes them");
        if let Some((_, labels)) =
            self.scope.labels([term].into_iter()).filter(|it| it.0.is_running_index())
        {
            let are_ends = [labels.first(), labels.last()].map(|it| it.cloned().flatten())
                == ends.clone().map(Some);
            return if are_ends { Ok(()) } else { Err(error) };
        }
        for term in self.scope.expand_term(term) {
            let whole = if self.scope.is_whole_string(&term) { term.size() } else { term };
            let nest = self.scope.nests([&whole], &[], self.source)?.remove(0);
            let running = nest.indices.iter().find(|(index, _)| index.is_running_index());
            let Some((Some(&Expr::Index(axis)), offset)) = running.map(|(_, value)| value.split())
            else {
                return Err(error);
            };
            let mut lowering = self.lowering(&nest);
            let ends = [lowering.integer(&ends[0])?, lowering.integer(&ends[1])?]
                .map(|end| end.plus(-offset));
            let row = &self.scope.model.axes[axis];
            if ends[0] != row.first || Expr::length(ends) != row.count {
                return Err(error);
            }
        }
        Ok(())
    }

    fn complete_chain(&mut self, cmps: &[Cmp]) -> Result<(), SpecError> {
        let (model, term) = (&self.scope.model, &cmps[0].sides[0]);
        let is_bounded = |&name: &_| !model.bounds(name, model.names[name].axis)[1].is_empty();
        if self.scope.names_of(term, self.source).is_ok_and(|names| names.iter().all(is_bounded)) {
            return Ok(());
        }
        let text = self.source.quote(&term.span);
        self.scope.warn(self.source, &format!(
            "`{text}` has no other upper bound, so two formulas are read as one chain. Take out \
             the `$` signs between them, or put `;` there"
        ));
        cmps.iter().try_for_each(|cmp| self.compare(&Fact::Compare(cmp.clone()).into()))
    }

    fn integer(&mut self, term: &Term) -> Result<(), SpecError> {
        for name in self.scope.names_of(term, self.source)? {
            self.scope.set_kind(name, Kind::INTEGER, self.source)?;
        }
        Ok(())
    }
}
