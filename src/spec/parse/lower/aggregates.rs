//! Lowers `sum of`, `max of`, `min of` and `count of`.

use super::expression::{Lowering, Scaled};
use crate::spec::error::SpecError;
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{Axis, AxisId, ROOT, Total};
use crate::spec::parse::ast::{Over, Term, TermKind};
use crate::spec::parse::resolve::Scope;
use crate::spec::parse::resolve::loop_nest::LoopNest;

impl Lowering<'_> {
    pub(super) fn total(
        &mut self,
        operator: Operator,
        written: &Term,
        over: Over,
    ) -> Result<Scaled, SpecError> {
        if operator == Operator::Gcd || written.parts().any(Term::is_total) {
            return Err(self.error(
                written,
                "only `sum`, `max` and `min` run over a row, and none holds another",
            ));
        }
        let negated = |expr| match operator {
            Operator::Min => Expr::Constant(0).join(Operator::Subtract, expr),
            _ => expr,
        };
        let (mut parts, mut has_turns) = (Vec::new(), false);
        for term in &self.scope.expand_term(written) {
            let nest = self.scope.nests([term], &[], self.source)?.remove(0);
            let span = self.span(&nest, over).ok_or_else(|| self.column_error(term))?;
            self.doubt_extent(written, &span, over)?;
            let is_spanned =
                |value: &Expr| span.iter().any(|&axis| value.split().0 == Some(&Expr::Index(axis)));
            let mut indices =
                Vec::from_iter(self.indices.iter().filter(|(_, it)| !is_spanned(it)).cloned());
            let differs = |(index, outer): &(Term, Expr)| {
                nest.value_of(index).is_some_and(|own| own != outer && !is_spanned(own))
            };
            if indices.iter().any(differs)
                || !nest.pinned.iter().all(|it| self.pinned.contains(it) && !span.contains(&it.0))
            {
                return Err(self.error(term, "a total runs over whole rows of the current turn"));
            }
            indices.extend(nest.indices);
            let mut inner = Lowering::new(self.scope, self.source, nest.axis, indices);
            inner.pinned = nest.pinned;
            let ((expr, decimals), presence) = (inner.scaled(term)?, inner.presence);
            has_turns |= !span.is_empty();
            let own = if operator == Operator::Add { operator } else { Operator::Max };
            parts.push(match span.is_empty() {
                true => (expr, decimals),
                false => {
                    let total = Total { operator: own, term: negated(expr), span, presence };
                    (negated(self.scope.model.total(total)), decimals)
                }
            });
        }
        if parts.len() == 1 && !has_turns && over != Over::WholeInput
            || parts.iter().any(|part| part.1 != parts[0].1)
        {
            return Err(self
                .error(written, "this has only one value")
                .help("a total is of a row, or of a value in a `repeat` block"));
        }
        let (first, decimals) = parts.remove(0);
        Ok((parts.into_iter().fold(first, |all, (part, _)| all.join(operator, part)), decimals))
    }

    /// Refuses or doubts a total that may be meant for each row, or for the whole table.
    fn doubt_extent(&self, term: &Term, span: &[AxisId], over: Over) -> Result<(), SpecError> {
        let model = &self.scope.model;
        let TermKind::Is(row, _) = &term.kind else {
            if span.len() > 1 && self.scope.is_partial(term) {
                let error =
                    self.error(term, "it is not clear whether this is of each row or of the table");
                return Err(error.help(
                    "write `A_{i,1} + ... + A_{i,M}` for each row, or `sum of A` for the table",
                ));
            }
            return Ok(());
        };
        let is_line_of_a_grid = |axis: &Axis| {
            let names = (0..model.names.len())
                .filter(|&name| model.is_within(model.names[name].axis, axis.parent));
            model.axes[axis.parent].is_block && names.count() == 1
        };
        let name = row.name().map_or("", |(base, _)| base.split(' ').next().unwrap_or(base));
        let (reading, other) = match span {
            _ if over != Over::Default => return Ok(()),
            [_, _, ..] if row.children().len() == 1 => {
                ("all rows together", format!("`{name} contains`, or `each {name}_i contains`"))
            }
            [axis] if is_line_of_a_grid(&model.axes[*axis]) => (
                "each turn of the `repeat`",
                format!(
                    "`each {name} contains`, or for a grid the lines `{name}_1`, `...` and \
                     `{name}_H`"
                ),
            ),
            _ => return Ok(()),
        };
        self.scope.warn(self.source, &format!("this counts in {reading}. Write {other}"));
        Ok(())
    }

    pub(super) fn column_error(&self, term: &Term) -> SpecError {
        let error =
            self.error(term, "this runs over a column, and only rows and tables can be run over");
        error.help("leave it to --validator")
    }

    /// The axes that an aggregate in this nest runs over: its row or table, or for a single value
    /// its block. Axes that the enclosing comparison already runs over are left out, unless none
    /// would remain. `None` if running indices are not the last ones, as in a column.
    pub(super) fn span(&self, nest: &LoopNest, over: Over) -> Option<Vec<AxisId>> {
        let (model, mut path) = (&self.scope.model, self.scope.model.path(nest.axis));
        let block = path.iter().rposition(|&axis| model.axes[axis].is_block);
        let last = path.len().saturating_sub(1);
        let start = match over {
            Over::WholeInput => return Some(path),
            Over::Running => {
                let running = nest.indices.iter().filter(|(index, _)| index.is_running_index());
                let span = path.split_off(path.len() - running.clone().count());
                let is_last = |((_, value), &axis): (&(_, Expr), _)| {
                    value.split().0 == Some(&Expr::Index(axis))
                };
                return running.zip(&span).all(is_last).then_some(span);
            }
            Over::OneRow => last,
            Over::Default => block.map_or(0, |block| (block + 1).min(last)),
        };
        let shared = path.iter().filter(|&&axis| model.is_within(self.axis, axis)).count();
        Some(path.split_off(if shared <= last { start.max(shared) } else { start }))
    }

    /// Lowers `count of "2"`.
    pub(super) fn lines(&mut self, term: &Term, token: &str) -> Result<Expr, SpecError> {
        let found = Vec::from_iter(self.scope.model.choices().flat_map(|(tag, lines)| {
            (0..).zip(lines).filter(|(_, line)| line.0 == token).map(move |(line, _)| (tag, line))
        }));
        let [(tag, line)] = found[..] else {
            return Err(
                self.error(term, "exactly one line of a `one of:` must start with this token")
            );
        };
        let (term, model) = (Expr::Is(tag, line), &mut self.scope.model);
        Ok(match model.names[tag].axis {
            ROOT => term,
            axis => model.total(Total {
                operator: Operator::Add,
                term,
                span: vec![axis],
                presence: None,
            }),
        })
    }

    /// What `count of "G" in S` adds up.
    pub(super) fn is(&mut self, row: &Term, token: Option<&str>) -> Result<Expr, SpecError> {
        let (name, element) = self.value(row)?;
        let Some(token) = token else { return Ok(Expr::Constant(1)) };
        let is_allowed = |&value: &i128| {
            element == Expr::Value(name) && self.scope.model.names[name].allows(value)
        };
        let value = self.scope.value_of(name, token).filter(is_allowed);
        let message =
            || format!("`{token}` is not one of the characters or words of a whole string or row");
        value.map(|value| Expr::Is(name, value)).ok_or_else(|| self.error(row, &message()))
    }
}

impl Scope {
    /// Whether a name in the term has only some of its subscripts, as `A_i` does if `A` is a
    /// matrix.
    pub(super) fn is_partial(&self, term: &Term) -> bool {
        term.parts().any(|part| {
            part.name().is_some()
                && !part.children().is_empty()
                && self.fill_subscripts(part, true).is_some()
        })
    }
}
