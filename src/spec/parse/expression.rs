//! A cursor over the tokens of one line, and the recursive-descent parser for expressions.

use super::ast::{Over, Term, TermKind};
use super::lexer::{DOTS, Token, TokenKind};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::LARGEST;
use crate::spec::model::expr::Operator;

const MAX_DEPTH: usize = 32;
pub(super) const MAX_DECIMALS: u32 = 18;
pub(super) const TOO_LARGE: &str = "a number may be at most 10^37";

const TOTALS: [(&str, Operator); 3] = [
    ("sum sums total", Operator::Add),
    ("max maximum", Operator::Max),
    ("min minimum", Operator::Min),
];

#[derive(Clone)]
pub(super) struct Parser<'l> {
    pub source: &'l Source,
    pub tokens: &'l [Token],
    pub ellipses: Vec<Ellipsis>,
    depth: usize,
}

/// An `A_1, ..., A_N` or a `∑` in a constraint. It is parsed as the whole row, and `ends` are
/// checked against the layout later.
#[derive(Clone)]
pub(super) struct Ellipsis {
    pub term: Term,
    pub ends: [Term; 2],
}

impl<'l> Parser<'l> {
    pub(super) fn new(source: &'l Source, tokens: &'l [Token]) -> Self {
        Self { source, tokens, ellipses: Vec::new(), depth: 0 }
    }

    pub(super) fn next(&mut self) -> Option<&'l Token> {
        self.tokens.split_off_first()
    }

    /// Whether the next token is one of `texts`, which are separated by spaces.
    pub(super) fn sees(&self, texts: &str) -> bool {
        self.tokens.first().is_some_and(|token| token.is_any(texts))
    }

    /// Consumes the next token if it is one of `texts`.
    pub(super) fn take(&mut self, texts: &str) -> bool {
        self.sees(texts) && self.next().is_some()
    }

    pub(super) fn skip(&mut self, texts: &str) {
        while self.take(texts) {}
    }

    /// Consumes a whole phrase or nothing. `|` separates alternatives, as in "is|are at most".
    pub(super) fn phrase(&mut self, words: &str) -> bool {
        let mut ahead = Self::new(self.source, self.tokens);
        let fits = words.split(' ').all(|word| ahead.take(&word.replace('|', " ")));
        self.tokens = if fits { ahead.tokens } else { self.tokens };
        fits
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

    pub(super) fn expect(&mut self, texts: &str) -> Result<(), SpecError> {
        if self.take(texts) {
            return Ok(());
        }
        Err(self.unexpected(&format!("`{}`", texts.split(' ').next().unwrap_or_default())))
    }

    pub(super) fn finish(&self) -> Result<(), SpecError> {
        if self.tokens.is_empty() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    /// A term that spans the tokens consumed since `before`.
    fn spanned(&self, before: &[Token], kind: TermKind) -> Term {
        let read = &before[..before.len() - self.tokens.len()];
        let span =
            read.first().zip(read.last()).map(|(first, last)| first.span.start..last.span.end);
        Term { kind, span: span.unwrap_or_default() }
    }

    pub(super) fn term(&mut self) -> Result<Term, SpecError> {
        let mut terms = vec![(Operator::Add, self.product("* / % mod")?)];
        while self.sees("+ -") {
            let operator = if self.sees("+") { Operator::Add } else { Operator::Subtract };
            self.next();
            terms.push((operator, self.product("* / % mod")?));
        }
        if let [(_, first), .., (_, last)] = &terms[..]
            && terms.iter().all(|(operator, _)| *operator == Operator::Add)
            && let Some(general) =
                self.fold_dots(&Vec::from_iter(terms.iter().map(|(_, term)| term.clone())))
        {
            let kind = TermKind::Total(Operator::Add, general.into(), self.over()?);
            return Ok(Term { kind, span: first.span.start..last.span.end });
        }
        let first = terms.remove(0).1;
        Ok(terms.into_iter().fold(first, |sum, (operator, term)| sum.join(operator, term)))
    }

    fn product(&mut self, signs: &str) -> Result<Term, SpecError> {
        let mut product = self.power()?;
        loop {
            let operator = match self.tokens.first() {
                Some(token) if token.is_any(signs) && token.is("/") => Operator::Divide,
                Some(token) if token.is_any(signs) && !token.is("*") => Operator::Remainder,
                // The `*` may be left out, as in `2N` and `N(N-1)`.
                Some(token)
                    if token.is_any("* (") || (!token.is_spaced && token.word().is_some()) =>
                {
                    Operator::Multiply
                }
                _ => return Ok(product),
            };
            self.take(signs);
            product = product.join(operator, self.power()?);
        }
    }

    fn power(&mut self) -> Result<Term, SpecError> {
        let before = self.tokens;
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.source.error(format!("an expression may nest {MAX_DEPTH} deep")));
        }
        let mut term = if self.take("-") {
            let operand = self.power()?;
            self.spanned(before, operand.negated().kind)
        } else {
            let kind = self.atom(false)?;
            self.spanned(before, kind)
        };
        if self.take("^") {
            term = term.join(Operator::Power, self.power()?);
        }
        self.depth -= 1;
        Ok(term)
    }

    fn atom(&mut self, is_subscript: bool) -> Result<TermKind, SpecError> {
        if self.tokens.get(1).is_some_and(|next| next.word().is_some()) {
            self.take("the");
        }
        if let Some(total) = self.total()? {
            return Ok(total);
        }
        let (at, Some(token)) = (Self::new(self.source, self.tokens), self.next()) else {
            return Err(self.unexpected("a number or a name"));
        };
        Ok(match &token.kind {
            TokenKind::Number(digits) => number(digits).ok_or_else(|| {
                self.source
                    .error_at(&token.span, format!("{TOO_LARGE}, with {MAX_DECIMALS} decimals"))
            })?,
            TokenKind::Quoted(text) => TermKind::Quoted(text.clone()),
            TokenKind::Sign(DOTS) => TermKind::Dots,
            TokenKind::Sign("|") => {
                let inner = self.term()?;
                self.expect("|")?;
                TermKind::Size(inner.into())
            }
            TokenKind::Sign(open @ ("(" | "{")) => {
                match self.list(if *open == "(" { ")" } else { "}" })? {
                    terms if terms.len() == 1 => terms[0].kind.clone(),
                    terms
                        if *open == "{"
                            && !is_subscript
                            && terms.iter().all(|term| term.kind != TermKind::Dots) =>
                    {
                        let error = self.source.error_at(&token.span, "sets cannot be compared");
                        return Err(error.help(
                            "for edges that do not repeat, write `(u, v) is a simple graph`",
                        ));
                    }
                    terms => TermKind::Tuple(terms),
                }
            }
            TokenKind::Sign("frac") => {
                self.expect("{")?;
                let above = self.term()?;
                self.expect("}")?;
                self.expect("{")?;
                let below = self.term()?;
                self.expect("}").map(|()| TermKind::Fraction(vec![above, below]))?
            }
            TokenKind::Sign(open @ ("⌊" | "⌈")) => {
                let inner = self.term()?;
                self.expect("⌋")?;
                let (TermKind::Fraction(sides) | TermKind::Binary(Operator::Divide, sides)) =
                    &inner.kind
                else {
                    return Err(self
                        .source
                        .error_at(&inner.span, "only a quotient can be rounded"));
                };
                let signed = |term: Term| if *open == "⌊" { term } else { term.negated() };
                signed(signed(sides[0].clone()).join(Operator::Divide, sides[1].clone())).kind
            }
            TokenKind::Word(word) if token.is_any("min max abs") && self.take("( {") => {
                let operator = if word == "min" { Operator::Min } else { Operator::Max };
                let joined =
                    self.list(") }")?.into_iter().reduce(|one, other| one.join(operator, other));
                let term = joined.ok_or_else(|| at.unexpected("a list"))?;
                if token.is("abs") { term.size().kind } else { term.kind }
            }
            TokenKind::Word(word) => TermKind::Name(word.clone(), self.subscripts()?),
            TokenKind::Sign(_) | TokenKind::Unknown => {
                return Err(at.unexpected("a number or a name"));
            }
        })
    }

    /// Parses terms up to the closing bracket. `A_1, ..., A_N` becomes one term.
    pub(super) fn list(&mut self, close: &str) -> Result<Vec<Term>, SpecError> {
        let mut terms = vec![self.term()?];
        // In braces a space separates too: `S_{i j}` has two subscripts.
        let is_operand = |it: &Token| matches!(it.kind, TokenKind::Word(_) | TokenKind::Number(_));
        while self.take(",") || (close == "}" && self.tokens.first().is_some_and(is_operand)) {
            terms.push(self.term()?);
        }
        self.expect(close)?;
        Ok(self.without_dots(terms))
    }

    /// A name with its subscripts.
    pub(super) fn name(&mut self) -> Result<Term, SpecError> {
        let before = self.tokens;
        let word = before.first().and_then(Token::word).ok_or_else(|| self.unexpected("a name"))?;
        self.next();
        let kind = TermKind::Name(word.to_owned(), self.subscripts()?);
        Ok(self.spanned(before, kind))
    }

    fn subscripts(&mut self) -> Result<Vec<Term>, SpecError> {
        let mut subscripts = Vec::new();
        while self.take("_") {
            let before = self.tokens;
            let kind = match before.first().and_then(Token::word) {
                Some(word) if self.next().is_some() => TermKind::Name(word.to_owned(), Vec::new()),
                _ if self.sees("{ (")
                    || before.first().is_some_and(|it| matches!(it.kind, TokenKind::Number(_))) =>
                {
                    self.atom(true)?
                }
                _ => return Err(self.unexpected("a subscript")),
            };
            match kind {
                TermKind::Tuple(terms) => subscripts.extend(terms),
                kind => subscripts.push(self.spanned(before, kind)),
            }
        }
        Ok(subscripts)
    }

    fn total(&mut self) -> Result<Option<TermKind>, SpecError> {
        if self.phrase("length|lengths of") {
            self.skip("all the string strings");
            return Ok(Some(self.power()?.size().kind));
        }
        if self.phrase("count|number of") {
            let token = self.tokens.first().and_then(|token| match &token.kind {
                TokenKind::Quoted(text) | TokenKind::Number(text) | TokenKind::Word(text) => {
                    Some(text.clone())
                }
                TokenKind::Sign(_) | TokenKind::Unknown => None,
            });
            let token = token.ok_or_else(|| self.unexpected("a token in quotes"))?;
            self.next();
            let string = self.take("in").then(|| self.power()).transpose()?;
            return Ok(Some(TermKind::Count(token, string.map(Box::new), Over::Default)));
        }
        let named = TOTALS
            .iter()
            .find(|(words, _)| self.phrase(&format!("{} of", words.replace(' ', "|"))));
        let (operator, limits) = match named {
            Some((_, operator)) => (*operator, None),
            None if self.tokens.get(1).is_some_and(|it| it.is("length")) && self.take("total") => {
                (Operator::Add, None)
            }
            None if self.take("∑") => (Operator::Add, self.limits()?),
            None => return Ok(None),
        };
        self.take("all");
        self.phrase("values of");
        let mut term = self.product("*")?;
        if let Some((index, ends)) = limits {
            term = term.replacing(&index, &term.dots_index());
            self.ellipses.push(Ellipsis { term: term.clone(), ends });
        }
        self.take("values");
        Ok(Some(TermKind::Total(operator, term.into(), self.over()?)))
    }

    /// Parses an optional "over all test cases" or "in each test case".
    pub(super) fn over(&mut self) -> Result<Over, SpecError> {
        if self.phrase("in|for|within each|every test") || self.phrase("in|for|within each|every") {
            return self.expect("case testcase").map(|()| Over::Default);
        }
        if !self.phrase("over|across|in|for|among all|the") {
            return Ok(Over::Default);
        }
        self.skip("the test");
        // Queries may be in test cases, and then each has its own sum.
        let over = if self.sees("queries") { Over::Default } else { Over::WholeInput };
        self.expect("cases testcases tests queries datasets")?;
        let _ = self.phrase("in a|one|each single input|file")
            || self.phrase("in a|one|each|the input|file");
        Ok(over)
    }

    /// Parses the index and the limits of `\sum_{i=1}^N`.
    fn limits(&mut self) -> Result<Option<(Term, [Term; 2])>, SpecError> {
        if !self.phrase("_ {") {
            return self.subscripts().map(|_| None);
        }
        let index = self.term()?;
        if self.take("}") {
            return Ok(None);
        }
        self.expect("=")?;
        let first = self.term()?;
        self.expect("}")?;
        self.expect("^")?;
        Ok(Some((index, [first, self.power()?])))
    }

    /// Turns the terms `A_1`, `A_2`, `...`, `A_N` into one `A` with a running index.
    fn fold_dots(&mut self, terms: &[Term]) -> Option<Term> {
        let (first, rest) = terms.split_first()?;
        let index = first.dots_index();
        let (term, ends) = first.generalised(rest.last()?, &index)?;
        let is_alike =
            |term: &Term| term.kind == TermKind::Dots || first.generalised(term, &index).is_some();
        (rest.iter().any(|term| term.kind == TermKind::Dots) && rest.iter().all(is_alike))
            .then_some(())?;
        self.ellipses.push(Ellipsis { term: term.clone(), ends });
        Some(term)
    }

    pub(super) fn without_dots(&mut self, terms: Vec<Term>) -> Vec<Term> {
        self.fold_dots(&terms).map_or(terms, |general| vec![general])
    }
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
