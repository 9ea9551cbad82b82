//! Splits words that are several names run together, as a paste or a formula leaves them.

use super::{Scope, Slot};
use crate::spec::error::Source;
use crate::spec::model::expr::Operator;
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::layout::subscripts::split_subscript;

impl Scope {
    /// `NM` is `N * M`, `ai` is `a_i`, `x1` is `x_1`, `an` is `a_n` for a row that ends there, and
    /// `A_{ij}` is `A_{i,j}`.
    pub(in crate::spec::parse) fn split_names(&self, term: &Term, source: &Source) -> Term {
        term.rewritten(&|part| self.split(part, source))
    }

    fn split(&self, term: &Term, source: &Source) -> Option<Term> {
        let children = || term.children().iter().map(|child| self.split_names(child, source));
        if let TermKind::Binary(Operator::Power, sides) = &term.kind
            && let Some(Term { kind: TermKind::Binary(Operator::Multiply, factors), .. }) =
                sides[0].name().and_then(|_| self.split(&sides[0], source))
        {
            let power = factors[1].clone().join(Operator::Power, children().nth(1)?);
            return Some(factors[0].clone().join(Operator::Multiply, power));
        }
        let (base, subscripts) = term.name()?;
        if self.is_declared(base) {
            let is_matrix = self.with_base(base).any(|symbol| symbol.slots.len() > 1);
            let is_joined = |only: &&Term| match &only.kind {
                TermKind::Name(word, own) => {
                    own.is_empty() && word.len() == 2 && !self.is_declared(word)
                }
                TermKind::Number(11..=99, 0) => true,
                _ => false,
            };
            let only = subscripts
                .first()
                .filter(|_| is_matrix && subscripts.len() == 1)
                .filter(is_joined)?;
            let digits = only.integer().unwrap_or(0).to_string();
            return Some(term.rebuilt(split_subscript(only, &digits)?.into()));
        }
        let name = |base: &str, subscripts| term.with(TermKind::Name(base.to_owned(), subscripts));
        let splits = (1..base.len()).rev().filter_map(|at| base.split_at_checked(at));
        splits.filter(|(head, _)| self.is_declared(head)).find_map(|(head, rest)| {
            let subscript =
                rest.parse().map_or(name(rest, Vec::new()), |number| term.number(number));
            if self.has_subscripts(head) && subscripts.is_empty() {
                if subscript.integer().is_some()
                    || self.is_index(&subscript)
                    || self.ends_at(head, &subscript)
                {
                    return Some(name(head, vec![subscript]));
                } else if self.is_row(head) && self.is_declared(rest) {
                    self.warn(
                        source,
                        &format!(
                            "`{base}` is read as a product. Write `{head} * {rest}`, or \
                             `{head}_{rest}`"
                        ),
                    );
                }
            }
            let tail = name(rest, children().collect());
            // Longer words that happen to be made of names are more likely prose.
            let tail = if self.is_declared(rest) {
                tail
            } else {
                self.split(&tail, source).filter(|_| base.len() <= 4)?
            };
            Some(name(head, Vec::new()).join(Operator::Multiply, tail))
        })
    }

    /// Whether this name gives the length of the row.
    fn ends_at(&self, row: &str, length: &Term) -> bool {
        let counts = self.with_base(row).filter_map(|symbol| match symbol.slots[..] {
            [Slot::Axis(axis, _)] if self.is_row(row) => Some(&self.model.axes[axis].count),
            _ => None,
        });
        counts.flat_map(|count| count.names()).any(|name| Some(name) == self.last_name(length))
    }
}
