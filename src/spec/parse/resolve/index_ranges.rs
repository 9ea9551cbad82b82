//! Drops an index range such as `(1 <= i <= N)` if it covers the whole row. One that leaves
//! elements out, such as `(2 <= i <= N)`, stays as a condition.

use super::Scope;
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, LARGEST, ROOT};
use crate::spec::parse::ast::Term;
use crate::spec::parse::constraints::Statement;
use crate::spec::parse::constraints::comparison::Cmp;
use crate::spec::parse::lower::expression::Lowering;

/// An index as the subscript of an axis: in `A_{i+1}`, `i` with the offset 1.
struct IndexUse {
    index: Term,
    axis: AxisId,
    offset: i128,
}

/// One bound of a range, and how many turns it leaves out for each use of its index. `2 <= i`
/// leaves out one turn of a row that starts at 1.
struct Cuts<'t> {
    index: &'t Term,
    turns: Vec<Option<i128>>,
}

impl Scope {
    pub(in crate::spec::parse) fn without_whole_ranges(
        &mut self,
        statement: &Statement,
        source: &Source,
    ) -> Statement {
        let uses = self.index_uses(statement, source);
        let cuts =
            Vec::from_iter(statement.conditions.iter().map(|it| self.cuts(it, &uses, source)));
        let own_parts = || statement.fact.terms().into_iter().flat_map(Term::parts);
        let mut conditions = Vec::new();
        for (condition, own) in statement.conditions.iter().zip(&cuts) {
            let is_whole = own.iter().flat_map(|it| &it.turns).flatten().any(|&cut| cut <= 0);
            let is_shifted = |own: &Cuts<'_>| {
                let ends = cuts.iter().flatten().filter(|it| it.index == own.index);
                matches!(Vec::from_iter(ends.filter_map(|it| it.turns[0]))[..], [one, other] if one + other <= 0)
            };
            let is_unused = |own: &Cuts<'_>| {
                !own_parts().any(|part| part == own.index)
                    && uses.iter().all(|it| it.index != *own.index)
            };
            let doubt = match &own[..] {
                _ if is_whole => continue,
                [own] if is_unused(own) => {
                    "says nothing, since no name here has this subscript. Add the subscript, or take the range out"
                }
                [own] if is_shifted(own) => {
                    "is read as part of a range over the whole row, which the layout numbers otherwise. Write the range as the layout does"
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
        let mut references = Vec::new();
        // A name that is not known is an error later on.
        statement.terms().for_each(|term| _ = self.references(term, source, &mut references));
        let subscripts = references.into_iter().flat_map(|reference| reference.subscripts);
        let uses = subscripts.filter_map(|(axis, subscript)| {
            let (index, offset) = subscript.as_ref()?.split();
            Some(IndexUse { index: index.filter(|it| self.is_index(it))?.clone(), axis, offset })
        });
        uses.collect()
    }

    /// One for each side of the condition that is an index. If no subscript has that index, it
    /// may be that of any axis.
    fn cuts<'t>(
        &mut self,
        condition: &'t Cmp,
        uses: &[IndexUse],
        source: &Source,
    ) -> Vec<Cuts<'t>> {
        let (sides, mut all) = (condition.ascending(), Vec::new());
        let values =
            uses.iter().rev().map(|it| (it.index.clone(), Expr::Index(it.axis).plus(-it.offset)));
        let values = Vec::from_iter(values);
        for side in (0..2).filter(|_| condition.op.is_order()) {
            let (Some(index), own) = sides[side].split() else { continue };
            if !self.is_index(index) {
                continue;
            }
            let own_uses = uses.iter().filter(|it| it.index == *index);
            let mut axes = Vec::from_iter(own_uses.map(|it| (it.axis, it.offset)));
            if axes.is_empty() {
                axes.extend((ROOT..self.model.axes.len()).map(|axis| (axis, 0)));
            }
            let cut = |(axis, offset): (AxisId, i128)| {
                let bound = Lowering::new(self, source, axis, values.clone())
                    .integer(sides[1 - side])
                    .ok()?;
                let axis = Some(&self.model.axes[axis]).filter(|_| axis != ROOT)?;
                let end = if side == 0 { axis.last() } else { axis.first.clone() };
                let ((core, bound), (end_core, end)) = (bound.split(), end.split());
                let past_the_end =
                    bound.saturating_sub(own).saturating_add(offset).saturating_sub(end);
                let cut = if side == 0 { past_the_end.saturating_neg() } else { past_the_end };
                (core == end_core)
                    .then(|| cut.clamp(-LARGEST, LARGEST) + i128::from(condition.is_strict()))
            };
            all.push(Cuts { index, turns: axes.into_iter().map(cut).collect() });
        }
        all
    }
}
