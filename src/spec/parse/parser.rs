//! The cursor over the tokens of one line. Other files add a method for each rule of the grammar,
//! which is in `docs/spec-grammar.md`.

use std::ops::Range;

use super::Line;
use super::ast::{Term, TermKind};
use super::constraints::Fact;
use super::lexer::{COMPARISONS, Token};
use super::resolve::Scope;
use crate::spec::error::{Source, SpecError};

const MAX_DEPTH: usize = 32;

#[derive(Clone)]
pub(super) struct Parser<'l> {
    pub source: &'l Source,
    /// Those that are still to be read.
    pub tokens: &'l [Token],
    /// Empty while the layout is parsed.
    pub scope: &'l Scope,
    /// What the reading so far takes for granted, such as that `A_1, ..., A_N` is a whole row.
    pub assumptions: Vec<Fact>,
    pub is_in_subscript: bool,
    depth: usize,
}

impl<'l> Parser<'l> {
    pub(super) fn new(Line { source, tokens, .. }: &'l Line, scope: &'l Scope) -> Self {
        Self { source, tokens, scope, assumptions: Vec::new(), is_in_subscript: false, depth: 0 }
    }

    pub(super) fn next(&mut self) -> Option<&'l Token> {
        self.tokens.split_off_first()
    }

    /// Whether the next tokens are this phrase. `|` separates alternatives: "is|are at most".
    pub(super) fn sees(&self, phrase: &str) -> bool {
        let mut tokens = self.tokens.iter();
        phrase.split(' ').all(|options| {
            let is_option =
                |token: &Token| token.is(options) || options.split('|').any(|it| token.is(it));
            tokens.next().is_some_and(is_option)
        })
    }

    /// Consumes the whole phrase or nothing.
    pub(super) fn take(&mut self, phrase: &str) -> bool {
        self.sees(phrase) && self.tokens.split_off(..phrase.split(' ').count()).is_some()
    }

    /// Consumes the first of these phrases that comes next.
    pub(super) fn take_any(&mut self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.take(phrase))
    }

    /// Consumes each of these optional phrases in turn.
    pub(super) fn take_each(&mut self, phrases: &[&str]) {
        phrases.iter().for_each(|phrase| _ = self.take(phrase));
    }

    pub(super) fn unexpected(&self, expected: &str) -> SpecError {
        let end = self.source.span.end;
        match self.tokens.first().map(|token| self.source.at(token.span.clone())) {
            Some(found) => found.error(format!("expected {expected}, found `{}`", found.part())),
            None => self
                .source
                .error_at(&(end..end), format!("expected {expected}, found the end of the line")),
        }
    }

    pub(super) fn expect(&mut self, options: &str) -> Result<(), SpecError> {
        if self.take(options) {
            return Ok(());
        }
        let first = options.split('|').find(|it| !it.is_empty()).unwrap_or(options);
        Err(self.unexpected(&format!("`{first}`")))
    }

    pub(super) fn finish(&self) -> Result<(), SpecError> {
        if self.tokens.is_empty() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    pub(super) fn warn(&self, message: &str) {
        self.scope.warn(self.source, message);
    }

    /// The bytes of the tokens that were consumed since `before`.
    pub(super) fn span_since(&self, before: &[Token]) -> Range<usize> {
        let read = &before[..before.len() - self.tokens.len()];
        let ends = read.first().zip(read.last());
        ends.map(|(first, last)| first.span.start..last.span.end).unwrap_or_default()
    }

    pub(super) fn spanned(&self, before: &[Token], kind: TermKind) -> Term {
        Term { kind, span: self.span_since(before) }
    }

    /// Runs a rule that may not fit. If it does not, it leaves no trace.
    pub(super) fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (before, warnings) = (self.clone(), self.scope.warnings.borrow().len());
        rule(self).or_else(|| {
            self.scope.warnings.borrow_mut().truncate(warnings);
            *self = before;
            None
        })
    }

    /// Runs a rule that may come to call itself.
    pub(super) fn nested<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, SpecError>,
    ) -> Result<T, SpecError> {
        if self.depth == MAX_DEPTH {
            return Err(self.source.error(format!("an expression may nest {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let parsed = rule(self);
        self.depth -= 1;
        parsed
    }

    /// Whether a bracket comes next that holds a statement, as `(i < j)` does and `(i + j)` not.
    pub(super) fn sees_bracketed_statement(&self) -> bool {
        let (mut brackets, mut braces) = (0, 0);
        let mut inside = self.tokens.iter().map_while(|token| {
            brackets += i32::from(token.is("(")) - i32::from(token.is(")"));
            braces += i32::from(token.is("{")) - i32::from(token.is("}"));
            (brackets > 0).then_some((token, braces))
        });
        inside.any(|(token, braces)| {
            braces == 0 && (token.is_any(COMPARISONS) || token.is_any("∈ is are for inclusive"))
        })
    }
}
