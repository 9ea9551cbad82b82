//! Which value a name would like: the guide's, its plan's, or one in its style.

use super::draft::{Draft, Stuck};
use super::edges::{Request, edges};
use super::order::Order;
use super::range::Range;
use super::solver::Conflict;
use super::style::{Context, Style};
use crate::choice::draw::Draw;
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Graph, Kind, LARGEST, NameId};

impl Draft<'_, '_, '_> {
    /// `range` is finite.
    #[inline]
    pub(super) fn wish(&mut self, name: NameId, range: Range, place: (usize, usize)) -> i128 {
        if let Some(&planned) = self.plans[name].get(place.0).filter(|_| !self.is_shaken) {
            return planned;
        }
        if let Some(guide) = self.guide {
            let old = self.guide_turns[self.network.model.names[name].axis]
                .and_then(|turn| guide.values.get(name, turn));
            match old {
                _ if guide.noise == 0 => return old.unwrap_or(0),
                Some(old) if !self.is_shaken && !self.dice.chance(guide.noise, 16) => return old,
                Some(old) if self.network.is_size[name] || self.dice.chance(1, 2) => {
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
            _ if self.network.is_size[id] => range.nearest(Range::at_most(self.caps[id])),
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
