//! Reads one line of the constraints: its conditions, and a sentence or a chain of comparisons.

use super::Line;
use super::chain::{Order, Pair, without_tuples};
use super::expression::{Parser, Sweep};
use super::lex::{COMPARISONS, DOTS, Token};
use super::sentence::Sentence;
use super::term::{Reach, Term};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::Traits;

/// "All input values are integers" and its likes are made of these.
const ALL_INTEGERS: &str = "they them these all the given input inputs values value numbers number in of are is an integers integer every";
/// One line of the Constraints section, parsed.
pub(super) struct Constraint {
    pub source: Source,
    pub statements: Vec<Statement>,
    pub sweeps: Vec<Sweep>,
}

#[derive(Clone)]
pub(super) enum Statement {
    Compare(Pair),
    /// The conditions of something that is no comparison, which must leave out no turn of the sides.
    Throughout(Pair),
    Integer(Term),
    /// With whether each value has all of them.
    Decimals(Term, u32, bool),
    /// With its alphabet, if that is given.
    String(Term, Option<Vec<char>>),
    /// With whether a word of it has no quotes, and so may be meant as a name.
    OneOf(Term, Vec<String>, bool),
    /// Of a name or a tuple, or among several single values.
    Distinct(Vec<Term>, Reach),
    Permutation(Term),
    /// "The graph" names no ends.
    Graph(Option<Term>, Traits),
}

impl Statement {
    /// Whether some subscript has this index.
    pub(super) fn has_index(&self, index: &Term) -> bool {
        let is_found = std::cell::Cell::new(false);
        self.clone().rewrite(&|part| {
            let subscripts = part.name().map_or(&[][..], |(_, subscripts)| subscripts);
            is_found.set(
                is_found.get() || subscripts.iter().flat_map(Term::parts).any(|it| it == index),
            );
            None
        });
        is_found.get()
    }

    pub(super) fn rewrite(&mut self, change: &impl Fn(&Term) -> Option<Term>) {
        let terms = match self {
            Self::Compare(pair) | Self::Throughout(pair) => return *pair = pair.rewritten(change),
            Self::Integer(term)
            | Self::Decimals(term, ..)
            | Self::String(term, _)
            | Self::OneOf(term, ..)
            | Self::Permutation(term) => std::slice::from_mut(term),
            Self::Distinct(terms, _) => terms,
            Self::Graph(ends, _) => ends.as_mut_slice(),
        };
        terms.iter_mut().for_each(|term| *term = term.rewritten(change));
    }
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
    let (parser, subjects, statements) = (Parser::new(&line.source, main), Vec::new(), Vec::new());
    let mut sentence = Sentence { parser, subjects, statements, is_by_row: false };
    let says_nothing = main.iter().all(|token| token.is_any(ALL_INTEGERS))
        && main.iter().any(|token| token.is_any("integer integers"));
    if !says_nothing {
        sentence.read()?;
    }
    let Sentence { parser, subjects, statements: plain, .. } = sentence;
    let mut statements = Vec::new();
    let is_comparison = |statement: &Statement| matches!(statement, Statement::Compare(_));
    if !conditions.is_empty() && !plain.iter().all(is_comparison) {
        statements.extend(subjects.iter().map(|subject| throughout(subject, conditions.clone())));
    }
    for statement in plain {
        match statement {
            Statement::Compare(pair) => statements.extend(conditioned(pair, &conditions)),
            statement => statements.push(statement),
        }
    }
    Ok(Constraint { source: line.source.clone(), statements, sweeps: parser.sweeps })
}

fn throughout(subject: &Term, conditions: Vec<Pair>) -> Statement {
    Statement::Throughout(Pair { conditions, ..Pair::new(subject, Order::Equal, subject) })
}

/// `A_i != A_j (i != j)` says that `A` is distinct.
fn conditioned(pair: Pair, conditions: &[Pair]) -> Vec<Statement> {
    let [left, right] = &pair.sides;
    let is_subscript = |index: &Term| {
        index.word().is_some()
            && left.parts().any(|it| it.name().is_some() && it.children().contains(index))
    };
    let is_every_two = |condition: &Pair| {
        let [one, other] = condition
            .sides
            .each_ref()
            .map(|side| side.parts().filter(|part| part.name().is_some()));
        let renamed =
            one.zip(other).fold(left.clone(), |term, (one, other)| term.replacing(one, other));
        let indices =
            Vec::from_iter(condition.sides[0].parts().filter(|part| part.name().is_some()));
        let is_whole =
            || left.parts().filter(|part| is_subscript(part)).all(|part| indices.contains(&part));
        matches!(condition.order, Order::Unequal | Order::Less)
            && renamed == *right
            && indices.iter().all(|index| is_subscript(index))
            && (indices.len() == 1 || is_whole())
    };
    if let Some(at) =
        conditions.iter().position(is_every_two).filter(|_| pair.order == Order::Unequal)
    {
        let (mut others, index) = (conditions.to_vec(), &conditions[at].sides[0]);
        others.remove(at);
        let swept = if index.word().is_some() {
            left.replacing(index, &left.swept())
        } else {
            left.clone()
        };
        return vec![throughout(left, others), Statement::Distinct(vec![swept], Reach::Usual)];
    }
    let direct = conditions.iter().filter(|condition| !condition.is_indirect);
    let conditions = pair.conditions.iter().chain(direct).cloned().map(without_tuples).collect();
    vec![Statement::Compare(without_tuples(Pair { conditions, ..pair }))]
}

/// Takes off `(1 <= i <= N)`, `if i != j` and `for all i`, before the rest or after it.
fn split_conditions<'t>(
    source: &Source,
    mut main: &'t [Token],
) -> Result<(&'t [Token], Vec<Pair>), SpecError> {
    let find = |tokens: &[Token], texts: &str| tokens.iter().position(|token| token.is_any(texts));
    let (mut parts, mut bracketed) = (Vec::new(), 0);
    while let Some(open) =
        opening(main).filter(|&open| open > 0 && find(&main[open..], COMPARISONS).is_some())
    {
        parts.push(&main[open + 1..main.len() - 1]);
        (main, bracketed) = (&main[..open], bracketed + 1);
    }
    let is_leading = find(main, "if") == Some(0);
    if let Some(then) = find(main, "=> then").or(find(main, ",").filter(|_| is_leading)) {
        parts.push(&main[usize::from(is_leading)..then.max(1)]);
        main = &main[then + 1..];
    } else if let Some(at) = find(main, "if when for").filter(|&at| {
        at > 0 && find(&main[at..], "case cases testcase testcases tests queries").is_none()
    }) {
        parts.push(&main[at + 1..]);
        main = &main[..at];
    }
    let trimmed = |tokens: &'t [Token]| {
        tokens.split_last().filter(|(last, _)| last.is(",")).map_or(tokens, |(_, rest)| rest)
    };
    let mut conditions = Vec::new();
    for (at, part) in parts.into_iter().enumerate() {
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
            for pair in parser.chains(first)? {
                conditions.push(Pair { is_bracketed: at < bracketed, ..pair });
            }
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
