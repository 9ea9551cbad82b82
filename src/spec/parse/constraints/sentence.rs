//! Parses a fact that starts with its subjects: a chain, or English such as "A is distinct", "N is
//! even" or "the graph is a tree". Each verb has a method.

use super::Fact;
use super::comparison::{Cmp, CmpOp};
use super::formula::Formula;
use crate::spec::error::SpecError;
use crate::spec::model::GraphTraits;
use crate::spec::model::expr::Operator;
use crate::spec::parse::ast::{Over, Term, TermKind};
use crate::spec::parse::expression::MAX_DECIMALS;
use crate::spec::parse::lexer::{Token, TokenKind};
use crate::spec::parse::parser::Parser;

pub(super) const VERBS: &str =
    "is|are|form|forms|has|have|contains|contain|consists|consist|does|∈";
const NUMBER_WORDS: [&str; 7] = ["zero no", "one", "two", "three", "four", "five", "six"];
const GRAPH_WORDS: &str =
    "graph|tree|forest|dag|simple|connected|directed|undirected|acyclic|bipartite|weighted";

/// One fact for each subject.
pub(super) fn each(subjects: &[Term], fact: impl Fn(Term) -> Fact) -> Formula {
    Formula::all(subjects.iter().map(|subject| Formula::Fact(fact(subject.clone()))))
}

/// Compares `of(subject)` with each bound, for each subject.
pub(super) fn bounded(
    subjects: &[Term],
    of: impl Fn(&Term) -> Term,
    bounds: &[(CmpOp, Term)],
) -> Formula {
    let cmps = |term: Term| bounds.iter().map(move |(op, bound)| Cmp::new(&term, *op, bound));
    Formula::all(subjects.iter().map(of).flat_map(cmps))
}

impl Parser<'_> {
    pub(super) fn sentence(&mut self, ends_at_comma: bool) -> Result<Formula, SpecError> {
        self.take("it is guaranteed that");
        let is_by_row = self.sees("each|every");
        self.take_each(&["all|each|every", "of", "the", "given"]);
        if self.take_any(&["graph is", "graph G is", "edges form"]) {
            return self.graph(None);
        }
        if self.take_any(&["graph has|contains no", "graph does not have|contain", "there are no"])
        {
            return self.no_loops();
        }
        let is_by_letter = self.take("character|characters|letter|letters of|in");
        self.take("element|elements|value|values of|in");
        let mut subjects = self.subjects()?;
        self.share_total(&mut subjects)?;
        if !self.sees("is not prime|even|odd|divisible|a|an")
            && self.clone().op().is_some()
            && !is_by_letter
        {
            return self.chain(subjects, ends_at_comma);
        }
        // `(A_1, ..., A_N)` is the row.
        for subject in &mut subjects {
            if let (TermKind::Tuple(_), [row]) = (&subject.kind, subject.children()) {
                *subject = row.clone();
            }
        }
        let strings = each(if is_by_letter { &subjects } else { &[] }, |it| Fact::String(it, None));
        let over = if is_by_row { Over::OneRow } else { Over::Default };
        let predicate = if self.take("∈") {
            self.clone().expect("{|[|(")?;
            self.member_of(&subjects)?
        } else if self.take("has|have") {
            self.has(&subjects)?
        } else if self.sees("consists|consist") || self.sees("contains|contain only") {
            self.string(&subjects)?
        } else if self.take("contains|contain") {
            self.contains(&subjects, over)?
        } else if self.take("is|are|form|forms") {
            self.is(&subjects, over, is_by_letter)?
        } else {
            return Err(self.unexpected("a comparison, or `is`"));
        };
        Ok(Formula::all([strings, predicate]))
    }

    /// "The sums of N and M over all test cases" are two sums, and both are over all test cases.
    fn share_total(&mut self, subjects: &mut [Term]) -> Result<(), SpecError> {
        let [first, .., last] = &*subjects else { return Ok(()) };
        let TermKind::Total(operator, _, Over::Default) = first.kind else { return Ok(()) };
        let is_shared = !subjects[1..].iter().flat_map(Term::parts).any(Term::is_total);
        let over = match last.kind {
            TermKind::Total(_, _, Over::WholeInput) => Over::WholeInput,
            _ if is_shared => self.over(last.clone())?.1,
            _ => return Ok(()),
        };
        if is_shared && !self.source.quote(&first.span).to_lowercase().contains("sums") {
            self.warn(
                "each of these has a total of its own. Write `sum of N, sum of M`, or `sum of (N \
                 + M)`",
            );
        }
        for subject in subjects {
            match &mut subject.kind {
                TermKind::Total(_, _, own @ Over::Default) => *own = over,
                _ if is_shared => *subject = subject.clone().total(operator, over),
                _ => {}
            }
        }
        Ok(())
    }

    /// Parses what follows "is" or "are".
    fn is(
        &mut self,
        subjects: &[Term],
        over: Over,
        is_by_letter: bool,
    ) -> Result<Formula, SpecError> {
        let is_negated = self.take("not");
        // In "is a or b", the `a` is a value.
        while self.sees("a|an|all|pairwise")
            && self.tokens.get(1).is_some_and(|it| !it.is_any("or ,"))
        {
            self.next();
        }
        let number = |value| subjects[0].number(value);
        let equals = |of: &dyn Fn(&Term) -> Term, value| {
            bounded(
                subjects,
                of,
                &[(if is_negated { CmpOp::Unequal } else { CmpOp::Equal }, number(value))],
            )
        };
        let remainder = |by: &Term, value| {
            equals(&|it| it.clone().join(Operator::Remainder, by.clone()), value)
        };
        let is_odd = self.sees("odd");
        Ok(if self.take("prime|primes") {
            self.take("number|numbers");
            equals(&|it| it.with(TermKind::IsPrime(it.clone().into())), 1)
        } else if self.take("even|odd") {
            self.take("number|integer");
            remainder(&number(2), is_odd.into())
        } else if self.take_any(&["multiple|multiples of", "divisible by"]) {
            remainder(&self.term()?, 0)
        } else if is_negated {
            return Err(self.unexpected("`prime`, `even`, `odd` or `multiple of`"));
        } else if self.take("distinct|different|unique") {
            Formula::Fact(self.distinct(subjects, over, is_by_letter)?)
        } else if self.take("permutation|permutations") {
            let bounds = if self.take("of") { self.range()?.into() } else { Vec::new() };
            Formula::all([
                each(subjects, Fact::Permutation),
                bounded(subjects, Term::clone, &bounds),
            ])
        } else if self.take("binary string|strings") {
            let bits = each(subjects, |it| Fact::String(it, Some(vec!['0', '1'])));
            Formula::all([bits, self.string(subjects)?])
        } else if self.take("string|strings") {
            self.string(subjects)?
        } else if self.sees("positive|integer|integers|between") || self.sees("non - negative") {
            self.integer(subjects)?
        } else if self
            .take_any(&["number|numbers|decimal|decimals with", "real|decimal number|numbers with"])
        {
            self.has(subjects)?
        } else if self.sees(GRAPH_WORDS) {
            let pair = || subjects[0].with(TermKind::Tuple(subjects.to_vec()));
            self.graph(Some(if let [only] = subjects { only.clone() } else { pair() }))?
        } else if self.sees("lowercase|uppercase|digit") {
            let letters = Vec::from_iter(self.alphabet()?.iter().map(char::to_string));
            each(subjects, |it| Fact::OneOf(it, letters.clone()))
        } else if self.take("one of") {
            self.member_of(subjects)?
        } else if self.take("either") || self.sees_values() {
            self.one_of(subjects, false)?
        } else {
            return Err(self.unexpected(
                "`distinct`, `a permutation`, `a string`, `one of`, `a tree` or `a graph`",
            ));
        })
    }

    fn distinct(
        &mut self,
        subjects: &[Term],
        over: Over,
        is_by_letter: bool,
    ) -> Result<Fact, SpecError> {
        Ok(match subjects {
            [string] if is_by_letter => Fact::Distinct(vec![self.scope.letters_of(string)], over),
            [row] if self.sees("over") => {
                self.over(row.clone()).map(|(row, over)| Fact::Distinct(vec![row], over))?
            }
            _ => Fact::Distinct(subjects.to_vec(), over),
        })
    }

    /// As in "a positive integer" and "an integer between 1 and 9".
    fn integer(&mut self, subjects: &[Term]) -> Result<Formula, SpecError> {
        let signs = [("non - negative", 0), ("positive", 1)].into_iter();
        let least = signs.filter(|(words, _)| self.take(words)).take(1);
        let mut bounds =
            Vec::from_iter(least.map(|(_, least)| (CmpOp::AtLeast, subjects[0].number(least))));
        let integers =
            each(if self.take("integer|integers") { subjects } else { &[] }, Fact::Integer);
        if self.sees("between|from|at|up") {
            bounds.extend(self.quantity()?);
        }
        Ok(Formula::all([integers, bounded(subjects, Term::clone, &bounds)]))
    }

    /// Parses `(1, 2, ..., N)` or `1 to N` as two bounds.
    pub(super) fn range(&mut self) -> Result<[(CmpOp, Term); 2], SpecError> {
        self.take_each(&["the", "integers|numbers", "from"]);
        let terms = if self.sees("(|{") { vec![self.term()?] } else { self.subjects()? };
        let ends = match &terms[..] {
            [Term { kind: TermKind::Range(ends), .. }] => [ends[0].clone(), ends[1].clone()],
            [first] if self.take("to|through") => [first.clone(), self.term()?],
            _ => {
                return Err(self
                    .source
                    .error_at(&terms[0].span, "expected a range such as `(1, ..., N)`"));
            }
        };
        self.inclusive();
        let [first, last] = ends;
        Ok([(CmpOp::AtLeast, first), (CmpOp::AtMost, last)])
    }

    fn inclusive(&mut self) {
        self.take_any(&["inclusive", ", inclusive", "( inclusive )"]);
    }

    /// Parses `N`, `at most N` or `between 1 and N` as bounds.
    pub(super) fn quantity(&mut self) -> Result<Vec<(CmpOp, Term)>, SpecError> {
        if self.take("between|from") {
            let least = self.amount()?;
            self.expect("and|to")?;
            let most = self.amount()?;
            self.inclusive();
            return Ok(vec![(CmpOp::AtLeast, least), (CmpOp::AtMost, most)]);
        }
        let words = [
            ("at most", CmpOp::AtMost),
            ("up to", CmpOp::AtMost),
            ("at least", CmpOp::AtLeast),
            ("exactly", CmpOp::Equal),
        ];
        let op =
            words.into_iter().find(|(words, _)| self.take(words)).map_or(CmpOp::Equal, |it| it.1);
        Ok(vec![(op, self.amount()?)])
    }

    fn amount(&mut self) -> Result<Term, SpecError> {
        let term = self.term()?;
        let named = (0..)
            .zip(NUMBER_WORDS)
            .find(|(_, words)| words.split(' ').any(|word| term.word() == Some(word)));
        Ok(named.map_or(term.clone(), |(value, _)| term.number(value)))
    }

    fn has(&mut self, subjects: &[Term]) -> Result<Formula, SpecError> {
        if self.take_any(&["length", "a length"]) {
            self.take("of");
            let length = bounded(subjects, Term::size, &self.quantity()?);
            return Ok(Formula::all([each(subjects, |it| Fact::String(it, None)), length]));
        }
        let is_padded = !self.take_any(&["at most", "up to"]);
        let _ = is_padded && self.take("exactly");
        let count = self.amount()?;
        let decimals =
            count.integer().and_then(|it| u32::try_from(it).ok()).filter(|it| *it <= MAX_DECIMALS);
        let Some(decimals) = decimals else {
            let message = format!("expected a number up to {MAX_DECIMALS}");
            return Err(self.source.error_at(&count.span, message));
        };
        if !self.take("digit|digits after the decimal point") {
            self.expect("decimals|decimal")?;
            self.take("places|place|digits");
        }
        Ok(each(subjects, |it| Fact::Decimals(it, decimals, is_padded)))
    }

    /// As in `exactly 1 "S" and at most 2 "G"`.
    fn contains(&mut self, subjects: &[Term], over: Over) -> Result<Formula, SpecError> {
        let count = |parser: &mut Self| {
            let bounds = parser.quantity()?;
            let Some(Token { kind: TokenKind::Quoted(letter), span, .. }) = parser.tokens.first()
            else {
                return Err(parser.unexpected("a count, and a character in quotes"));
            };
            parser.next();
            let is = |subject: &Term| TermKind::Is(subject.clone().into(), Some(letter.clone()));
            let of =
                |it: &Term| Term { kind: is(it), span: span.clone() }.total(Operator::Add, over);
            Ok(bounded(subjects, of, &bounds))
        };
        let mut counts = vec![count(self)?];
        while let Some(next) =
            self.attempt(|it| (it.take(",") | it.take("and")).then(|| count(it).ok())?)
        {
            counts.push(next);
        }
        Ok(Formula::All(counts))
    }

    /// Parses what follows "is a string": its length and its alphabet, in either order.
    fn string(&mut self, subjects: &[Term]) -> Result<Formula, SpecError> {
        let mut facts = vec![each(subjects, |it| Fact::String(it, None))];
        loop {
            let before = self.tokens;
            self.take_each(&[",", "and", "that|which"]);
            if self.take("of|with|whose length") {
                self.take("is");
                facts.push(bounded(subjects, Term::size, &self.quantity()?));
                continue;
            }
            let has_verb =
                self.take("consisting|consists|consist|composed|made|containing|contains|contain");
            self.take("only");
            if !(self.take("of") | has_verb) {
                self.tokens = before;
                return Ok(Formula::All(facts));
            }
            self.take("only");
            // As in "consists of n lowercase letters".
            let length = self.attempt(|it| {
                let length = it.quantity().ok()?;
                let is_length = length.iter().all(|(_, bound)| it.scope.could_be_length(bound));
                (is_length
                    && it.sees(
                        "lowercase|uppercase|small|capital|english|latin|letters|digits|characters",
                    ))
                .then_some(length)
            });
            facts.extend(length.map(|length| bounded(subjects, Term::size, &length)));
            let letters = self.alphabet()?;
            facts.push(each(subjects, |it| Fact::String(it, Some(letters.clone()))));
        }
    }

    /// Parses what follows "the graph has no".
    fn no_loops(&mut self) -> Result<Formula, SpecError> {
        let loops = |it: &mut Self| it.take_any(&["self - loops", "self loops", "loops"]);
        let edges =
            |it: &mut Self| it.take_any(&["multiple|parallel|multi edges", "multi - edges"]);
        let joint = |it: &mut Self| it.take_any(&["and no", "or|and|nor"]);
        self.take("any");
        let has_both = match loops(self) {
            true => joint(self) && edges(self),
            false => edges(self) && joint(self) && loops(self),
        };
        if !has_both {
            return Err(self.unexpected("`self-loops or multiple edges`"));
        }
        self.take_any(&["in the given graph", "in the graph"]);
        Ok(Formula::Fact(Fact::Graph(
            None,
            GraphTraits { is_simple: true, ..GraphTraits::default() },
        )))
    }

    fn graph(&mut self, ends: Option<Term>) -> Result<Formula, SpecError> {
        let mut traits = GraphTraits::default();
        self.take("a|an");
        while let Some(word) = self.tokens.first().filter(|_| self.sees(GRAPH_WORDS)) {
            traits.is_simple |= word.is("simple");
            traits.is_connected |= word.is_any("connected tree");
            traits.is_directed |= word.is_any("directed dag");
            traits.is_acyclic |= word.is_any("acyclic tree forest dag");
            traits.is_undirected |= word.is_any("undirected tree forest");
            traits.is_bipartite |= word.is("bipartite");
            if traits.is_directed && traits.is_undirected {
                return Err(self.unexpected("`graph`"));
            }
            self.next();
            let before = self.tokens;
            self.take_each(&[",", "and"]);
            if !self.sees(GRAPH_WORDS) {
                self.tokens = before;
                return Ok(Formula::Fact(Fact::Graph(ends, traits)));
            }
        }
        Err(self.unexpected("`tree`, or a kind of graph"))
    }
}
