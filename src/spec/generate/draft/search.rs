//! Finds and assigns the valid value nearest to a preferred one.

use super::distinct::UsedValues;
use crate::spec::generate::constraints::{AxisState, Range, RangeSolver};
use crate::spec::model::NameId;

/// The most values that one search tries. A bisection of the widest range needs 250.
const MAX_PROBES: i64 = 600;
/// Neighbours that are tried before a search starts to halve its range.
const NEIGHBOURS: usize = 3;

pub(super) struct ValueSearch<'s, 'a> {
    pub solver: &'s mut RangeSolver<'a>,
    pub used: &'s mut UsedValues<'a>,
    pub name: NameId,
    pub probes: i64,
}

impl ValueSearch<'_, '_> {
    /// Assigns this value, if it is valid.
    #[inline]
    pub(super) fn exactly(&mut self, value: i128) -> bool {
        self.first_unused(Range::only(value), true).is_some() && self.assign(value)
    }

    /// Assigns `preferred`, or else the next valid value above it, or else one below it.
    #[inline]
    pub(super) fn nearest(&mut self, preferred: i128, range: Range) -> Option<i128> {
        let is_reserved = range.least == range.most && self.used.claim(self.name, preferred);
        let is_valid = if is_reserved { self.assign(preferred) } else { self.exactly(preferred) };
        if is_valid {
            return Some(preferred);
        }
        // Used values can only be skipped upwards, so a distinct name searches upwards twice.
        let is_distinct = !self.solver.network.distincts_of[self.name].is_empty();
        self.bisect(Range::new(preferred + 1, range.most), true)
            .or_else(|| self.bisect(Range::new(range.least, preferred - 1), is_distinct))
    }

    /// The first value from one end of the range that is unused, and in the name's list if any.
    #[inline]
    fn first_unused(&mut self, mut range: Range, is_upwards: bool) -> Option<i128> {
        loop {
            let value = match self.solver.model.names[self.name].listed {
                None if is_upwards => range.least,
                None => range.most,
                Some(_) if is_upwards => *self.solver.listed(self.name, range).first()?,
                Some(_) => *self.solver.listed(self.name, range).last()?,
            };
            let free = self.used.skip_used(self.name, value);
            if free == value || range.is_empty() {
                return range.contains(value).then_some(value);
            }
            range.least = free;
        }
    }

    #[inline]
    fn assign(&mut self, value: i128) -> bool {
        let (network, name) = (self.solver.network, self.name);
        (network.is_free[name] && (network.counted[name].is_empty() || self.keeps_quotas(value)))
            || self.solver.assign(name, value).is_ok()
    }

    /// Whether the value is not a counted one, and enough turns are left for those that are.
    fn keeps_quotas(&self, value: i128) -> bool {
        let axis = self.solver.model.names[self.name].axis;
        let AxisState::Open(left) = self.solver.states[axis] else { return false };
        let needed = self.solver.quotas(self.name).try_fold(0, |sum: i128, (counted, rest)| {
            sum.checked_add(rest.least.max(0)).filter(|_| counted != value)
        });
        needed.is_some_and(|needed| needed <= left as i128)
    }

    /// Assigns the first value from one end that has no conflict. A half that propagation rules
    /// out as a whole is skipped.
    fn bisect(&mut self, mut range: Range, is_upwards: bool) -> Option<i128> {
        for tried in 0..NEIGHBOURS {
            if tried > 0 {
                let mark = self.solver.mark();
                self.solver.restrict_name(self.name, range).ok()?;
                range = self.solver.ranges[self.name];
                self.solver.undo(mark);
            }
            let value =
                self.first_unused(range, is_upwards).filter(|_| self.probes < MAX_PROBES)?;
            self.probes += 1;
            if self.assign(value) {
                return Some(value);
            }
            let (above, below) = (Range::at_least(value + 1), Range::at_most(value - 1));
            range = range.meet(if is_upwards { above } else { below });
        }
        let middle = range.least + (range.most - range.least) / 2;
        let mut halves = [Range::new(range.least, middle), Range::new(middle + 1, range.most)];
        if !is_upwards {
            halves.reverse();
        }
        halves.into_iter().find_map(|half| self.bisect(half.meet(range), is_upwards))
    }
}
