//! Parses a constraint written in English, such as "A is distinct", "N is even" or "the graph is a
//! tree". [`Sentence::parse`] finds the subjects and the verb, and each verb has a method.

use super::Statement;
use super::comparison::{Cmp, CmpOp};
use crate::spec::error::SpecError;
use crate::spec::model::GraphTraits;
use crate::spec::model::expr::Operator;
use crate::spec::parse::ast::{Over, Term, TermKind};
use crate::spec::parse::expression::{MAX_DECIMALS, Parser};
use crate::spec::parse::lexer::{Token, TokenKind};

const NUMBER_WORDS: [&str; 7] = ["zero no", "one", "two", "three", "four", "five", "six"];

const GRAPH_WORDS: &str =
    "graph tree forest dag simple connected directed undirected acyclic bipartite weighted";

pub(super) struct Sentence<'l> {
    pub parser: Parser<'l>,
    pub subjects: Vec<Term>,
    pub statements: Vec<Statement>,
    /// It starts with "each" or "every", and so speaks of each row separately.
    pub is_by_row: bool,
}

impl Sentence<'_> {
    /// Adds one statement for each subject.
    pub(super) fn each(&mut self, statement: impl Fn(&Term) -> Statement) {
        self.statements.extend(self.subjects.iter().map(statement));
    }

    fn over(&self) -> Over {
        if self.is_by_row { Over::OneRow } else { Over::Default }
    }

    /// Adds the comparison `of(subject) op bound` for each subject.
    pub(super) fn compare(&mut self, of: impl Fn(&Term) -> Term, op: CmpOp, bound: &Term) {
        self.each(|subject| Statement::Compare(Cmp::new(&of(subject), op, bound)));
    }

    fn remainder(&mut self, divisor: &Term, remainder: &Term) {
        let of = |subject: &Term| subject.clone().join(Operator::Remainder, divisor.clone());
        self.compare(of, CmpOp::Equal, remainder);
    }

    pub(super) fn parse(&mut self) -> Result<(), SpecError> {
        let parser = &mut self.parser;
        parser.phrase("it is guaranteed that");
        self.is_by_row = parser.sees("each every");
        parser.skip("all each every of the given");
        let is_by_letter = parser.phrase("character|characters|letter|letters of|in");
        parser.phrase("element|elements|value|values of|in");
        if parser.phrase("graph is") || parser.phrase("graph G is") || parser.phrase("edges form") {
            return self.graph(None).and_then(|()| self.parser.finish());
        }
        if parser.phrase("graph has|contains no")
            || parser.phrase("graph does not have|contain")
            || parser.phrase("there are no")
        {
            let names_both = ["loops", "edges"]
                .iter()
                .all(|word| parser.tokens.iter().any(|token| token.is(word)));
            if !names_both {
                return Err(parser.unexpected("`self-loops or multiple edges`"));
            }
            parser.skip(
                "self - loops multiple multi parallel edges or and nor no in the given graph",
            );
            self.statements.push(Statement::Graph(
                None,
                GraphTraits { is_simple: true, ..GraphTraits::default() },
            ));
            return self.parser.finish();
        }
        self.subjects = parser.group()?;
        // "The sums of N and M" means the sum of N and the sum of M.
        if let [Term { kind: TermKind::Total(operator, first, Over::Default), .. }, rest @ ..] =
            &self.subjects[..]
            && !rest.is_empty()
            && !rest.iter().flat_map(Term::parts).any(Term::is_total)
        {
            let over = self.parser.over()?;
            let total =
                |term: &Term| term.with(TermKind::Total(*operator, term.clone().into(), over));
            self.subjects = [&**first].into_iter().chain(rest).map(total).collect();
        }
        if self.parser.sees_op() {
            let cmps = self.parser.chains(self.subjects.clone())?;
            self.statements.extend(cmps.into_iter().map(Statement::Compare));
            return self.parser.finish();
        }
        if is_by_letter {
            self.each(|subject| Statement::String(subject.clone(), None));
        }
        if self.parser.take("∈") {
            self.one_of()?;
        } else if self.parser.take("has have") {
            self.has()?;
        } else if self.parser.take("contains contain") {
            self.contains()?;
        } else if self.parser.sees("consists consist") {
            self.string()?;
        } else if self.parser.take("is are form forms") {
            self.is()?;
        } else {
            return Err(self.parser.unexpected("a comparison, or `is`"));
        }
        self.parser.finish()
    }

    /// Parses what follows "is" or "are".
    pub(super) fn is(&mut self) -> Result<(), SpecError> {
        let is_article = |parser: &Parser<'_>| {
            parser.sees("a an all pairwise")
                && parser.tokens.get(1).is_some_and(|next| !next.is_any("or ,"))
        };
        while is_article(&self.parser) {
            self.parser.next();
        }
        let Some(word) = self.parser.tokens.first() else {
            return Err(self.parser.unexpected("what it is"));
        };
        let number = |value| self.subjects[0].number(value);
        let (zero, one, two) = (number(0), number(1), number(2));
        if self.parser.take("distinct different unique") {
            self.statements.push(Statement::Distinct(self.subjects.clone(), self.over()));
        } else if self.parser.take("permutation permutations") {
            self.each(|subject| Statement::Permutation(subject.clone()));
            if self.parser.take("of") {
                self.range()?;
            }
        } else if self.parser.take("even odd") {
            self.remainder(&two, if word.is("odd") { &one } else { &zero });
            self.parser.take("number integer");
        } else if self.parser.phrase("multiple|multiples of") || self.parser.phrase("divisible by")
        {
            let divisor = self.parser.term()?;
            self.remainder(&divisor, &zero);
        } else if self.parser.phrase("binary string|strings") {
            self.each(|subject| Statement::String(subject.clone(), Some(vec!['0', '1'])));
            self.string()?;
        } else if self.parser.take("string strings") {
            self.string()?;
        } else if self.parser.sees("positive integer integers between")
            || self.parser.phrase("non - negative")
        {
            if word.is("non") || self.parser.take("positive") {
                let least = if word.is("non") { &zero } else { &one };
                self.compare(Term::clone, CmpOp::AtLeast, least);
            }
            if self.parser.take("integer integers") {
                self.each(|subject| Statement::Integer(subject.clone()));
            }
            if !self.parser.tokens.is_empty() {
                self.quantity(Term::clone)?;
            }
        } else if self.parser.phrase("number|numbers|decimal|decimals with")
            || self.parser.phrase("real|decimal number|numbers with")
        {
            self.has()?;
        } else if self.parser.sees(GRAPH_WORDS) {
            let ends = match &self.subjects[..] {
                [only] => only.clone(),
                several => several[0].with(TermKind::Tuple(several.to_vec())),
            };
            self.graph(Some(ends))?;
        } else if self.parser.sees("lowercase uppercase digit") {
            let letters = Vec::from_iter(self.alphabet()?.iter().map(char::to_string));
            self.each(|subject| Statement::OneOf(subject.clone(), letters.clone(), false));
        } else if self.parser.phrase("one of")
            || self.parser.take("either")
            || self.parser.tokens.iter().any(|token| token.is("or"))
            || (self.parser.tokens.len() == 1 && word.word().is_none())
        {
            self.one_of()?;
        } else {
            return Err(self.parser.unexpected(
                "`distinct`, `a permutation`, `a string`, `one of`, `a tree` or `a graph`",
            ));
        }
        Ok(())
    }

    /// Parses `(1, 2, ..., N)` or `1 to N` as the subjects' bounds.
    pub(super) fn range(&mut self) -> Result<(), SpecError> {
        self.parser.skip("the integers numbers from");
        let mut terms = self.parser.group()?;
        if self.parser.take("to through ...") {
            terms.extend([terms[0].with(TermKind::Dots), self.parser.term()?]);
        }
        let terms = if let [Term { kind: TermKind::Tuple(inside), .. }] = &terms[..] {
            inside
        } else {
            &terms
        };
        let source = self.parser.source;
        let [first, .., Term { kind: TermKind::Dots, .. }, last] = &terms[..] else {
            return Err(source.error_at(&terms[0].span, "expected a range such as `(1, ..., N)`"));
        };
        if !terms[..terms.len() - 2].windows(2).all(|two| two[1].minus(&two[0]) == Some(1)) {
            return Err(source.error_at(&terms[1].span, "a range goes in steps of 1"));
        }
        self.compare(Term::clone, CmpOp::AtLeast, first);
        self.compare(Term::clone, CmpOp::AtMost, last);
        Ok(())
    }

    /// Parses `N`, `at most N` or `between 1 and N` as bounds on `of(subject)`.
    fn quantity(&mut self, of: impl Fn(&Term) -> Term) -> Result<(), SpecError> {
        let op = if self.parser.take("between from") {
            let least = self.bound()?;
            self.compare(&of, CmpOp::AtLeast, &least);
            self.parser.expect("and to").map(|()| CmpOp::AtMost)?
        } else if self.parser.phrase("at|up most|to") {
            CmpOp::AtMost
        } else if self.parser.phrase("at least") {
            CmpOp::AtLeast
        } else {
            self.parser.take("exactly");
            CmpOp::Equal
        };
        self.bound().map(|bound| self.compare(of, op, &bound))
    }

    fn bound(&mut self) -> Result<Term, SpecError> {
        let term = self.parser.term()?;
        let named = (0..)
            .zip(NUMBER_WORDS)
            .find(|(_, words)| words.split(' ').any(|word| term.word() == Some(word)));
        Ok(named.map_or(term.clone(), |(value, _)| term.number(value)))
    }

    fn has(&mut self) -> Result<(), SpecError> {
        if self.parser.take("length") || self.parser.phrase("a length") {
            self.parser.take("of");
            self.each(|subject| Statement::String(subject.clone(), None));
            return self.quantity(Term::size);
        }
        let is_padded = !self.parser.phrase("at|up most|to");
        self.parser.take("exactly");
        let count = self.bound()?;
        let decimals =
            count.integer().and_then(|it| u32::try_from(it).ok()).filter(|it| *it <= MAX_DECIMALS);
        let Some(decimals) = decimals else {
            let message = format!("expected a number up to {MAX_DECIMALS}");
            return Err(self.parser.source.error_at(&count.span, message));
        };
        if !self.parser.phrase("digit|digits after the decimal point") {
            self.parser.expect("decimals decimal")?;
            self.parser.take("places place digits");
        }
        self.each(|subject| Statement::Decimals(subject.clone(), decimals, is_padded));
        Ok(())
    }

    pub(super) fn contains(&mut self) -> Result<(), SpecError> {
        if self.parser.sees("only") {
            return self.string();
        }
        loop {
            let quoted = self.parser.tokens.iter().find_map(|token| match &token.kind {
                TokenKind::Quoted(letter) => Some((letter, token.span.clone())),
                _ => None,
            });
            let (letter, span) = quoted
                .ok_or_else(|| self.parser.unexpected("a count, and a character in quotes"))?;
            let over = self.over();
            let count = |subject: &Term| Term {
                kind: TermKind::Count(letter.clone(), Some(subject.clone().into()), over),
                span: span.clone(),
            };
            self.quantity(count)?;
            if self.parser.tokens.first().is_none_or(|token| token.span != span) {
                return Err(self.parser.unexpected("a character in quotes"));
            }
            self.parser.next();
            if !self.parser.sees(", and") {
                return Ok(());
            }
            self.parser.skip(", and");
        }
    }

    /// Parses what follows "is a string": its length and its alphabet, in either order.
    fn string(&mut self) -> Result<(), SpecError> {
        self.each(|subject| Statement::String(subject.clone(), None));
        while !self.parser.tokens.is_empty() {
            self.parser.skip(", and that which");
            if self.parser.phrase("of|with|whose length") {
                self.parser.take("is");
                self.quantity(Term::size)?;
                continue;
            }
            self.parser.skip("consisting consists consist composed made containing only");
            self.parser.skip("of only");
            let letters = self.alphabet()?;
            self.each(|subject| Statement::String(subject.clone(), Some(letters.clone())));
        }
        Ok(())
    }

    fn graph(&mut self, ends: Option<Term>) -> Result<(), SpecError> {
        let mut traits = GraphTraits::default();
        self.parser.take("a an");
        if !self.parser.sees(GRAPH_WORDS) {
            return Err(self.parser.unexpected("`tree`, or a kind of graph"));
        }
        let is_graph_word = |word: &&Token| word.is_any(GRAPH_WORDS) || word.is_any(", and");
        while let Some(word) = self.parser.tokens.first().filter(is_graph_word) {
            traits.is_simple |= word.is("simple");
            traits.is_connected |= word.is_any("connected tree");
            traits.is_directed |= word.is_any("directed dag");
            traits.is_acyclic |= word.is_any("acyclic tree forest dag");
            traits.is_undirected |= word.is_any("undirected tree forest");
            traits.is_bipartite |= word.is("bipartite");
            if traits.is_directed && word.is_any("tree forest") {
                return Err(self.parser.unexpected("`graph`"));
            }
            self.parser.next();
        }
        self.statements.push(Statement::Graph(ends, traits));
        Ok(())
    }
}
