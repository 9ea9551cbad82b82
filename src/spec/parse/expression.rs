//! Reads terms from the tokens of one line.

use super::lex::{DOTS, Lexeme, Token};
use super::term::{Form, Reach, Term};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::LARGEST;
use crate::spec::model::expr::Operator;

const DEEPEST_TERM: usize = 32;
pub(super) const MOST_DECIMALS: u32 = 18;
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
    pub sweeps: Vec<Sweep>,
    depth: usize,
}

/// Dots or a `∑` that were taken for a whole row, which is checked once the rows are known.
#[derive(Clone)]
pub(super) struct Sweep {
    pub term: Term,
    pub ends: [Term; 2],
}

impl<'l> Parser<'l> {
    pub(super) fn new(source: &'l Source, tokens: &'l [Token]) -> Self {
        Self { source, tokens, sweeps: Vec::new(), depth: 0 }
    }

    pub(super) fn next(&mut self) -> Option<&'l Token> {
        self.tokens.split_off_first()
    }

    /// Whether the next token is one of these.
    pub(super) fn sees(&self, texts: &str) -> bool {
        self.tokens.first().is_some_and(|token| token.is_any(texts))
    }

    pub(super) fn take(&mut self, texts: &str) -> bool {
        self.sees(texts) && self.next().is_some()
    }

    pub(super) fn skip(&mut self, texts: &str) {
        while self.take(texts) {}
    }

    /// Takes all of these tokens in order, or none. `|` stands between other words for a place.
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

    /// What was read since `before`.
    fn made(&self, before: &[Token], form: Form) -> Term {
        let read = &before[..before.len() - self.tokens.len()];
        let span =
            read.first().zip(read.last()).map(|(first, last)| first.span.start..last.span.end);
        Term { form, span: span.unwrap_or_default() }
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
                self.sweep(&Vec::from_iter(terms.iter().map(|(_, term)| term.clone())))
        {
            let form = Form::Total(Operator::Add, general.into(), self.reach()?);
            return Ok(Term { form, span: first.span.start..last.span.end });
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
                // As in `2N` and `N(N-1)`.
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
        if self.depth > DEEPEST_TERM {
            return Err(self.source.error(format!("an expression may nest {DEEPEST_TERM} deep")));
        }
        let mut term = if self.take("-") {
            let operand = self.power()?;
            self.made(before, operand.negated().form)
        } else {
            let form = self.atom(false)?;
            self.made(before, form)
        };
        if self.take("^") {
            term = term.join(Operator::Power, self.power()?);
        }
        self.depth -= 1;
        Ok(term)
    }

    fn atom(&mut self, is_subscript: bool) -> Result<Form, SpecError> {
        if self.tokens.get(1).is_some_and(|next| next.word().is_some()) {
            self.take("the");
        }
        if let Some(total) = self.total()? {
            return Ok(total);
        }
        let (at, Some(token)) = (Self::new(self.source, self.tokens), self.next()) else {
            return Err(self.unexpected("a number or a name"));
        };
        Ok(match &token.lexeme {
            Lexeme::Number(digits) => number(digits).ok_or_else(|| {
                self.source
                    .error_at(&token.span, format!("{TOO_LARGE}, with {MOST_DECIMALS} decimals"))
            })?,
            Lexeme::Quoted(text) => Form::Quoted(text.clone()),
            Lexeme::Sign(DOTS) => Form::Dots,
            Lexeme::Sign("|") => {
                let inner = self.term()?;
                self.expect("|")?;
                Form::Size(inner.into())
            }
            Lexeme::Sign(open @ ("(" | "{")) => {
                match self.list(if *open == "(" { ")" } else { "}" })? {
                    terms if terms.len() == 1 => terms[0].form.clone(),
                    terms
                        if *open == "{"
                            && !is_subscript
                            && terms.iter().all(|term| term.form != Form::Dots) =>
                    {
                        let error = self.source.error_at(&token.span, "sets cannot be compared");
                        return Err(error.help(
                            "for edges that do not repeat, write `(u, v) is a simple graph`",
                        ));
                    }
                    terms => Form::Tuple(terms),
                }
            }
            Lexeme::Sign("frac") => {
                self.expect("{")?;
                let above = self.term()?;
                self.expect("}")?;
                self.expect("{")?;
                let below = self.term()?;
                self.expect("}").map(|()| Form::Fraction(vec![above, below]))?
            }
            Lexeme::Sign(open @ ("⌊" | "⌈")) => {
                let inner = self.term()?;
                self.expect("⌋")?;
                let (Form::Fraction(sides) | Form::Binary(Operator::Divide, sides)) = &inner.form
                else {
                    return Err(self
                        .source
                        .error_at(&inner.span, "only a quotient can be rounded"));
                };
                let signed = |term: Term| if *open == "⌊" { term } else { term.negated() };
                signed(signed(sides[0].clone()).join(Operator::Divide, sides[1].clone())).form
            }
            Lexeme::Word(word) if token.is_any("min max abs") && self.take("( {") => {
                let operator = if word == "min" { Operator::Min } else { Operator::Max };
                let joined =
                    self.list(") }")?.into_iter().reduce(|one, other| one.join(operator, other));
                let term = joined.ok_or_else(|| at.unexpected("a list"))?;
                if token.is("abs") { term.size().form } else { term.form }
            }
            Lexeme::Word(word) => Form::Name(word.clone(), self.subscripts()?),
            Lexeme::Sign(_) | Lexeme::Unknown => return Err(at.unexpected("a number or a name")),
        })
    }

    /// The terms up to the closing bracket, with `A_1, ..., A_N` as one.
    pub(super) fn list(&mut self, close: &str) -> Result<Vec<Term>, SpecError> {
        let mut terms = vec![self.term()?];
        // As in `S_{i j}`, which is then no number.
        let is_operand = |it: &Token| matches!(it.lexeme, Lexeme::Word(_) | Lexeme::Number(_));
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
        let form = Form::Name(word.to_owned(), self.subscripts()?);
        Ok(self.made(before, form))
    }

    fn subscripts(&mut self) -> Result<Vec<Term>, SpecError> {
        let mut subscripts = Vec::new();
        while self.take("_") {
            let before = self.tokens;
            let form = match before.first().and_then(Token::word) {
                Some(word) if self.next().is_some() => Form::Name(word.to_owned(), Vec::new()),
                _ if self.sees("{ (")
                    || before.first().is_some_and(|it| matches!(it.lexeme, Lexeme::Number(_))) =>
                {
                    self.atom(true)?
                }
                _ => return Err(self.unexpected("a subscript")),
            };
            match form {
                Form::Tuple(terms) => subscripts.extend(terms),
                form => subscripts.push(self.made(before, form)),
            }
        }
        Ok(subscripts)
    }

    fn total(&mut self) -> Result<Option<Form>, SpecError> {
        if self.phrase("length|lengths of") {
            self.skip("all the string strings");
            return Ok(Some(self.power()?.size().form));
        }
        if self.phrase("count|number of") {
            let token = self.tokens.first().and_then(|token| match &token.lexeme {
                Lexeme::Quoted(text) | Lexeme::Number(text) | Lexeme::Word(text) => {
                    Some(text.clone())
                }
                Lexeme::Sign(_) | Lexeme::Unknown => None,
            });
            let token = token.ok_or_else(|| self.unexpected("a token in quotes"))?;
            self.next();
            let string = self.take("in").then(|| self.power()).transpose()?;
            return Ok(Some(Form::Count(token, string.map(Box::new), Reach::Usual)));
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
            term = term.replacing(&index, &term.swept());
            self.sweeps.push(Sweep { term: term.clone(), ends });
        }
        self.take("values");
        Ok(Some(Form::Total(operator, term.into(), self.reach()?)))
    }

    /// Takes "over all test cases", if it comes.
    pub(super) fn reach(&mut self) -> Result<Reach, SpecError> {
        if self.phrase("in|for|within each|every test") || self.phrase("in|for|within each|every") {
            return self.expect("case testcase").map(|()| Reach::Usual);
        }
        if !self.phrase("over|across|in|for|among all|the") {
            return Ok(Reach::Usual);
        }
        self.skip("the test");
        // Queries may be in test cases, and then each has its own sum.
        let reach = if self.sees("queries") { Reach::Usual } else { Reach::WholeInput };
        self.expect("cases testcases tests queries datasets")?;
        let _ = self.phrase("in a|one|each single input|file")
            || self.phrase("in a|one|each|the input|file");
        Ok(reach)
    }

    /// The index and its ends in `\sum_{i=1}^N`.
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

    /// For `A_1`, `A_2`, dots and `A_N`: every `A`.
    fn sweep(&mut self, terms: &[Term]) -> Option<Term> {
        let (first, rest) = terms.split_first()?;
        let index = first.swept();
        let (term, ends) = first.generalised(rest.last()?, &index)?;
        let is_alike =
            |term: &Term| term.form == Form::Dots || first.generalised(term, &index).is_some();
        (rest.iter().any(|term| term.form == Form::Dots) && rest.iter().all(is_alike))
            .then_some(())?;
        self.sweeps.push(Sweep { term: term.clone(), ends });
        Some(term)
    }

    pub(super) fn without_dots(&mut self, terms: Vec<Term>) -> Vec<Term> {
        self.sweep(&terms).map_or(terms, |general| vec![general])
    }
}

fn number(text: &str) -> Option<Form> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let shift = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let units = format!("{whole}{fraction}").parse::<i128>().ok()?;
    let units = units.checked_mul(10i128.checked_pow(shift.max(0).unsigned_abs())?)?;
    let decimals = shift.min(0).unsigned_abs();
    (units <= LARGEST && decimals <= MOST_DECIMALS).then_some(Form::Number(units, decimals))
}
