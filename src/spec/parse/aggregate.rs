//! Parses `sum of`, `∑`, `max of`, `min of`, `count of` and `length of`, and what they run over.

use super::ast::{Over, Term, TermKind};
use super::constraints::Fact;
use super::lexer::TokenKind::{Number, Quoted, Word};
use super::lexer::{COMPARISONS, Token};
use super::parser::Parser;
use crate::spec::error::SpecError;
use crate::spec::model::expr::Operator;

const TOTALS: [(&str, Operator); 3] = [
    ("sum|sums|total of", Operator::Add),
    ("max|maximum of", Operator::Max),
    ("min|minimum of", Operator::Min),
];

impl Parser<'_> {
    /// `None` if no aggregate comes next.
    pub(super) fn aggregate(&mut self) -> Result<Option<TermKind>, SpecError> {
        if self.take("length|lengths of") {
            self.take_each(&["all", "the", "string|strings"]);
            let string = self.power()?;
            self.assumptions.push(Fact::String(string.clone(), None));
            return Ok(Some(string.size().kind));
        }
        if self.take("count|number of") {
            return self.count().map(Some);
        }
        if self.take("∑") {
            return self.sigma().map(Some);
        }
        let operator = match TOTALS.iter().find(|(words, _)| self.take(words)) {
            Some((_, operator)) => *operator,
            None if self.sees("total length") && self.take("total") => Operator::Add,
            None => return Ok(None),
        };
        self.take_each(&["all", "values of"]);
        // In "sum of n + m over all test cases", `over` shows where the operand ends.
        let end = self
            .tokens
            .iter()
            .find(|it| it.is_any("over across of ∑ , and") || it.is_any(COMPARISONS));
        let term = if end.is_some_and(|it| it.is_any("over across")) {
            self.term()?
        } else {
            self.product(false)?
        };
        self.take("values");
        let (term, over) = self.over(term)?;
        Ok(Some(term.total(operator, over).kind))
    }

    fn count(&mut self) -> Result<TermKind, SpecError> {
        let (row, token) = match self.tokens {
            [_, next, ..] if next.is("_") => (self.name()?, None),
            [Token { kind: Quoted(token) | Number(token) | Word(token), .. }, ..] => {
                self.next();
                if !self.take("in") {
                    return Ok(TermKind::Lines(token.clone()));
                }
                (self.power()?, Some(token.clone()))
            }
            _ => return Err(self.unexpected("a token in quotes")),
        };
        let (term, over) = self.over(row.with(TermKind::Is(row.clone().into(), token)))?;
        Ok(term.total(Operator::Add, over).kind)
    }

    /// What follows `∑`: no limits, an index as in `_i`, or `_{i=1}^N`.
    fn sigma(&mut self) -> Result<TermKind, SpecError> {
        let (mut index, mut ends) = (None, None);
        if self.take("_") {
            let has_braces = self.take("{");
            index = Some(self.name()?);
            if has_braces && !self.take("}") {
                self.expect("=")?;
                let first = self.term_before("}")?;
                self.expect("^")?;
                ends = Some([first, self.power()?]);
            }
        }
        let term = self.product(false)?;
        let Some(index) = index else {
            let (before, model) = (self.tokens.len(), &self.scope.model);
            let path = self.scope.last_name(&term).map(|name| model.path(model.token_axis(name)));
            let (term, over) = self.over(term)?;
            if before == self.tokens.len()
                && path.is_some_and(|it| it.len() > 1 && Some(it[0]) == model.datasets())
            {
                self.warn(
                    "each test case has its own sum. Add `in each test case`, or `over all test \
                     cases`",
                );
            }
            return Ok(term.total(Operator::Add, over).kind);
        };
        let term = self.running(term, &index)?;
        self.assumptions.extend(ends.map(|ends| Fact::WholeRow(term.clone(), ends)));
        Ok(term.total(Operator::Add, Over::Running).kind)
    }

    /// The term with a running index in place of this one.
    fn running(&self, term: Term, index: &Term) -> Result<Term, SpecError> {
        if index.word().is_some() && term.parts().any(|part| part == index) {
            return Ok(term.replacing(index, &index.running_index()));
        }
        let message = format!("this is no index of `{}`", self.source.quote(&term.span));
        Err(self.source.error_at(&index.span, message))
    }

    /// Parses an optional "over all test cases", "in each test case", "over j" or "over (i, j)".
    pub(super) fn over(&mut self, mut term: Term) -> Result<(Term, Over), SpecError> {
        let over = if self.take("in|for|within each|every") {
            let model = &self.scope.model;
            if self
                .scope
                .last_name(&term)
                .is_some_and(|it| Some(model.token_axis(it)) == model.datasets())
            {
                let text = self.source.quote(&term.span);
                self.warn(&format!(
                    "`{text}` has one value in each turn, and all are added up. Write `over all \
                     test cases`, or leave `sum of` out"
                ));
            }
            self.take("test");
            self.expect("case|testcase").map(|()| Over::Default)?
        } else if self.take("over|across|in|for|among all|the") {
            self.take_each(&["the", "test"]);
            // Queries may be in test cases, and then each has its own sum.
            let over = if self.sees("queries") { Over::Default } else { Over::WholeInput };
            self.expect("cases|testcases|tests|queries|datasets")?;
            self.take_any(&["in a|one|each single input|file", "in a|one|each|the input|file"]);
            over
        } else if self.take("over") {
            for index in if self.take("(") { self.list(")")? } else { vec![self.name()?] } {
                term = self.running(term, &index)?;
            }
            Over::Running
        } else {
            Over::Default
        };
        Ok((term, over))
    }
}
