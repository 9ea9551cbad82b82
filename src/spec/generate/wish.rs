//! Which value a name would like: the guide's, its plan's, or one in its style.

use super::draft::Draft;
use super::range::Range;
use super::style::{Context, Style};
use crate::choice::draw::Draw;
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Kind, LARGEST, NameId, ROOT, Role, Total};

impl Draft<'_, '_, '_> {
    /// Gives each name within this axis a new style.
    pub(super) fn restyle(&mut self, outer: AxisId) {
        let model = &self.network.model;
        // With `K <= N`, both at their limits may leave only one input.
        let first = (0..model.names.len()).find(|&name| model.names[name].role != Role::Amount);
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
                Role::Amount
                    if self.aim.size == u64::MAX
                        && model.names[name].axis == ROOT
                        && self.dice.chance(1, 2) =>
                {
                    Style::MOST
                }
                Role::Amount => Style::of_value(&mut self.dice),
                _ if self.aim.is_full && self.shares_a_limit(name) => {
                    let is_datasets = model
                        .datasets()
                        .is_some_and(|axis| model.axes[axis].count.name() == Some(name));
                    self.dice.pick(&[
                        Style::LEAST,
                        Style::MOST,
                        if is_datasets { Style::LEAST } else { Style::MOST },
                        Style::UNIFORM,
                    ])
                }
                _ if self.aim.is_full && (Some(name) == first || !self.dice.chance(1, 4)) => {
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
        let others =
            Vec::from_iter((name + 1..model.names.len()).filter(|&other| model.is_size(other)));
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
        let Some(((few, _), (many, has_room))) = with(range.least).zip(with(range.most)) else {
            return false;
        };
        let is_sum = |total: &Total| {
            total.term.names().any(|term| model.is_size(term))
                && model.axes[total.span[0]].count.names().any(|count| count == name)
        };
        !others.is_empty()
            && few.iter().zip(&many).all(|(few, many)| few >= many)
            && (few != many || !has_room || model.totals.iter().any(is_sum))
    }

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
    pub(super) fn draw(
        &mut self,
        id: NameId,
        style: Style,
        range: Range,
        place: (usize, usize),
    ) -> i128 {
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
}

#[inline]
fn around_zero(range: Range, magnitude: i128) -> Range {
    range.meet(Range::only(range.clamp(0)).plus(Range::new(-magnitude, magnitude)))
}
