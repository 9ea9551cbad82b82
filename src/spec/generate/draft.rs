//! One attempt at an input: goes through the axes, and gives each name its value in each turn.
//!
//! A value is wished for, by a style, a plan or a guide, and the nearest one is taken that the
//! rules allow. A turn that still ends in a conflict is drawn again.

use super::dice::Dice;
use super::network::Network;
use super::order::Order;
use super::range::Range;
use super::solver::{Conflict, Solver, Stage};
use super::style::Style;
use super::taken::Taken;
use super::target::{MOST_GENERATED, SizeTarget};
use crate::choice::draw::Draw;
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::values::{ABSENT, Gap, Run, Values};
use crate::spec::model::{AxisId, INFINITY, NameId, ROOT, TotalId};

/// How often a turn is drawn again.
const RETRIES: u32 = 4;
/// Work that may be thrown away in one draft, in turns and probes, beyond the turns that stay.
const SPARE_EFFORT: i64 = 20_000;
pub(super) const MOST_FORCED: usize = 4 * MOST_GENERATED as usize;

/// Another input, whose values are the wishes.
#[derive(Clone, Copy)]
pub(in crate::spec) struct Guide<'a> {
    pub values: &'a Values,
    /// A list that gets shorter loses the turns from this subscript on, or else its last ones. An
    /// edited one that gets longer repeats the turns there.
    pub gap: i128,
    /// Where it does not fit, any value will do. Otherwise the result should be small.
    pub is_edited: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Stuck {
    Conflict,
    /// Every tuple with this start is taken, so the turn of this axis must start otherwise.
    Exhausted(AxisId),
    /// The ranges did not come to rest, which they will hardly do in another draft.
    Creeping,
    Unbounded(NameId),
    TooLarge(AxisId),
}

impl From<Conflict> for Stuck {
    fn from(Conflict: Conflict) -> Self {
        Self::Conflict
    }
}

pub(super) struct Draft<'a, 'c, 'b> {
    pub network: &'a Network,
    pub solver: Solver<'a>,
    pub aim: &'a SizeTarget<'a>,
    pub dice: Dice<'c, 'b>,
    pub guide: Option<Guide<'a>>,
    /// For each axis, the guide's turn that matches the current one.
    pub guide_turns: Vec<Option<usize>>,
    pub styles: Vec<Style>,
    /// For each name, its wishes for the current run of its axis, if they are planned together.
    pub plans: Vec<Vec<i128>>,
    /// For each size, the most that kept within the budget.
    pub caps: Vec<i128>,
    /// For each rule of distinct values.
    pub taken: Vec<Taken>,
    /// Values of distinct names that are kept for the one turn that must have them.
    pub reserved: Vec<(NameId, i128)>,
    pub recent: Vec<i128>,
    /// For each name, what its style gave last.
    pub previous: Vec<Option<i128>>,
    /// A turn is being drawn again, and the styles have had their chance.
    pub is_shaken: bool,
    pub must_be_bounded: bool,
    /// Sums are shared out among the turns, and not spent by the first.
    is_fair: bool,
    pub effort: i64,
    room: usize,
}

impl<'a, 'c, 'b> Draft<'a, 'c, 'b> {
    pub(super) fn new(
        network: &'a Network,
        aim: &'a SizeTarget<'a>,
        mut dice: Dice<'c, 'b>,
        guide: Option<Guide<'a>>,
    ) -> Result<Self, Stuck> {
        let (model, names) = (&network.model, network.model.names.len());
        let mut solver = Solver::new(network)?;
        solver.values.tokens = guide.map(|guide| guide.values.tokens.clone()).unwrap_or_default();
        Ok(Self {
            network,
            solver,
            aim,
            guide,
            guide_turns: vec![Some(0); model.axes.len()],
            styles: vec![Style::UNIFORM; names],
            plans: vec![Vec::new(); names],
            caps: vec![INFINITY; names],
            taken: vec![Taken::default(); network.distincts.len()],
            reserved: Vec::new(),
            recent: Vec::new(),
            previous: vec![None; names],
            is_shaken: false,
            must_be_bounded: guide.is_none(),
            is_fair: guide.is_none() && (aim.shape.is_some() || dice.chance(3, 4)),
            effort: SPARE_EFFORT,
            room: MOST_FORCED,
            dice,
        })
    }

    pub(super) fn make(&mut self) -> Result<Values, Stuck> {
        let model = &self.network.model;
        let datasets = &model.axes[self.network.datasets.unwrap_or(ROOT)].count;
        if let Some((least, most)) = self.aim.datasets {
            self.solver.restrict(datasets, Range::new(least as i128, most as i128))?;
        }
        if let Some(turns) = self.aim.dataset_count {
            let turns = self.solver.range(datasets).clamp(turns.into());
            // It is only a wish.
            let _ = self.solver.restrict(datasets, Range::only(turns));
        }
        for name in (0..model.names.len()).filter(|&name| self.network.model.is_size(name)) {
            let least = self.solver.ranges[name].least;
            let mut sizes = (0..40).map(|doublings| self.aim.most_count(least, doublings));
            sizes
                .any(|most| self.solver.restrict(&Expr::Value(name), Range::at_most(most)).is_ok());
        }
        if self.guide.is_none() {
            self.restyle(ROOT);
        }
        self.turn(ROOT, (0, 1), &[])
            .map_err(|stuck| if self.solver.has_given_up() { Stuck::Creeping } else { stuck })?;
        Ok(std::mem::replace(&mut self.solver.values, Values::new(model)))
    }

    /// `limits` are what this turn must keep to, so that later ones have room.
    fn turn(
        &mut self,
        axis: AxisId,
        place: (usize, usize),
        limits: &[Limit<'a>],
    ) -> Result<(), Stuck> {
        let (model, plan) = (&self.network.model, &self.network.axes[axis]);
        for &inner in &plan.inner {
            self.solver.stages[inner] = Stage::Pending;
            for &total in self.network.axes[inner]
                .totals
                .iter()
                .filter(|&&total| model.totals[total].span[0] == inner)
            {
                self.solver.so_far[total] = model.totals[total].of_nothing();
            }
        }
        if !plan.each_turn.is_empty() {
            self.solver.ask(plan.each_turn.iter().copied())?;
        }
        for limit in limits {
            self.keep_to(limit, place)?;
        }
        let tuples = (0..self.taken.len())
            .filter(|&id| self.network.distincts[id].span.last() == Some(&axis));
        tuples.clone().for_each(|id| self.taken[id].begin_tuple());

        for &name in &plan.names {
            let value = if self.solver.cursor.has(&self.solver.values, model.names[name].presence) {
                self.choose(name, place)?
            } else {
                ABSENT
            };
            self.solver.values.columns[name].push(value);
        }
        plan.children.iter().try_for_each(|&child| self.run(child))?;

        for id in tuples {
            self.taken[id].close();
        }
        self.add_to_totals(axis)
    }

    pub(super) fn add_to_totals(&mut self, axis: AxisId) -> Result<(), Stuck> {
        let (model, plan) = (&self.network.model, &self.network.axes[axis]);
        let Solver { cursor, values, so_far, .. } = &mut self.solver;
        for &id in plan.totals.iter().filter(|&&id| model.totals[id].span.last() == Some(&axis)) {
            let total = &model.totals[id];
            let term = match cursor
                .has(values, total.presence)
                .then(|| cursor.evaluate(values, &total.term))
            {
                None | Some(Err(Gap::Absent)) => continue,
                Some(term) => term.ok().and_then(|term| term.small()).ok_or(Conflict)?,
            };
            so_far[id] = Range::only(so_far[id])
                .apply(total.operator, Range::only(term))
                .value()
                .ok_or(Conflict)?;
        }
        Ok(())
    }

    /// All turns of the axis in the current turn of its parent.
    fn run(&mut self, id: AxisId) -> Result<(), Stuck> {
        let (axis, plan) = (&self.network.model.axes[id], &self.network.axes[id]);
        let Solver { cursor, values, .. } = &mut self.solver;
        let (count, first) = match cursor.has(values, axis.presence) {
            true => cursor
                .small(values, &axis.count)
                .zip(cursor.small(values, &axis.first))
                .ok_or(Conflict)?,
            false => (0, 1),
        };
        let count = usize::try_from(count)
            .map_err(|_| if count < 0 { Stuck::Conflict } else { Stuck::TooLarge(id) })?;
        self.room = self
            .room
            .checked_sub(count.saturating_mul(plan.names.len().max(1)))
            .ok_or(Stuck::TooLarge(id))?;
        let first = i64::try_from(first).map_err(|_| Conflict)?;

        let (mark, mut limits) = (self.solver.mark(), Vec::new());
        let guided = self
            .guide
            .zip(self.guide_turns[axis.parent])
            .map(|(guide, turn)| guide.values.runs[id][turn]);
        if count > 0 {
            self.solver.ask(plan.when_opened.iter().copied())?;
            limits = self.prepare(id, count, guided)?;
        }
        let run = self.solver.values.add_run(id, count, first);
        let has_datasets = Some(id) == self.network.datasets && self.aim.dataset_count.is_some();
        let is_plain = self.guide.is_none()
            && !has_datasets
            && plan.children.is_empty()
            && plan.totals.is_empty()
            && plan.each_turn.is_empty()
            && limits.is_empty()
            && plan.names.iter().all(|&name| {
                self.network.is_loose[name] && self.network.memberships[name].is_empty()
            });
        if is_plain {
            plan.names.iter().filter(|_| count > 0).try_for_each(|&name| self.fill(name, count))?;
        }
        // A share is only a wish.
        let is_free = !is_plain && limits.iter().all(|limit| matches!(limit, Limit::Share(_)));
        let links = is_free.then(|| self.links(id, count)).flatten();
        for place in 0..if is_plain { 0 } else { count } {
            self.solver.stages[id] = Stage::Open(count - 1 - place);
            self.solver.cursor.turns[id] = run.start + place;
            self.guide_turns[id] = guided.and_then(|guided| self.matching(guided, place, count));
            let is_case = axis.is_block && !plan.children.is_empty() && !self.aim.is_full;
            if place > 0
                && self.guide.is_none()
                && (has_datasets || (is_case && self.dice.chance(1, 2)))
            {
                self.restyle(id);
            }
            let direct = links.as_ref().filter(|_| self.counts_are_safe(id, count - place));
            if !direct.is_some_and(|links| self.direct_turn(id, (place, count), links)) {
                self.turn_with_retries(id, (place, count), &limits)?;
            }
        }
        self.solver.undo(mark);
        self.solver.stages[id] = Stage::Closed;
        Ok(self.solver.ask(plan.when_closed.iter().copied())?)
    }

    fn matching(&self, guided: Run, place: usize, count: usize) -> Option<usize> {
        let Guide { gap, is_edited, .. } = self.guide?;
        let is_past_the_gap = guided.subscript(guided.start + place) >= gap;
        if is_edited && count > guided.len {
            let repeated = if is_past_the_gap { count - guided.len } else { 0 };
            return guided.turns().nth(place.saturating_sub(repeated));
        }
        let skipped = if is_past_the_gap { guided.len.saturating_sub(count) } else { 0 };
        guided.turns().nth(skipped + place)
    }

    #[inline]
    fn turn_with_retries(
        &mut self,
        axis: AxisId,
        place: (usize, usize),
        limits: &[Limit<'a>],
    ) -> Result<(), Stuck> {
        let (plan, mark) = (&self.network.axes[axis], self.solver.mark());
        let (was_shaken, room, mut retries) = (self.is_shaken, self.room, 0);
        let so_far = if plan.inner.is_empty() { Vec::new() } else { self.solver.so_far.clone() };
        self.effort += 1;
        loop {
            let outcome = self.turn(axis, place, limits);
            self.solver.undo(mark);
            self.is_shaken = was_shaken;
            match outcome {
                Err(Stuck::Exhausted(own)) if own == axis => {}
                Err(Stuck::Conflict) if retries < RETRIES && self.effort > 0 => {
                    (retries, self.is_shaken) = (retries + 1, true);
                    self.effort -= 2 + 2 * (room - self.room) as i64;
                }
                outcome => return outcome,
            }
            self.room = room;
            self.solver.so_far[..so_far.len()].copy_from_slice(&so_far);
            self.forget(axis, self.solver.cursor.turns[axis]);
        }
    }

    /// Takes back this turn of the axis, and all in it.
    pub(super) fn forget(&mut self, axis: AxisId, turn: usize) {
        let plan = &self.network.axes[axis];
        plan.names.iter().for_each(|&name| self.solver.values.columns[name].truncate(turn));
        for &child in &plan.children {
            self.solver.values.runs[child].truncate(turn);
            self.forget(child, self.solver.values.turns(child));
        }
    }

    /// Settles what concerns all turns of a run.
    fn prepare(
        &mut self,
        axis: AxisId,
        count: usize,
        guided: Option<Run>,
    ) -> Result<Vec<Limit<'a>>, Stuck> {
        let (network, mut limits) = (self.network, Vec::new());
        for (taken, _) in
            self.taken.iter_mut().zip(&network.distincts).filter(|(_, it)| it.span[0] == axis)
        {
            *taken = Taken::default();
        }
        if !network.axes[axis].each_turn.is_empty() {
            self.heed_pins(axis, count)?;
        }
        for &id in &network.axes[axis].totals {
            let total = &network.model.totals[id];
            let level = total.span.iter().position(|&own| own == axis).unwrap_or(0);
            let mut each = self.solver.contribution(id, level);
            if total.operator == Operator::Add
                && total.span.len() == level + 1
                && total.presence.is_none()
                && count > 1
                && !matches!(total.term, Expr::Constant(_) | Expr::Is(..))
            {
                each.least = self.least_term(&total.term, each);
                limits.extend((self.is_fair && each.least >= 0).then_some(Limit::Share(id)));
            }
            self.solver.per_turn[id][level] = each;
        }
        for order in network.orders.iter().filter(|order| order.axis == axis && order.stride() > 0)
        {
            let last = order.last();
            limits.push(Limit::Room(order, self.solver.ranges[last]));
        }
        for &name in &network.axes[axis].names {
            self.plans[name].clear();
            self.caps[name] = INFINITY;
        }
        // A graph with an edge more or less hardly keeps its promises.
        let is_loose = self.guide.is_some_and(|guide| guide.is_edited)
            && network.axes[axis].names.iter().any(|&name| network.model.is_end(name));
        let follows_guide = |run: Run| run.len == count || !is_loose;
        if !guided.is_some_and(follows_guide) {
            self.plan(axis, count)?;
        }
        Ok(limits)
    }

    /// Under `2 <= H*W`, a sum of `H*W` must keep 2 for each later turn, though ranges say 1.
    fn least_term(&mut self, term: &Expr, range: Range) -> i128 {
        let is_possible =
            |most: &i128| self.solver.allows(|solver| solver.restrict(term, Range::at_most(*most)));
        (range.least..range.most).take(16).find(is_possible).unwrap_or(range.least)
    }

    fn keep_to(
        &mut self,
        limit: &Limit<'_>,
        (place, count): (usize, usize),
    ) -> Result<(), Conflict> {
        let left = (count - place) as i128;
        match *limit {
            Limit::Room(order, range) => {
                let room = order.stride().saturating_mul(left - 1).min(INFINITY);
                let range = if order.direction > 0 {
                    Range::at_most(range.most - room)
                } else {
                    Range::at_least(range.least + room)
                };
                self.solver.restrict(&Expr::Value(order.last()), range)
            }
            Limit::Share(id) => {
                let spare = self.solver.range(&Expr::Total(id)).most - self.solver.so_far[id];
                let share = Range::at_most((spare / left).saturating_mul(2));
                // It is only a wish.
                let _ = self.solver.restrict(&self.network.model.totals[id].term, share);
                Ok(())
            }
        }
    }
}

enum Limit<'a> {
    /// An order's last name leaves room in this range for the later turns.
    Room(&'a Order, Range),
    /// A total's term takes no more than twice its share.
    Share(TotalId),
}
