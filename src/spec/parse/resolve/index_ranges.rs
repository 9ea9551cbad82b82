//! Drops an index range such as `(1 <= i <= N)` if it covers the whole row. One that leaves
//! elements out, such as `(2 <= i <= N)`, stays as a condition.

use super::Scope;
use super::loop_nest::LoopNest;
use crate::spec::error::Source;
use crate::spec::model::Comparison;
use crate::spec::model::expr::Expr;
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::constraints::comparison::{Cmp, CmpOp};
use crate::spec::parse::lower::expression::Lowering;

impl Scope {
    pub(in crate::spec) fn without_full_ranges(&mut self, cmp: &Cmp, source: &Source) -> Cmp {
        let nests = self.nests_of_ranges(cmp, source);
        let cuts = Vec::from_iter(cmp.conditions.iter().map(|condition| {
            Vec::from_iter(nests.iter().map(|nest| self.excluded_turns(condition, nest, source)))
        }));
        let is_used = |index: &Term| cmp.parts().any(|part| part == index);
        let is_redundant = |at: usize| {
            let condition = &cmp.conditions[at];
            let mut indices = condition.parts().filter(|part| self.is_index(part)).peekable();
            let is_range =
                !matches!(condition.op, CmpOp::Equal | CmpOp::Unequal) && indices.peek().is_some();
            // A range that is only shifted, as 1 to N for a row from 0 to N-1, also covers it.
            let is_shifted = |(index, _): &(Expr, i128)| {
                let ends =
                    cuts.iter().filter_map(|cuts| cuts[0].as_ref()).filter(|(own, _)| own == index);
                ends.clone().count() == 2 && ends.map(|(_, cut)| cut).sum::<i128>() <= 0
            };
            // For `A_i < A_{i+1}`, `i <= N-1` leaves nothing out as seen from `A_{i+1}`.
            let is_whole = cuts[at].iter().flatten().any(|(_, cut)| *cut <= 0)
                || cuts[at].first().is_some_and(|cut| cut.as_ref().is_some_and(is_shifted));
            is_range && (is_whole || !indices.any(is_used))
        };
        let conditions = (0..cmp.conditions.len())
            .filter(|&at| !is_redundant(at))
            .map(|at| cmp.conditions[at].clone());
        Cmp { conditions: conditions.collect(), ..cmp.clone() }
    }

    /// The loop nests that a range may refer to: the comparison's own, and those inside its
    /// aggregates.
    fn nests_of_ranges(&self, cmp: &Cmp, source: &Source) -> Vec<LoopNest> {
        let indices = |term: &Term| term.parts().filter(|part| self.is_index(part)).count();
        let is_clear = |term: &&Term| {
            indices(term) == 1 || term.parts().any(|part| *part == term.dots_index())
        };
        let totals = cmp.parts().filter_map(|part| match &part.kind {
            TermKind::Total(_, term, _) => Some(&**term).filter(is_clear),
            TermKind::Count(_, term, _) => term.as_deref(),
            _ => None,
        });
        let mut nests = self.nests(&cmp.sides, source).unwrap_or_default();
        nests.extend(totals.flat_map(|term| self.nests([term], source).unwrap_or_default()));
        nests.retain(|nest| !nest.indices.is_empty());
        nests
    }

    /// For one bound of a range: the index that it bounds, and how many turns it leaves out.
    /// `2 <= i` leaves out one turn of a row that starts at 1.
    fn excluded_turns(
        &mut self,
        condition: &Cmp,
        nest: &LoopNest,
        source: &Source,
    ) -> Option<(Expr, i128)> {
        let is_bound =
            |part: &Term| !self.is_index(part) || nest.indices.iter().any(|(own, _)| own == part);
        condition.parts().all(is_bound).then_some(())?;
        let mut lowering = Lowering::new(self, source, nest.axis, nest.indices.clone());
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
