//! Which value a name would like: the guide's, its plan's, or one in its style.

use super::draft::{Draft, Stuck};
use super::edges::{Request, edges};
use super::network::Distinct;
use super::order::Order;
use super::range::Range;
use super::solver::Conflict;
use super::style::{Context, Style};
use crate::choice::draw::Draw;
use crate::spec::model::expr::Expr;
use crate::spec::model::{
    AxisId, Comparison, Graph, INFINITY, Kind, LARGEST, NameId, ROOT, Relation, Role, Total,
};

impl Draft<'_, '_, '_> {
    /// Gives each name within this axis a new style.
    pub(super) fn restyle(&mut self, outer: AxisId) {
        let model = &self.network.model;
        for name in
            (0..model.names.len()).filter(|&name| model.is_within(model.names[name].axis, outer))
        {
            self.styles[name] = match model.names[name].role {
                Role::Amount
                    if self.is_extreme
                        && model.names[name].listed.is_none()
                        && !self.dice.chance(1, 4) =>
                {
                    Style::near_the_most(&mut self.dice)
                }
                Role::Amount => Style::of_value(&mut self.dice),
                _ if self.aim.is_full && self.shares_a_limit(name) => {
                    self.dice.pick(&[Style::LEAST, Style::MOST, Style::LEAST, Style::UNIFORM])
                }
                _ if self.aim.is_full
                    && (model.names[name].axis == ROOT || !self.dice.chance(1, 4)) =>
                {
                    Style::MOST
                }
                _ => Style::of_size(&mut self.dice),
            };
        }
    }

    /// Whether more of this size leaves less for others, as with `T` under a bound on a sum, or
    /// with `H` under one on `H * W`. Only one of them can then be at its limit.
    fn shares_a_limit(&mut self, name: NameId) -> bool {
        let (model, range) = (&self.network.model, self.solver.ranges[name]);
        let others = Vec::from_iter((name + 1..model.names.len()).filter(|&other| model.is_size(other)));
        // How far the others can go, and whether the input has room for all of them.
        let mut with = |value: i128| {
            let mark = self.solver.mark();
            self.solver.assign(name, value).ok()?;
            let limits = Vec::from_iter(others.iter().map(|&other| self.solver.ranges[other].most));
            for &other in &others {
                let _ = self.solver.assign(other, self.solver.ranges[other].most);
            }
            let has_room = self.is_within_budget();
            self.solver.undo(mark);
            Some((limits, has_room))
        };
        let Some(((few, _), (many, has_room))) = with(range.least).zip(with(range.most)) else { return false };
        let is_sum = |total: &Total| {
            total.term.names().any(|term| model.is_size(term)) && model.axes[total.span[0]].count.names().any(|count| count == name)
        };
        !others.is_empty()
            && few.iter().zip(&many).all(|(few, many)| few >= many)
            && (few != many || !has_room || model.totals.iter().any(is_sum))
    }

    /// `range` is finite.
    #[inline]
    pub(super) fn wish(&mut self, name: NameId, range: Range, place: (usize, usize)) -> i128 {
        if let Some(&planned) = self.plans[name]
            .get(place.0)
            .filter(|_| !self.is_shaken || self.network.model.is_end(name))
        {
            return planned;
        }
        if let Some(guide) = self.guide {
            let old = self.guide_turns[self.network.model.names[name].axis]
                .and_then(|turn| guide.values.get(name, turn));
            match old {
                _ if guide.noise == 0 => return old.unwrap_or(0),
                Some(old) if !self.is_shaken && !self.dice.chance(guide.noise, 16) => return old,
                Some(old) if self.network.model.is_size(name) || self.dice.chance(1, 2) => {
                    return old + self.dice.pick(&[-1, 1]);
                }
                _ => {}
            }
        }
        let style = if self.is_shaken { Style::UNIFORM } else { self.styles[name] };
        let drawn = self.draw(name, style, range, place);
        if self.network.counted[name].is_empty() { drawn } else { self.paced(name, drawn, range) }
    }

    #[inline]
    fn draw(&mut self, id: NameId, style: Style, range: Range, place: (usize, usize)) -> i128 {
        let name = &self.network.model.names[id];
        let context = Context { place, recent: &self.recent, literals: self.aim.literals };
        if name.listed.is_some() {
            let listed = self.solver.listed(id, range);
            let index =
                style.draw(Range::new(0, listed.len() as i128 - 1), &context, &mut self.dice);
            return listed.get(index as usize).copied().unwrap_or(range.least);
        }
        let window = match name.kind {
            _ if self.network.model.is_size(id) => range.nearest(Range::at_most(self.caps[id])),
            _ if name.role == Role::Extent && !self.aim.frees_extents => {
                around_zero(range, self.aim.size.into())
            }
            _ if self.aim.magnitude >= LARGEST => range,
            Kind::Number { decimals: decimals @ 1.., .. } => {
                around_zero(range, self.aim.magnitude.saturating_mul(10i128.pow(decimals)))
            }
            _ => around_zero(range, self.aim.magnitude),
        };
        style.draw(window, &context, &mut self.dice)
    }

    /// How many more turns of the name must have a counted value, and how many turns are left.
    pub(super) fn owed(&self, name: NameId) -> impl Iterator<Item = (i128, Range)> {
        let rest = |total: usize| {
            self.solver.range(&Expr::Total(total)).minus(Range::only(self.solver.so_far[total]))
        };
        self.network.counted[name].iter().map(move |&(total, value)| (value, rest(total)))
    }

    /// Spreads the values that must occur over the turns, and keeps scarce ones from being used
    /// up at the start.
    fn paced(&mut self, name: NameId, drawn: i128, range: Range) -> i128 {
        let Some(Expr::Total(turns)) = self.network.turns[name] else { return drawn };
        let left =
            (self.solver.range(&Expr::Total(turns)).least - self.solver.so_far[turns]).max(1);
        let (mut ticket, mut is_scarce) = (self.dice.within(Range::new(1, left)), false);
        for (value, rest) in self.owed(name) {
            ticket -= rest.least.max(0);
            if ticket <= 0 {
                return value;
            }
            is_scarce |=
                value == drawn && rest.most < left && ticket > rest.most - rest.least.max(0);
        }
        if !is_scarce {
            return drawn;
        }
        let (listed, counted) = (self.solver.listed(name, range), &self.network.counted[name]);
        let from = listed.partition_point(|&value| value < drawn);
        let mut others = listed[from..].iter().chain(&listed[..from]).copied();
        others.find(|other| counted.iter().all(|(_, value)| value != other)).unwrap_or(drawn)
    }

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
                let is_last =
                    place == count as i128 - 1 && order.steps[order.steps.len() - 1].0 == name;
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
        let ((first, gap), (last, _)) = (order.steps[0], order.steps[order.steps.len() - 1]);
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
            vertices: Range::new(least, most),
            ends,
            traits: graph.traits,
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

#[inline]
fn around_zero(range: Range, magnitude: i128) -> Range {
    range.meet(Range::only(range.clamp(0)).plus(Range::new(-magnitude, magnitude)))
}
