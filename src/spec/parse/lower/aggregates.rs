//! Lowers `sum of`, `max of`, `min of` and `count of`.

use super::expression::{Lowering, Scaled};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{AxisId, Name, NameId, Node, Total};
use crate::spec::parse::ast::{Over, Term};
use crate::spec::parse::resolve::Scope;

impl Lowering<'_> {
    pub(super) fn total(
        &mut self,
        operator: Operator,
        term: &Term,
        over: Over,
    ) -> Result<Scaled, SpecError> {
        let (mut parts, written) = (Vec::new(), term);
        for term in &self.scope.expand_term(term) {
            let nest = self.scope.nests([term], self.source)?.remove(0);
            let over =
                self.scope.narrow_to_row(written, &nest.indices, nest.axis, over, self.source)?;
            let is_partial = self.scope.is_partial(written);
            let indices = [self.indices.clone(), nest.indices].concat();
            let mut inner = Lowering::new(self.scope, self.source, nest.axis, indices);
            let ((expr, decimals), presence) = (inner.scaled(term)?, inner.presence);
            if !nest.pinned.is_empty() || term.parts().any(Term::is_total) {
                return Err(
                    self.error(term, "a total runs over whole rows, and holds no other total")
                );
            }
            let negated = |expr| match operator {
                Operator::Min => Expr::Constant(0).join(Operator::Subtract, expr),
                _ => expr,
            };
            let span = self.span(nest.axis, over);
            if is_partial && span.len() > 1 {
                let error =
                    self.error(term, "it is not clear whether this is of each row or of the table");
                return Err(error.help(
                    "write `A_{i,1} + ... + A_{i,M}` for each row, or `sum of A` for the table",
                ));
            }
            let own = if operator == Operator::Add { operator } else { Operator::Max };
            if span.is_empty() {
                parts.push((expr, decimals, false));
            } else {
                let total = Total { operator: own, term: negated(expr), span, presence };
                parts.push((negated(self.scope.model.total(total)), decimals, true));
            }
        }
        if parts.len() == 1 && !parts[0].2 && over != Over::WholeInput
            || parts.iter().any(|part| part.1 != parts[0].1)
        {
            return Err(self
                .error(term, "this has only one value")
                .help("a total is of a row, or of a value in a `repeat` block"));
        }
        let (first, decimals, _) = parts.remove(0);
        Ok((parts.into_iter().fold(first, |all, (part, ..)| all.join(operator, part)), decimals))
    }

    /// The axes that an aggregate of values on `axis` runs over: their row or table, or for a
    /// single value its block. Axes that the enclosing comparison already runs over are left out,
    /// unless none would remain.
    pub(super) fn span(&self, axis: AxisId, over: Over) -> Vec<AxisId> {
        let (model, mut path) = (&self.scope.model, self.scope.model.path(axis));
        let block = path.iter().rposition(|&axis| model.axes[axis].is_block);
        let last = path.len().saturating_sub(1);
        let start = match over {
            Over::WholeInput => return path,
            Over::OneRow => last,
            Over::Default => block.map_or(0, |block| (block + 1).min(last)),
        };
        let shared = path.iter().filter(|&&axis| model.is_within(self.axis, axis)).count();
        path.split_off(if shared <= last { start.max(shared) } else { start })
    }

    pub(super) fn count(
        &mut self,
        term: &Term,
        token: &str,
        string: Option<&Term>,
        over: Over,
    ) -> Result<Expr, SpecError> {
        let (name, value) = match string {
            None => {
                let mut found = Vec::new();
                tags(&self.scope.model.layout, token, &mut found);
                let [only] = found[..] else {
                    return Err(self.error(
                        term,
                        "exactly one line of a `one of:` must start with this token",
                    ));
                };
                only
            }
            Some(string) => {
                let reference = self.scope.reference(string, false, self.source)?;
                let (name, is_pinned) = (reference.name, self.scope.is_pinned(&reference));
                let is_allowed =
                    |&value: &i128| !is_pinned && self.scope.model.names[name].allows(value);
                let Some(value) = self.scope.value_of(name, token).filter(is_allowed) else {
                    let message =
                        "this is not one of the characters or words of a whole string or row";
                    return Err(self.error(term, message));
                };
                (name, value)
            }
        };
        let Name { axis, presence, .. } = self.scope.model.names[name];
        let (term, span) = (Expr::Is(name, value), self.span(axis, over));
        if span.is_empty() {
            return Ok(term);
        }
        Ok(self.scope.model.total(Total { operator: Operator::Add, term, span, presence }))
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

    /// Narrows `over` to one row if dots run over the last index, as in `A_{i,1} + ... + A_{i,M}`.
    /// Dots over another index would mean a column, which is refused.
    pub(super) fn narrow_to_row(
        &self,
        term: &Term,
        indices: &[(Term, Expr)],
        axis: AxisId,
        over: Over,
        source: &Source,
    ) -> Result<Over, SpecError> {
        let running = indices.iter().find(|(index, _)| *index == term.dots_index());
        match running.map(|(_, index)| index.split().0) {
            Some(index) if index != Some(&Expr::Index(axis)) => {
                let error = source.error_at(
                    &term.span,
                    "this runs over a column, and only rows and tables can be run over",
                );
                Err(error.help("leave it to --validator"))
            }
            Some(_) if over != Over::WholeInput => Ok(Over::OneRow),
            _ => Ok(over),
        }
    }
}

/// Collects the tag and the number of each `one of:` line that starts with the token.
fn tags(nodes: &[Node], token: &str, found: &mut Vec<(NameId, i128)>) {
    for node in nodes {
        match node {
            Node::Loop(_, body) | Node::Until { body, .. } => tags(body, token, found),
            Node::Choice { tag, lines } => found.extend(
                (0..).zip(lines).filter(|(_, line)| line.0 == token).map(|(line, _)| (*tag, line)),
            ),
            Node::Value(_) | Node::Literal(_) | Node::LineEnd => {}
        }
    }
}
