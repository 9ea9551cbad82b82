//! Drops an index range such as `(1 <= i <= N)` if it covers the whole row. One that leaves
//! elements out, such as `(2 <= i <= N)`, stays as a condition.

use super::Scope;
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, LARGEST};
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::constraints::Statement;
use crate::spec::parse::constraints::comparison::Cmp;
use crate::spec::parse::lower::expression::Lowering;

/// A subscript that the statement has for an axis: in `A_{i+1}`, the index `i` with the offset 1.
struct IndexUse {
    /// `None` if the subscript is left out.
    index: Option<Term>,
    axis: AxisId,
    offset: i128,
}

/// One bound of a range, and how many turns it leaves out for each use of its index. `2 <= i`
/// leaves out one turn of a row that starts at 1.
struct Cuts<'t> {
    index: &'t Term,
    /// 0 if the index is the lesser side.
    side: usize,
    turns: Vec<Option<i128>>,
}

impl Scope {
    pub(in crate::spec::parse) fn without_whole_ranges(
        &mut self,
        statement: &Statement,
        source: &Source,
    ) -> Statement {
        if statement.conditions.is_empty() {
            return statement.clone();
        }
        let uses = self.index_uses(statement, source);
        let is_written = |index: &Term| {
            statement.fact.terms().into_iter().flat_map(Term::parts).any(|part| part == index)
                || uses.iter().any(|it| it.index.as_ref() == Some(index))
        };
        let cuts = Vec::from_iter(
            statement.conditions.iter().map(|it| self.cuts(it, &uses, &is_written, source)),
        );
        let is_shifted = |own: &Cuts<'_>| {
            let other_ends =
                cuts.iter().flatten().filter(|it| it.index == own.index && it.side != own.side);
            let mut sums =
                other_ends.filter_map(|it| Some((*it.turns.first()?)? + (*own.turns.first()?)?));
            cuts.iter().flatten().filter(|it| it.index == own.index).count() == 2
                && sums.any(|sum| sum <= 0)
        };
        let mut conditions = Vec::new();
        for (condition, own) in statement.conditions.iter().zip(&cuts) {
            let doubt = match &own[..] {
                _ if own.iter().flat_map(|it| &it.turns).flatten().any(|&cut| cut <= 0) => continue,
                [own] if !is_written(own.index) => {
                    "says nothing, since no name here has its index. Add the subscript, or take \
                     the range out"
                }
                [own] if is_shifted(own) => {
                    "is read as a bound of the whole row, which the layout numbers otherwise. \
                     Write the range as the layout does"
                }
                _ => {
                    conditions.push(condition.clone());
                    continue;
                }
            };
            self.warn(source, &format!("`{}` {doubt}", condition.text(&source.text)));
        }
        Statement { conditions, ..statement.clone() }
    }

    /// Refuses a condition that is more than a whole range. Only a comparison can have one.
    pub(in crate::spec::parse) fn refuse_conditions(
        &mut self,
        statement: &Statement,
        source: &Source,
    ) -> Result<(), SpecError> {
        for copy in self.expand_labels(statement) {
            let conditions = self.without_whole_ranges(&copy, source).conditions;
            if let Some(condition) =
                conditions.iter().find(|it| !it.sides.iter().all(Term::is_constant))
            {
                return Err(
                    source.error_at(&condition.span(), "only a comparison can have a condition")
                );
            }
        }
        Ok(())
    }

    fn index_uses(&self, statement: &Statement, source: &Source) -> Vec<IndexUse> {
        // In `sum of A_{i,j}`, a range for `i` may mean a sum for each row, so it is not dropped.
        let in_totals = statement.parts().filter_map(|part| match &part.kind {
            TermKind::Total(_, term, _) => Some(&**term)
                .filter(|it| it.parts().all(|it| it.name().is_none_or(|(_, all)| all.len() < 2))),
            _ => None,
        });
        let mut references = Vec::new();
        // A name that is not known is an error later on.
        statement
            .terms()
            .chain(in_totals)
            .for_each(|it| _ = self.references(it, source, &mut references));
        let subscripts = references.into_iter().flat_map(|reference| reference.subscripts);
        let uses = subscripts.filter_map(|(axis, subscript)| {
            let Some(subscript) = subscript else {
                return Some(IndexUse { index: None, axis, offset: 0 });
            };
            let (index, offset) = subscript.split();
            Some(IndexUse {
                index: Some(index.filter(|it| self.is_index(it))?.clone()),
                axis,
                offset,
            })
        });
        uses.collect()
    }

    /// One for each side of the condition that is an index.
    fn cuts<'t>(
        &mut self,
        condition: &'t Cmp,
        uses: &[IndexUse],
        is_written: &impl Fn(&Term) -> bool,
        source: &Source,
    ) -> Vec<Cuts<'t>> {
        let (sides, mut all) = (condition.ascending(), Vec::new());
        let value =
            |it: &IndexUse| Some((it.index.clone()?, Expr::Index(it.axis).plus(-it.offset)));
        let values = Vec::from_iter(uses.iter().rev().filter_map(value));
        for side in (0..2).filter(|_| condition.op.is_order()) {
            let (Some(index), own) = sides[side].split() else { continue };
            if !self.is_index(index) {
                continue;
            }
            let cut = |&IndexUse { axis, offset, .. }: &IndexUse| {
                let bound = Lowering::new(self, source, axis, values.clone())
                    .integer(sides[1 - side])
                    .ok()?;
                let axis = &self.model.axes[axis];
                let end = if side == 0 { axis.last() } else { axis.first.clone() };
                let ((core, bound), (end_core, end)) = (bound.split(), end.split());
                let past_the_end = [bound, -own, offset, -end]
                    .into_iter()
                    .fold(0, i128::saturating_add)
                    .clamp(-LARGEST, LARGEST);
                let cut = if side == 0 { -past_the_end } else { past_the_end };
                (core == end_core).then_some(cut + i128::from(condition.is_strict()))
            };
            let is_own = |it: &&IndexUse| it.index.as_ref() == Some(index) || !is_written(index);
            all.push(Cuts { index, side, turns: uses.iter().filter(is_own).map(cut).collect() });
        }
        all
    }
}
