//! A range such as `(1 <= i <= N)` adds nothing, unless it leaves out a part of its row.

use super::chain::{Order, Pair};
use super::hosts::Host;
use super::lower::Lowering;
use super::names::Scope;
use super::term::{Form, Term};
use crate::spec::error::Source;
use crate::spec::model::Comparison;
use crate::spec::model::expr::Expr;

impl Scope {
    pub(super) fn without_idle_ranges(&mut self, pair: &Pair, source: &Source) -> Pair {
        let hosts = self.hosts_of_ranges(pair, source);
        let cuts = Vec::from_iter(pair.conditions.iter().map(|condition| {
            Vec::from_iter(hosts.iter().map(|host| self.cut(condition, host, source)))
        }));
        let is_used = |index: &Term| pair.parts().any(|part| part == index);
        let is_idle = |at: usize| {
            let condition = &pair.conditions[at];
            let mut indices = condition.parts().filter(|part| self.is_index(part)).peekable();
            let is_range = !matches!(condition.order, Order::Equal | Order::Unequal)
                && indices.peek().is_some();
            // One that is only shifted, as 1 to N on a row from 0, cuts nothing in all.
            let is_shifted = |(index, _): &(Expr, i128)| {
                let ends =
                    cuts.iter().filter_map(|cuts| cuts[0].as_ref()).filter(|(own, _)| own == index);
                ends.clone().count() == 2 && ends.map(|(_, cut)| cut).sum::<i128>() <= 0
            };
            // The two values of `A_i < A_{i+1}` each rule out one end by themselves.
            let is_whole = cuts[at].iter().flatten().any(|(_, cut)| *cut <= 0)
                || cuts[at].first().is_some_and(|cut| cut.as_ref().is_some_and(is_shifted));
            is_range && (is_whole || !indices.any(is_used))
        };
        let conditions = (0..pair.conditions.len())
            .filter(|&at| !is_idle(at))
            .map(|at| pair.conditions[at].clone());
        Pair { conditions: conditions.collect(), ..pair.clone() }
    }

    /// A range may also be that of the rows which a total is taken of, one by one.
    fn hosts_of_ranges(&self, pair: &Pair, source: &Source) -> Vec<Host> {
        let indices = |term: &Term| term.parts().filter(|part| self.is_index(part)).count();
        let is_clear =
            |term: &&Term| indices(term) == 1 || term.parts().any(|part| *part == term.swept());
        let totals = pair.parts().filter_map(|part| match &part.form {
            Form::Total(_, term, _) => Some(&**term).filter(is_clear),
            Form::Count(_, term, _) => term.as_deref(),
            _ => None,
        });
        let mut hosts = self.hosts(&pair.sides, source).unwrap_or_default();
        hosts.extend(totals.flat_map(|term| self.hosts([term], source).unwrap_or_default()));
        hosts.retain(|host| !host.indices.is_empty());
        hosts
    }

    /// For an end of a range: the index of its axis, and how many turns it leaves out at that end.
    fn cut(&mut self, condition: &Pair, host: &Host, source: &Source) -> Option<(Expr, i128)> {
        let is_bound =
            |part: &Term| !self.is_index(part) || host.indices.iter().any(|(own, _)| own == part);
        condition.parts().all(is_bound).then_some(())?;
        let mut lowering = Lowering::new(self, source, host.axis, host.indices.clone());
        let Comparison { sides, .. } = lowering.comparison(condition).ok()?;
        (0..2).find_map(|side| {
            let ((Some(index @ &Expr::Index(axis)), own), (core, bound)) =
                (sides[side].split(), sides[1 - side].split())
            else {
                return None;
            };
            let (axis, is_upper) = (&self.model.axes[axis], side == 0);
            let end = if is_upper { axis.last() } else { axis.first.clone() };
            let (end_core, end) = end.split();
            (core == end_core)
                .then(|| (index.clone(), (bound - own - end) * if is_upper { -1 } else { 1 }))
        })
    }
}
