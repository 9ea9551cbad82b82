//! Lowers the constraints on whole rows: distinct values, permutations and graphs.

use super::RuleBuilder;
use super::expression::Lowering;
use crate::spec::error::SpecError;
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{
    AxisId, Clause, Graph, GraphTraits, Kind, Model, NameId, ROOT, RelOp, RuleKind,
};
use crate::spec::parse::ast::{Over, Term};
use crate::spec::parse::constraints::comparison::{Cmp, CmpOp};
use crate::spec::parse::constraints::{Fact, Statement};
use crate::spec::parse::resolve::loop_nest::LoopNest;

impl RuleBuilder<'_> {
    /// Resolves `A` or `(u, v)` to its names, and the axis that they must share.
    fn resolve_rows(&mut self, term: &Term) -> Result<(Vec<NameId>, AxisId), SpecError> {
        let (mut names, mut axes) = (Vec::new(), Vec::new());
        for term in term.members() {
            let mut reference = self.scope.reference(term, true, self.source);
            // For a single string, or one with a subscript too many, the characters are meant.
            if reference.as_ref().ok().is_none_or(|it| it.subscripts.is_empty()) {
                reference = self.scope.reference(term, false, self.source);
            }
            let reference = reference?;
            if reference
                .subscripts
                .last()
                .is_some_and(|(axis, it)| it.is_some() && self.scope.model.axes[*axis].is_block)
                && self.scope.is_string(term)
                && !self.scope.is_whole_string(term)
            {
                self.scope.warn(
                    self.source,
                    "whole strings are compared here, one from each turn. Write `S is distinct`, \
                     or `the characters of S are distinct`",
                );
            }
            if reference.subscripts.is_empty() || self.scope.picks_one(term) {
                return Err(self
                    .source
                    .error_at(&term.span, "this has only one value")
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
                .error_at(&term.span, "these must be different names of the same rows"));
        }
        Ok((names, axes[0]))
    }

    /// Adds the rules for "is distinct". For a single name, returns it and the axes that it runs
    /// over.
    pub(super) fn distinct(
        &mut self,
        terms: &[Term],
        over: Over,
    ) -> Result<Option<(NameId, Vec<AxisId>)>, SpecError> {
        let singles = Vec::from_iter(terms.iter().flat_map(|term| self.scope.expand_term(term)));
        if singles.len() > 1 {
            let has_index = |term: &Term| term.parts().any(|part| self.scope.is_index(part));
            if singles.iter().any(has_index) {
                let error = self.source.error("it is not clear which of these must differ");
                return Err(error.help(
                    "write `A is distinct` for each row, `(A, B) is distinct` for pairs, or `A_i \
                     != B_i`",
                ));
            }
            for (at, one) in singles.iter().enumerate() {
                for other in &singles[..at] {
                    let pairs = other.members().iter().zip(one.members());
                    let differences =
                        pairs.map(|(other, one)| Cmp::new(other, CmpOp::Unequal, one));
                    self.compare(&match other.members().len() == one.members().len() {
                        true => Statement::any_of(differences.collect()),
                        false => Fact::Compare(Cmp::new(other, CmpOp::Unequal, one)).into(),
                    })?;
                }
            }
            return Ok(None);
        }
        let (names, axis) = self.resolve_rows(&terms[0])?;
        let first = &terms[0].members()[0];
        let as_string = self.scope.model.names[names[0]].axis != axis;
        let subscripts = self.scope.reference(first, as_string, self.source)?.subscripts;
        let index = |(axis, it): (_, Option<Term>)| Some((it?, Expr::Index(axis)));
        let nest = LoopNest {
            axis,
            indices: subscripts.into_iter().filter_map(index).collect(),
            ..LoopNest::default()
        };
        let over = match (self.scope.is_partial(first), over) {
            _ if first.has_running_index() && !self.scope.is_partial(first) => Over::Running,
            (false, Over::WholeInput) | (true, Over::OneRow) => over,
            (false, _) => Over::Default,
            (true, _) => {
                let message = "it is not clear whether this is of each row or of the table";
                let error = self.source.error_at(&first.span, message);
                return Err(error.help(
                    "write `each A_i is distinct` for the values in each row, or `A is distinct` \
                     for the table",
                ));
            }
        };
        let lowering = Lowering::new(self.scope, self.source, ROOT, Vec::new());
        let span = lowering.span(&nest, over).ok_or_else(|| lowering.column_error(first))?;
        let only = (names.len() == 1).then(|| (names[0], span.clone()));
        self.push(RuleKind::Distinct { names, span }).map(|()| only)
    }

    /// A permutation is a row of distinct values whose length equals the size of their range.
    pub(super) fn permutation(&mut self, term: &Term) -> Result<(), SpecError> {
        let refusal = || {
            self.source.error_at(&term.span, "a permutation is one row of integers, or one string")
        };
        let (name, span) =
            self.distinct(std::slice::from_ref(term), Over::OneRow)?.ok_or_else(refusal)?;
        let model = &mut self.scope.model;
        let (own, around) = (model.names[name].clone(), model.around(&span));
        let count = match span[..] {
            [axis] if own.presence == model.axes[axis].presence && !model.is_until(axis) => {
                model.axes[axis].count.clone()
            }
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
            ..Clause::unguarded(own.axis, RelOp::AtMost, sides)
        });
        let presence = model.axes[span[0]].presence.or(model.axes[around].presence);
        let size = size.filter(|size| *size != count).map(|size| Clause {
            presence,
            ..Clause::unguarded(around, RelOp::Equal, [count, size])
        });
        bounds.chain(size).try_for_each(|clause| self.push(RuleKind::Clause(clause)))
    }

    pub(super) fn graph(
        &mut self,
        ends: Option<&Term>,
        traits: GraphTraits,
    ) -> Result<(), SpecError> {
        let help = "write `(u, v) is a tree` or `(u, v) is a simple connected graph`, with `1 <= \
            u_i, v_i <= N`";
        let refusal = |message: &str| self.source.error(message).help(help);
        let names = match ends {
            Some(ends) => {
                // If there are both edges `u_i` and queries `u`, the edges are meant.
                let is_row =
                    |part: &Term| part.word().is_some_and(|it| self.scope.has_subscripts(it));
                let indexed =
                    |part: &Term| is_row(part).then(|| part.rebuilt(vec![part.implicit_index(0)]));
                self.resolve_rows(&ends.rewritten(&indexed))?.0
            }
            None => self
                .guess_edges(traits)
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
        // An endpoint that lacks a bound takes that of the other.
        let mut bounds = Vec::new();
        for (end, range) in ends.into_iter().zip(&ranges) {
            let sides = [[least.clone(), Expr::Value(end)], [Expr::Value(end), most.clone()]];
            let missing = sides.into_iter().zip(range).filter(|(_, bound)| bound.is_none());
            bounds.extend(
                missing.map(|(sides, _)| {
                    Clause::unguarded(model.names[end].axis, RelOp::AtMost, sides)
                }),
            );
        }
        bounds.into_iter().try_for_each(|clause| self.push(RuleKind::Clause(clause)))?;
        self.push(RuleKind::Graph(Graph { ends, vertices: [least, most], traits }))
    }

    /// Guesses the edges of "the graph": two adjacent names of one row that are bounded by the same
    /// name, if there is exactly one such pair.
    fn guess_edges(&self, traits: GraphTraits) -> Option<Vec<NameId>> {
        let model = &self.scope.model;
        let limit = |name: NameId| {
            let axis = model.names[name].axis;
            let [_, most] = model.bounds(name, model.axes[axis].parent);
            let count = most.iter().find_map(|bound| bound.names().next())?;
            let is_tree = traits.is_forest() && traits.is_connected;
            let fits = !is_tree || model.axes[axis].count.names().eq([count]);
            (fits && axis != ROOT && model.names[name].presence.is_none()).then_some((axis, count))
        };
        let mut pairs = (1..model.names.len())
            .filter(|&name| limit(name).is_some() && limit(name) == limit(name - 1));
        pairs.next().filter(|_| pairs.next().is_none()).map(|second| vec![second - 1, second])
    }
}

/// The `min` or `max` of two expressions, simplified if they differ only by a constant.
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

/// If one line says that a graph is directed, "the graph is simple" on another means a directed
/// one.
pub(super) fn share_directions(model: &mut Model) {
    let directed = Vec::from_iter(
        model.graphs().filter(|graph| graph.traits.is_directed).map(|graph| graph.ends),
    );
    for rule in &mut model.rules {
        if let RuleKind::Graph(Graph { ends, traits, .. }) = &mut rule.kind {
            traits.is_directed |= !traits.is_undirected && directed.contains(ends);
        }
    }
}
