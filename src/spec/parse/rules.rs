//! Turns the statements into the model's rules.

use super::chain::{Order, Pair};
use super::expression::Sweep;
use super::lower::{Host, Lowering};
use super::names::Scope;
use super::statement::{Constraint, Statement};
use super::term::{Form, Reach, Term};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{
    AxisId, Clause, Comparison, Demand, Graph, Kind, NameId, Purpose, ROOT, Relation, Rule, Traits,
};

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

struct Rules<'s> {
    scope: &'s mut Scope,
    source: &'s Source,
}

impl Rules<'_> {
    fn push(&mut self, demand: Demand) -> Result<(), SpecError> {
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
    fn compare(&mut self, pair: &Pair) -> Result<(), SpecError> {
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

    fn ends(&self, axis: AxisId) -> [Expr; 2] {
        let axis = &self.scope.model.axes[axis];
        [axis.first.clone(), axis.count.clone().join(Operator::Add, axis.first.clone()).plus(-1)]
    }

    fn clause(&mut self, pair: &Pair, host: &Host) -> Result<Clause, SpecError> {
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

    /// The names in a tuple or the one name, and the axis that they share.
    fn column(&mut self, term: &Term) -> Result<(Vec<NameId>, AxisId), SpecError> {
        let terms =
            if let Form::Tuple(terms) = &term.form { terms } else { std::slice::from_ref(term) };
        let (mut names, mut axes) = (Vec::new(), Vec::new());
        for term in terms {
            let mut reference = self.scope.reference(term, true, self.source);
            // A string that stands alone, or one with a subscript for its letters, means those.
            if reference.as_ref().ok().is_none_or(|it| it.subscripts.is_empty()) {
                reference = self.scope.reference(term, false, self.source);
            }
            let reference = reference?;
            if reference.subscripts.is_empty()
                || reference
                    .subscripts
                    .iter()
                    .flat_map(|(_, it)| it)
                    .any(|it| !self.scope.is_index(it))
            {
                return Err(self
                    .source
                    .at(term.span.clone())
                    .error("this has only one value")
                    .help("name a row, or a value in a `repeat` block"));
            }
            let kind = &mut self.scope.model.names[reference.name].kind;
            *kind = if *kind == Kind::AnyToken { Kind::INTEGER } else { *kind };
            names.push(reference.name);
            axes.extend(reference.subscripts.last().map(|(axis, _)| *axis));
        }
        let presence = |name: &NameId| self.scope.model.names[*name].presence;
        let is_apart = |at: usize| {
            axes[at] != axes[0]
                || presence(&names[at]) != presence(&names[0])
                || names[..at].contains(&names[at])
        };
        if (0..names.len()).any(is_apart) {
            return Err(self
                .source
                .at(term.span.clone())
                .error("these must be different names of the same rows"));
        }
        Ok((names, axes[0]))
    }

    /// The name and its span, if it was of one name.
    fn distinct(&mut self, terms: &[Term]) -> Result<Option<(NameId, Vec<AxisId>)>, SpecError> {
        let singly =
            |term: &Term| self.scope.instances(&Pair::new(term, Order::Equal, &term.number(0)));
        let singles =
            Vec::from_iter(terms.iter().flat_map(singly).map(|pair| pair.sides[0].clone()));
        if singles.len() > 1 {
            let has_index = |term: &Term| term.parts().any(|part| self.scope.is_index(part));
            if singles.iter().any(has_index) {
                let error = self.source.error("it is not clear which of these must differ");
                return Err(error.help("write `A is distinct` for each row, `(A, B) is distinct` for pairs, or `A_i != B_i`"));
            }
            for (at, one) in singles.iter().enumerate() {
                for other in &singles[..at] {
                    self.compare(&super::chain::without_tuples(Pair::new(
                        other,
                        Order::Unequal,
                        one,
                    )))?;
                }
            }
            return Ok(None);
        }
        let (names, axis) = self.column(&terms[0])?;
        let span =
            Lowering::new(self.scope, self.source, ROOT, Vec::new()).span(axis, Reach::Usual);
        let only = (names.len() == 1).then(|| (names[0], span.clone()));
        self.push(Demand::Distinct { names, span }).map(|()| only)
    }

    /// Distinct values, as many as their range has.
    fn permutation(&mut self, term: &Term) -> Result<(), SpecError> {
        let refusal = || {
            self.source
                .at(term.span.clone())
                .error("a permutation is one row of integers, or one string")
        };
        let (name, span) = self.distinct(std::slice::from_ref(term))?.ok_or_else(refusal)?;
        let model = &mut self.scope.model;
        let (own, around) = (model.names[name].clone(), model.around(&span));
        let count = match span[..] {
            [axis] if own.presence == model.axes[axis].presence => model.axes[axis].count.clone(),
            _ => model.turns(&span, own.presence),
        };
        let [least, most] = tightest(model.bounds(name, around));
        let value = Expr::Value(name);
        let (mut bounds, mut size) = (Vec::new(), None);
        match (&own.listed, least, most) {
            _ if span.last() != Some(&own.axis) => return Err(refusal()),
            (Some((values, _)), None, None) => size = Some(Expr::Constant(values.len() as i128)),
            _ if own.kind != Kind::INTEGER => return Err(refusal()),
            (_, least, most) => {
                let first = least.clone().unwrap_or(Expr::Constant(1));
                match most {
                    Some(last) => size = Some(Expr::length([first.clone(), last])),
                    None => bounds.push([
                        value.clone(),
                        count.clone().join(Operator::Add, first.clone()).plus(-1),
                    ]),
                }
                bounds.extend(least.is_none().then_some([first, value]));
            }
        }
        let bounds = bounds.into_iter().map(|sides| Clause {
            presence: own.presence,
            ..Clause::unguarded(own.axis, Relation::AtMost, sides)
        });
        let presence = model.axes[span[0]].presence.or(model.axes[around].presence);
        let size = size.map(|size| Clause {
            presence,
            ..Clause::unguarded(around, Relation::Equal, [count, size])
        });
        bounds.chain(size).try_for_each(|clause| self.push(Demand::Clause(clause)))
    }

    fn graph(&mut self, ends: Option<&Term>, traits: Traits) -> Result<(), SpecError> {
        let help = "write `(u, v) is a tree` or `(u, v) is a simple connected graph`, with `1 <= u_i, v_i <= N`";
        let refusal = |message: &str| self.source.error(message).help(help);
        let names = match ends {
            Some(ends) => self.column(ends)?.0,
            None => self
                .only_edges()
                .ok_or_else(|| refusal("it is not clear which names are the edges"))?,
        };
        let model = &self.scope.model;
        let is_plain = |name: &NameId| {
            model.names[*name].kind == Kind::INTEGER && model.names[*name].presence.is_none()
        };
        let ends = <[NameId; 2]>::try_from(names).ok().filter(|ends| ends.iter().all(is_plain));
        let ends = ends.ok_or_else(|| refusal("an edge is two integers, outside any `one of:`"))?;
        let around = model.axes[model.names[ends[0]].axis].parent;
        let ranges = ends.map(|end| tightest(model.bounds(end, around)));
        let widest = |side: usize| {
            let bounds = ranges.iter().filter_map(|range| range[side].clone());
            bounds.reduce(|one, other| extreme([Operator::Min, Operator::Max][side], one, other))
        };
        let (least, most) =
            widest(0).zip(widest(1)).ok_or_else(|| refusal("the vertices have no bounds"))?;
        // An end that has a bound only through the other has it too.
        let mut bounds = Vec::new();
        for (end, range) in ends.into_iter().zip(&ranges) {
            let sides = [[least.clone(), Expr::Value(end)], [Expr::Value(end), most.clone()]];
            let missing = sides.into_iter().zip(range).filter(|(_, bound)| bound.is_none());
            bounds.extend(missing.map(|(sides, _)| {
                Clause::unguarded(model.names[end].axis, Relation::AtMost, sides)
            }));
        }
        bounds.into_iter().try_for_each(|clause| self.push(Demand::Clause(clause)))?;
        self.push(Demand::Graph(Graph { ends, vertices: [least, most], traits }))
    }

    /// The two names side by side that are bounded by a count, if there is only one such pair.
    fn only_edges(&self) -> Option<Vec<NameId>> {
        let model = &self.scope.model;
        let limit = |name: NameId| {
            let axis = model.names[name].axis;
            let [_, most] = model.bounds(name, model.axes[axis].parent);
            Some((
                axis,
                most.iter().find_map(|bound| bound.names().next()).filter(|_| axis != ROOT)?,
            ))
        };
        let mut pairs = (1..model.names.len())
            .filter(|&name| limit(name).is_some() && limit(name) == limit(name - 1));
        pairs.next().filter(|_| pairs.next().is_none()).map(|second| vec![second - 1, second])
    }
}

fn extreme(operator: Operator, one: Expr, other: Expr) -> Expr {
    let ((core, offset), (other_core, other_offset)) = (one.split(), other.split());
    match core == other_core {
        true if (offset < other_offset) == (operator == Operator::Min) => one,
        true => other,
        false => one.join(operator, other),
    }
}

fn tightest([least, most]: [Vec<Expr>; 2]) -> [Option<Expr>; 2] {
    [(least, Operator::Max), (most, Operator::Min)].map(|(bounds, operator)| {
        bounds.into_iter().reduce(|one, other| extreme(operator, one, other))
    })
}
