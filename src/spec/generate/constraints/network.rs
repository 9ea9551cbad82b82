//! The constraint network: a propagator for each rule, stated or implied, and for each variable
//! the propagators to run when its range changes.

use std::slice;

use super::implied::{common_bounds, count_sums, edge_counts, lengths, terminators};
use super::monotone::{Monotone, monotones};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{
    AxisId, Clause, Graph, Kind, Model, NameId, Presence, ROOT, RelOp, RuleKind, Total, TotalId,
};

/// An index into the names, followed by the totals.
pub(super) type Variable = usize;

pub(super) enum Propagator {
    Clause(Box<WatchedClause>),
    /// Ties a total to its terms.
    Total(TotalId),
    /// There are no more turns than different values.
    Distinct(usize),
    /// A monotone sequence has no more turns than its range has room for.
    Monotone(usize),
}

pub(super) struct WatchedClause {
    pub clause: Clause,
    pub path: Vec<AxisId>,
    pub uses_index: bool,
}

pub(crate) struct Distinct {
    pub names: Vec<NameId>,
    pub span: Vec<AxisId>,
    pub turns: Expr,
}

#[derive(Default)]
pub(crate) struct AxisPlan {
    /// In the order in which they get their values.
    pub names: Vec<NameId>,
    pub children: Vec<AxisId>,
    /// All axes nested in it, at any depth.
    pub inner: Vec<AxisId>,
    /// The totals that run over it.
    pub totals: Vec<TotalId>,
    /// Propagators to run before its first turn, at each turn, and after its last.
    pub when_opened: Vec<usize>,
    pub each_turn: Vec<usize>,
    pub when_closed: Vec<usize>,
    /// A rule on pairs is checked after each of its turns.
    pub has_pairs: bool,
}

pub(crate) struct Network {
    /// The spec's model, plus the totals that implied rules need.
    pub model: Model,
    pub(super) propagators: Vec<Propagator>,
    /// For each variable, the propagators that depend on it.
    pub watchers: Vec<Vec<usize>>,
    pub axes: Vec<AxisPlan>,
    pub distincts: Vec<Distinct>,
    pub monotones: Vec<Monotone>,
    /// For each name, whether any value in its range is valid with no propagation. The totals in
    /// `counted` must still be checked.
    pub is_free: Vec<bool>,
    /// For each name, the totals such as `count of "2"`, each with the value that it counts.
    pub counted: Vec<Vec<(TotalId, i128)>>,
    /// For each name with counted values, the total that counts all its turns.
    pub turns: Vec<Option<Expr>>,
    /// For each name, its rules in `distincts`. The length of a distinct string has them too.
    pub distincts_of: Vec<Vec<usize>>,
    pub datasets: Option<AxisId>,
    /// The totals that `count_sums` added.
    added_counts: std::ops::Range<TotalId>,
}

impl Network {
    pub(crate) fn new(model: &Model) -> Self {
        let mut model = model.clone();
        let mut clauses = Vec::from_iter(model.clauses().cloned());
        clauses.extend(model.clauses().flat_map(common_bounds));
        for graph in model.graphs() {
            clauses.extend(edge_counts(&model, graph));
        }
        lengths(&model, &mut clauses);
        terminators(&model, &model.layout, &mut clauses);

        let mut counted = vec![Vec::new(); model.names.len()];
        for (id, total) in model.totals.iter().enumerate() {
            if let Expr::Is(name, value) = total.term {
                counted[name].push((id, value));
            }
        }
        let own_totals = model.totals.len();
        let turns = (0..counted.len())
            .map(|name| count_sums(&mut model, name, &counted[name], &mut clauses))
            .collect();
        let added_counts = own_totals..model.totals.len();
        let mut distincts = Vec::new();
        for rule in model.rules.clone() {
            if let RuleKind::Distinct { names, span } = rule.kind {
                let turns = model.turns(&span, model.names[names[0]].presence);
                distincts.push(Distinct { names, span, turns });
            }
        }

        let monotones = monotones(&model);
        let watched = clauses.into_iter().map(|clause| {
            let uses_index =
                clause.parts().any(|part| matches!(part, Expr::Index(_) | Expr::Element(..)));
            Propagator::Clause(
                WatchedClause { path: model.path(clause.axis), uses_index, clause }.into(),
            )
        });
        let propagators = watched
            .chain((0..model.totals.len()).map(Propagator::Total))
            .chain((0..distincts.len()).map(Propagator::Distinct))
            .chain((0..monotones.len()).map(Propagator::Monotone))
            .collect();
        let (axes, watchers, is_free) = Default::default();
        let mut network = Self {
            distincts_of: distincts_of(&model, &distincts),
            datasets: model.datasets(),
            model,
            propagators,
            watchers,
            axes,
            distincts,
            monotones,
            is_free,
            counted,
            added_counts,
            turns,
        };
        network.plan_axes();
        network.watch();
        network.is_free =
            (0..network.model.names.len()).map(|name| network.needs_no_solver(name)).collect();
        network.plan_totals();
        network
    }

    pub(super) fn total_variable(&self, total: TotalId) -> Variable {
        self.model.names.len() + total
    }

    /// Whether the total only counts turns, or the occurrences of a value.
    pub(crate) fn is_count(&self, total: TotalId) -> bool {
        self.added_counts.contains(&total) || matches!(self.model.totals[total].term, Expr::Is(..))
    }

    /// All clauses, stated and implied.
    pub(crate) fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.propagators.iter().filter_map(|propagator| match propagator {
            Propagator::Clause(watched) => Some(&watched.clause),
            _ => None,
        })
    }

    /// The axis, and the lines of a `one of:`, on which a variable has a value.
    pub(super) fn location(&self, variable: Variable) -> (AxisId, Option<Presence>) {
        let model = &self.model;
        match model.names.get(variable) {
            Some(name) => (name.axis, name.presence),
            None => (model.around(&model.totals[variable - model.names.len()].span), None),
        }
    }

    /// Orders the variables. Sizes come first, so that no other value forces a large one. A line's
    /// tag comes before its values, and a divisor before its multiple, which is easier to find.
    fn plan_axes(&mut self) {
        let model = &self.model;
        let mut axes = Vec::from_iter(model.axes.iter().map(|_| AxisPlan::default()));
        let mut names = Vec::from_iter(0..model.names.len());
        let remainders = model.clauses().flat_map(Clause::parts).filter_map(|part| match part {
            Expr::Binary(Operator::Remainder, sides) => sides[1].name(),
            _ => None,
        });
        let divisors = Vec::from_iter(remainders);
        names.sort_by_key(|id| {
            let name = &model.names[*id];
            (name.presence.is_some(), name.role, !divisors.contains(id))
        });
        names.into_iter().for_each(|name| axes[model.names[name].axis].names.push(name));
        for axis in (1..axes.len()).rev() {
            let (inner, parent) = (axes[axis].inner.clone(), model.axes[axis].parent);
            axes[parent].children.insert(0, axis);
            axes[parent].inner.extend(inner.into_iter().chain([axis]));
        }
        // Rows come before tables, whose constraints often refer to a row. The reverse is rare.
        let depths = Vec::from_iter(axes.iter().map(|axis| axis.inner.len().min(1)));
        axes.iter_mut().for_each(|axis| axis.children.sort_by_key(|&child| depths[child]));
        for (id, total) in model.totals.iter().enumerate() {
            total.span.iter().for_each(|&axis| axes[axis].totals.push(id));
        }
        for axis in model.pairs().flat_map(|(clause, other)| [clause.axis, other]) {
            axes[axis].has_pairs = true;
        }
        self.axes = axes;
    }

    fn variables<'e>(&self, parts: impl Iterator<Item = &'e Expr>) -> Vec<Variable> {
        let variable = |part: &Expr| match *part {
            Expr::Total(total) => Some(self.total_variable(total)),
            _ => part.name(),
        };
        parts.filter_map(variable).collect()
    }

    fn watch(&mut self) {
        let model = &self.model;
        let mut watchers = vec![Vec::new(); model.names.len() + model.totals.len()];
        for (id, propagator) in self.propagators.iter().enumerate() {
            let (mut variables, path, presence) = match propagator {
                Propagator::Clause(watched) => {
                    let WatchedClause { clause, path, uses_index } = &**watched;
                    if *uses_index {
                        self.axes[clause.axis].each_turn.push(id);
                    }
                    (self.variables(clause.parts()), &path[..], clause.presence)
                }
                Propagator::Total(total) => {
                    let Total { term, span, presence, .. } = &model.totals[*total];
                    let variables = self.variables(term.parts().chain([&Expr::Total(*total)]));
                    (variables, &span[..], *presence)
                }
                Propagator::Distinct(distinct) => {
                    let Distinct { names, span, turns } = &self.distincts[*distinct];
                    let count = |&name: &NameId| &model.axes[model.names[name].axis].count;
                    let mut variables = self.variables(turns.parts());
                    variables.extend(names.iter().map(count).flat_map(Expr::names));
                    variables.extend(names);
                    (variables, &span[..], None)
                }
                Propagator::Monotone(monotone) => {
                    let Monotone { steps, axis, .. } = &self.monotones[*monotone];
                    (steps.iter().map(|(name, _)| *name).collect(), slice::from_ref(axis), None)
                }
            };
            // Whether the rule applies depends on the counts and tags of the enclosing axes.
            for &axis in path {
                let own = &model.axes[axis];
                variables.extend(own.count.names().chain(own.presence.map(|on| on.tag)));
                self.axes[axis].when_opened.push(id);
            }
            variables.extend(presence.map(|on| on.tag));
            variables.sort_unstable();
            variables.dedup();
            variables.into_iter().for_each(|variable| watchers[variable].push(id));
        }
        self.watchers = watchers;
    }

    /// Runs a total's propagator in each turn, since what is left for its term changes.
    fn plan_totals(&mut self) {
        for (id, propagator) in self.propagators.iter().enumerate() {
            let Propagator::Total(total) = *propagator else { continue };
            let Total { term, span, .. } = &self.model.totals[total];
            span.iter().for_each(|&axis| self.axes[axis].when_closed.push(id));
            if term.names().any(|name| !self.is_free[name]) {
                span.iter().for_each(|&axis| self.axes[axis].each_turn.push(id));
            }
        }
    }

    fn needs_no_solver(&self, name: NameId) -> bool {
        let (model, own) = (&self.model, &self.model.names[name]);
        // Generated edges already satisfy `u < v` and `u != v`.
        let is_planned = |clause: &Clause| {
            let [(left, more), (right, less)] = clause.comparison.sides.each_ref().map(Expr::split);
            let most = i128::from(clause.comparison.relation == RelOp::AtMost);
            let is_edge = |graph: &Graph| {
                graph.ends.iter().all(|&end| [left, right].contains(&Some(&Expr::Value(end))))
            };
            clause.guards.is_empty()
                && (0..=most).contains(&(more - less))
                && clause.comparison.relation != RelOp::Equal
                && model.graphs().any(is_edge)
        };
        let is_settled = |&id: &usize| match &self.propagators[id] {
            Propagator::Clause(watched) => {
                model.bounded_by(&watched.clause) == Some(name) || is_planned(&watched.clause)
            }
            Propagator::Total(total) => self.is_count(*total),
            Propagator::Distinct(_) | Propagator::Monotone(_) => true,
        };
        own.kind != Kind::Tag
            && own.axis != ROOT
            && !model.is_size(name)
            && self.watchers[name].iter().all(is_settled)
    }
}

fn distincts_of(model: &Model, distincts: &[Distinct]) -> Vec<Vec<usize>> {
    let mut distincts_of = vec![Vec::new(); model.names.len()];
    for (id, distinct) in distincts.iter().enumerate() {
        let axis = distinct.span[distinct.span.len() - 1];
        for &name in &distinct.names {
            let own = model.names[name].axis;
            let lengths = model.axes[own]
                .count
                .names()
                .filter(|&length| own != axis && model.names[length].axis == axis);
            lengths.chain([name]).for_each(|member| distincts_of[member].push(id));
        }
    }
    distincts_of
}
