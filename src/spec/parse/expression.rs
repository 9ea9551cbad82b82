//! Parses arithmetic, names with their subscripts, and lists of terms.

use super::ast::{Over, Term, TermKind};
use super::constraints::Fact;
use super::lexer::{DOTS, Token, TokenKind};
use super::parser::Parser;
use super::progression::{Member, Progression};
use crate::spec::error::SpecError;
use crate::spec::model::LARGEST;
use crate::spec::model::expr::Operator;

pub(super) const MAX_DECIMALS: u32 = 18;
pub(super) const TOO_LARGE: &str = "a number may be at most 10^37";

const FUNCTIONS: [(&str, Operator); 3] =
    [("min", Operator::Min), ("max", Operator::Max), ("gcd", Operator::Gcd)];

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Result<Term, SpecError> {
        let before = self.tokens;
        let (mut terms, mut signs) = (vec![self.product(true)?], Vec::new());
        while self.sees("+|-") {
            signs.push(if self.sees("+") { Operator::Add } else { Operator::Subtract });
            self.next();
            terms.push(self.product(true)?);
        }
        if terms.len() > 1 && !signs.contains(&Operator::Subtract) {
            terms = self.with_totals(terms, Operator::Add)?;
        }
        let first = terms.remove(0);
        let sum =
            terms.into_iter().zip(signs).fold(first, |sum, (term, sign)| sum.join(sign, term));
        Ok(self.spanned(before, sum.kind))
    }

    /// Without `may_divide` it stops at `/` and `%`, as the operand of `sum of` does.
    pub(super) fn product(&mut self, may_divide: bool) -> Result<Term, SpecError> {
        let (before, mut has_divided) = (self.tokens, false);
        let mut product = self.power()?;
        while let Some(next) = self.tokens.first().filter(|_| !product.is_dots()) {
            let is_bracket = next.is("(") && !self.sees_bracketed_statement();
            let divides = may_divide && next.is_any("/ % mod");
            if divides || next.is("*") {
                self.next();
            } else if !is_bracket && (next.is_spaced || next.word().is_none() || next.is("mod")) {
                break;
            } else if has_divided
                || (!next.is_math
                    && (next.is_spaced
                        || ends_in_exponent(&before[..before.len() - self.tokens.len()])))
            {
                // The `*` may be left out, as in `2N`. In `K/2N`, `2^2N` and `9 (0-9)` it may not
                // be meant so.
                let left = self.source.quote(&product.span);
                self.warn(&format!(
                    "all of `{left}` is multiplied by what follows it. If that is meant, write \
                     `{left} * ...`; otherwise add brackets, or take a remark out"
                ));
            }
            let right = self.power()?;
            let kind = match divides {
                true if next.is("/") => TermKind::Quotient(vec![product, right], false),
                true => product.join(Operator::Remainder, right).kind,
                false => product.join(Operator::Multiply, right).kind,
            };
            (product, has_divided) = (self.spanned(before, kind), divides);
        }
        Ok(product)
    }

    pub(super) fn power(&mut self) -> Result<Term, SpecError> {
        self.nested(|parser| {
            let before = parser.tokens;
            let kind =
                if parser.take("-") { parser.power()?.negated().kind } else { parser.atom()? };
            let mut term = parser.spanned(before, kind);
            if parser.take("^") {
                term = term.join(Operator::Power, parser.power()?);
            }
            let is_name = !parser.is_in_subscript && before[0].word().is_some();
            Ok(if is_name { parser.scope.split_names(&term, parser.source) } else { term })
        })
    }

    fn atom(&mut self) -> Result<TermKind, SpecError> {
        if self.tokens.get(1).is_some_and(|next| next.word().is_some()) {
            self.take("the");
        }
        if let Some(total) = self.aggregate()? {
            return Ok(total);
        }
        if let Some((_, operator)) = FUNCTIONS.iter().find(|(name, _)| self.take_function(name)) {
            // LaTeX may have both kinds of bracket, as in `\min{(a, b)}`.
            let terms = match &self.list(")|}")?[..] {
                [only] => only.members().to_vec(),
                several => several.to_vec(),
            };
            return self.combined(terms, *operator);
        }
        let Some(token) = self.tokens.first() else {
            return Err(self.unexpected("a number or a name"));
        };
        Ok(if self.take_function("abs") {
            self.term_before(")|}")?.size().kind
        } else if self.take_function("floor") || self.take_function("ceil") {
            self.rounded(token.is("ceil"), ")|}")?
        } else if self.take("⌊|⌈") {
            self.rounded(token.is("⌈"), "⌋")?
        } else if self.take("|") {
            self.term_before("|")?.size().kind
        } else if self.take("frac {") {
            let above = self.term_before("}")?;
            self.expect("{")?;
            TermKind::Quotient(vec![above, self.term_before("}")?], true)
        } else if self.take("(|{") {
            self.bracketed(token)?
        } else if token.word().is_some() {
            self.name()?.kind
        } else {
            let kind = match &token.kind {
                TokenKind::Number(digits) => number(digits).ok_or_else(|| {
                    let message = format!("{TOO_LARGE}, with {MAX_DECIMALS} decimals");
                    self.source.error_at(&token.span, message)
                })?,
                TokenKind::Quoted(text) => TermKind::Quoted(text.clone()),
                TokenKind::Sign(DOTS) => TermKind::Dots,
                _ => return Err(self.unexpected("a number or a name")),
            };
            self.next();
            kind
        })
    }

    fn take_function(&mut self, name: &str) -> bool {
        self.sees(name) && self.take(&format!("{name} (|{{"))
    }

    pub(super) fn term_before(&mut self, close: &str) -> Result<Term, SpecError> {
        let term = self.term()?;
        self.expect(close).map(|()| term)
    }

    fn rounded(&mut self, is_upwards: bool, close: &str) -> Result<TermKind, SpecError> {
        let inner = self.term_before(close)?;
        let TermKind::Quotient(sides, _) = &inner.kind else {
            return Err(self.source.error_at(&inner.span, "only a quotient can be rounded"));
        };
        let signed = |term: Term| if is_upwards { term.negated() } else { term };
        Ok(signed(signed(sides[0].clone()).join(Operator::Divide, sides[1].clone())).kind)
    }

    /// One term, a tuple or a range, after the opening bracket.
    fn bracketed(&mut self, open: &Token) -> Result<TermKind, SpecError> {
        let mut terms = self.list(if open.is("(") { ")" } else { "}" })?;
        if terms.len() == 1 {
            return Ok(terms.remove(0).kind);
        }
        match self.with_rows(terms)? {
            terms if matches!(terms[..], [Term { kind: TermKind::Range(_), .. }]) => {
                Ok(terms[0].kind.clone())
            }
            terms if open.is("{") && terms.len() > 1 => {
                let error = self.source.error_at(&open.span, "sets cannot be compared");
                Err(error.help("for edges that do not repeat, write `(u, v) is a simple graph`"))
            }
            terms => Ok(TermKind::Tuple(terms)),
        }
    }

    /// Terms with commas between them, up to the closing bracket.
    pub(super) fn list(&mut self, close: &str) -> Result<Vec<Term>, SpecError> {
        let mut terms = vec![self.term()?];
        // In a subscript a space separates too: `S_{i j}` has two.
        while self.take(",")
            || self.continues_dots(&terms[terms.len() - 1])
            || (self.is_in_subscript && self.sees_operand())
        {
            terms.push(self.term()?);
        }
        self.expect(close).map(|()| terms)
    }

    /// Whether a list goes on after `last` with no comma, as it does in `1..N`.
    pub(super) fn continues_dots(&self, last: &Term) -> bool {
        self.sees(DOTS) || (last.is_dots() && self.sees_operand())
    }

    fn sees_operand(&self) -> bool {
        self.tokens.first().is_some_and(|it| it.word().or(it.number()).is_some())
    }

    /// A name with its subscripts.
    pub(super) fn name(&mut self) -> Result<Term, SpecError> {
        let before = self.tokens;
        let word = before.first().and_then(Token::word).ok_or_else(|| self.unexpected("a name"))?;
        self.next();
        let was_in_subscript = std::mem::replace(&mut self.is_in_subscript, true);
        let subscripts = self.subscripts(word);
        self.is_in_subscript = was_in_subscript;
        Ok(self.spanned(before, TermKind::Name(word.to_owned(), subscripts?)))
    }

    fn subscripts(&mut self, base: &str) -> Result<Vec<Term>, SpecError> {
        let mut subscripts = Vec::new();
        loop {
            let is_glued = self.tokens.first().is_some_and(|it| !it.is_spaced);
            // For a row, `A(i)` is an element, but `A(A-1)` is a product.
            let mut inside = self.tokens.iter().take_while(|it| !it.is(")"));
            let is_row = is_glued
                && subscripts.is_empty()
                && self.scope.is_row(base)
                && inside.all(|it| it.word() != Some(base));
            if self.take("_ {") {
                subscripts.extend(self.list("}")?.iter().flat_map(Term::members).cloned());
            } else if self.take("_ (") || (is_row && self.take("(")) {
                subscripts.extend(self.list(")")?);
            } else if is_glued && self.take("[") {
                subscripts.extend(self.list("]")?);
            } else if self.take("_") {
                let before = self.tokens;
                let kind = match before.first().map(|token| &token.kind) {
                    Some(TokenKind::Word(word)) => Some(TermKind::Name(word.clone(), Vec::new())),
                    Some(TokenKind::Number(digits)) => number(digits),
                    _ => None,
                };
                let kind = kind.ok_or_else(|| self.unexpected("a subscript"))?;
                self.next();
                subscripts.push(self.spanned(before, kind));
            } else {
                return Ok(subscripts);
            }
        }
    }

    /// Turns `A_1, ..., A_N` into `A` with a running index, and `1, ..., N` into a range.
    pub(super) fn with_rows(&mut self, mut terms: Vec<Term>) -> Result<Vec<Term>, SpecError> {
        while let Some((mut found, place)) = Progression::find(&terms) {
            let place = found.absorb(&terms, place, self.source)?;
            let span = terms[place.start].span.start..terms[place.end - 1].span.end;
            let Progression { index, ends, mut body } = found;
            if body == [index] {
                body[0].kind = TermKind::Range(ends.into());
            } else {
                let row = |term: &Term| Fact::WholeRow(term.clone(), ends.clone());
                self.assumptions.extend(body.iter().map(row));
            }
            terms.splice(place, body.into_iter().map(|it| Term { span: span.clone(), ..it }));
        }
        Ok(terms)
    }

    /// The same, but each row becomes its sum, its maximum or its minimum.
    fn with_totals(&mut self, terms: Vec<Term>, of: Operator) -> Result<Vec<Term>, SpecError> {
        let is_row = |term: &Term| term.parts_outside(Term::is_total).any(Term::is_running_index);
        let total = |term| if is_row(&term) { term.total(of, Over::Running) } else { term };
        Ok(self.with_rows(terms)?.into_iter().map(total).collect())
    }

    /// The arguments of `min`, `max` or `gcd` as one term. `max(A)` is of the whole row.
    fn combined(&mut self, terms: Vec<Term>, operator: Operator) -> Result<TermKind, SpecError> {
        let is_alone = matches!(&terms[..], [only] if !only.has_running_index());
        let mut terms = self.with_totals(terms, operator)?;
        let first = terms.remove(0);
        let first = if is_alone { first.total(operator, Over::Default) } else { first };
        Ok(terms.into_iter().fold(first, |all, term| all.join(operator, term)).kind)
    }
}

fn ends_in_exponent(tokens: &[Token]) -> bool {
    matches!(tokens, [.., sign, _] if sign.is("^"))
}

fn number(text: &str) -> Option<TermKind> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let shift = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let units = format!("{whole}{fraction}").parse::<i128>().ok()?;
    let units = units.checked_mul(10i128.checked_pow(shift.max(0).unsigned_abs())?)?;
    let decimals = shift.min(0).unsigned_abs();
    (units <= LARGEST && decimals <= MAX_DECIMALS).then_some(TermKind::Number(units, decimals))
}
