//! Reads what a sentence says of its subjects.

use super::chain::{Order, Pair};
use super::expression::{MOST_DECIMALS, Parser};
use super::lex::{Lexeme, Token};
use super::statement::Statement;
use super::term::{Form, Reach, Term};
use crate::spec::error::SpecError;
use crate::spec::model::Traits;
use crate::spec::model::expr::Operator;

const NUMBER_WORDS: [&str; 7] = ["zero no", "one", "two", "three", "four", "five", "six"];

const GRAPH_WORDS: &str =
    "graph tree forest dag simple connected directed undirected acyclic bipartite weighted";

pub(super) struct Sentence<'l> {
    pub parser: Parser<'l>,
    pub subjects: Vec<Term>,
    pub statements: Vec<Statement>,
    /// It starts with "each".
    pub is_by_row: bool,
}

impl Sentence<'_> {
    pub(super) fn each(&mut self, statement: impl Fn(&Term) -> Statement) {
        self.statements.extend(self.subjects.iter().map(statement));
    }

    fn reach(&self) -> Reach {
        if self.is_by_row { Reach::OneRow } else { Reach::Usual }
    }

    pub(super) fn compare(&mut self, of: impl Fn(&Term) -> Term, order: Order, bound: &Term) {
        self.each(|subject| Statement::Compare(Pair::new(&of(subject), order, bound)));
    }

    fn remainder(&mut self, divisor: &Term, remainder: &Term) {
        let of = |subject: &Term| subject.clone().join(Operator::Remainder, divisor.clone());
        self.compare(of, Order::Equal, remainder);
    }

    pub(super) fn read(&mut self) -> Result<(), SpecError> {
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
            self.statements
                .push(Statement::Graph(None, Traits { is_simple: true, ..Traits::default() }));
            return self.parser.finish();
        }
        self.subjects = parser.group()?;
        // In "the sums of N and M", each has its sum.
        if let [Term { form: Form::Total(operator, first, Reach::Usual), .. }, rest @ ..] =
            &self.subjects[..]
            && !rest.is_empty()
            && !rest.iter().flat_map(Term::parts).any(Term::is_total)
        {
            let reach = self.parser.reach()?;
            let total = |term: &Term| term.with(Form::Total(*operator, term.clone().into(), reach));
            self.subjects = [&**first].into_iter().chain(rest).map(total).collect();
        }
        if self.parser.sees_order() {
            let pairs = self.parser.chains(self.subjects.clone())?;
            self.statements.extend(pairs.into_iter().map(Statement::Compare));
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
            self.statements.push(Statement::Distinct(self.subjects.clone(), self.reach()));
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
                self.compare(Term::clone, Order::AtLeast, least);
            }
            if self.parser.take("integer integers") {
                self.each(|subject| Statement::Integer(subject.clone()));
            }
            if !self.parser.tokens.is_empty() {
                self.amount(Term::clone)?;
            }
        } else if self.parser.phrase("number|numbers|decimal|decimals with")
            || self.parser.phrase("real|decimal number|numbers with")
        {
            self.has()?;
        } else if self.parser.sees(GRAPH_WORDS) {
            let ends = match &self.subjects[..] {
                [only] => only.clone(),
                several => several[0].with(Form::Tuple(several.to_vec())),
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

    /// `(1, 2, ..., N)` or `1 to N`.
    pub(super) fn range(&mut self) -> Result<(), SpecError> {
        self.parser.skip("the integers numbers from");
        let mut terms = self.parser.group()?;
        if self.parser.take("to through ...") {
            terms.extend([terms[0].with(Form::Dots), self.parser.term()?]);
        }
        let terms =
            if let [Term { form: Form::Tuple(inside), .. }] = &terms[..] { inside } else { &terms };
        let source = self.parser.source;
        let [first, .., Term { form: Form::Dots, .. }, last] = &terms[..] else {
            return Err(source.error_at(&terms[0].span, "expected a range such as `(1, ..., N)`"));
        };
        if !terms[..terms.len() - 2].windows(2).all(|two| two[1].minus(&two[0]) == Some(1)) {
            return Err(source.error_at(&terms[1].span, "a range goes in steps of 1"));
        }
        self.compare(Term::clone, Order::AtLeast, first);
        self.compare(Term::clone, Order::AtMost, last);
        Ok(())
    }

    /// `N`, `at most N` or `between 1 and N`.
    fn amount(&mut self, of: impl Fn(&Term) -> Term) -> Result<(), SpecError> {
        let order = if self.parser.take("between from") {
            let least = self.bound()?;
            self.compare(&of, Order::AtLeast, &least);
            self.parser.expect("and to").map(|()| Order::AtMost)?
        } else if self.parser.phrase("at|up most|to") {
            Order::AtMost
        } else if self.parser.phrase("at least") {
            Order::AtLeast
        } else {
            self.parser.take("exactly");
            Order::Equal
        };
        self.bound().map(|bound| self.compare(of, order, &bound))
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
            return self.amount(Term::size);
        }
        let is_padded = !self.parser.phrase("at|up most|to");
        self.parser.take("exactly");
        let count = self.bound()?;
        let decimals =
            count.integer().and_then(|it| u32::try_from(it).ok()).filter(|it| *it <= MOST_DECIMALS);
        let Some(decimals) = decimals else {
            let message = format!("expected a number up to {MOST_DECIMALS}");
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
            let quoted = self.parser.tokens.iter().find_map(|token| match &token.lexeme {
                Lexeme::Quoted(letter) => Some((letter, token.span.clone())),
                _ => None,
            });
            let (letter, span) = quoted
                .ok_or_else(|| self.parser.unexpected("a count, and a character in quotes"))?;
            let reach = self.reach();
            let count = |subject: &Term| Term {
                form: Form::Count(letter.clone(), Some(subject.clone().into()), reach),
                span: span.clone(),
            };
            self.amount(count)?;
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

    /// After "is a string": its length and its alphabet, in either order.
    fn string(&mut self) -> Result<(), SpecError> {
        self.each(|subject| Statement::String(subject.clone(), None));
        while !self.parser.tokens.is_empty() {
            self.parser.skip(", and that which");
            if self.parser.phrase("of|with|whose length") {
                self.parser.take("is");
                self.amount(Term::size)?;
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
        let mut traits = Traits::default();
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
