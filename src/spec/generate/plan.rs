//! What is settled for a whole run before its first turn: orders, edges and pinned values.

use super::draft::{Draft, Stuck};
use super::edges::{Request, edges};
use super::network::Distinct;
use super::order::Order;
use super::range::Range;
use super::solver::Conflict;
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Comparison, Graph, INFINITY, LARGEST, NameId, Relation};

impl Draft<'_, '_, '_> {
    /// The turns for which a clause such as `A_N = 1` limits a name, each with the name and its range.
    fn pins(&self, axis: AxisId) -> Vec<(i128, NameId, Range)> {
        let pins = self.network.model.clauses().filter(|clause| clause.axis == axis).filter_map(
            |clause| {
                let [
                    Comparison { relation: Relation::Equal, sides: [Expr::Index(own), subscript] },
                ] = &clause.guards[..]
                else {
                    return None;
                };
                let Comparison { relation, sides } = &clause.comparison;
                let side = sides.iter().position(|side| {
                    side.split()
                        .0
                        .and_then(Expr::name)
                        .is_some_and(|name| self.network.model.names[name].axis == axis)
                })?;
                let ((Some(&Expr::Value(name)), offset), true) =
                    (sides[side].split(), *own == axis)
                else {
                    return None;
                };
                let other = self.solver.range(&sides[1 - side]).minus(Range::only(offset));
                let range = match relation {
                    Relation::Equal => other,
                    Relation::AtMost if side == 0 => Range::at_most(other.most),
                    Relation::AtMost => Range::at_least(other.least),
                    Relation::Unequal => return None,
                };
                Some((self.solver.range(subscript).value()?, name, range))
            },
        );
        pins.collect()
    }

    /// Under `P_N = 1`, no earlier turn of a permutation may take the 1. The first and the last
    /// value of an order limit all the others.
    pub(super) fn heed_pins(&mut self, axis: AxisId, count: usize) -> Result<(), Conflict> {
        let network = self.network;
        self.reserved.retain(|&(name, _)| network.model.names[name].axis != axis);
        let first = self.solver.range(&network.model.axes[axis].first).least;
        for (subscript, name, range) in self.pins(axis) {
            let place = subscript - first;
            let is_own = |distinct: &&Distinct| {
                distinct.names == [name]
                    && distinct.span == [axis]
                    && (0..count as i128).contains(&place)
            };
            for (taken, _) in self
                .taken
                .iter_mut()
                .zip(&network.distincts)
                .filter(|(_, distinct)| is_own(distinct))
            {
                range.value().into_iter().for_each(|value| taken.reserve(value));
                self.reserved.extend(range.value().map(|value| (name, value)));
            }
            for order in network.orders.iter().filter(|order| order.axis == axis) {
                let rising = range.times(Range::only(order.direction));
                let least =
                    if place == 0 && order.steps[0].0 == name { rising.least } else { -INFINITY };
                let is_last = place == count as i128 - 1 && order.last() == name;
                let range = Range::new(least, if is_last { rising.most } else { INFINITY })
                    .times(Range::only(order.direction));
                order
                    .steps
                    .iter()
                    .try_for_each(|&(name, _)| self.solver.restrict(&Expr::Value(name), range))?;
            }
        }
        Ok(())
    }

    /// Draws the values together that only make sense together.
    pub(super) fn plan(&mut self, axis: AxisId, count: usize) -> Result<(), Stuck> {
        let (network, model) = (self.network, &self.network.model);
        for order in network
            .orders
            .iter()
            .filter(|order| model.names[order.steps[0].0].axis == axis && order.axis == axis)
        {
            self.plan_order(order, count);
        }
        model
            .graphs()
            .filter(|graph| model.names[graph.ends[0]].axis == axis)
            .try_for_each(|graph| self.plan_graph(graph, count))
    }

    /// Sorted values from a range that leaves room for the gaps.
    fn plan_order(&mut self, order: &Order, count: usize) {
        let ((first, gap), last) = (order.steps[0], order.last());
        let rising = |name: NameId| self.solver.ranges[name].times(Range::only(order.direction));
        let gaps = order.stride().saturating_mul(count as i128).saturating_sub(gap).min(LARGEST);
        let range = Range::new(rising(first).least, rising(last).most - gaps);
        if range.is_empty() || !range.is_finite() {
            return;
        }
        let (all, range) = (count * order.steps.len(), range.times(Range::only(order.direction)));
        let mut values = Vec::from_iter((0..all).map(|place| {
            self.draw(first, self.styles[first], range, (place, all)) * order.direction
        }));
        values.sort_unstable();
        order.steps.iter().for_each(|&(name, _)| self.plans[name].clear());
        let mut shift = -gap;
        for (value, &(name, gap)) in values.into_iter().zip(order.steps.iter().cycle()) {
            shift += gap;
            self.plans[name].push((value + shift) * order.direction);
        }
    }

    fn plan_graph(&mut self, graph: &Graph, count: usize) -> Result<(), Stuck> {
        let [least, most] = graph.vertices.each_ref().map(|end| self.solver.range(end).value());
        let (least, most) = least.zip(most).ok_or(Conflict)?;
        let ends @ [first, second] = graph.ends.map(|end| self.solver.ranges[end]);
        let shared = first.meet(second);
        let mut allows = |pair: [i128; 2]| {
            self.solver.allows(|solver| {
                (0..2).try_for_each(|side| solver.assign(graph.ends[side], pair[side]))
            })
        };
        let may_fall = first.most > second.least && allows([first.most, second.least]);
        let may_loop = !shared.is_empty() && allows([shared.least; 2]);
        let may_rise =
            first.least < second.most && (!may_fall || allows([first.least, second.most]));
        let request = Request {
            edges: count,
            shape: self.aim.shape,
            vertices: Range::new(least, most),
            ends,
            traits: self.network.model.traits_of(graph),
            may_compare: [may_rise, may_loop, may_fall],
            is_distinct: self
                .network
                .distincts
                .iter()
                .any(|it| it.names.iter().all(|name| graph.ends.contains(name))),
        };
        let [firsts, seconds] = edges(&request, &mut self.dice).ok_or(Conflict)?;
        (self.plans[graph.ends[0]], self.plans[graph.ends[1]]) = (firsts, seconds);
        Ok(())
    }
}
