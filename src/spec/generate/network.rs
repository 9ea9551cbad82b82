//! The rules in the form in which a generator needs them: with what follows from them, and with
//! who must be asked when a value changes.

use super::implied::{edge_counts, last_lines, lengths, shares};
use super::order::{Order, orders};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{
    AxisId, Clause, Demand, Graph, Kind, Model, NameId, Presence, ROOT, Relation, Total, TotalId,
};

/// A name, or after those a total.
pub(super) type Variable = usize;

pub(super) enum Propagator {
    Clause(Box<Watched>),
    /// Ties a total to its terms.
    Total(TotalId),
    /// There are no more turns than different values.
    Distinct(usize),
    /// There is room for all steps of an order.
    Order(usize),
}

pub(super) struct Watched {
    pub clause: Clause,
    pub path: Vec<AxisId>,
    pub uses_index: bool,
}

pub(super) struct Distinct {
    pub names: Vec<NameId>,
    pub span: Vec<AxisId>,
    pub turns: Expr,
}

#[derive(Default)]
pub(super) struct AxisPlan {
    /// In the order in which they get their values.
    pub names: Vec<NameId>,
    pub children: Vec<AxisId>,
    /// The axes below it.
    pub inner: Vec<AxisId>,
    /// The totals that run over it.
    pub totals: Vec<TotalId>,
    /// Propagators to ask when its turns begin, at each turn, and when they end.
    pub when_opened: Vec<usize>,
    pub each_turn: Vec<usize>,
    pub when_closed: Vec<usize>,
}

pub(super) struct Network {
    /// With more totals.
    pub model: Model,
    pub propagators: Vec<Propagator>,
    /// For each variable.
    pub watchers: Vec<Vec<usize>>,
    pub axes: Vec<AxisPlan>,
    pub distincts: Vec<Distinct>,
    pub orders: Vec<Order>,
    /// For each name: nothing depends on it, and any value of its range will do. The totals of
    /// `counted` are left aside.
    pub is_loose: Vec<bool>,
    /// For each name, the totals that count one of its values.
    pub counted: Vec<Vec<(TotalId, i128)>>,
    /// For each of those names, the total of its turns.
    pub turns: Vec<Option<Expr>>,
    /// For each name, the rules of distinct values that it has a part in.
    pub memberships: Vec<Vec<usize>>,
    pub datasets: Option<AxisId>,
    /// The totals that were added to share the turns out among counted values.
    pub counting: std::ops::Range<TotalId>,
}

impl Network {
    pub(super) fn new(model: &Model) -> Self {
        let mut model = model.clone();
        let mut clauses = Vec::from_iter(model.clauses().cloned());
        for graph in model.graphs() {
            clauses.extend(edge_counts(&model, graph));
        }
        lengths(&model, &mut clauses);
        last_lines(&model, &model.layout, &mut clauses);

        let mut counted = vec![Vec::new(); model.names.len()];
        for (id, total) in model.totals.iter().enumerate() {
            if let Expr::Is(name, value) = total.term {
                counted[name].push((id, value));
            }
        }
        let own_totals = model.totals.len();
        let turns = (0..counted.len())
            .map(|name| shares(&mut model, name, &counted[name], &mut clauses))
            .collect();
        let counting = own_totals..model.totals.len();
        let mut distincts = Vec::new();
        for rule in model.rules.clone() {
            if let Demand::Distinct { names, span } = rule.demand {
                let turns = model.turns(&span, model.names[names[0]].presence);
                distincts.push(Distinct { names, span, turns });
            }
        }

        let orders = orders(&model);
        let watched = clauses.into_iter().map(|clause| {
            let uses_index =
                clause.parts().any(|part| matches!(part, Expr::Index(_) | Expr::Element(..)));
            Propagator::Clause(Watched { path: model.path(clause.axis), uses_index, clause }.into())
        });
        let propagators = watched
            .chain((0..model.totals.len()).map(Propagator::Total))
            .chain((0..distincts.len()).map(Propagator::Distinct))
            .chain((0..orders.len()).map(Propagator::Order))
            .collect();
        let (axes, watchers, is_loose) = Default::default();
        let mut network = Self {
            memberships: memberships(&model, &distincts),
            datasets: model.datasets(),
            model,
            propagators,
            watchers,
            axes,
            distincts,
            orders,
            is_loose,
            counted,
            counting,
            turns,
        };
        network.plan_axes();
        network.watch();
        network.is_loose = (0..network.model.names.len()).map(|name| network.loose(name)).collect();
        network.plan_totals();
        network
    }

    pub(super) fn total_variable(&self, total: TotalId) -> Variable {
        self.model.names.len() + total
    }

    /// The axis and the lines on which a variable has a value.
    pub(super) fn home(&self, variable: Variable) -> (AxisId, Option<Presence>) {
        match self.model.names.get(variable) {
            Some(name) => (name.axis, name.presence),
            None => (
                self.model.around(&self.model.totals[variable - self.model.names.len()].span),
                None,
            ),
        }
    }

    /// Sizes come first, so that no other value forces a large one. A line's tag comes before its
    /// values, and a divisor before its multiple, which is easier to find.
    fn plan_axes(&mut self) {
        let model = &self.model;
        let mut axes = Vec::from_iter(model.axes.iter().map(|_| AxisPlan::default()));
        let mut names = Vec::from_iter(0..model.names.len());
        let remainders = model.clauses().flat_map(Clause::parts).filter_map(|part| match part {
            Expr::Binary(Operator::Remainder, sides) => sides[1].name(),
            _ => None,
        });
        let divisors = Vec::from_iter(remainders);
        names.sort_by_key(|name| {
            (
                model.names[*name].presence.is_some(),
                model.names[*name].role,
                !divisors.contains(name),
            )
        });
        names.into_iter().for_each(|name| axes[model.names[name].axis].names.push(name));
        for axis in (1..axes.len()).rev() {
            let (inner, parent) = (axes[axis].inner.clone(), model.axes[axis].parent);
            axes[parent].children.insert(0, axis);
            axes[parent].inner.extend(inner.into_iter().chain([axis]));
        }
        // A table may speak of a row, but hardly a row of a table.
        let depths = Vec::from_iter(axes.iter().map(|axis| axis.inner.len().min(1)));
        axes.iter_mut().for_each(|axis| axis.children.sort_by_key(|&child| depths[child]));
        for (id, total) in model.totals.iter().enumerate() {
            total.span.iter().for_each(|&axis| axes[axis].totals.push(id));
        }
        self.axes = axes;
    }

    fn variables<'e>(&self, parts: impl Iterator<Item = &'e Expr>) -> Vec<Variable> {
        let variable = |part: &Expr| {
            if let Expr::Total(total) = *part {
                Some(self.total_variable(total))
            } else {
                part.name()
            }
        };
        parts.filter_map(variable).collect()
    }

    fn watch(&mut self) {
        let model = &self.model;
        let mut watchers = vec![Vec::new(); model.names.len() + model.totals.len()];
        for (id, propagator) in self.propagators.iter().enumerate() {
            let (mut variables, path, presence) = match propagator {
                Propagator::Clause(watched) => {
                    if watched.uses_index {
                        self.axes[watched.clause.axis].each_turn.push(id);
                    }
                    (
                        self.variables(watched.clause.parts()),
                        watched.path.clone(),
                        watched.clause.presence,
                    )
                }
                Propagator::Total(total) => {
                    let Total { term, span, presence, .. } = &model.totals[*total];
                    (
                        [self.variables(term.parts()), vec![self.total_variable(*total)]].concat(),
                        span.clone(),
                        *presence,
                    )
                }
                Propagator::Distinct(distinct) => {
                    let Distinct { names, span, turns } = &self.distincts[*distinct];
                    let lengths = names
                        .iter()
                        .flat_map(|&name| model.axes[model.names[name].axis].count.names());
                    (
                        [names.clone(), self.variables(turns.parts()), lengths.collect()].concat(),
                        span.clone(),
                        None,
                    )
                }
                Propagator::Order(order) => {
                    let order = &self.orders[*order];
                    (order.steps.iter().map(|(name, _)| *name).collect(), vec![order.axis], None)
                }
            };
            // Whether it applies depends on the counts and the tags around it.
            for &axis in &path {
                variables.extend(
                    model.axes[axis]
                        .count
                        .names()
                        .chain(model.axes[axis].presence.map(|on| on.tag)),
                );
                self.axes[axis].when_opened.push(id);
            }
            variables.extend(presence.map(|on| on.tag));
            variables.sort_unstable();
            variables.dedup();
            variables.into_iter().for_each(|variable| watchers[variable].push(id));
        }
        self.watchers = watchers;
    }

    /// A total narrows its term anew in each turn.
    fn plan_totals(&mut self) {
        for (id, propagator) in self.propagators.iter().enumerate() {
            let Propagator::Total(total) = *propagator else { continue };
            let Total { term, span, .. } = &self.model.totals[total];
            span.iter().for_each(|&axis| self.axes[axis].when_closed.push(id));
            if term.names().any(|name| !self.is_loose[name]) {
                span.iter().for_each(|&axis| self.axes[axis].each_turn.push(id));
            }
        }
    }

    fn loose(&self, name: NameId) -> bool {
        let (model, own) = (&self.model, &self.model.names[name]);
        // The edges of a graph are planned with `u < v` and `u != v` in mind.
        let is_planned = |clause: &Clause| {
            let [(left, more), (right, less)] = clause.comparison.sides.each_ref().map(Expr::split);
            let most = i128::from(clause.comparison.relation == Relation::AtMost);
            let is_edge = |graph: &Graph| {
                graph.ends.iter().all(|&end| [left, right].contains(&Some(&Expr::Value(end))))
            };
            clause.guards.is_empty()
                && (0..=most).contains(&(more - less))
                && clause.comparison.relation != Relation::Equal
                && model.graphs().any(is_edge)
        };
        let is_settled = |&id: &usize| match &self.propagators[id] {
            Propagator::Clause(watched) => {
                model.bounded_by(&watched.clause) == Some(name) || is_planned(&watched.clause)
            }
            Propagator::Total(total) => {
                self.counting.contains(total) || matches!(model.totals[*total].term, Expr::Is(..))
            }
            Propagator::Distinct(_) | Propagator::Order(_) => true,
        };
        own.kind != Kind::Tag
            && own.axis != ROOT
            && !model.is_size(name)
            && self.watchers[name].iter().all(is_settled)
    }
}

fn memberships(model: &Model, distincts: &[Distinct]) -> Vec<Vec<usize>> {
    let mut memberships = vec![Vec::new(); model.names.len()];
    for (id, distinct) in distincts.iter().enumerate() {
        let axis = distinct.span[distinct.span.len() - 1];
        for &name in &distinct.names {
            let own = model.names[name].axis;
            let lengths = model.axes[own]
                .count
                .names()
                .filter(|&length| own != axis && model.names[length].axis == axis);
            lengths.chain([name]).for_each(|member| memberships[member].push(id));
        }
    }
    memberships
}
