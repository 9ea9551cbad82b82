//! Finds the value nearest to a wish that the rules allow.

use super::draft::{Draft, Stuck};
use super::range::Range;
use super::solver::{Conflict, Stage};
use crate::spec::model::expr::Expr;
use crate::spec::model::{Kind, LARGEST, NameId, ROOT};

/// The values that others may meet.
const RECENT: usize = 8;
/// One search may ask this often. A bisection of the widest range needs 250.
const MOST_PROBES: i64 = 600;
/// Neighbours that are tried before a search starts to halve its range.
const NEIGHBOURS: usize = 3;

impl Draft<'_, '_, '_> {
    #[inline]
    pub(super) fn choose(&mut self, name: NameId, place: (usize, usize)) -> Result<i128, Stuck> {
        let own = &self.network.model.names[name];
        if let (Kind::AnyToken, Some(guide), Some(turn)) =
            (own.kind, self.guide, self.guide_turns[own.axis])
        {
            return guide.values.get(name, turn).ok_or(Stuck::Unbounded(name));
        }
        let range = self.range_of(name)?;
        let planned = self.plans[name].get(place.0).copied();
        // Any other edge than the planned one may break a promise.
        if let Some(end) = planned.filter(|_| self.network.model.is_end(name)) {
            let is_free = self.allowed(name, range.meet(Range::only(end)), true).is_some();
            (is_free && self.take(name, end)).then_some(()).ok_or(Conflict)?;
            self.network.memberships[name].iter().for_each(|&id| self.taken[id].extend(end));
            return Ok(end);
        }
        let wish = range.clamp(self.wish(name, range, place));
        let value = match self.network.model.is_size(name) {
            true => self.choose_size(name, wish, range)?,
            false => self.settle(name, wish, range)?,
        };
        self.network.memberships[name].iter().for_each(|&id| self.taken[id].extend(value));
        self.remember(name, value, place.0);
        Ok(value)
    }

    /// All values of a run at once, for a name that nothing depends on.
    pub(super) fn fill(&mut self, name: NameId, count: usize) -> Result<(), Stuck> {
        let mut values = std::mem::take(&mut self.plans[name]);
        if values.is_empty() {
            let range = self.range_of(name)?;
            values = (0..count).map(|place| self.wish(name, range, (place, count))).collect();
            self.remember(name, values[0], 0);
        }
        match &mut self.solver.values.columns[name] {
            column if column.is_empty() => *column = values,
            column => column.extend(values),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn range_of(&self, name: NameId) -> Result<Range, Stuck> {
        let range = self.solver.ranges[name];
        if self.network.model.names[name].kind == Kind::AnyToken
            || (self.must_be_bounded && !range.is_finite())
        {
            return Err(Stuck::Unbounded(name));
        }
        Ok(range.meet(Range::new(-LARGEST, LARGEST)))
    }

    #[inline]
    pub(super) fn remember(&mut self, name: NameId, value: i128, place: usize) {
        if let Kind::Number { .. } = self.network.model.names[name].kind {
            match self.recent.get_mut(RECENT / 2 + place % (RECENT / 2)) {
                Some(slot) => *slot = value,
                None => self.recent.push(value),
            }
        }
    }

    /// As near to the wish as the budget for the whole input allows.
    fn choose_size(&mut self, name: NameId, wish: i128, range: Range) -> Result<i128, Stuck> {
        let mark = self.solver.mark();
        let value = self.settle(name, wish, range)?;
        if value == range.least || self.guide.is_some() || self.is_within_budget() {
            return Ok(value);
        }
        let (mut fits, mut too_large) = (range.least, value);
        while too_large - fits > 1 {
            let middle = fits.midpoint(too_large);
            self.solver.undo(mark);
            let is_fitting =
                self.solver.restrict(&Expr::Value(name), Range::at_least(middle)).is_ok()
                    && self.is_within_budget();
            *(if is_fitting { &mut fits } else { &mut too_large }) = middle;
        }
        self.solver.undo(mark);
        self.caps[name] = fits;
        self.settle(name, fits, range)
    }

    /// If every turn were like the current one, and what is still open were as small as can be.
    pub(super) fn is_within_budget(&self) -> bool {
        let model = &self.network.model;
        let (mut turns, mut values) = (vec![1i128; model.axes.len()], 0i128);
        for (id, axis) in model.axes.iter().enumerate().filter(|(id, _)| *id != ROOT) {
            turns[id] = turns[axis.parent].saturating_mul(self.solver.count(id).least);
            values = values.saturating_add(
                turns[id].saturating_mul(self.network.axes[id].names.len().max(1) as i128),
            );
        }
        values <= self.aim.budget()
    }

    #[inline]
    fn settle(&mut self, name: NameId, wish: i128, range: Range) -> Result<i128, Stuck> {
        let is_its_own = range.least == range.most
            && self.reserved.extract_if(.., |it| *it == (name, wish)).count() > 0;
        if (is_its_own || self.allowed(name, Range::only(wish), true).is_some())
            && self.take(name, wish)
        {
            return Ok(wish);
        }
        // Free values are only known upwards.
        let (is_distinct, mut probes) = (!self.network.memberships[name].is_empty(), MOST_PROBES);
        let found =
            self.search(name, Range::new(wish + 1, range.most), true, &mut probes).or_else(|| {
                self.search(name, Range::new(range.least, wish - 1), is_distinct, &mut probes)
            });
        if found.is_none() {
            self.effort -= MOST_PROBES - probes;
        }
        found.ok_or_else(|| {
            let exhausted =
                self.network.memberships[name].iter().find(|&&id| self.taken[id].close());
            let axis = exhausted.and_then(|&id| self.network.distincts[id].span.last());
            axis.filter(|_| self.effort > 0).map_or(Conflict.into(), |&axis| Stuck::Exhausted(axis))
        })
    }

    /// The first value of the range, from one side, that is listed and not taken.
    #[inline]
    fn allowed(&mut self, name: NameId, mut range: Range, is_upwards: bool) -> Option<i128> {
        loop {
            let value = match self.network.model.names[name].listed {
                None if is_upwards => range.least,
                None => range.most,
                Some(_) if is_upwards => *self.solver.listed(name, range).first()?,
                Some(_) => *self.solver.listed(name, range).last()?,
            };
            let free = self.network.memberships[name]
                .iter()
                .fold(value, |free, &id| self.taken[id].next_free(free));
            if free == value || range.is_empty() {
                return range.contains(value).then_some(value);
            }
            range.least = free;
        }
    }

    #[inline]
    fn take(&mut self, name: NameId, value: i128) -> bool {
        if self.network.is_loose[name]
            && (self.network.counted[name].is_empty() || self.can_spare(name, value))
        {
            return true;
        }
        self.solver.assign(name, value).is_ok()
    }

    /// Whether the value is not counted, and the run has turns left for all that are.
    fn can_spare(&self, name: NameId, value: i128) -> bool {
        let Stage::Open(left) = self.solver.stages[self.network.model.names[name].axis] else {
            return false;
        };
        let mut owed =
            self.owed(name).map(|(own, rest)| (own != value).then_some(rest.least.max(0)));
        owed.try_fold(0, |sum: i128, more| sum.checked_add(more?))
            .is_some_and(|owed| owed <= left as i128)
    }

    /// Takes the first value from one side that has no conflict. Parts of the range that have one
    /// as a whole are passed over.
    fn search(
        &mut self,
        name: NameId,
        mut range: Range,
        is_upwards: bool,
        probes: &mut i64,
    ) -> Option<i128> {
        for tried in 0..NEIGHBOURS {
            if tried > 0 {
                let mark = self.solver.mark();
                self.solver.restrict(&Expr::Value(name), range).ok()?;
                range = self.solver.ranges[name];
                self.solver.undo(mark);
            }
            let value = self.allowed(name, range, is_upwards).filter(|_| *probes > 0)?;
            *probes -= 1;
            if self.take(name, value) {
                return Some(value);
            }
            range = range.meet(if is_upwards {
                Range::at_least(value + 1)
            } else {
                Range::at_most(value - 1)
            });
        }
        let middle = range.least + (range.most - range.least) / 2;
        let mut halves = [Range::new(range.least, middle), Range::new(middle + 1, range.most)]
            .map(|half| half.meet(range));
        if !is_upwards {
            halves.reverse();
        }
        halves.into_iter().find_map(|half| self.search(name, half, is_upwards, probes))
    }
}
