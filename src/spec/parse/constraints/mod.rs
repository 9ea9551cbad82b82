//! Parses one line of the Constraints section into [`Statement`]s. It splits off conditions such as
//! `if i != j`, and leaves the rest to [`sentence`] and [`comparison`].

pub(super) mod comparison;
mod sentence;
mod value_lists;

use self::comparison::{Cmp, CmpOp, without_tuples};
use self::sentence::Sentence;
use super::Line;
use super::ast::{Over, Term};
use super::expression::{Ellipsis, Parser};
use super::lexer::{COMPARISONS, DOTS, Token};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::GraphTraits;

/// A line of only these words, such as "All input values are integers", adds nothing.
const ALL_INTEGERS: &str = "they them these all the given input inputs values value numbers number in of are is an integers integer every";

/// One line of the Constraints section, parsed.
pub(super) struct Constraint {
    pub source: Source,
    pub statements: Vec<Statement>,
    pub ellipses: Vec<Ellipsis>,
}

#[derive(Clone)]
pub(super) enum Statement {
    Compare(Cmp),
    /// Conditions on a statement that is not a comparison, as in `A_i is distinct (1 <= i <= N)`.
    /// They must cover the whole row. Both sides hold the statement's subject.
    IndexRange(Cmp),
    Integer(Term),
    /// The number of decimals, and whether it is exact or a maximum.
    Decimals(Term, u32, bool),
    /// A string, with its alphabet if that is given.
    String(Term, Option<Vec<char>>),
    /// The allowed words, and whether one is unquoted and so could have been meant as a name.
    OneOf(Term, Vec<String>, bool),
    /// One row or tuple of rows without repeats, or several single values that all differ.
    Distinct(Vec<Term>, Over),
    Permutation(Term),
    /// The endpoints `(u, v)`, or `None` if the line only says "the graph".
    Graph(Option<Term>, GraphTraits),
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
            Self::Compare(cmp) | Self::IndexRange(cmp) => return *cmp = cmp.rewritten(change),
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

pub(super) fn parse(line: &Line) -> Result<Constraint, SpecError> {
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
        sentence.parse()?;
    }
    let Sentence { parser, subjects, statements: plain, .. } = sentence;
    let mut statements = Vec::new();
    let is_comparison = |statement: &Statement| matches!(statement, Statement::Compare(_));
    if !conditions.is_empty() && !plain.iter().all(is_comparison) {
        statements.extend(subjects.iter().map(|subject| index_range(subject, conditions.clone())));
    }
    for statement in plain {
        match statement {
            Statement::Compare(cmp) => statements.extend(with_conditions(cmp, &conditions)),
            statement => statements.push(statement),
        }
    }
    Ok(Constraint { source: line.source.clone(), statements, ellipses: parser.ellipses })
}

fn index_range(subject: &Term, conditions: Vec<Cmp>) -> Statement {
    Statement::IndexRange(Cmp { conditions, ..Cmp::new(subject, CmpOp::Equal, subject) })
}

/// Attaches the conditions to a comparison. `A_i != A_j (i != j)` becomes "`A` is distinct".
fn with_conditions(cmp: Cmp, conditions: &[Cmp]) -> Vec<Statement> {
    let [left, right] = &cmp.sides;
    let is_subscript = |index: &Term| {
        index.word().is_some()
            && left.parts().any(|it| it.name().is_some() && it.children().contains(index))
    };
    let is_all_pairs = |condition: &Cmp| {
        let [one, other] = condition
            .sides
            .each_ref()
            .map(|side| side.parts().filter(|part| part.name().is_some()));
        let renamed =
            one.zip(other).fold(left.clone(), |term, (one, other)| term.replacing(one, other));
        let indices =
            Vec::from_iter(condition.sides[0].parts().filter(|part| part.name().is_some()));
        let has_all_indices =
            || left.parts().filter(|part| is_subscript(part)).all(|part| indices.contains(&part));
        matches!(condition.op, CmpOp::Unequal | CmpOp::Less)
            && renamed == *right
            && indices.iter().all(|index| is_subscript(index))
            && (indices.len() == 1 || has_all_indices())
    };
    if let Some(at) = conditions.iter().position(is_all_pairs).filter(|_| cmp.op == CmpOp::Unequal)
    {
        let (mut others, index) = (conditions.to_vec(), &conditions[at].sides[0]);
        others.remove(at);
        let row = if index.word().is_some() {
            left.replacing(index, &left.dots_index())
        } else {
            left.clone()
        };
        return vec![index_range(left, others), Statement::Distinct(vec![row], Over::Default)];
    }
    let direct = conditions.iter().filter(|condition| !condition.is_indirect);
    let conditions = cmp.conditions.iter().chain(direct).cloned().map(without_tuples).collect();
    vec![Statement::Compare(without_tuples(Cmp { conditions, ..cmp }))]
}

/// Separates the main clause from conditions such as `(1 <= i <= N)`, `if i != j` and `for all i`.
fn split_conditions<'t>(
    source: &Source,
    mut main: &'t [Token],
) -> Result<(&'t [Token], Vec<Cmp>), SpecError> {
    let find = |tokens: &[Token], texts: &str| tokens.iter().position(|token| token.is_any(texts));
    let (mut parts, mut bracketed) = (Vec::new(), 0);
    while let Some(open) =
        matching_open(main).filter(|&open| open > 0 && find(&main[open..], COMPARISONS).is_some())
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
            let ends = [(CmpOp::AtLeast, &values[0]), (CmpOp::AtMost, &values[values.len() - 1])];
            conditions.extend(ends.map(|(op, end)| Cmp::new(&first[0], op, end)));
        } else if !(is_quantified && parser.tokens.is_empty()) {
            for cmp in parser.chains(first)? {
                conditions.push(Cmp { is_bracketed: at < bracketed, ..cmp });
            }
        }
        parser.finish()?;
    }
    Ok((trimmed(main), conditions))
}

/// If the last token is `)`, the position of the matching `(`.
fn matching_open(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    tokens.last().filter(|token| token.is(")"))?;
    tokens.iter().rposition(|token| {
        depth += i32::from(token.is(")")) - i32::from(token.is("("));
        depth == 0
    })
}
