//! Reads one line of the constraints: a chain of comparisons, or a sentence.

use super::Line;
use super::chain::{Order, Pair, without_tuples};
use super::expression::{MOST_DECIMALS, Parser, Sweep};
use super::lex::{COMPARISONS, DOTS, Lexeme, Token, quotation};
use super::term::{Form, Reach, Term};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::Traits;
use crate::spec::model::expr::Operator;

const MOST_LETTERS: usize = 1 << 16;
/// "All input values are integers" and its likes are made of these.
const ALL_INTEGERS: &str =
    "all the given input inputs values value numbers number in of are is an integers integer every";
const NUMBER_WORDS: [&str; 7] = ["zero no", "one", "two", "three", "four", "five", "six"];

pub(super) struct Constraint {
    pub source: Source,
    pub statements: Vec<Statement>,
    pub sweeps: Vec<Sweep>,
}

#[derive(Clone)]
pub(super) enum Statement {
    Compare(Pair),
    Integer(Term),
    /// With whether each value has all of them.
    Decimals(Term, u32, bool),
    /// With its alphabet, if that is given.
    String(Term, Option<Vec<char>>),
    OneOf(Term, Vec<String>),
    /// Of a name or a tuple, or among several single values.
    Distinct(Vec<Term>),
    Permutation(Term),
    /// "The graph" names no ends.
    Graph(Option<Term>, Traits),
}

impl Statement {
    pub(super) fn rewrite(&mut self, change: &impl Fn(&Term) -> Option<Term>) {
        let terms = match self {
            Self::Compare(pair) => return *pair = pair.rewritten(change),
            Self::Integer(term)
            | Self::Decimals(term, ..)
            | Self::String(term, _)
            | Self::OneOf(term, _)
            | Self::Permutation(term) => std::slice::from_mut(term),
            Self::Distinct(terms) => terms,
            Self::Graph(ends, _) => ends.as_mut_slice(),
        };
        terms.iter_mut().for_each(|term| *term = term.rewritten(change));
    }
}

struct Sentence<'l> {
    parser: Parser<'l>,
    subjects: Vec<Term>,
    statements: Vec<Statement>,
    /// It starts with "each".
    is_by_row: bool,
}

pub(super) fn read(line: &Line) -> Result<Constraint, SpecError> {
    let mut tokens = line.tokens.clone();
    tokens.pop_if(|token| token.is_any(". ,"));
    while let Some(at) = tokens.iter().position(|token| token.is("inclusive")) {
        let start = at - usize::from(at > 0 && tokens[at - 1].is_any("( ,"));
        let is_closed =
            tokens[start].is("(") && tokens.get(at + 1).is_some_and(|token| token.is(")"));
        tokens.drain(start..=at + usize::from(is_closed));
    }
    let (main, conditions) = split_conditions(&line.source, &tokens)?;
    let (subjects, statements) = Default::default();
    let mut sentence = Sentence {
        parser: Parser::new(&line.source, main),
        subjects,
        statements,
        is_by_row: false,
    };
    let says_nothing = main.iter().all(|token| token.is_any(ALL_INTEGERS))
        && main.iter().any(|token| token.is_any("integer integers"));
    if !says_nothing {
        sentence.read()?;
    }
    let Sentence { parser, statements, .. } = sentence;
    let statements = statements.into_iter().map(|statement| match statement {
        Statement::Compare(pair) => Ok(conditioned(pair, &conditions)),
        _ if conditions.iter().all(is_range) => Ok(statement),
        _ => Err(line
            .source
            .at(conditions[0].span())
            .error("only a comparison can have a condition")),
    });
    Ok(Constraint {
        source: line.source.clone(),
        statements: statements.collect::<Result<_, _>>()?,
        sweeps: parser.sweeps,
    })
}

pub(super) fn is_range(pair: &Pair) -> bool {
    let is_index = |side: &Term| {
        side.word().is_some_and(|word| word.len() == 1 && word != word.to_uppercase())
    };
    !matches!(pair.order, Order::Equal | Order::Unequal) && pair.sides.iter().any(is_index)
}

/// `A_i != A_j (i != j)` says that `A` is distinct.
fn conditioned(pair: Pair, conditions: &[Pair]) -> Statement {
    let [left, right] = &pair.sides;
    let is_every_two = |condition: &Pair| {
        let [one, other] = &condition.sides;
        let indices = one
            .parts()
            .zip(other.parts())
            .filter(|(one, other)| one.word().is_some() && other.word().is_some());
        let renamed = indices.fold(left.clone(), |term, (one, other)| term.replacing(one, other));
        let is_subscript = |index: &Term| {
            index.word().is_none()
                || left.parts().any(|it| it.name().is_some() && it.children().contains(index))
        };
        matches!(condition.order, Order::Unequal | Order::Less)
            && renamed == *right
            && one.parts().all(is_subscript)
    };
    let is_idle = |condition: &Pair| is_range(condition) || is_every_two(condition);
    if pair.order == Order::Unequal
        && conditions.iter().any(is_every_two)
        && conditions.iter().all(is_idle)
    {
        return Statement::Distinct(vec![left.clone()]);
    }
    let conditions =
        pair.conditions.iter().chain(conditions).cloned().map(without_tuples).collect();
    Statement::Compare(without_tuples(Pair { conditions, ..pair }))
}

/// Takes off `(1 <= i <= N)`, `if i != j` and `for all i`, before the rest or after it.
fn split_conditions<'t>(
    source: &Source,
    mut main: &'t [Token],
) -> Result<(&'t [Token], Vec<Pair>), SpecError> {
    let find = |tokens: &[Token], texts: &str| tokens.iter().position(|token| token.is_any(texts));
    let mut parts = Vec::new();
    while let Some(open) =
        opening(main).filter(|&open| open > 0 && find(&main[open..], COMPARISONS).is_some())
    {
        parts.push(&main[open + 1..main.len() - 1]);
        main = &main[..open];
    }
    let is_leading = find(main, "if") == Some(0);
    if let Some(then) = find(main, "=> then").or(find(main, ",").filter(|_| is_leading)) {
        parts.push(&main[usize::from(is_leading)..then.max(1)]);
        main = &main[then + 1..];
    } else if let Some(at) = find(main, "if when for")
        .filter(|&at| at > 0 && find(&main[at..], "cases testcases tests").is_none())
    {
        parts.push(&main[at + 1..]);
        main = &main[..at];
    }
    let trimmed = |tokens: &'t [Token]| {
        tokens.split_last().filter(|(last, _)| last.is(",")).map_or(tokens, |(_, rest)| rest)
    };
    let mut conditions = Vec::new();
    for part in parts {
        let mut parser = Parser::new(source, trimmed(part));
        let is_quantified = parser.take("all each every any");
        let first = parser.group()?;
        if first.len() == 1 && parser.tokens.iter().any(|token| token.is(DOTS)) && parser.take("=")
        {
            // As in `i = 1, 2, ..., N`.
            let values = parser.group()?;
            let ends = [(Order::AtLeast, &values[0]), (Order::AtMost, &values[values.len() - 1])];
            conditions.extend(ends.map(|(order, end)| Pair::new(&first[0], order, end)));
        } else if !(is_quantified && parser.tokens.is_empty()) {
            conditions.extend(parser.chains(first)?);
        }
        parser.finish()?;
    }
    Ok((trimmed(main), conditions))
}

/// Where the bracket opens that the last token closes.
fn opening(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    tokens.last().filter(|token| token.is(")"))?;
    tokens.iter().rposition(|token| {
        depth += i32::from(token.is(")")) - i32::from(token.is("("));
        depth == 0
    })
}

impl Sentence<'_> {
    fn each(&mut self, statement: impl Fn(&Term) -> Statement) {
        self.statements.extend(self.subjects.iter().map(statement));
    }

    fn compare(&mut self, of: impl Fn(&Term) -> Term, order: Order, bound: &Term) {
        self.each(|subject| Statement::Compare(Pair::new(&of(subject), order, bound)));
    }

    fn read(&mut self) -> Result<(), SpecError> {
        let parser = &mut self.parser;
        parser.phrase("it is guaranteed that");
        self.is_by_row = parser.sees("each every");
        parser.skip("all each every of the given");
        let is_by_letter = parser.phrase("character|characters|letter|letters of|in");
        parser.phrase("element|elements|value|values of|in");
        if parser.phrase("graph is") || parser.phrase("graph G is") || parser.phrase("edges form") {
            return self.graph(None).and_then(|()| self.parser.finish());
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

    fn is(&mut self) -> Result<(), SpecError> {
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
            self.statements.push(Statement::Distinct(self.subjects.clone()));
        } else if self.parser.take("permutation permutations") {
            self.each(|subject| Statement::Permutation(subject.clone()));
            self.permutation_range()?;
        } else if self.parser.take("even odd") {
            let remainder = if word.is("odd") { &one } else { &zero };
            self.compare(
                |it| it.clone().join(Operator::Remainder, two.clone()),
                Order::Equal,
                remainder,
            );
            self.parser.take("number integer");
        } else if self.parser.phrase("multiple|multiples of") || self.parser.phrase("divisible by")
        {
            let divisor = self.parser.term()?;
            self.compare(
                |it| it.clone().join(Operator::Remainder, divisor.clone()),
                Order::Equal,
                &zero,
            );
        } else if self.parser.take("string strings") {
            self.string()?;
        } else if self.parser.sees("positive integer integers between")
            || self.parser.phrase("non - negative")
        {
            if word.is("non") || self.parser.take("positive") {
                self.compare(
                    Term::clone,
                    Order::AtLeast,
                    if word.is("non") { &zero } else { &one },
                );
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
            let letters = self.alphabet()?;
            self.each(|subject| {
                Statement::OneOf(subject.clone(), letters.iter().map(char::to_string).collect())
            });
        } else if self.parser.phrase("one of")
            || self.parser.take("either")
            || self.parser.tokens.iter().any(|token| token.is("or"))
        {
            self.one_of()?;
        } else if self.parser.tokens.len() == 1 && word.word().is_none() {
            self.one_of()?;
        } else {
            return Err(self.parser.unexpected(
                "`distinct`, `a permutation`, `a string`, `one of`, `a tree` or `a graph`",
            ));
        }
        Ok(())
    }

    /// `of (1, 2, ..., N)` or `of 1 to N`.
    fn permutation_range(&mut self) -> Result<(), SpecError> {
        if !self.parser.take("of") {
            return Ok(());
        }
        self.parser.skip("the integers numbers from");
        let mut terms = self.parser.group()?;
        if self.parser.take("to through ...") {
            terms.extend([terms[0].with(Form::Dots), self.parser.term()?]);
        }
        let terms =
            if let [Term { form: Form::Tuple(inside), .. }] = &terms[..] { inside } else { &terms };
        let [first, .., Term { form: Form::Dots, .. }, last] = &terms[..] else {
            return Err(self
                .parser
                .source
                .at(terms[0].span.clone())
                .error("expected a range such as `(1, ..., N)`"));
        };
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
        let too_many = || {
            self.parser
                .source
                .at(count.span)
                .error(format!("expected a number up to {MOST_DECIMALS}"))
        };
        let decimals = decimals.ok_or_else(too_many)?;
        if !self.parser.phrase("digit|digits after the decimal point") {
            self.parser.expect("decimals decimal")?;
            self.parser.take("places place digits");
        }
        self.each(|subject| Statement::Decimals(subject.clone(), decimals, is_padded));
        Ok(())
    }

    fn contains(&mut self) -> Result<(), SpecError> {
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
            let reach = if self.is_by_row { Reach::OneRow } else { Reach::Usual };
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

    /// The rest of the line as it is written, in pieces, each with whether it was in quotes. It
    /// ends before "of length".
    fn pieces(&mut self) -> Vec<(Source, String, bool)> {
        let (source, tokens) = (self.parser.source, self.parser.tokens);
        let end =
            tokens.windows(2).position(|pair| pair[0].is_any("of with") && pair[1].is("length"));
        let (own, rest) = tokens.split_at(end.unwrap_or(tokens.len()));
        self.parser.tokens = rest;
        let previous = || source.text[..source.span.end].rfind(' ').unwrap_or(source.span.end);
        let start = own.first().map_or_else(
            || if rest.is_empty() && source.part().ends_with(" .") { previous() } else { 0 },
            |it| it.span.start,
        );
        let mut end = own.last().map_or(start, |token| token.span.end);
        // A full stop that stands alone is one of the list.
        if rest.is_empty()
            && start > 0
            && source.text[end.min(source.span.end)..source.span.end].trim_start_matches(',')
                == " ."
        {
            end = source.span.end;
        }
        let is_gap = |it: char| it.is_whitespace() || ",$".contains(it);
        let (mut pieces, mut rest) =
            (Vec::new(), source.text[start..end].trim_start_matches(is_gap));
        while !rest.is_empty() {
            let word = &rest[..rest.find(is_gap).unwrap_or(rest.len())];
            let (text, length) = quotation(rest).unwrap_or((word, word.len()));
            let at = end - rest.len();
            pieces.push((source.at(at..at + length), text.to_owned(), text.len() < length));
            rest = rest[length..].trim_start_matches(is_gap);
        }
        pieces
    }

    fn alphabet(&mut self) -> Result<Vec<char>, SpecError> {
        let (at, mut letters, mut has_case) = (self.parser.clone(), Vec::new(), false);
        let pieces = self.pieces();
        for (source, text, is_quoted) in &pieces {
            let characters = Vec::from_iter(text.chars());
            match (&text.to_lowercase()[..], &characters[..]) {
                _ if *is_quoted && !text.contains(char::is_whitespace) => letters.extend(&characters),
                ("lowercase" | "lower-case" | "small", _) => letters.extend('a'..='z'),
                ("uppercase" | "upper-case" | "capital", _) => letters.extend('A'..='Z'),
                ("digits" | "digit", _) => letters.extend('0'..='9'),
("zeros" | "zeroes", _) => letters.push('0'),
("ones", _) => letters.push('1'),
                ("and" | "or" | "the" | "english" | "latin" | "letters" | "letter" | "characters" | "only", _) => {}
                (_, &[first, '-', last]) if first <= last => letters.extend((first..=last).take(MOST_LETTERS)),
                (_, &[letter]) if !is_quoted => letters.push(letter),
                _ => return Err(source.error("expected a range such as `a-z`, or characters in quotes, with no space among them")),
            }
            has_case |= ["lower", "upper", "small", "capital"]
                .iter()
                .any(|case| text.to_lowercase().starts_with(case));
        }
        if !has_case
            && pieces.iter().any(|(_, text, is_quoted)| !is_quoted && text == "letters")
            && letters.iter().all(char::is_ascii_digit)
        {
            letters.extend(('a'..='z').chain('A'..='Z'));
        }
        letters.retain(|letter| !letter.is_whitespace() && !letter.is_control());
        letters.sort_unstable();
        letters.dedup();
        if letters.is_empty() { Err(at.unexpected("an alphabet")) } else { Ok(letters) }
    }

    fn one_of(&mut self) -> Result<(), SpecError> {
        let is_announced = self.parser.source.part().contains("one of")
            || !self.parser.source.part().contains(" is ");
        if self.parser.phrase("the following")
            | self.parser.phrase("the letters|characters|words|strings|numbers|integers")
        {
            self.parser.skip("letters characters words strings numbers integers :");
        }
        if let [open, inside @ .., close] = self.parser.tokens
            && open.is("{")
            && close.is("}")
            && inside.iter().any(|token| token.is(","))
        {
            self.parser.tokens = inside;
        }
        let at = self.parser.clone();
        let mut pieces = self.pieces();
        // In `AND or XOR` only the middle one is no word of the list.
        let is_joint = |(_, text, is_quoted): &(Source, String, bool)| {
            !is_quoted && ["or", "and"].contains(&&text[..])
        };
        if pieces.len() > 2 && is_joint(&pieces[pieces.len() - 2]) {
            let joint = pieces[pieces.len() - 2].1.clone();
            pieces.retain(|piece| !(is_joint(piece) && piece.1 == joint));
        }
        // Prose must not pass for a list, as `U (up)` or `0 or greater` would.
        let is_odd = |(_, text, is_quoted): &&(Source, String, bool)| {
            let is_word = text.len() > 1 && text.chars().all(char::is_lowercase);
            let is_gloss = text.len() > 2
                && (text.starts_with('(') || text.ends_with(')'))
                && text.contains(char::is_alphabetic);
            let is_prose = is_gloss
                || text.starts_with("..")
                || text.starts_with(['\\', '…'])
                || (is_word && !is_announced);
            text.is_empty() || text.contains(char::is_whitespace) || (is_prose && !is_quoted)
        };
        if let Some((source, ..)) = pieces.iter().find(is_odd) {
            let error = source.error("each of the list must be one token, written out");
            return Err(error.help(
                "write `d is one of L R`, with quotes around anything that looks like prose",
            ));
        }
        let words = Vec::from_iter(
            pieces
                .into_iter()
                .map(|(_, text, is_quoted)| if is_quoted { text } else { text.replace('−', "-") }),
        );
        if words.is_empty() {
            return Err(at.unexpected("a list"));
        }
        self.each(|subject| Statement::OneOf(subject.clone(), words.clone()));
        Ok(())
    }

    fn graph(&mut self, ends: Option<Term>) -> Result<(), SpecError> {
        let mut traits = Traits::default();
        self.parser.take("a an");
        if !self.parser.sees(GRAPH_WORDS) {
            return Err(self.parser.unexpected("`tree`, or a kind of graph"));
        }
        while let Some(word) = self
            .parser
            .tokens
            .first()
            .filter(|word| word.is_any(GRAPH_WORDS) || word.is_any(", and"))
        {
            traits.is_simple |= word.is("simple");
            traits.is_connected |= word.is_any("connected tree");
            traits.is_directed |= word.is_any("directed dag");
            traits.is_acyclic |= word.is_any("acyclic tree forest dag");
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

const GRAPH_WORDS: &str =
    "graph tree forest dag simple connected directed undirected acyclic bipartite weighted";
